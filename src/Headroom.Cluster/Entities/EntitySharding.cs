using Akka.Actor;
using Akka.Cluster.Sharding;
using Headroom.Cluster.Submissions;
using Headroom.Cluster.Wire;

namespace Headroom.Cluster.Entities;

/// <summary>
/// Spreads studies and campaigns over the nodes. Those that are running are remembered, and so start again unasked.
/// </summary>
internal sealed class EntitySharding() : HashCodeMessageExtractor(Shards)
{
    public const string TypeName = "studies";

    /// <summary>Journals remember entities by shard, so this number is fixed for good.</summary>
    private const int Shards = 32;

    public static IActorRef Start(ActorSystem system, NodeServices node) => ClusterSharding.Get(system).Start(
        TypeName,
        id => Submission.IsCampaignId(id)
            ? Props.Create<CampaignCoordinator>(id, node)
            : Props.Create<Coordinator>(id, node).WithDispatcher("headroom.coordinators"),
        ClusterShardingSettings.Create(system).WithRememberEntities(true),
        new EntitySharding(),
        ShardAllocationStrategy.LeastShardAllocationStrategy(absoluteLimit: 2, relativeLimit: 0.5),
        Entity.SaveAndStop.Instance);

    public override string? EntityId(object message) => (message as Order)?.Study;
}
