// One step of sequential quadratic programming for some lanes of a zone. Its variables are changes, in kW or the like.
//
// Devices say what may move; the flow says what that costs and does to the active constraints. These all share one slack at a
// very high price, so a step always exists, and where the limits cannot be kept it lowers the worst violation.
// When sizing, the first variables are the sizes of the zone's first devices, its generators, which all lanes share.

using System.Runtime.InteropServices;
using Headroom.Operation.Devices;
using Headroom.Operation.Zones;

namespace Headroom.Operation.Dispatch;

/// <summary>What sizing asks of a zone's generators: each between two sizes at a price per kW, and all within a total.</summary>
internal sealed record SizeGoal(double[] LowKw, double[] HighKw, double[] PricePerKw, double TotalKw)
{
    public int Count => LowKw.Length;

    /// <summary>The order of the prices, and so of the multipliers.</summary>
    public double Scale { get; } = Math.Max(1, PricePerKw.Max(Math.Abs));

    /// <summary>Beside such prices, the losses of a lane that holds nothing back are lost in the rounding.</summary>
    public bool IgnoresLosses => Scale >= 10;
}

internal sealed class StepModel : IStep
{
    /// <summary>The slack's curvature is far above any cost, and a unit of damping gives flat directions a trace of it.</summary>
    private const double SlackPrice = 1e14, DampingCurvature = 1e-6;

    /// <summary>
    /// Far past the limits the slack is cheaper, so that multipliers stay near this. Their curvature then steadies the steps.
    /// </summary>
    private const double FarMultiplier = 1e8;

    /// <summary>A thousandth of <see cref="Limit.FlowAim"/>.</summary>
    private const double ViolationTolerance = 1e-9;

    private const int MostCutRounds = 30;

    private readonly QuadraticProgram program = new();
    private readonly List<Lever> levers = [];
    private readonly List<Term> row = [];
    private readonly List<(Lane Lane, int Control, int Variable, double PerUnit)> controls = [];
    private readonly List<(Lane Lane, int Constraint, int Row)> constraints = [];
    private readonly List<(Lane Lane, int Control, RatingCone Cone)> cones = [];
    private readonly List<(int Cone, int Row)> cuts = [];

    /// <summary>The device that is describing itself.</summary>
    private (Lane Lane, IFlowResponse Response, Connection Device) turn;

    public bool IsSteered => turn.Lane.IsSteered;

    public int SizeVariable { get; private set; }

    /// <summary>Finds a step. Gives the change of cost to first order, and the violation by which the aims are missed.</summary>
    public (double Change, double Slack) Solve(List<Lane> lanes, SizeGoal? goal, double damping, double violation)
    {
        Zone zone = lanes[0].Flow.Zone;
        int steered = 0, sizes = goal?.Count ?? 0;
        foreach (Lane lane in lanes)
            steered += lane.IsSteered ? 1 : 0;
        program.Reset(sizes + 1 + (steered * IStep.VariablesPerControl * zone.Width));
        controls.Clear();
        constraints.Clear();
        cones.Clear();
        cuts.Clear();
        if (goal is not null)
            AddSizes(zone, goal);
        int slack = program.AddVariable();
        foreach (Lane lane in lanes)
        {
            if (lane.IsSolved && (lane.IsSteered || lane.Constraints.Count > 0 || !(goal!.IgnoresLosses || lane.IgnoresSizes)))
                AddLane(lane, sizes, slack);
        }
        double scale = goal?.Scale ?? 1, change = 0;
        program.Damp(damping, scale * (QuadraticProgram.LeastCurvature + ((damping - 1) * DampingCurvature)));
        program.AddCurvature(slack, slack, scale * Math.Min(SlackPrice, FarMultiplier / violation));
        program.Start();
        program.Solve();
        for (int round = 0; round < MostCutRounds && Separate(); round++)
            program.Solve();
        for (int variable = 0; variable < program.Count; variable++)
            change += program.Slope(variable) * program[variable];
        zone.Model.Meter.Count(Effort.QuadraticStep(program.Count, program.Pivots));
        return (change, program[slack]);
    }

    /// <summary>Moves the controls and sizes by the last step, and keeps its multipliers for the next.</summary>
    public void Take(Zone zone, SizeGoal? goal)
    {
        for (int index = 0; index < goal?.Count; index++)
        {
            Device generator = zone.Devices[index].Device;
            generator.Size = Math.Clamp(generator.Size + program[index], goal.LowKw[index], goal.HighKw[index]);
        }
        foreach ((Lane owner, int control, int variable, double perUnit) in controls)
            owner.Controls[control] += perUnit * program[variable];
        foreach ((Lane owner, int constraint, int index) in constraints)
            CollectionsMarshal.AsSpan(owner.Constraints)[constraint].Multiplier = program.Multiplier(index);
        foreach ((Lane owner, int control, _) in cones)
            owner.Multipliers[control] = 0;
        foreach ((int cone, int index) in cuts)
            cones[cone].Lane.Multipliers[cones[cone].Control] += program.Multiplier(index);
    }

    public int AddControl(int control, ControlRange range)
    {
        (double now, double perUnit) = (turn.Lane.Controls[turn.Device.First + control], 1 / range.UnitsPerControl);
        int variable = AddVariable((range.Low - now) / perUnit, (range.High - now) / perUnit);
        controls.Add((turn.Lane, turn.Device.First + control, variable, perUnit));
        return variable;
    }

    public int AddVariable(double low, double high)
    {
        int variable = program.AddVariable();
        if (double.IsFinite(low))
            AddConstraint([new(variable, -1)], -low);
        if (double.IsFinite(high))
            AddConstraint([new(variable, 1)], high);
        return variable;
    }

    public void AddInjection(int variable, int terminal, Injection perUnit)
    {
        foreach (int port in turn.Device.Ports[terminal])
        {
            Injection power = turn.Response.PowerOf(port, perUnit);
            levers.Add(new Lever(variable, port, power));
            program.Slope(variable) += WeightedSlope(port).Dot(power);
        }
    }

    public void AddCost(int variable, double perUnit) => program.Slope(variable) += turn.Lane.Weight * perUnit;

    public void AddConstraint(ReadOnlySpan<Term> terms, double bound) => program.AddRow(terms, bound, RatingCone.ToleranceKw);

    public void AddCone(RatingCone cone, int control)
    {
        cone.AddHessian(program, turn.Lane.Multipliers[turn.Device.First + control]);
        if (cone.AddTangent(program) is var index and >= 0)
            cuts.Add((cones.Count, index));
        cones.Add((turn.Lane, turn.Device.First + control, cone));
    }

    public double CostPerKw(int terminal) => WeightedSlope(turn.Device.Ports[terminal][0]).Kw / turn.Lane.Weight;

    private Injection WeightedSlope(int port) => turn.Lane.Weight * turn.Response.CostSlope(port);

    private void AddSizes(Zone zone, SizeGoal goal)
    {
        row.Clear();
        double spareKw = goal.TotalKw;
        for (int index = 0; index < goal.Count; index++)
        {
            double kw = zone.Devices[index].Device.Size;
            int size = AddVariable(goal.LowKw[index] - kw, goal.HighKw[index] - kw);
            program.Slope(size) = goal.PricePerKw[index];
            row.Add(new Term(size, 1));
            spareKw -= kw;
        }
        if (double.IsFinite(spareKw))
            AddConstraint(CollectionsMarshal.AsSpan(row), spareKw);
    }

    private void AddLane(Lane lane, int sizes, int slack)
    {
        IFlowResponse response = lane.Flow.Power.Linearise(lane.Index);
        Connection[] devices = lane.Flow.Zone.Connections;
        levers.Clear();
        for (int index = 0; index < (lane.IsSteered ? devices.Length : sizes); index++)
        {
            (turn, SizeVariable) = ((lane, response, devices[index]), index < sizes ? index : -1);
            if (devices[index].IsMovable)
                devices[index].Device.Describe(lane.StateOf(devices[index]), this);
        }
        for (int index = 0; index < lane.Constraints.Count; index++)
        {
            ActiveConstraint constraint = lane.Constraints[index];
            row.Clear();
            row.Add(new Term(slack, -1));
            constraint.AddSlopes(lane, response, CollectionsMarshal.AsSpan(levers), row);
            double room = -constraint.Limit.Aim - constraint.Violation(lane);
            constraints.Add(
                (lane, index, program.AddRow(CollectionsMarshal.AsSpan(row), room, ViolationTolerance, isUrgent: true)));
        }
        response.AddHessian(program, CollectionsMarshal.AsSpan(levers), lane.Weight);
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
