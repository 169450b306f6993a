using Headroom.Operation;
using Headroom.Operation.Operators;
using Headroom.Operation.Outages;
using Headroom.Planning.Assessment;

namespace Headroom.Planning.Capacities;

/// <param name="Branch">The one that is out.</param>
/// <param name="Open">The branches that are then open.</param>
/// <param name="Shortfall">Null where that is secure.</param>
internal sealed record Restored(int Branch, int[] Open, Shortfall? Shortfall);

/// <summary>The switches after outages, as they are restored with nothing new in one scenario.</summary>
internal static class Restorations
{
    /// <summary>For each of some branches that is closed.</summary>
    public static Restored[] Of(Study study, IEnumerable<int> branches, long scenario, CancellationToken cancellation)
    {
        OperatingModel model = new(study);
        Plan bare = Plan.Bare(study.Network);
        Operated normal = new LowerLevel(model).Operate(bare, [scenario], asGiven: true, withSpreads: false).First();
        double[] before = [.. normal.Table.States(Array.IndexOf(normal.Set.Scenarios, scenario))];
        (RestorationSearch search, Loading loading) = (new(model), Loading.Of(model.Demand, scenario));
        return
        [
            .. branches.Where(branch => !normal.Topology.IsOpen(branch)).Select(branch =>
            {
                cancellation.ThrowIfCancellationRequested();
                Outage outage = new(normal.Equipment, normal.Topology, branch);
                Restoration best = search.Restore(new(outage, loading, before), isRough: false);
                return new Restored(branch, best.Arrangement.Switched.Open, Shortfall.After(best, model.Limits));
            }),
        ];
    }
}
