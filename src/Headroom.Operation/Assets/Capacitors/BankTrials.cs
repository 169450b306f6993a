using Headroom.Operation.Devices;
using Headroom.Operation.Dispatch;
using Headroom.Operation.Zones;

namespace Headroom.Operation.Assets.Capacitors;

/// <summary>Operates a zone's scenarios with the banks at given positions, and finds what a step of each is worth.</summary>
internal sealed class BankTrials(Dispatcher dispatcher)
{
    /// <summary>
    /// Bounds trust a share of the losses' curvature. Most of it holds where banks act alone. Where other devices answer a bank,
    /// a rough schedule trusts the usual share, and an exact one next to none.
    /// </summary>
    private const double AloneShare = 0.8, UsualShare = 0.2, LeastShare = 0.01;

    private readonly ActiveSet activeSet = new();
    private readonly List<Term> row = [];

    private Connection[] banks = [], taps = [];

    private ZoneFlow Flow => dispatcher.Flow;

    /// <summary>Turns to a zone, and gives its banks.</summary>
    public BankDevice[] Begin(Zone zone)
    {
        banks = Array.FindAll(zone.Connections, each => each.Device is BankDevice);
        taps = Array.FindAll(zone.Connections, each => each.Device is SteppedDevice and not BankDevice);
        return Array.ConvertAll(banks, bank => (BankDevice)bank.Device);
    }

    /// <summary>
    /// A lower bound on the cost's second derivatives by the banks' positions, row by row; with <paramref name="isRough"/>, a
    /// likely one.
    /// </summary>
    public double[] Curvature(Zone zone, bool isRough)
    {
        double share = !zone.IsSteerable && taps.Length == 0 ? AloneShare : isRough ? UsualShare : LeastShare;
        double Between(Connection a, Connection b)
        {
            if (zone.Circuit.FeederOf(PortOf(a)) != zone.Circuit.FeederOf(PortOf(b)))
                return 0;
            FeederNode[] nodes = zone.Circuit.Feeders[zone.Circuit.FeederOf(PortOf(a))].Nodes;
            double resistance = 0;
            for (int node = zone.Circuit.Meeting(PortOf(a), PortOf(b)); node > 0; node = nodes[node].Parent)
                resistance += Math.Max(0, nodes[node].LossR);
            return 2 * zone.Model.Rule.Weights.Loss * share * resistance * StepKvar(a) * StepKvar(b);
        }

        return [.. banks.SelectMany(_ => banks, Between)];
    }

    /// <summary>Each scenario with its banks free to stand between steps.</summary>
    public Trial[] Relax(Zone zone, ScenarioSet set)
    {
        Trial[] trials = new Trial[set.Count];
        foreach (Connection bank in banks)
            bank.IsMovable = true;
        foreach ((int index, ScenarioBatch batch) in set.Batches.Index())
        {
            Flow.Load(zone, batch);
            Dispatch(batch.Lanes);
            foreach (int lane in batch.Lanes)
                trials[(index * LaneSet.Capacity) + lane] = Read(Flow.Lanes[lane], withSlopes: true);
        }
        foreach (Connection bank in banks)
            bank.IsMovable = false;
        return trials;
    }

    /// <summary>Adds a trial to the bounds of each scenario for which positions are wanted.</summary>
    public void Try(Zone zone, ScenarioSet set, MeritBounds[] bounds, double[]?[] wanted, bool withSlopes)
    {
        foreach ((int index, ScenarioBatch batch) in set.Batches.Index())
        {
            int first = index * LaneSet.Capacity;
            LaneSet lanes = default;
            foreach (int lane in batch.Lanes)
                lanes |= wanted[first + lane] is null ? default : LaneSet.Only(lane);
            if (lanes.IsEmpty)
                continue;
            Flow.Load(zone, batch);
            foreach (int lane in lanes)
                Start(Flow.Lanes[lane], bounds[first + lane].Relaxed, wanted[first + lane]!);
            Dispatch(lanes);
            foreach (int lane in lanes)
                bounds[first + lane].Add(Read(Flow.Lanes[lane], withSlopes));
        }
    }

    private static int PortOf(Connection bank) => bank.Ports[0][0];

    private static double StepKvar(Connection bank) => ((BankDevice)bank.Device).UnitsPerStep;

    private void Start(Lane lane, Trial relaxed, double[] positions)
    {
        if (relaxed.Violation == 0)
            relaxed.Controls.CopyTo(lane.Controls);
        foreach (Connection tap in taps)
            tap.Device.Rest(lane.StateOf(tap));
        for (int bank = 0; bank < positions.Length; bank++)
            lane.Controls[banks[bank].First] = positions[bank];
    }

    private void Dispatch(LaneSet lanes)
    {
        foreach (int lane in lanes)
            Flow.Lanes[lane].Constraints.Clear();
        dispatcher.Dispatch(lanes);
    }

    private Trial Read(Lane lane, bool withSlopes) => new(
        Array.ConvertAll(banks, bank => lane.Controls[bank.First]),
        [.. lane.Controls],
        Math.Max(0, lane.Violation),
        lane.IsSolved ? lane.Cost : 0,
        withSlopes && lane.IsSolved ? Slopes(lane) : null);

    /// <summary>By the envelope theorem: the slopes of the Lagrangian, with the other devices held.</summary>
    private double[] Slopes(Lane lane)
    {
        IFlowResponse response = Flow.Power.Linearise(lane.Index);
        Lever[] levers =
            [.. banks.Select((bank, at) => new Lever(at, PortOf(bank), response.PowerOf(PortOf(bank), new(0, StepKvar(bank)))))];
        double[] slopes =
            Array.ConvertAll(levers, lever => lane.Violation > 0 ? 0 : lever.Power.Kvar * response.CostSlope(lever.Port).Kvar);
        List<ActiveConstraint> constraints = lane.Constraints.FindAll(constraint => constraint.Multiplier > 0);

        // Where nothing was steered there are no multipliers, and the worst limit alone makes the violation.
        if (lane.Violation > 0 && constraints.Count == 0)
        {
            activeSet.AddViolated([lane]);
            constraints.AddRange(lane.Constraints.OrderByDescending(each => each.Violation(lane)).Take(1)
                .Select(worst => worst with { Multiplier = 1 }));
        }
        double scale = lane.Violation > 0 ? constraints.Sum(constraint => constraint.Multiplier) : 1;
        foreach (ActiveConstraint constraint in constraints)
        {
            row.Clear();
            constraint.AddSlopes(lane, response, levers, row);
            foreach (Term term in row)
                slopes[term.Variable] += constraint.Multiplier / scale * term.Factor;
        }
        return slopes;
    }
}
