using System.Collections.Concurrent;
using Akka.Actor;
using Headroom.Cluster.Resources;
using Headroom.Cluster.Storage;
using Headroom.Cluster.Submissions;

namespace Headroom.Cluster.Entities;

/// <summary>What a node gives its studies and campaigns.</summary>
/// <param name="Catalogue">Where they publish their status.</param>
/// <param name="Files">Where they put their results.</param>
/// <param name="Submissions">Where they find their inputs.</param>
/// <param name="Memory">Where they claim room.</param>
/// <param name="Process">Differs at each start of the node; null where crashes are not counted.</param>
/// <param name="DatabaseFailure">Told whenever the database fails them. They try again by themselves.</param>
internal sealed record NodeServices(
    Catalogue Catalogue, FileStore Files, SubmissionStore Submissions, NodeMemory Memory, long? Process,
    Action<Exception> DatabaseFailure)
{
    /// <summary>The entities that are running on this node, by id.</summary>
    public ConcurrentDictionary<string, IActorRef> Running { get; } = new();

    /// <summary>For each of them, the batches that could run now, and those that do.</summary>
    public ConcurrentDictionary<string, (int Waiting, int Out)> Backlogs { get; } = new();
}
