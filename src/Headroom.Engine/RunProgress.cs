using Headroom.Cluster.Storage;
using Headroom.Cluster.Wire;

namespace Headroom.Engine;

/// <summary>Where a study stands.</summary>
public sealed class RunProgress
{
    private readonly StudyStatus status;

    internal RunProgress(StudyStatus status) => this.status = status;

    /// <summary>What it is doing, in a few words for people to read.</summary>
    public string Stage => status.State is State.Running or State.Finished ? status.Stage : status.State.Word();

    /// <summary>An estimate of the share that is done, from 0 to 1.</summary>
    public double Fraction => status.Fraction;

    /// <summary>Generations completed.</summary>
    public int Generation => status.Generation;

    /// <summary>Candidates solved.</summary>
    public long Evaluations => status.Evaluations;

    /// <summary>Power flows solved.</summary>
    public long PowerFlows => status.PowerFlows;

    /// <summary>The number of plans on the front so far.</summary>
    public int FrontSize => status.Front.Count;

    /// <summary>Running time, that before an interruption included.</summary>
    public TimeSpan Elapsed => TimeSpan.FromSeconds(status.Seconds);

    /// <summary>An estimate; null until there is one.</summary>
    public TimeSpan? Remaining => status.SecondsLeft is { } seconds ? TimeSpan.FromSeconds(seconds) : null;
}
