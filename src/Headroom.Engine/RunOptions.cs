using Headroom.Cluster.Nodes;

namespace Headroom.Engine;

/// <summary>How to run a study. None of this changes <c>result.json</c>.</summary>
public sealed class RunOptions
{
    /// <summary>Threads that solve, from 1 to 4096; by default one per core. A server has its own.</summary>
    public int Workers
    {
        get;
        init => field = value is >= 1 and <= NodeOptions.MaxWorkers
            ? value
            : throw new ArgumentOutOfRangeException(nameof(value));
    } = Environment.ProcessorCount;

    /// <summary>
    /// Discards the journal and the result files that the folder holds, and what a server has of this study. Other files stay.
    /// </summary>
    public bool Fresh { get; init; }

    /// <summary>Writes a row of <c>operation.csv</c> for every scenario, also above 100,000.</summary>
    public bool AllScenarios { get; init; }

    /// <summary>Nodes of a cluster to run on, tried in turn. With none, the study runs in this process.</summary>
    public IReadOnlyList<Uri> Servers { get; init; } = [];

    /// <summary>The cluster's bearer token; by default the variable <c>HEADROOM_TOKEN</c>.</summary>
    public string? Token { get; init; }

    /// <summary>Told about twice a second where the study stands.</summary>
    public Action<RunProgress>? OnProgress { get; init; }

    /// <summary>Told of events in a sentence, such as that the run resumes or waits for its server.</summary>
    public Action<string>? OnNotice { get; init; }

    /// <summary>Starts something that lives as long as the node in this process, such as its dashboard.</summary>
    internal Func<Node, CancellationToken, Task<IAsyncDisposable>>? BesideNode { get; init; }
}
