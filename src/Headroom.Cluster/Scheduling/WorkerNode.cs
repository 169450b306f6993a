using Google.Protobuf;

namespace Headroom.Cluster.Scheduling;

/// <summary>A member of the cluster that can solve a study's batches.</summary>
/// <param name="Name">HOST:PORT.</param>
/// <param name="Incarnation">New each time that the node joins.</param>
/// <param name="Workers">Its threads.</param>
/// <param name="MemoryBytes">Its whole heap.</param>
/// <param name="Send">To its host.</param>
internal sealed record WorkerNode(string Name, int Incarnation, int Workers, long MemoryBytes, Action<IMessage> Send)
{
    /// <summary>It is stopping in good order, so the batches that it drops are not to blame.</summary>
    public bool IsLeaving { get; init; }
}
