using Headroom.Operation;
using Headroom.Operation.Operators;
using Headroom.Operation.Outages;

namespace Headroom.Planning.Capacities;

/// <summary>The switches after each listed outage, as they are restored with nothing new in one scenario.</summary>
internal static class Restorations
{
    /// <summary>Each with the branch that is out, and the branches that are then open.</summary>
    public static (int Branch, int[] Open)[] Of(Study study, long scenario, CancellationToken cancellation)
    {
        OperatingModel model = new(study);
        Plan bare = Plan.Bare(study.Network);
        Operated normal = new LowerLevel(model).Operate(bare, [scenario], asGiven: true, withSpreads: false).First();
        double[] before = [.. normal.Table.States(Array.IndexOf(normal.Set.Scenarios, scenario))];
        (RestorationSearch search, Loading loading) = (new(model), new(model.Demand, scenario));
        return
        [
            .. study.Contingencies!.Branches.Where(branch => !normal.Topology.IsOpen(branch)).Select(branch =>
            {
                cancellation.ThrowIfCancellationRequested();
                Outage outage = new(normal.Equipment, normal.Topology, branch);
                return (branch, search.Restore(outage, loading, before, isRough: false).Arrangement.Switched.Open);
            }),
        ];
    }
}
