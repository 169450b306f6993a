using System.Net.Sockets;
using Akka.Actor;
using Headroom.Cluster.Resources;
using Headroom.Cluster.Storage;
using Headroom.Cluster.Submissions;
using Headroom.Cluster.Wire;
using Headroom.Cluster.Workers;
using Headroom.Formats.Inputs;
using Serilog;

namespace Headroom.Cluster.Nodes;

/// <summary>
/// A member of a cluster, or on SQLite the whole of one. It joins when made, and again whenever it is expelled.
/// </summary>
internal sealed class Node : IAsyncDisposable
{
    private const long ReportEveryMs = 10_000;

    private static readonly TimeSpan AskAgain = TimeSpan.FromSeconds(3);

    private readonly Housekeeper housekeeper;
    private readonly CancellationTokenSource stop = new();
    private readonly TaskCompletionSource<Exception> databaseFailure = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private TaskCompletionSource<Incarnation> member = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private long databaseFailures;
    private long reportedAt = -ReportEveryMs;

    /// <summary>The caller keeps the database, and disposes of it after the node.</summary>
    public Node(Database database, NodeOptions options)
    {
        (Database, Options, Files, Workers) = (database, options, new FileStore(database), new WorkerPool(options.Workers));
        (Catalogue, Submissions) = (new Catalogue(database, Files), new SubmissionStore(Files));
        (Memory, Process) = (new NodeMemory(options.MemoryBytes), options.CountsCrashes ? Random.Shared.NextInt64() : null);
        Life = Task.Factory.StartNew(LiveAsync, default, TaskCreationOptions.LongRunning, TaskScheduler.Default).Unwrap();
        housekeeper = new Housekeeper(this, stop.Token);
    }

    public Database Database { get; }

    public NodeOptions Options { get; }

    public FileStore Files { get; }

    public Catalogue Catalogue { get; }

    public SubmissionStore Submissions { get; }

    public WorkerPool Workers { get; }

    public NodeMemory Memory { get; }

    /// <summary>Tells this start of the node from any other; null where crashes are not counted.</summary>
    public long? Process { get; }

    /// <summary>Ends early only where the node cannot run at all.</summary>
    public Task Life { get; }

    /// <summary>The first failure of the database. The node itself keeps trying.</summary>
    public Task<Exception> DatabaseFailure => databaseFailure.Task;

    public long DatabaseFailures => Interlocked.Read(ref databaseFailures);

    /// <summary>Null while the node is not a member.</summary>
    public Incarnation? Member => member.Task is { IsCompletedSuccessfully: true } joined ? joined.Result : null;

    /// <summary>Begins a study or campaign, takes it up if it was cancelled or has failed, and else leaves it as it is.</summary>
    public async Task SubmitAsync(Submission submission, CancellationToken token)
    {
        await Submissions.PutAsync(submission, token);
        Submitted submitted = submission.Describe(DateTimeOffset.UtcNow.ToUnixTimeMilliseconds());
        Order order = new() { Study = submission.Id, Verb = Verb.Submit, Submitted = submitted };
        Receipt receipt = await AskAsync(order.Guard(), token);
        if (receipt.Release.Length > 0)
            return;
        // Its shard is on a node of the first release, which may go on with a study that it knows, and begin no other.
        if (receipt.Changed.State != State.Unknown)
        {
            await AskAsync(order, token);
            return;
        }
        await Files.PutAsync(submission.Id, FileStore.Deferred, order.Guard(), token);
        StudyStatus waiting = StudyStatus.Of(
            submission.Id, submitted, new Changed { State = State.Running }, new Counters { Stage = StudyStatus.Waiting });
        await Catalogue.PublishAsync(waiting, member: 0, version: 0, token);
    }

    /// <summary>Returns the state that the order led to, which is unknown after a deletion.</summary>
    /// <exception cref="UpgradePendingException">The study's node is too old for the order.</exception>
    public async Task<State> OrderAsync(string id, Verb verb, CancellationToken token)
    {
        Receipt receipt = await AskAsync(new Order { Study = id, Verb = verb, Id = Random.Shared.NextInt64() }, token);
        State state = receipt.Changed.State;
        if (receipt.Release.Length > 0)
            return state;
        if (verb == Verb.Delete && state == State.Unknown)
            await Catalogue.EraseAsync(id, token);
        else if (verb is Verb.Retry or Verb.Delete || state == State.Unknown)
            throw new UpgradePendingException();
        return state;
    }

    /// <summary>Orders are idempotent, so one that a failover swallows is simply sent again.</summary>
    public async Task<Receipt> AskAsync(Order order, CancellationToken token)
    {
        while (true)
        {
            Incarnation present = await member.Task.WaitAsync(token);
            try
            {
                return await present.Entities.Ask<Receipt>(order, AskAgain, token);
            }
            catch (AskTimeoutException)
            {
                token.ThrowIfCancellationRequested();
            }
        }
    }

    /// <summary>An outage fails many things at once, so the log gets one line for several seconds of it.</summary>
    public void Report(Exception exception)
    {
        databaseFailure.TrySetResult(exception);
        Interlocked.Increment(ref databaseFailures);
        long now = Environment.TickCount64;
        if (now - Interlocked.Read(ref reportedAt) < ReportEveryMs)
            return;
        Interlocked.Exchange(ref reportedAt, now);
        Log.Warning("{Database} cannot be used just now: {Cause}", Database.Name, exception.Message);
    }

    public async ValueTask DisposeAsync()
    {
        await stop.CancelAsync();
        await Life.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await housekeeper.Life.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        Workers.Dispose();
        stop.Dispose();
    }

    private async Task LiveAsync()
    {
        while (true)
        {
            Incarnation incarnation = Incarnate();
            try
            {
                await PrepareAsync();
                if (await incarnation.JoinAsync(stop.Token))
                {
                    member.SetResult(incarnation);
                    await incarnation.Expelled.WaitAsync(stop.Token);
                }
                Log.Warning("This node is no longer in the cluster, and will join again");
            }
            finally
            {
                bool served = Member is not null;
                if (served)
                    member = new(TaskCreationOptions.RunContinuationsAsynchronously);
                if (served && stop.IsCancellationRequested)
                    await incarnation.LeaveAsync();
                await incarnation.EndAsync();
            }
        }
    }

    private Incarnation Incarnate()
    {
        try
        {
            return new Incarnation(this);
        }
        catch (Exception exception) when (exception.GetBaseException() is SocketException cause)
        {
            throw new InputException(
                "--port", "", $"cannot listen on {Options.Host}:{Options.Port}: {cause.Message}", "Choose another port or host");
        }
    }

    private async Task PrepareAsync()
    {
        while (true)
        {
            try
            {
                await Database.PrepareAsync(stop.Token);
                return;
            }
            catch (Exception exception) when (Database.IsOutage(exception))
            {
                Report(exception);
                await Task.Delay(TimeSpan.FromSeconds(1), stop.Token);
            }
        }
    }
}
