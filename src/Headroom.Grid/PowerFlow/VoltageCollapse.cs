using Headroom.Grid.Networks;
using Headroom.Grid.Nodal;
using Headroom.Grid.Topologies;

namespace Headroom.Grid.PowerFlow;

/// <summary>Why a power flow has no solution.</summary>
/// <param name="Share">The largest share of all load and generation that has one, to about 0.1 %.</param>
/// <param name="WeakestBus">
/// The bus whose voltage is then furthest from 1 pu; -1 if not even the empty network has a solution.
/// </param>
internal sealed record VoltageCollapse(double Share, int WeakestBus)
{
    private const int Halvings = 60;
    private const int Bisections = 10;

    /// <summary>Whether the cause is a phase of that bus which nothing supplies.</summary>
    public bool LacksPhase { get; init; }

    /// <param name="topology">One whose flow has no solution with the loads so scaled.</param>
    /// <param name="loadScale">Multiplies every load.</param>
    public static VoltageCollapse Find(Topology topology, double loadScale = 1)
    {
        Network network = topology.Grid.Network;
        if (topology.Feeders.Where(feeder => feeder.IsNodal)
            .Max(feeder => (int?)NodalModel.Of(feeder).DeadBus) is >= 0 and int dead)
            return new VoltageCollapse(0, dead) { LacksPhase = true };
        double share = 1;
        NetworkFlow? flow = null;
        for (int step = 0; flow is null && step < Halvings; step++)
            flow = SolveAt(share /= 2);
        if (flow is null)
            return new VoltageCollapse(0, -1);
        double width = share;
        for (int step = 0; step < Bisections; step++)
        {
            if (SolveAt(share + (width /= 2)) is { } heavier)
                (share, flow) = (share + width, heavier);
        }
        return new VoltageCollapse(share, Enumerable.Range(0, network.Buses.Count).MaxBy(bus =>
            flow.RangeOf(bus) is (double low, double high) ? Math.Max(1 - low, high - 1) : -1));

        NetworkFlow? SolveAt(double part)
        {
            Network scaled = network with
            {
                Generators =
                    [.. network.Generators.Select(unit => unit with { PKw = part * unit.PKw, QKvar = part * unit.QKvar })],
            };
            return NetworkFlow.Solve(Topology.Build(new PerUnitNetwork(scaled), topology.Open)!, part * loadScale);
        }
    }
}
