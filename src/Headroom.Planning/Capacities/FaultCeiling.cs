using Headroom.Grid.ShortCircuit;

namespace Headroom.Planning.Capacities;

/// <summary>
/// The size at which a unit takes a fault level past its limit, or one that is past it further. No scenario bears on it.
/// </summary>
/// <param name="bare">For its topology and standing units.</param>
/// <param name="mostKa">The limit.</param>
internal sealed class FaultCeiling(BareFlow bare, double mostKa)
{
    /// <summary>Rounding leaves less.</summary>
    private const double SlackKa = 1e-12;

    private readonly Dictionary<int, double[]> before = [];

    /// <summary>Without the unit; null at a source's bus, and at one that is not supplied.</summary>
    public double? KaAt(int bus) =>
        bare.Topology.PlaceOf(bus) is ( >= 0 and var feeder, var node) && Before(feeder)[node] is var ka and >= 0 ? ka : null;

    /// <summary>A ceiling, lowered as far as the fault level asks.</summary>
    public Ceiling Lower(Ceiling ceiling, CapacityUnit unit, Placement placement)
    {
        if (unit.Group is null || BrokenAt(unit, placement, ceiling.Watts) is not { } bus)
            return ceiling;
        (long holding, long failing) = (0, ceiling.Watts);
        while (Sizes.Between(holding, failing, 1) is [var watts])
            (holding, failing, bus) =
                BrokenAt(unit, placement, watts) is { } broken ? (holding, watts, broken) : (watts, failing, bus);
        return new(holding, new(LimitKind.FaultLevel, bus, -1));
    }

    private double[] Before(int feeder) =>
        before.TryGetValue(feeder, out double[]? ka) ? ka : before[feeder] = Levels(feeder, bare.InfeedKva(feeder));

    private double[] Levels(int feeder, double[] infeedKva)
    {
        double[] ka = new double[infeedKva.Length];
        FaultLevels.Of(bare.Topology.Feeders[feeder]).Find(infeedKva, ka);
        return ka;
    }

    /// <summary>The bus that is furthest past, if any is.</summary>
    private int? BrokenAt(CapacityUnit unit, Placement placement, long watts)
    {
        (double worstKa, int? bus) = (SlackKa, null);
        foreach ((int feeder, (int Node, int Index)[] sites) in placement.Parts)
        {
            double[] infeedKva = bare.InfeedKva(feeder);
            foreach ((int node, int index) in sites)
                infeedKva[node] += unit.Group!.FaultKva(placement.Sharing.At(watts / 1000.0)[index]);
            (double[] ka, double[] without) = (Levels(feeder, infeedKva), Before(feeder));
            for (int node = 1; node < ka.Length; node++)
            {
                if (ka[node] - Math.Max(mostKa, without[node]) is var pastKa && pastKa > worstKa)
                    (worstKa, bus) = (pastKa, bare.Topology.Feeders[feeder].Nodes[node].Bus);
            }
        }
        return bus;
    }
}
