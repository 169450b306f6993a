using Headroom.Cluster.Workers;
using Headroom.Model.Studies;
using Headroom.Planning.Workflow;

namespace Headroom.Cluster.Nodes;

/// <summary>How a node works and, on PostgreSQL, how it meets the others.</summary>
internal sealed record NodeOptions
{
    public const int MaxWorkers = 4096;

    public int Workers { get; init; } = Environment.ProcessorCount;

    /// <summary>The heap that it may fill: the runtime's limit, or else the machine's memory.</summary>
    public long MemoryBytes { get; init; } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>Whether a study that keeps killing its process is ended, for the sake of the others.</summary>
    public bool CountsCrashes { get; init; } = true;

    public string Host { get; init; } = "127.0.0.1";

    /// <summary>Null is <see cref="Host"/>.</summary>
    public string? PublicHost { get; init; }

    public int Port { get; init; } = 4053;

    /// <summary>The nodes that may found a cluster, as HOST:PORT; with none, this one may.</summary>
    public IReadOnlyList<string> SeedNodes { get; init; } = [];

    public MutualTls? Tls { get; init; }

    /// <summary>How long a study is kept after it has ended; null for ever.</summary>
    public TimeSpan? Keep { get; init; }

    /// <summary>Tests and the coordinator's benchmark wrap this, to fail, hold or replay batches.</summary>
    public Func<Study, Solver> Solver { get; init; } = study => new JobRunner(study).Run;
}
