using Headroom.Grid.Balanced;
using Headroom.Grid.Lanes;
using Headroom.Grid.Topologies;

namespace Headroom.Operation.Zones;

/// <summary>Gathers the range of every bus's voltage and every branch's current while zones are operated.</summary>
internal sealed class Spreads(PerUnitNetwork grid)
{
    private readonly List<FlowSpreads> feeders = [];

    /// <summary>
    /// By bus and then by branch: the lowest, the weighted sum and the highest, in pu or A. An unseen lowest is infinite.
    /// </summary>
    public double[] Values { get; } = new double[3 * (grid.Links.Length + grid.Branches.Length)];

    /// <summary>The bus that draws least in any scenario; only where backfeed is limited.</summary>
    public (double Kw, int Bus) LeastDemand { get; private set; }

    /// <summary>Scenarios that are operated only for the sake of their periods, and do not count.</summary>
    public HashSet<long> Hidden { get; set; } = [];

    public void Clear()
    {
        for (int index = 0; index < Values.Length; index += 3)
            (Values[index], Values[index + 1], Values[index + 2]) = (double.PositiveInfinity, 0, 0);
        LeastDemand = (double.PositiveInfinity, -1);
    }

    public void Begin(Zone zone)
    {
        while (feeders.Count < zone.Feeders.Length)
            feeders.Add(new FlowSpreads());
        for (int feeder = 0; feeder < zone.Feeders.Length; feeder++)
            feeders[feeder].Reset(zone.Feeders[feeder]);
    }

    public void Add(ZoneFlow flow, ReadOnlySpan<double> weights)
    {
        LaneSet lanes = flow.Batch.Lanes;
        foreach (int lane in Hidden.Count > 0 ? lanes : default)
            lanes -= Hidden.Contains(flow.Batch.Scenarios[lane]) ? LaneSet.Only(lane) : default;
        for (int feeder = 0; feeder < flow.Zone.Feeders.Length; feeder++)
        {
            feeders[feeder].Add(flow[feeder], lanes, weights);
            FeederNode[] nodes = flow.Zone.Feeders[feeder].Nodes;
            for (int node = 1; node < nodes.Length && !flow.Band.Limits.BusBackfeed; node++)
            {
                foreach (int lane in lanes)
                    LeastDemand =
                        flow[feeder].DemandKw(node)[lane] is var kw && kw < LeastDemand.Kw ? (kw, nodes[node].Bus) : LeastDemand;
            }
        }
    }

    public void End(Zone zone)
    {
        for (int feeder = 0; feeder < zone.Feeders.Length; feeder++)
        {
            FeederNode[] nodes = zone.Feeders[feeder].Nodes;
            for (int node = 1; node < nodes.Length; node++)
            {
                Take(nodes[node].Bus, feeders[feeder].VoltagePu(node), 1);
                if (nodes[node].Branch is int branch and >= 0)
                    Take(
                        grid.Links.Length + branch, feeders[feeder].CurrentPu(node),
                        Math.Sqrt(nodes[node].CurrentScale2) * grid.BaseA(branch));
            }
        }
    }

    /// <summary>A branch that no feeder holds carried nothing. Call it once some scenario has been added.</summary>
    public void Close()
    {
        for (int index = 3 * grid.Links.Length; index < Values.Length; index += 3)
            Values[index] = double.IsFinite(Values[index]) ? Values[index] : 0;
    }

    private void Take(int place, (double Lowest, double Sum, double Highest) spread, double scale)
    {
        Span<double> own = Values.AsSpan(3 * place, 3);
        (own[0], own[1], own[2]) = (
            Math.Min(own[0], scale * spread.Lowest), own[1] + (scale * spread.Sum), Math.Max(own[2], scale * spread.Highest));
    }
}
