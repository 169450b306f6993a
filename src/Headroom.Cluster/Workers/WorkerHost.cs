using System.Diagnostics;
using Akka.Actor;
using Google.Protobuf;
using Headroom.Cluster.Storage;
using Headroom.Cluster.Wire;
using Headroom.Exact;
using Headroom.Model.Studies;
using Headroom.Planning.Wire;
using Serilog;

namespace Headroom.Cluster.Workers;

/// <summary>Solves the jobs of one study. It may keep caches, so each worker has its own.</summary>
internal delegate Answer Solver(Job job, CancellationToken token);

/// <summary>
/// The workers of one node, as a sharded entity with nothing to lose: it offers them to every coordinator that asks, and
/// says what it holds, so that the coordinator can send again whatever went missing.
/// </summary>
internal sealed class WorkerHost : ReceiveActor
{
    private static readonly TimeSpan Abandoned = TimeSpan.FromSeconds(30);

    private readonly Dictionary<IActorRef, Client> clients = [];
    private readonly Pieces pieces = new();
    private readonly WorkerPool pool;
    private readonly Func<Wanted, Study> studyOf;
    private readonly Func<Study, Solver> makeSolver;

    public WorkerHost(
        WorkerPool pool, Func<Wanted, Study> studyOf, Func<Study, Solver> makeSolver, Func<IEnumerable<string>> coordinated)
    {
        (this.pool, this.studyOf, this.makeSolver) = (pool, studyOf, makeSolver);
        // Until its own node has registered, a host may be started on another, where it must stay silent.
        string node = Akka.Cluster.Cluster.Get(Context.System).SelfAddress.Name();
        Receive<Wanted>(wanted => wanted.Node == node, Offer);
        Receive<Piece>(Queue);
        Receive<Solved>(Deliver);
        Receive<Withdrawn>(_ => Dismiss(Sender));
        Receive<LoadAsked>(asked => asked.Node == node, _ => Sender.Tell(new NodeLoad
        {
            Workers = pool.Workers,
            Busy = pool.Busy,
            Load = pool.Load,
            Batches = pool.Batches,
            MemoryBytes = Environment.WorkingSet,
            Studies = { coordinated() },
        }));
        Receive<ReceiveTimeout>(_ => DismissAbandoned());
        SetReceiveTimeout(Abandoned);
    }

    protected override void PostStop()
    {
        foreach (Client client in clients.Values)
            client.Round.Stop.Cancel();
    }

    private void Offer(Wanted wanted)
    {
        if (!clients.TryGetValue(Sender, out Client? client))
        {
            DismissAbandoned();
            clients[Sender] = client = new Client(wanted, new Solver?[pool.Workers]);
        }
        client.HeardAt = Stopwatch.GetTimestamp();
        Sender.Tell(new Offer
        {
            Tick = wanted.Tick,
            Node = wanted.Node,
            Workers = pool.Workers,
            Round = client.Round.Number,
            Held = { client.Round.Held },
        });
    }

    private void Queue(Piece piece)
    {
        if (!clients.TryGetValue(Sender, out Client? client) || pieces.Join(Sender, piece) is not { } job)
            return;
        if (piece.Round != client.Round.Number)
        {
            client.Round.Stop.Cancel();
            client.Round = new Round(piece.Round);
        }
        (IActorRef self, IActorRef coordinator, Round round) = (Self, Sender, client.Round);
        if (round.Held.Add(piece.Index))
        {
            void Interim(Answer answer) =>
                self.Tell(new Solved(coordinator, round, Pieces.Interim,
                    [.. Pieces.Cut(piece.Round, Pieces.Interim, answer.ToByteArray())]));
            pool.Add(client.Study.Inputs, worker =>
                self.Tell(
                    new Solved(coordinator, round, piece.Index, Solve(client, worker, piece, job, Interim, round.Stop.Token))));
        }
    }

    /// <summary>Runs on a worker's thread. No reply means that the batch counts as lost, and not as failed.</summary>
    private IMessage[] Solve(
        Client client, int worker, Piece piece, ByteString job, Action<Answer> interim, CancellationToken token)
    {
        if (token.IsCancellationRequested)
            return [];
        try
        {
            Job work = Job.Parser.ParseFrom(job);
            Answer answer = work.Exact is null
                ? (client.Solvers[worker] ??= makeSolver(studyOf(client.Study)))(work, token)
                : ExactJob.Run(studyOf(client.Study), work, interim, TimeProvider.System, token);
            return [.. Pieces.Cut(piece.Round, piece.Index, answer.ToByteArray())];
        }
        catch (Exception exception)
        {
            client.Solvers[worker] = null;
            if (token.IsCancellationRequested || Database.IsOutage(exception))
                return [];
            Log.ForContext("Study", client.Study.Inputs)
                .Warning(exception, "Batch {Index} of round {Round} failed", piece.Index, piece.Round);
            return [new BatchFailed { Round = piece.Round, Index = piece.Index, Cause = exception.Message }];
        }
    }

    private void Deliver(Solved solved)
    {
        solved.Round.Held.Remove(solved.Index);
        foreach (IMessage reply in solved.Replies)
            solved.Coordinator.Tell(reply, Self);
    }

    private void DismissAbandoned()
    {
        foreach ((IActorRef coordinator, Client client) in clients)
        {
            if (Stopwatch.GetElapsedTime(client.HeardAt) >= Abandoned)
                Dismiss(coordinator);
        }
    }

    private void Dismiss(IActorRef coordinator)
    {
        if (clients.Remove(coordinator, out Client? client))
            client.Round.Stop.Cancel();
    }

    private sealed record Solved(IActorRef Coordinator, Round Round, long Index, IMessage[] Replies);

    private sealed record Round(long Number)
    {
        public HashSet<long> Held { get; } = [];

        public CancellationTokenSource Stop { get; } = new();
    }

    private sealed record Client(Wanted Study, Solver?[] Solvers)
    {
        public Round Round { get; set; } = new(-1);

        public long HeardAt { get; set; }
    }
}
