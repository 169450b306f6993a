using Headroom.Cluster.Nodes;
using Headroom.Cluster.Storage;
using Headroom.Cluster.Submissions;
using Headroom.Cluster.Wire;

namespace Headroom.Engine.Hosts;

/// <summary>
/// A one-node cluster in this process. A node waits out a failing database; here that ends the run, with the cause.
/// </summary>
internal sealed class LocalHost(SqliteDatabase journal, Node node, Action<string> notice) : IStudyHost
{
    private IAsyncDisposable? beside;

    public static async Task<LocalHost> StartAsync(
        SqliteDatabase journal, int workers, Func<Node, CancellationToken, Task<IAsyncDisposable>>? besideNode,
        Action<string> notice, CancellationToken token)
    {
        // Here it is the user who kills the process and starts it again, as often as they like.
        Node node = new(journal, new NodeOptions { Workers = workers, CountsCrashes = false });
        LocalHost host = new(journal, node, notice);
        try
        {
            host.beside = besideNode is null ? null : await besideNode(node, token);
            return host;
        }
        catch
        {
            await host.DisposeAsync();
            throw;
        }
    }

    public Task<StudyStatus> SubmitAsync(Submission submission, CancellationToken token) => WatchAsync(
        async watched =>
        {
            await journal.PrepareAsync(watched);
            StudyStatus? known = await node.Catalogue.FindAsync(submission.Id, watched);
            if (known is { State: State.Finished })
            {
                StudyStatus finished = (await node.Catalogue.DescribeAsync(submission.Id, watched))!;
                if (finished.FailedStudies == 0)
                    notice(
                        $"{known.Name} has already finished, so its results come from the journal. Use --fresh to run it again.");
                return finished;
            }
            if (known is not null)
                notice($"Resuming {known.Name} from its journal, at about {known.Fraction * 100:0} %.");
            await node.SubmitAsync(submission, watched);
            if (known is { State: State.Paused })
                await node.OrderAsync(submission.Id, Verb.Resume, watched);
            return (await node.Catalogue.DescribeAsync(submission.Id, watched))!;
        },
        token);

    public Task<StudyStatus> RetryAsync(string id, CancellationToken token) => WatchAsync(
        async watched =>
        {
            await node.OrderAsync(id, Verb.Retry, watched);
            return (await node.Catalogue.DescribeAsync(id, watched))!;
        },
        token);

    public Task<StudyStatus> NextAsync(string id, CancellationToken token) => WatchAsync(
        async watched =>
        {
            await Task.WhenAny(node.Catalogue.News, Task.Delay(500, watched)).Unwrap();
            StudyStatus status = (await node.Catalogue.FindAsync(id, watched))!;
            return status.HasEnded ? (await node.Catalogue.DescribeAsync(id, watched))! : status;
        },
        token);

    public void Copy(StudyStatus status, string file, Stream target, CancellationToken token)
    {
        try
        {
            using Stream content = node.Catalogue.OpenResultAsync(status, file, token).GetAwaiter().GetResult()!;
            content.CopyTo(target);
        }
        catch (Exception exception) when (journal.Explain(exception) is { } explained)
        {
            throw explained;
        }
    }

    public async ValueTask DisposeAsync()
    {
        if (beside is not null)
            await beside.DisposeAsync();
        await node.DisposeAsync();
    }

    private async Task<StudyStatus> WatchAsync(Func<CancellationToken, Task<StudyStatus>> step, CancellationToken token)
    {
        using CancellationTokenSource watched = CancellationTokenSource.CreateLinkedTokenSource(token);
        try
        {
            Task<StudyStatus> done = step(watched.Token);
            await await Task.WhenAny(node.DatabaseFailure, node.Life, done);
            return node.DatabaseFailure.IsCompleted ? throw await node.DatabaseFailure : await done;
        }
        catch (Exception exception) when (journal.Explain(exception) is { } explained)
        {
            throw explained;
        }
        finally
        {
            await watched.CancelAsync();
        }
    }
}
