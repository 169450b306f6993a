using System.Runtime.InteropServices;
using Headroom.Grid.PowerFlows;
using Headroom.Grid.Topologies;
using Headroom.Planning.Operation.Zones;
using Headroom.Planning.Results;

namespace Headroom.Planning.Operation.Steps;

/// <summary>A variable of a step that moves the injection at a port. A shunt does not count towards overcompensation.</summary>
internal readonly record struct Lever(int Variable, int Port, double Kw, double Kvar, bool IsShunt = false);

/// <summary>
/// How one lane's cost and watched limits answer to injections at the ports: exactly to first order, roughly to second.
/// </summary>
internal sealed class NetworkResponse
{
    /// <summary>Limits can cancel the curvature of the losses; this weight on loss is always left.</summary>
    private const double LeastLossWeight = 0.1;

    /// <summary>Where the limits cannot be kept, multipliers grow without bound.</summary>
    private const double LargestMultiplier = 1e8;

    private readonly List<Sensitivity> sensitivities = [];
    private readonly List<NodeEmphasis> extras = [];
    private readonly List<Lever> local = [];
    private (double Kw, double Kvar)[] costs = [];
    private double[] path = [], rises = [];
    private Lane lane = null!;

    private Zone Zone => lane.Flow.Zone;

    /// <summary>What a kW and a kvar at a port add to the lane's weighted cost in the network.</summary>
    public (double Kw, double Kvar) CostOfInjecting(int port) => costs[port];

    public void Linearise(Lane solved)
    {
        lane = solved;
        while (sensitivities.Count < Zone.Feeders.Length)
            sensitivities.Add(new Sensitivity());
        if (costs.Length < Zone.Ports.Length)
            costs = new (double, double)[2 * Zone.Ports.Length];
        for (int feeder = 0; feeder < Zone.Feeders.Length; feeder++)
        {
            if (Zone.Spines[feeder] is not { } spine)
                continue;
            Zone.Model.Meter.Count(Zone.Feeders[feeder].Nodes.Length * (50 + (15 * lane.Watches.Count)));
            sensitivities[feeder].Linearise(lane.Flow[feeder], lane.Index);
            sensitivities[feeder].Solve(Weighted(), [], spine.Nodes);
        }
        for (int port = 0; port < Zone.Ports.Length; port++)
            costs[port] = ByInjection(Zone.Ports[port]);
    }

    /// <summary>Adds the Lagrangian's curvature: two levers interact through the branches that their paths share.</summary>
    public void Bend(QuadraticProgram program, ReadOnlySpan<Lever> levers)
    {
        for (int feeder = 0; feeder < Zone.Feeders.Length; feeder++)
        {
            local.Clear();
            foreach (Lever lever in levers)
            {
                if (Zone.Ports[lever.Port].Feeder == feeder)
                    local.Add(lever);
            }
            if (local.Count == 0)
                continue;
            SumPaths(feeder);
            ReadOnlySpan<Lever> near = CollectionsMarshal.AsSpan(local);
            foreach (Lever a in near)
            {
                foreach (Lever b in near)
                {
                    if (a.Variable >= b.Variable)
                        program.AddCurvature(
                            a.Variable, b.Variable, path[Zone.Meeting(a.Port, b.Port)] * ((a.Kw * b.Kw) + (a.Kvar * b.Kvar)));
                }
            }
            if (Zone.Model.Rule.Emphasis.Deviation != 0)
                BendByDeviation(program, feeder, near);
        }
    }

    /// <summary>Adds to <paramref name="row"/> how each lever moves a watch's excess.</summary>
    public void Slopes(Watch watch, ReadOnlySpan<Lever> levers, List<Term> row)
    {
        double perKw = 1 / lane.Flow.Band.ScaleKw;
        if (watch.IsOnFlow)
            sensitivities[watch.Place.Feeder].Solve(default, [watch.Emphasis(lane, 1)], Zone.Spines[watch.Place.Feeder]!.Nodes);
        for (int feeder = 0; feeder < Zone.Feeders.Length && watch.Kind == LimitKind.Export; feeder++)
        {
            if (Zone.Spines[feeder] is { } spine)
                sensitivities[feeder].Solve(new Emphasis(0, Import: -perKw), [], spine.Nodes);
        }
        foreach (Lever lever in levers)
        {
            Port port = Zone.Ports[lever.Port];
            (double kw, double kvar) = watch.Kind switch
            {
                LimitKind.BusBackfeed => (port == watch.Place ? perKw : 0, 0),
                LimitKind.Overcompensation => (0, lever.IsShunt ? 0 : perKw),
                _ => watch.Kind == LimitKind.Export || port.Feeder == watch.Place.Feeder ? ByInjection(port) : default,
            };
            if ((kw * lever.Kw) + (kvar * lever.Kvar) is var slope and not 0)
                row.Add(new Term(lever.Variable, slope));
        }
    }

    private Emphasis Weighted()
    {
        Emphasis rule = Zone.Model.Rule.Emphasis;
        return new Emphasis(lane.Weight * rule.Loss, 0, lane.Weight * rule.Balance, lane.Weight * rule.Deviation);
    }

    private (double Kw, double Kvar) ByInjection(Port port)
    {
        if (port.Node == 0)
            return (sensitivities[port.Feeder].BySourceVoltage2, 0);
        (double kw, double kvar) = sensitivities[port.Feeder].ByDemand(port.Node);
        return (-kw, -kvar);
    }

    /// <summary>For each node of the spine, the curvature summed from the root, with the watches at their multipliers.</summary>
    private void SumPaths(int feeder)
    {
        double import = 0;
        extras.Clear();
        foreach (Watch watch in lane.Watches)
        {
            double multiplier = Math.Min(watch.Multiplier, LargestMultiplier);
            if (watch.Kind == LimitKind.Export)
                import = -multiplier / lane.Flow.Band.ScaleKw;
            else if (multiplier > 0 && watch.IsOnFlow && watch.Place.Feeder == feeder)
                extras.Add(watch.Emphasis(lane, multiplier));
        }
        int[] spine = Zone.Spines[feeder]!.Nodes;
        if (import != 0 || extras.Count > 0)
            sensitivities[feeder].Solve(Weighted() with { Import = import }, CollectionsMarshal.AsSpan(extras), spine);
        FeederNode[] nodes = Zone.Feeders[feeder].Nodes;
        if (path.Length < nodes.Length)
            path = new double[2 * nodes.Length];
        foreach (int node in spine)
            path[node] =
                path[nodes[node].Parent]
                + Math.Max(sensitivities[feeder].Curvature(node), 2 * LeastLossWeight * lane.Weight * Math.Abs(nodes[node].R));
    }

    /// <summary>|V - 1| is replaced by the parabola that touches it from above, with V linear in the injections.</summary>
    private void BendByDeviation(QuadraticProgram program, int feeder, ReadOnlySpan<Lever> levers)
    {
        Feeder tree = Zone.Feeders[feeder];
        int count = tree.Nodes.Length;
        if (rises.Length < count * levers.Length)
            rises = new double[2 * count * levers.Length];
        rises.AsSpan(0, levers.Length).Clear();
        for (int node = 1; node < count; node++)
        {
            Span<double> rise = rises.AsSpan(node * levers.Length, levers.Length);
            double deviation = Math.Abs(Math.Sqrt(lane.Flow[feeder].Voltage2(node)[lane.Index]) - 1);
            double weight = Weighted().Deviation / Math.Max(deviation, Sensitivity.DeviationKneePu);
            for (int a = 0; a < levers.Length; a++)
            {
                rise[a] = rises[(tree.Nodes[node].Parent * levers.Length) + a];
                if (tree.Feeds(node, Zone.Ports[levers[a].Port].Node))
                    rise[a] += (tree.Nodes[node].R * levers[a].Kw) + (tree.Nodes[node].X * levers[a].Kvar);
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
}
