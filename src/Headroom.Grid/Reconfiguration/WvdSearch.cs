using Headroom.Grid.Topologies;

namespace Headroom.Grid.Reconfiguration;

/// <summary>
/// The reconfiguration of Diaaeldin et al. (Energies 13:5446, 2020, section 2.2). Each tie is paired with the closed branches
/// at its two buses. Pairs are tried in descending order of their weighted voltage deviation,
///   WVD = gap(tie) - gap(branch),   gap = |V(from) - V(to)| / min(V(from), V(to)),
/// and the first that improves is made, until none does. Gaps are weighted over the lanes.
/// </summary>
internal static class WvdSearch
{
    public static void Run(Configuration configuration, int maxExchanges)
    {
        // A pair that failed fails again until one of its feeders changes, so it need not be solved again.
        Dictionary<(int Tie, int Branch), (ulong, ulong)> failed = [];
        bool Improves((int Slot, int Branch) pair)
        {
            int tie = configuration.Ties[pair.Slot];
            PerUnitBranch ends = configuration.Problem.Grid.Branches[tie];
            (ulong, ulong) feeders = (FeederKey(configuration.Topology, ends.From), FeederKey(configuration.Topology, ends.To));
            if (failed.TryGetValue((tie, pair.Branch), out (ulong, ulong) then) && then == feeders)
                return false;
            failed[(tie, pair.Branch)] = feeders;
            return configuration.TryExchange(pair.Slot, pair.Branch);
        }

        int exchanges = 0;
        while (exchanges < maxExchanges && RankedPairs(configuration).Any(Improves))
            exchanges++;
    }

    private static ulong FeederKey(Topology topology, int bus) => topology.Feeders[topology.PlaceOf(bus).Feeder].Key;

    private static IEnumerable<(int Slot, int Branch)> RankedPairs(Configuration configuration)
    {
        PerUnitNetwork grid = configuration.Problem.Grid;
        return from slot in Enumerable.Range(0, configuration.Ties.Length)
               let tie = configuration.Ties[slot]
               from link in grid.Links[grid.Branches[tie].From].Concat(grid.Links[grid.Branches[tie].To])
               where configuration.CanExchange(tie, link.Branch)
               orderby Gap(configuration, tie) - Gap(configuration, link.Branch) descending
               select (slot, link.Branch);
    }

    private static double Gap(Configuration configuration, int branch)
    {
        SwitchingProblem problem = configuration.Problem;
        (int Feeder, int Node) from = configuration.Topology.PlaceOf(problem.Grid.Branches[branch].From);
        (int Feeder, int Node) to = configuration.Topology.PlaceOf(problem.Grid.Branches[branch].To);
        double gap = 0;
        for (int lane = 0; lane < problem.LaneCount; lane++)
        {
            double a = Math.Sqrt(configuration.Feeders[from.Feeder].Flow.Voltage2(from.Node)[lane]);
            double b = Math.Sqrt(configuration.Feeders[to.Feeder].Flow.Voltage2(to.Node)[lane]);
            gap += problem.Weights[lane] * Math.Abs(a - b) / Math.Min(a, b);
        }
        return gap;
    }
}
