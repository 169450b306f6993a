using Headroom.Cluster.Storage;
using Headroom.Cluster.Submissions;
using Headroom.Cluster.Wire;
using Headroom.Engine.Folders;
using Headroom.Engine.Hosts;
using Headroom.Formats.Inputs;

namespace Headroom.Engine;

/// <summary>Submit, follow, download: the same steps wherever a study runs.</summary>
internal static class Runner
{
    public static async Task<Outcome> RunAsync(Submission submission, string path, RunOptions options, CancellationToken token)
    {
        Action<string> notice = options.OnNotice ?? (_ => { });
        using OutputFolder folder = new(path);
        await folder.ClaimAsync(submission.Id, submission, options.Fresh, token);
        await using IStudyHost host = options.Servers.Count > 0
            ? new ServerHost(options.Servers, options.Token, notice)
            : await LocalHost.StartAsync(folder.Journal, options.Workers, options.BesideNode, notice, token);
        if (options.Fresh && host is ServerHost server)
            await server.DiscardAsync(submission.Id, token);
        StudyStatus status = await host.SubmitAsync(submission, token);
        if (status is { State: State.Finished, FailedStudies: > 0 })
        {
            notice($"Running again the {status.FailedStudies} of its {status.Studies.Count} studies that failed.");
            status = await host.RetryAsync(status.Id, token);
        }
        while (!status.HasEnded)
        {
            options.OnProgress?.Invoke(new RunProgress(status));
            status = await host.NextAsync(status.Id, token);
        }
        RequireFinished(status);
        folder.Download(status, (file, target) => host.Copy(status, file, target, token));
        if (options.AllScenarios)
            folder.WriteAllScenarios(submission, status, token);
        return new Outcome(status, path);
    }

    /// <summary>Fetches the results of a study that was submitted before.</summary>
    public static async Task<Outcome> DownloadAsync(
        ServerHost server, StudyStatus status, string path, bool fresh, CancellationToken token)
    {
        if (!status.HasEnded)
            throw new InputException(
                status.Id, "", $"it is {status.State.Word()}, and has no results yet", "Add --wait, or try again later");
        RequireFinished(status);
        using OutputFolder folder = new(path);
        await folder.ClaimAsync(status.Id, null, fresh, token);
        folder.Download(status, (file, target) => server.Copy(status, file, target, token));
        return new Outcome(status, path);
    }

    private static void RequireFinished(StudyStatus status)
    {
        if (status.Faults.Count > 0)
            throw new InputException(status.Faults);
        if (status.State == State.Failed)
            throw new RunFailedException($"{status.Name} failed: {status.Error}");
        if (status.State == State.Cancelled)
            throw new RunFailedException(
                $"{status.Name} was cancelled. Running or submitting it again goes on from where it stopped.");
    }
}
