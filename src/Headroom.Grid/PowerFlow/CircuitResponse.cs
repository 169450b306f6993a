// The derivatives of a CircuitFlow. Slopes are exact, by the adjoint equations in Sensitivity.cs. Curvature holds the voltages
// still, so two injections interact only through the branches that their paths from the source share.
// Two things are only near: a regulated transformer counts as on its file's tap, and load balance as of the series currents.
// A nodal feeder takes its slopes from Adjoint.cs instead, and only its curvature from the tree of its balanced equivalent.

using System.Runtime.InteropServices;
using Headroom.Grid.Flows;
using Headroom.Grid.Lanes;
using Headroom.Grid.Nodal;
using Headroom.Grid.Topologies;
using Headroom.Numerics;

namespace Headroom.Grid.PowerFlow;

internal sealed class CircuitResponse(CircuitFlow flow, Meter meter, CostWeights weights) : IFlowResponse
{
    /// <summary>Where the limits cannot be kept, multipliers can grow without bound.</summary>
    private const double LargestMultiplier = 1e10;

    private readonly List<Workspace> feeders = [];
    private readonly List<Lever> local = [];
    private Injection[] slopes = [];
    private double[] path = [], rises = [];
    private int lane;

    private Circuit Circuit => flow.Circuit;

    /// <summary>Turns to a lane, after linearising those whose solutions are new.</summary>
    public void Begin(int next, LaneSet stale)
    {
        lane = next;
        Spine?[] spines = Circuit.Spines;
        for (int feeder = 0; feeder < spines.Length; feeder++)
        {
            if (feeders.Count == feeder)
                feeders.Add(new Workspace());
            feeders[feeder].HasLimitCurvature = false;
            if (stale.IsEmpty || spines[feeder] is not { } spine)
                continue;
            feeders[feeder].Cost.Linearise(flow.FlowOf(feeder), stale, weights, spine.Nodes);
            if (flow.FlowOf(feeder).Nodal is { } nodal)
                (feeders[feeder].Nodal ??= new(nodal, meter))
                    .Linearise(Circuit, feeder, stale, weights, Sensitivity.DeviationKneePu);
            meter.Count(Effort.Linearising(Circuit.Feeders[feeder].Nodes.Length, stale.Count));
        }
    }

    public Injection CostSlope(int port)
    {
        (int feeder, int node) = Circuit.Ports[port].Point;
        return Circuit.Ports[port].Kind == TerminalKind.FaultInfeed ? default
            : NodalOf(feeder) is { } nodal ? nodal.OfCost(lane)[port]
            : node == 0 ? new(feeders[feeder].Cost.BySourceVoltage2(lane), 0)
            : Negated(feeders[feeder].Cost.ByDemand(node, lane));
    }

    public double Curvature(int port, int other) => Circuit.FeederOf(port) is var feeder && feeder == Circuit.FeederOf(other)
        ? feeders[feeder].Cost.PathCurvature(Circuit.Meeting(port, other), lane)
        : 0;

    public Injection PowerOf(int port, Injection change) => Circuit.Ports[port] is (var (feeder, node), TerminalKind.Shunt)
        ? flow.FlowOf(feeder).Voltage2(node)[lane] * change
        : change;

    public ReadOnlySpan<Injection> Differentiate(Figure figure, Point point, double scale, double multiplier = 0)
    {
        LimitWeights? onFlow = figure switch
        {
            Figure.LowestLevelled2 =>
                new(point.Node, new(0, 0, 0, Circuit.Feeders[point.Feeder].LevelOf(point.Node).Floor2 / scale)),
            Figure.HighestLevelled2 =>
                new(point.Node, new(0, 0, 0, Circuit.Feeders[point.Feeder].LevelOf(point.Node).Ceiling2 / scale)),
            Figure.HighestLoading2 =>
                new(point.Node, Circuit.Feeders[point.Feeder].Nodes[point.Node].InverseRating2 / scale * RatedSlopes(point)),
            Figure.HighestVoltage2 => new(point.Node, new(0, 0, 0, 1 / scale)),
            Figure.HighestVoltageChange => new(point.Node, new(0, 0, 0, ChangeByVoltage2(point) / scale)),
            Figure.LeastOneWayKw => new(point.Node, new(0, 1 / scale, 0, 0)),
            Figure.ImportKw => new(Import: 1 / scale),
            Figure.ImportKvar => new(ReactiveImport: 1 / scale),
            Figure.DemandKvar or Figure.LeastDemandKw or Figure.HighestFaultKa or Figure.HighestUnbalance => null,
            _ => throw new ArgumentOutOfRangeException(nameof(figure), figure, "The sweep has no slopes of this figure."),
        };
        for (int feeder = 0; onFlow is { } limit && feeder < Circuit.Feeders.Length; feeder++)
        {
            if ((figure.IsSum() || feeder == point.Feeder) && Circuit.Spines[feeder] is { } spine)
                Solve(feeder, spine.Nodes, limit, multiplier);
        }
        ReadOnlySpan<Port> ports = Circuit.Ports;
        if (slopes.Length < ports.Length)
            slopes = new Injection[2 * ports.Length];
        double[] byInfeed = figure == Figure.HighestFaultKa ? flow.Faults.Slopes(point, lane) : [];
        for (int port = 0; port < ports.Length; port++)
        {
            (Point at, TerminalKind kind) = ports[port];
            LimitSensitivity solved = feeders[at.Feeder].Limit;
            slopes[port] = figure switch
            {
                Figure.HighestFaultKa when kind == TerminalKind.FaultInfeed && at.Feeder == point.Feeder =>
                    new(byInfeed[at.Node] / scale, 0),
                _ when figure == Figure.HighestFaultKa || kind == TerminalKind.FaultInfeed => default,

                // What does not stop moves both voltages about alike.
                Figure.HighestVoltageChange when kind is not (TerminalKind.Inverter or TerminalKind.Curves) => default,
                Figure.LeastDemandKw => new(at == point ? -1 / scale : 0, 0),
                Figure.DemandKvar => new(0, kind is TerminalKind.Shunt or TerminalKind.SourceVoltage ? 0 : -1 / scale),
                _ when !figure.IsSum() && at.Feeder != point.Feeder => default,
                _ when NodalOf(at.Feeder) is { } nodal => figure == Figure.HighestVoltageChange
                    ? ChangeByVoltage2(point) / scale * nodal.Of(Figure.HighestVoltage2, point.Node, lane)[port]
                    : 1 / scale * nodal.Of(figure, figure.IsSum() ? 0 : point.Node, lane)[port],
                _ => at.Node == 0 ? new(solved.BySourceVoltage2, 0) : Negated(solved.ByDemand(at.Node)),
            };
        }
        return slopes.AsSpan(0, ports.Length);
    }

    public void AddHessian(QuadraticProgram program, ReadOnlySpan<Lever> levers, double costWeight)
    {
        Circuit circuit = Circuit;
        for (int feeder = 0; feeder < circuit.Feeders.Length; feeder++)
        {
            local.Clear();
            foreach (Lever lever in levers)
            {
                if (lever.Power != default && circuit.FeederOf(lever.Port) == feeder
                    && circuit.Ports[lever.Port].Kind != TerminalKind.FaultInfeed)
                    local.Add(lever);
            }
            if (local.Count == 0)
                continue;
            meter.Count(Effort.Hessian(local.Count));
            SumPaths(feeder, costWeight);
            ReadOnlySpan<Lever> near = CollectionsMarshal.AsSpan(local);
            for (int index = 0; index < near.Length; index++)
            {
                ref readonly Lever a = ref near[index];
                program.AddCurvature(a.Variable, a.Variable, path[circuit.Ports[a.Port].Point.Node] * a.Power.Dot(a.Power));
                foreach (ref readonly Lever b in near[..index])
                {
                    double curvature = path[circuit.Meeting(a.Port, b.Port)] * a.Power.Dot(b.Power);
                    program.AddCurvature(a.Variable, b.Variable, a.Variable == b.Variable ? 2 * curvature : curvature);
                }
            }
            if (weights.Deviation != 0)
                AddDeviationHessian(program, feeder, near, costWeight * weights.Deviation);
        }
    }

    private static Injection Negated((double Kw, double Kvar) byDemand) => new(-byDemand.Kw, -byDemand.Kvar);

    private NodalSlopes? NodalOf(int feeder) => Circuit.Feeders[feeder].IsNodal ? feeders[feeder].Nodal : null;

    private double ChangeByVoltage2(Point point)
    {
        FeederFlow own = flow.FlowOf(point.Feeder);
        double sign = own.Inverters.Count > 0 && own.Inverters.ChangePu(point.Node)[lane] < 0 ? -1 : 1;
        return sign / (2 * Math.Sqrt(own.Voltage2(point.Node)[lane]));
    }

    /// <summary>Of a node's rated current: those of the terminal that is more loaded now.</summary>
    private NodeForm RatedSlopes(Point point)
    {
        if (Circuit.Feeders[point.Feeder].Gauges?[point.Node] is not { } gauges)
            return new NodeForm(1, 0, 0, 0);
        NodeForm state = flow.FlowOf(point.Feeder).State(point.Node, lane);
        Gauge fullest = gauges[0];
        foreach (Gauge gauge in gauges)
            fullest = gauge.Read(state) > fullest.Read(state) ? gauge : fullest;
        return fullest.Slopes(state);
    }

    private void Solve(int feeder, int[] spine, LimitWeights limit, double multiplier)
    {
        Workspace own = feeders[feeder];
        meter.Count(Effort.Differentiating(spine.Length));
        own.Limit.Solve(own.Cost, lane, limit, spine);
        if (multiplier <= 0)
            return;
        if (own.LimitCurvature.Length < Circuit.Feeders[feeder].Nodes.Length)
            own.LimitCurvature = new double[2 * Circuit.Feeders[feeder].Nodes.Length];
        double factor = Math.Min(multiplier, LargestMultiplier);
        foreach (int node in spine)
            own.LimitCurvature[node] =
                (own.HasLimitCurvature ? own.LimitCurvature[node] : 0) + (factor * own.Limit.Curvature(node));
        own.HasLimitCurvature = true;
    }

    /// <summary>For each node of the spine, the curvature summed from the root.</summary>
    private void SumPaths(int feeder, double costWeight)
    {
        (FeederNode[] nodes, Workspace own) = (Circuit.Feeders[feeder].Nodes, feeders[feeder]);
        if (path.Length < nodes.Length)
            path = new double[2 * nodes.Length];
        double least = 2 * Sensitivity.LeastLossWeight * costWeight;
        foreach (int node in Circuit.Spines[feeder]!.Nodes)
        {
            path[node] = !own.HasLimitCurvature
                ? costWeight * own.Cost.PathCurvature(node, lane)
                : path[nodes[node].Parent] + double.MaxNative(
                    (costWeight * own.Cost.Curvature(node, lane)) + own.LimitCurvature[node], least * Math.Abs(nodes[node].R));
        }
    }

    /// <summary>|V - 1| is replaced by the parabola that touches it from above, with V linear in the injections.</summary>
    private void AddDeviationHessian(QuadraticProgram program, int feeder, ReadOnlySpan<Lever> levers, double deviationWeight)
    {
        Feeder tree = Circuit.Feeders[feeder];
        if (rises.Length < tree.Nodes.Length * levers.Length)
            rises = new double[2 * tree.Nodes.Length * levers.Length];
        rises.AsSpan(0, levers.Length).Clear();
        for (int node = 1; node < tree.Nodes.Length; node++)
        {
            Span<double> rise = rises.AsSpan(node * levers.Length, levers.Length);
            double deviation = Math.Abs(Math.Sqrt(flow.FlowOf(feeder).Voltage2(node)[lane]) - 1);
            double weight = deviationWeight / Math.Max(deviation, Sensitivity.DeviationKneePu);
            for (int a = 0; a < levers.Length; a++)
            {
                rise[a] = rises[(tree.Nodes[node].Parent * levers.Length) + a];
                if (tree.Feeds(node, Circuit.Ports[levers[a].Port].Point.Node))
                    rise[a] += new Injection(tree.Nodes[node].R, tree.Nodes[node].X).Dot(levers[a].Power);
            }
            for (int a = 0; a < levers.Length; a++)
            {
                for (int b = 0; b < levers.Length; b++)
                {
                    if (levers[a].Variable >= levers[b].Variable)
                        program.AddCurvature(levers[a].Variable, levers[b].Variable, weight * rise[a] * rise[b]);
                }
            }
        }
    }

    /// <summary>Of one feeder. The limits' curvature is by node, summed at their multipliers.</summary>
    private sealed class Workspace
    {
        public readonly Sensitivity Cost = new();
        public readonly LimitSensitivity Limit = new();
        public NodalSlopes? Nodal;
        public double[] LimitCurvature = [];
        public bool HasLimitCurvature;
    }
}
