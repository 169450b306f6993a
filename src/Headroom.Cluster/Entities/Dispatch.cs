using Akka.Actor;
using Google.Protobuf;
using Headroom.Cluster.Wire;
using Headroom.Planning.Wire;
using Headroom.Planning.Workflow;

namespace Headroom.Cluster.Entities;

/// <summary>
/// Which host holds which batch of the present round. Delivery is at least once: a batch is sent again when it is lost,
/// when its host falls silent, and when it is overdue while another host is idle. Times are in milliseconds.
/// </summary>
internal sealed class Dispatch(StudyWorkflow workflow, IActorRef coordinator)
{
    public const int Attempts = 3;

    private const long SilentMs = 5000;
    private const long OverdueMs = 500;

    private readonly Dictionary<IActorRef, HostState> hosts = [];
    private readonly Dictionary<long, int> failures = [];
    private readonly PriorityQueue<Job, long> unsent = new();
    private long round = workflow.Round;
    private long lastListed = -1;
    private bool allListed;
    private long? slowestMs;
    private long earlierSlowestMs = 1000;

    /// <summary>Notes a host, and takes back what it should hold and does not.</summary>
    public void Offered(IActorRef host, Offer offer, long now)
    {
        if (offer.Workers == 0)
            return;
        if (!hosts.TryGetValue(host, out HostState? state))
            hosts[host] = state = new HostState(host, offer.Node, offer.Workers);
        state.HeardAt = now;
        HashSet<long> held = offer.Round == round ? [.. offer.Held] : [];
        foreach ((long index, Batch batch) in state.Out)
        {
            if (batch.SentAt < offer.Tick && !held.Contains(index))
                TakeBack(state, index);
        }
    }

    /// <summary>Notes an answer, and returns the node that gave it.</summary>
    public string? Answered(IActorRef host, Piece answer, long now)
    {
        if (hosts.TryGetValue(host, out HostState? state)
            && answer.Round == round && state.Out.Remove(answer.Index, out Batch? batch))
        {
            batch.Answered = true;
            batch.Holders--;
            state.HeardAt = now;
            slowestMs = Math.Max(slowestMs ?? 0, now - batch.SentAt);
        }
        return state?.Node;
    }

    /// <summary>Whether the batch has used up its attempts.</summary>
    public bool Failed(IActorRef host, BatchFailed failed)
    {
        if (failed.Round != round || !hosts.TryGetValue(host, out HostState? state) || !state.Out.ContainsKey(failed.Index))
            return false;
        TakeBack(state, failed.Index);
        return (failures[failed.Index] = failures.GetValueOrDefault(failed.Index) + 1) >= Attempts;
    }

    /// <summary>Fills the hosts, the least loaded first. Call it after any other change.</summary>
    public void Send(long now)
    {
        if (round != workflow.Round)
            BeginRound();
        int workers = hosts.Values.Sum(state => state.Workers);
        while (List(workers) && hosts.Values.MinBy(state => state.Load) is { } least)
        {
            // A batch in reserve hides the round trip, but near the end of a round it might wait while another node is idle.
            if (least.Load >= (hosts.Count == 1 || unsent.Count > workers ? 2 : 1))
                return;
            Send(least, new Batch(unsent.Dequeue()), now);
        }
    }

    /// <summary>Drops the silent hosts, and gives idle ones a copy of what is overdue.</summary>
    public void Review(long now)
    {
        foreach (HostState silent in hosts.Values.Where(state => now - state.HeardAt > SilentMs).ToList())
        {
            hosts.Remove(silent.Host);
            foreach (long index in silent.Out.Keys)
                TakeBack(silent, index);
        }
        Send(now);
        if (unsent.Count > 0)
            return;
        long usualMs = slowestMs ?? earlierSlowestMs;
        Batch[] overdue = [.. hosts.Values.SelectMany(state => state.Out.Values)
            .Where(batch => batch is { Answered: false, Holders: 1 } && now - batch.SentAt > OverdueMs + (3 * usualMs))];
        foreach (Batch batch in overdue)
        {
            if (hosts.Values.FirstOrDefault(state => state.Load < 1 && !state.Out.ContainsKey(batch.Job.Index)) is { } idle)
                Send(idle, batch, now);
        }
    }

    public void Withdraw()
    {
        foreach (IActorRef host in hosts.Keys)
            host.Tell(new Withdrawn(), coordinator);
    }

    private void BeginRound()
    {
        earlierSlowestMs = slowestMs ?? earlierSlowestMs;
        (round, lastListed, allListed, slowestMs) = (workflow.Round, -1, false, null);
        unsent.Clear();
        failures.Clear();
        foreach (HostState state in hosts.Values)
            state.Out.Clear();
    }

    /// <summary>Keeps more jobs in sight than there are workers, since a round may be too long to list whole.</summary>
    private bool List(int workers)
    {
        if (!allListed && unsent.Count <= workers)
        {
            int wanted = 64 + (2 * workers);
            Job[] jobs = [.. workflow.Unanswered(from: lastListed + 1).Take(wanted)];
            unsent.EnqueueRange(jobs.Select(job => (job, job.Index)));
            (lastListed, allListed) = (jobs.LastOrDefault()?.Index ?? lastListed, jobs.Length < wanted);
        }
        return unsent.Count > 0;
    }

    private void Send(HostState state, Batch batch, long now)
    {
        state.Out[batch.Job.Index] = batch;
        batch.Holders++;
        batch.SentAt = now;
        foreach (Piece piece in Pieces.Cut(round, batch.Job.Index, batch.Job.ToByteArray()))
            state.Host.Tell(piece, coordinator);
    }

    private void TakeBack(HostState state, long index)
    {
        if (state.Out.Remove(index, out Batch? batch) && --batch.Holders == 0 && !batch.Answered)
            unsent.Enqueue(batch.Job, index);
    }

    private sealed record Batch(Job Job)
    {
        public long SentAt { get; set; }

        public int Holders { get; set; }

        public bool Answered { get; set; }
    }

    private sealed record HostState(IActorRef Host, string Node, int Workers)
    {
        public Dictionary<long, Batch> Out { get; } = [];

        public long HeardAt { get; set; }

        public double Load => (double)Out.Count / Workers;
    }
}
