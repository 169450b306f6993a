// One step of sequential quadratic programming for some lanes of a zone. Its variables are changes, in kW or the like.
//
// Devices say what may move; the network says what that costs and does to the watched limits. Every limit on the network
// shares one slack at a very high price, so a step always exists, and where the limits cannot be kept it lowers the worst violation.
// When sizing, the first variables are the generators' sizes, which all lanes share.

using System.Runtime.InteropServices;
using Headroom.Numerics;
using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Devices;
using Headroom.Operation.Zones;

namespace Headroom.Operation.Dispatch;

/// <summary>What sizing asks of a zone's generators: each between two sizes at a price per kW, and all within a total.</summary>
internal sealed record SizeGoal(double[] LowKw, double[] HighKw, double[] PricePerKw, double TotalKw)
{
    /// <summary>The order of the prices, and so of the multipliers.</summary>
    public double Scale { get; } = Math.Max(1, PricePerKw.Max(Math.Abs));
}

internal sealed class StepModel
{
    public const double ToleranceKw = 1e-6, LeastCurvature = 1e-9;
    private const double ViolationTolerance = 1e-9, SlackPrice = 1e14, DampingCurvature = 1e-6;
    private const double NegligibleLossScale = 10;
    private const int MostCutRounds = 30;

    private readonly QuadraticProgram program = new();
    private readonly NetworkResponse response = new();
    private readonly List<Lever> levers = [];
    private readonly List<Term> row = [];
    private readonly List<(Lane Lane, int Control, int Variable, double PerUnit)> controls = [];
    private readonly List<(Lane Lane, int Constraint, int Row)> watched = [];
    private readonly List<(Lane Lane, int Control, RatingCone Cone)> cones = [];
    private readonly List<(int Cone, int Row)> cuts = [];
    private Lane lane = null!;
    private int slack;

    public bool IsSizing { get; private set; }

    /// <summary>Finds a step. Gives the change of cost to first order, and the violation by which the aims are missed.</summary>
    public (double Change, double Slack) Solve(List<Lane> lanes, SizeGoal? goal, double damping)
    {
        Zone zone = lanes[0].Flow.Zone;
        int steered = 0;
        foreach (Lane each in lanes)
            steered += each.IsSteered ? 1 : 0;
        program.Reset(zone.Generators.Length + 1 + (steered * 2 * zone.Controls));
        controls.Clear();
        watched.Clear();
        cones.Clear();
        cuts.Clear();
        IsSizing = goal is not null;
        if (goal is not null)
            AddSizes(zone.Generators, goal);
        slack = program.AddVariable();
        foreach (Lane each in lanes)
        {
            // Beside prices that high, the losses of a lane that holds nothing back are lost in the rounding.
            if (each.IsSolved && (each.IsSteered || each.Constraints.Count > 0 || goal!.Scale < NegligibleLossScale))
                AddLane(each);
        }

        double scale = goal?.Scale ?? 1, change = 0;
        program.Damp(damping, scale * (LeastCurvature + ((damping - 1) * DampingCurvature)));
        program.AddCurvature(slack, slack, scale * SlackPrice);
        program.Start();
        program.Solve();
        for (int round = 0; round < MostCutRounds && Separate(); round++)
            program.Solve();
        for (int variable = 0; variable < program.Count; variable++)
            change += program.Slope(variable) * program[variable];
        zone.Model.Meter.Count(1000 + (program.Count * (200 + (program.Pivots * (15 + (program.Count / 2))))));
        return (change, program[slack]);
    }

    /// <summary>Moves the controls and sizes by the last step, and keeps its multipliers for the next.</summary>
    public void Take(Zone zone, SizeGoal? goal)
    {
        for (int index = 0; goal is not null && index < zone.Generators.Length; index++)
            zone.Generators[index].Kw = Math.Clamp(
                zone.Generators[index].Kw + program[index], goal.LowKw[index], goal.HighKw[index]);
        foreach ((Lane owner, int control, int variable, double perUnit) in controls)
            owner.Controls[control] += perUnit * program[variable];
        foreach ((Lane owner, int constraint, int index) in watched)
            CollectionsMarshal.AsSpan(owner.Constraints)[constraint].Multiplier = program.Multiplier(index);
        foreach ((Lane owner, int control, _) in cones)
            owner.Multipliers[control] = 0;
        foreach ((int cone, int index) in cuts)
            cones[cone].Lane.Multipliers[cones[cone].Control] += program.Multiplier(index);
    }

    /// <inheritdoc cref="NetworkResponse.CostOfInjecting"/>
    public (double Kw, double Kvar) CostOfInjecting(int port) => response.CostOfInjecting(port);

    /// <summary>A variable that moves one of the lane's controls, which stays between two values.</summary>
    public int Variable(int control, double low, double high, double controlPerUnit = 1)
    {
        int variable = Helper((low - lane.Controls[control]) / controlPerUnit, (high - lane.Controls[control]) / controlPerUnit);
        controls.Add((lane, control, variable, controlPerUnit));
        return variable;
    }

    /// <summary>A variable between two bounds that lasts for this step only.</summary>
    public int Helper(double low, double high)
    {
        int variable = program.AddVariable();
        if (double.IsFinite(low))
            Keeps([new(variable, -1)], -low);
        if (double.IsFinite(high))
            Keeps([new(variable, 1)], high);
        return variable;
    }

    public void Moves(int variable, int port, double kw, double kvar, bool isShunt = false)
    {
        levers.Add(new Lever(variable, port, kw, kvar, isShunt));
        program.Slope(variable) += (CostOfInjecting(port).Kw * kw) + (CostOfInjecting(port).Kvar * kvar);
    }

    /// <summary>A device's own cost per unit, before the lane's weight.</summary>
    public void Costs(int variable, double cost) => program.Slope(variable) += lane.Weight * cost;

    public void Keeps(ReadOnlySpan<Term> terms, double bound) => program.AddRow(terms, bound, ToleranceKw);

    /// <summary>Its multiplier is remembered as the multiplier of <paramref name="control"/>.</summary>
    public void Keeps(RatingCone cone, int control)
    {
        cone.Bend(program, lane.Multipliers[control]);
        if (cone.Touch(program) is var index and >= 0)
            cuts.Add((cones.Count, index));
        cones.Add((lane, control, cone));
    }

    private void AddSizes(GeneratorDevice[] generators, SizeGoal goal)
    {
        row.Clear();
        double spareKw = goal.TotalKw;
        for (int index = 0; index < generators.Length; index++)
        {
            int size = Helper(goal.LowKw[index] - generators[index].Kw, goal.HighKw[index] - generators[index].Kw);
            program.Slope(size) = goal.PricePerKw[index];
            row.Add(new Term(size, 1));
            spareKw -= generators[index].Kw;
        }
        if (double.IsFinite(spareKw))
            Keeps(CollectionsMarshal.AsSpan(row), spareKw);
    }

    private void AddLane(Lane solved)
    {
        lane = solved;
        response.Linearise(lane);
        levers.Clear();
        foreach (Device device in lane.Flow.Zone.Devices)
            device.Describe(lane, this);
        for (int index = 0; index < lane.Constraints.Count; index++)
        {
            ActiveConstraint constraint = lane.Constraints[index];
            row.Clear();
            row.Add(new Term(slack, -1));
            response.Slopes(constraint, CollectionsMarshal.AsSpan(levers), row);
            double aim = constraint.IsOnFlow ? LimitBand.Aim : lane.Flow.Band.PowerAim;
            watched.Add(
                (
                    lane, index,
                    program.AddRow(CollectionsMarshal.AsSpan(row), -aim - constraint.Violation(lane), ViolationTolerance, isUrgent: true)));
        }
        response.Bend(program, CollectionsMarshal.AsSpan(levers));
    }

    private bool Separate()
    {
        int before = cuts.Count;
        for (int cone = 0; cone < cones.Count; cone++)
        {
            if (cones[cone].Cone.Separate(program) is var index and >= 0)
                cuts.Add((cone, index));
        }
        return cuts.Count > before;
    }
}
