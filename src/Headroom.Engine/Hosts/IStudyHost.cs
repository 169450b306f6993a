using Headroom.Cluster.Storage;
using Headroom.Cluster.Submissions;

namespace Headroom.Engine.Hosts;

/// <summary>Where a study runs: a node in this process, or a cluster over HTTP.</summary>
internal interface IStudyHost : IAsyncDisposable
{
    /// <summary>Begins it or takes it up, and says so where it is not new.</summary>
    Task<StudyStatus> SubmitAsync(Submission submission, CancellationToken token);

    /// <summary>Runs a campaign's failed studies again.</summary>
    Task<StudyStatus> RetryAsync(string id, CancellationToken token);

    /// <summary>Waits a moment, and returns a later status; once it has finished, with its files.</summary>
    Task<StudyStatus> NextAsync(string id, CancellationToken token);

    /// <summary>Blocks while it copies one of the files of a finished status.</summary>
    void Copy(StudyStatus status, string file, Stream target, CancellationToken token);
}
