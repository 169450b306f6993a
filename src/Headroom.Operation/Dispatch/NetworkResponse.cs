using System.Runtime.InteropServices;
using Headroom.Grid.Balanced;
using Headroom.Grid.Topologies;
using Headroom.Model.Results;
using Headroom.Numerics;
using Headroom.Operation.Zones;

namespace Headroom.Operation.Dispatch;

/// <summary>A variable of a step that moves the injection at a port. A shunt does not count towards overcompensation.</summary>
internal readonly record struct Lever(int Variable, int Port, double Kw, double Kvar, bool IsShunt = false);

/// <summary>
/// How one lane's cost and watched limits answer to injections at the ports: exactly to first order, roughly to second.
/// </summary>
internal sealed class NetworkResponse
{
    /// <summary>Where the limits cannot be kept, multipliers grow without bound.</summary>
    private const double LargestMultiplier = 1e8;

    private readonly List<LimitSensitivity> limits = [];
    private readonly List<Lever> local = [];

    /// <summary>By feeder and node, the curvature that the constraints add at their multipliers.</summary>
    private readonly List<double[]> bends = [];

    private (double Kw, double Kvar)[] costs = [];
    private bool[] isBent = [];
    private double[] path = [], rises = [];
    private Lane lane = null!;

    private Zone Zone => lane.Flow.Zone;

    /// <summary>What a kW and a kvar at a port add to the lane's weighted cost in the network.</summary>
    public (double Kw, double Kvar) CostOfInjecting(int port) => costs[port];

    public void Linearise(Lane solved)
    {
        lane = solved;
        for (; limits.Count < Zone.Feeders.Length; bends.Add([]))
            limits.Add(new LimitSensitivity());
        if (isBent.Length < Zone.Feeders.Length)
            isBent = new bool[2 * Zone.Feeders.Length];
        isBent.AsSpan(0, Zone.Feeders.Length).Clear();
        if (costs.Length < Zone.Ports.Length)
            costs = new (double, double)[2 * Zone.Ports.Length];
        lane.Flow.Linearise(lane);
        for (int port = 0; port < Zone.Ports.Length; port++)
        {
            (int feeder, int node) = Zone.Ports[port];
            Sensitivity linear = lane.Flow.Linear(feeder);
            (double kw, double kvar) = node == 0 ? (-linear.BySourceVoltage2(lane.Index), 0) : linear.ByDemand(node, lane.Index);
            costs[port] = (-lane.Weight * kw, -lane.Weight * kvar);
        }
    }

    /// <summary>
    /// Adds the Lagrangian's curvature, once every constraint has its slopes: two levers interact through the branches that their
    /// paths share.
    /// </summary>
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

    /// <summary>Adds to <paramref name="row"/> how each lever moves a constraint's violation.</summary>
    public void Slopes(ActiveConstraint constraint, ReadOnlySpan<Lever> levers, List<Term> row)
    {
        double perKw = 1 / lane.Flow.Band.ScaleKw;
        if (constraint.IsOnFlow)
            Differentiate(constraint.Place.Feeder, constraint.Weights(lane), constraint.Multiplier);
        for (int feeder = 0; feeder < Zone.Feeders.Length && constraint.Kind == LimitKind.Export; feeder++)
        {
            if (Zone.Spines[feeder] is not null)
                Differentiate(feeder, new LimitWeights(Import: -perKw), constraint.Multiplier);
        }
        foreach (Lever lever in levers)
        {
            Port port = Zone.Ports[lever.Port];
            (double kw, double kvar) = constraint.Kind switch
            {
                LimitKind.BusBackfeed => (port == constraint.Place ? perKw : 0, 0),
                LimitKind.Overcompensation => (0, lever.IsShunt ? 0 : perKw),
                _ => constraint.Kind == LimitKind.Export || port.Feeder == constraint.Place.Feeder ? ByInjection(port) : default,
            };
            if ((kw * lever.Kw) + (kvar * lever.Kvar) is var slope and not 0)
                row.Add(new Term(lever.Variable, slope));
        }
    }

    private void Differentiate(int feeder, LimitWeights weights, double multiplier)
    {
        int[] spine = Zone.Spines[feeder]!.Nodes;
        Zone.Model.Meter.Count(50 + (15 * spine.Length));
        limits[feeder].Solve(lane.Flow.Linear(feeder), lane.Index, weights, spine);
        if (multiplier <= 0)
            return;
        if (bends[feeder].Length < Zone.Feeders[feeder].Nodes.Length)
            bends[feeder] = new double[2 * Zone.Feeders[feeder].Nodes.Length];
        (double[] bend, double factor) = (bends[feeder], Math.Min(multiplier, LargestMultiplier));
        foreach (int node in spine)
            bend[node] = (isBent[feeder] ? bend[node] : 0) + (factor * limits[feeder].Curvature(node));
        isBent[feeder] = true;
    }

    private (double Kw, double Kvar) ByInjection(Port port)
    {
        if (port.Node == 0)
            return (limits[port.Feeder].BySourceVoltage2, 0);
        (double kw, double kvar) = limits[port.Feeder].ByDemand(port.Node);
        return (-kw, -kvar);
    }

    /// <summary>For each node of the spine, the curvature summed from the root.</summary>
    private void SumPaths(int feeder)
    {
        FeederNode[] nodes = Zone.Feeders[feeder].Nodes;
        if (path.Length < nodes.Length)
            path = new double[2 * nodes.Length];
        Sensitivity linear = lane.Flow.Linear(feeder);
        double least = 2 * Sensitivity.LeastLossWeight * lane.Weight;
        foreach (int node in Zone.Spines[feeder]!.Nodes)
        {
            path[node] = !isBent[feeder]
                ? lane.Weight * linear.PathCurvature(node, lane.Index)
                : path[nodes[node].Parent] + double.MaxNative(
                    (lane.Weight * linear.Curvature(node, lane.Index)) + bends[feeder][node], least * Math.Abs(nodes[node].R));
        }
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
            double weight = lane.Weight * Zone.Model.Rule.Emphasis.Deviation / Math.Max(deviation, Sensitivity.DeviationKneePu);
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
