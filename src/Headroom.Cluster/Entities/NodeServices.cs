using System.Collections.Concurrent;
using Akka.Actor;
using Headroom.Cluster.Storage;
using Headroom.Cluster.Submissions;

namespace Headroom.Cluster.Entities;

/// <summary>What a node gives its studies and campaigns.</summary>
/// <param name="Catalogue">Where they publish their status.</param>
/// <param name="Files">Where they put their results.</param>
/// <param name="Submissions">Where they find their inputs.</param>
/// <param name="Hosts">The shard region of the workers.</param>
/// <param name="DatabaseFailure">Told whenever the database fails them. They try again by themselves.</param>
internal sealed record NodeServices(
    Catalogue Catalogue, FileStore Files, SubmissionStore Submissions, IActorRef Hosts, Action<Exception> DatabaseFailure)
{
    /// <summary>The entities that are running on this node, by id.</summary>
    public ConcurrentDictionary<string, IActorRef> Running { get; } = new();
}
