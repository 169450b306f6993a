using Headroom.Cluster.Storage;
using Headroom.Cluster.Wire;

namespace Headroom.Engine;

/// <summary>How a study or campaign ended.</summary>
public sealed class Outcome
{
    private readonly Lazy<Result?> result;

    internal Outcome(StudyStatus status, string folder)
    {
        (Status, Folder) = (status, folder);
        Studies = [.. status.Studies.Select(study => new Outcome(study, Path.Combine(folder, study.Folder!)))];
        result = new(() =>
            status is { State: State.Finished, Kind: not Kind.Campaign, Question: null } ? Result.Read(folder) : null);
    }

    /// <summary>Of the study; in a campaign, with the values of the varied keys.</summary>
    public string Name => Status.Name;

    /// <summary>Where its result files are.</summary>
    public string Folder { get; }

    /// <summary>Whether it was taken up again after an interruption or a pause.</summary>
    public bool Resumed => Status.Resumed;

    /// <summary>The answer in a few sentences: what to build, what stops it, on what conditions it holds, and its cost.</summary>
    public IReadOnlyList<string> Summary => Status.Summary;

    /// <summary>Read from the folder when first asked for. Null for a campaign, and for one of its studies that failed.</summary>
    public Result? Result => result.Value;

    /// <summary>Why a study of a campaign failed; otherwise null.</summary>
    public string? Error => Status.Error;

    /// <summary>A campaign's studies, in the order of <c>comparison.csv</c>; otherwise empty.</summary>
    public IReadOnlyList<Outcome> Studies { get; }

    internal StudyStatus Status { get; }
}
