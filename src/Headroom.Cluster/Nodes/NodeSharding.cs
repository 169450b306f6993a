using System.Collections.Immutable;
using Akka.Actor;
using Akka.Cluster.Sharding;
using Headroom.Cluster.Wire;
using Allocations = System.Collections.Immutable.IImmutableDictionary<
    Akka.Actor.IActorRef, System.Collections.Immutable.IImmutableList<string>>;

namespace Headroom.Cluster.Nodes;

/// <summary>
/// Gives each node one shard with one entity, both named for it. By this route every release asks a node for its load.
/// </summary>
internal sealed class NodeSharding(Address self) : IMessageExtractor, IShardAllocationStrategy
{
    public static IActorRef Start(ActorSystem system, Props reporter)
    {
        NodeSharding sharding = new(Akka.Cluster.Cluster.Get(system).SelfAddress);
        ClusterShardingSettings settings = ClusterShardingSettings.Create(system);
        return ClusterSharding.Get(system).Start("workers", reporter, settings, sharding, sharding, PoisonPill.Instance);
    }

    public string? EntityId(object message) => message switch
    {
        Wanted wanted => wanted.Node,
        LoadAsked asked => asked.Node,
        _ => null,
    };

    public object EntityMessage(object message) => message;

    public string? ShardId(object message) => EntityId(message);

    public string ShardId(string entityId, object? messageHint = null) => entityId;

    public Task<IActorRef> AllocateShard(IActorRef requester, string shardId, Allocations currentShardAllocations) =>
        Task.FromResult(Home(shardId, currentShardAllocations) ?? currentShardAllocations.Keys.First());

    public Task<IImmutableSet<string>> Rebalance(
        Allocations currentShardAllocations,
        IImmutableSet<string> rebalanceInProgress) =>
        Task.FromResult<IImmutableSet<string>>(
            currentShardAllocations
                .SelectMany(region =>
                    region.Value.Where(shard => Home(shard, currentShardAllocations)?.Equals(region.Key) == false))
                .Except(rebalanceInProgress)
                .ToImmutableHashSet());

    private IActorRef? Home(string shard, Allocations regions) =>
        regions.Keys.FirstOrDefault(region => (region.Path.Address.HasLocalScope ? self : region.Path.Address).Name() == shard);
}
