namespace Headroom.Cluster.Resources;

/// <summary>
/// How a node divides its heap. The budgets are apart because a campaign waits for its studies, and a study for its
/// batches: none can then take the room of what it waits for. The rest is for the node itself and for garbage.
/// </summary>
internal sealed class NodeMemory(long totalBytes)
{
    /// <summary>For solving batches, reading inputs and writing results.</summary>
    public MemoryBudget Work { get; } = new(totalBytes / 2);

    /// <summary>For the state of the studies that the node coordinates.</summary>
    public MemoryBudget Studies { get; } = new(totalBytes * 3 / 20);

    public MemoryBudget Campaigns { get; } = new(totalBytes / 20);
}
