using System.Runtime.CompilerServices;
using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Devices;
using Headroom.Operation.Dispatch;
using Headroom.Operation.Zones;

namespace Headroom.Operation.Operators;

/// <summary>
/// Spares a long table most steps of dispatch. Its rows fall into clusters; a zone is operated from rest in each one's centre,
/// and the other rows start from where that ended. The study alone fixes the clusters, so a row's answer is the same in any job.
/// </summary>
internal sealed class Precedents(OperatingModel model, Dispatcher dispatcher)
{
    /// <summary>With 2 to this power of clusters, a row is seldom more than one step from its centre.</summary>
    private const int Halvings = 8;

    /// <summary>With fewer, the centres are too large a share of the work.</summary>
    private const int FewestRows = 8 << Halvings;

    private static readonly ConditionalWeakTable<Study, RowClusters> Clustered = [];

    private readonly Memo<Known> memo = new(known => known.ByCluster.Length * (16 + (2 * known.Width)));

    private RowClusters Clusters => field ??= Clustered.GetValue(model.Study, study => new(
        study.Scenarios.Table, Halvings, study.Producers.Select(group => study.Scenarios.Table.IndexOf(group.Profile))));

    /// <summary>Not where switches or stepped devices make each row a case of its own.</summary>
    public bool Serve(Zone zone, ScenarioSet set) => !set.IsWorking
        && model.Study is { Scenarios: { Sample: null, Count: >= FewestRows }, Switching: not Switching.PerScenario }
        && zone.IsSteerable && !zone.Devices.Exists(each => each.Device is SteppedDevice or { IsScheduled: true });

    /// <summary>By position in a set. It leaves the dispatcher's flow in other scenarios.</summary>
    public Precedent[] For(Zone zone, ScenarioSet set)
    {
        Precedent?[] known =
            (memo.Find(zone.Key()) ?? memo.Keep(zone.Key(), new(zone.Width, new Precedent[Clusters.Centres.Count]))).ByCluster;
        int[] clusters = Array.ConvertAll(set.Scenarios, row => Clusters.Of((int)row));
        foreach (int[] some in clusters.Where(cluster => known[cluster] is null).Distinct().Chunk(LaneSet.Capacity))
        {
            dispatcher.Flow.Load(zone, new(model.Demand, Array.ConvertAll(some, cluster => (long)Clusters.Centres[cluster])));
            dispatcher.Dispatch(dispatcher.Flow.Batch.Lanes);
            for (int lane = 0; lane < some.Length; lane++)
                known[some[lane]] = Precedent.Of(dispatcher.Flow.Lanes[lane]);
        }
        return Array.ConvertAll(clusters, cluster => known[cluster]!);
    }

    private sealed record Known(int Width, Precedent?[] ByCluster);
}
