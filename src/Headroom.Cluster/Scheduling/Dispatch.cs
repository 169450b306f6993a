using Google.Protobuf;
using Headroom.Cluster.Resources;
using Headroom.Cluster.Wire;
using Headroom.Planning.Wire;
using Headroom.Planning.Workflow;

namespace Headroom.Cluster.Scheduling;

/// <summary>
/// Which host holds which batch of the present round. Hosts are told that batches wait, and pull them. Delivery is at least
/// once: a batch waits again when it is lost, has failed or is overdue, or its host falls silent. Times are in milliseconds.
/// </summary>
/// <param name="workflow">Names the batches.</param>
/// <param name="study">What every demand says: the run, and where the inputs are.</param>
/// <param name="buses">Of the study's network.</param>
internal sealed class Dispatch(IWorkflow workflow, Demand study, int buses)
{
    public const int Attempts = 3;

    private const long SilentMs = 5000, OverdueMs = 500;

    /// <summary>The pause after a batch's first failure, and how long it then waits for another node.</summary>
    private const long PauseMs = 1000, ElsewhereMs = 30_000;

    /// <summary>A short round is told to only a few hosts, or messages would grow as studies times nodes.</summary>
    private const int FewestTold = 4;

    private readonly Dictionary<int, Host> hosts = [];
    private readonly SortedDictionary<long, Batch> unsent = [];
    private Host[] suited = [];
    private int workers;
    private long round = workflow.Round;
    private long roundAtReview = workflow.Round;
    private long lastListed = -1;

    /// <summary>The round's jobs when <see cref="slowestMs"/> began, so that a long round too forgets old batches.</summary>
    private long timedJobs = workflow.JobCount;
    private bool hasNews = true;
    private long workerBytes;
    private long? slowestMs;
    private long earlierSlowestMs = 1000;

    /// <summary>While set, no batch goes out.</summary>
    public bool IsHeld
    {
        get;
        set => (hasNews, field) = (hasNews || (field && !value), value);
    }

    /// <summary>While set, only this batch goes out, to this host, and only when nothing else runs there.</summary>
    public (long Index, int Incarnation)? Trial
    {
        get;
        set => (hasNews, field) = (hasNews || field != value, value);
    }

    /// <summary>Of a long round, only a few more than there are workers are counted.</summary>
    public int Waiting => unsent.Count;

    public int Out => hosts.Values.Sum(host => host.Out.Count);

    public bool IsOut(long index) => hosts.Values.Any(host => host.Out.ContainsKey(index));

    public WorkerNode? NodeOf(int incarnation) => hosts.GetValueOrDefault(incarnation)?.Node;

    /// <summary>The nodes that could take a batch that waits.</summary>
    public WorkerNode[] Takers(long index, long now) => unsent.TryGetValue(index, out Batch? batch)
        ? [.. suited.Where(host => Suits(batch, host, now)).Select(host => host.Node)]
        : [];

    public void Pulled(Pull pull, long now)
    {
        if (!hosts.TryGetValue(pull.Incarnation, out Host? host))
            return;
        host.HeardAt = now;
        int room = Trial is not null && !pull.Alone ? 0 : pull.Free + (IsPlenty ? pull.Spare : 0);
        foreach (Batch batch in Offered(host, now).Take(room).ToList())
        {
            unsent.Remove(batch.Job.Index);
            (host.Out[batch.Job.Index], batch.Holders, batch.SentAt) = (batch, batch.Holders + 1, now);
            Piece label = new() { Run = study.Run, Incarnation = pull.Incarnation, Round = round, Index = batch.Job.Index };
            foreach (Piece piece in Pieces.Cut(label, batch.Job.ToByteArray()))
                host.Node.Send(piece);
        }
        List();
        Tell(host, now, pull.Number);
    }

    /// <summary>Takes back what a host should hold and does not.</summary>
    public void Holds(Holding holding, long now)
    {
        if (!hosts.TryGetValue(holding.Incarnation, out Host? host))
            return;
        host.HeardAt = now;
        HashSet<long> held = holding.Round == round ? [.. holding.Held] : [];
        foreach ((long index, Batch batch) in host.Out)
        {
            if (batch.SentAt < holding.Tick && !held.Contains(index))
                TakeBack(host, index);
        }
    }

    public void Answered(Piece answer, long now)
    {
        if (answer.Round != round)
            return;
        unsent.Remove(answer.Index);
        // It may have been taken back from the host that answers, and given to another.
        foreach (Host holder in hosts.Values)
        {
            if (holder.Out.TryGetValue(answer.Index, out Batch? held))
                held.Answered = true;
        }
        if (hosts.TryGetValue(answer.Incarnation, out Host? host) && host.Out.Remove(answer.Index, out Batch? batch))
        {
            (batch.Holders, host.HeardAt) = (batch.Holders - 1, now);
            slowestMs = Math.Max(slowestMs ?? 0, now - batch.SentAt);
        }
    }

    /// <exception cref="BatchException">The batch has used up its attempts.</exception>
    public void Failed(BatchFailed failed, long now)
    {
        if (failed.Round != round || !hosts.TryGetValue(failed.Incarnation, out Host? host)
            || !host.Out.TryGetValue(failed.Index, out Batch? batch))
            return;
        TakeBack(host, failed.Index);
        if (batch.Answered || failed.Shortage == Shortage.Crowded)
            return;
        batch.FailedOn.Add(host.Node.Name);
        batch.NotBefore = now + (PauseMs * Math.Min(batch.FailedOn.Count, Attempts));
        host.IsTooSmall |= failed.Shortage == Shortage.TooLarge;
        ChooseHosts();
        bool mayFitElsewhere = failed.Shortage == Shortage.TooLarge && suited.Any(other => !other.IsTooSmall);
        if (batch.FailedOn.Count < Attempts || mayFitElsewhere)
            return;
        string nodes = string.Join(", ", batch.FailedOn.Distinct());
        throw new BatchException(failed.Shortage == Shortage.TooLarge
            ? $"A batch of round {round} ran out of memory on {nodes}, with nothing else running there. Add a node with more "
                + $"than {host.Node.MemoryBytes >> 20} MB and retry the study, or lower its scenarios.reduce.count."
            : $"A batch of round {round} failed {batch.FailedOn.Count} times, on {nodes}: {failed.Cause.TrimEnd('.')}. "
                + "The log there has the details; retry the study once the cause is mended.");
    }

    /// <summary>Takes note of the cluster's members, and asks hosts what they hold. Call it twice a second.</summary>
    /// <returns>The batches whose hosts have died or fallen silent.</returns>
    public List<(string Node, long Index)> Review(IReadOnlyList<WorkerNode> nodes, long now)
    {
        List<(string, long)> lost = [];
        Dictionary<int, WorkerNode> members = nodes.ToDictionary(node => node.Incarnation);
        foreach ((int incarnation, Host host) in hosts)
        {
            WorkerNode? member = members.GetValueOrDefault(incarnation);
            if (member is { IsLeaving: false } && (host.Out.Count == 0 || now - host.HeardAt <= SilentMs))
                continue;
            foreach (long index in host.Out.Keys)
            {
                if (member is not { IsLeaving: true })
                    lost.Add((host.Node.Name, index));
                TakeBack(host, index);
            }
            if (member is not { IsLeaving: false })
                hosts.Remove(incarnation);
        }
        foreach (WorkerNode node in nodes.Where(node => !node.IsLeaving))
            hosts.TryAdd(node.Incarnation, new Host(node));
        ChooseHosts();
        List();
        CopyOverdue(now);
        foreach (Host host in hosts.Values)
        {
            host.KnowsOfWork = false;
            if (host.Out.Count > 0)
                Tell(host, now, asksHolding: true);
        }
        Announce(now, toAll: round == roundAtReview);
        roundAtReview = round;
        return lost;
    }

    /// <summary>Follows the workflow into its next round. Call it after each answer.</summary>
    public void Follow(long now)
    {
        if (round != workflow.Round || workflow.Folded >= timedJobs)
            (earlierSlowestMs, slowestMs, timedJobs) = (slowestMs ?? earlierSlowestMs, null, workflow.JobCount);
        if (round != workflow.Round)
        {
            (round, lastListed) = (workflow.Round, -1);
            unsent.Clear();
            foreach (Host host in hosts.Values)
            {
                bool hasCopies = host.Out.Count > 0;
                host.Out.Clear();
                if (hasCopies)
                    Tell(host, now);
                host.KnowsOfWork = false;
            }
        }
        List();
    }

    /// <summary>Tells hosts of batches that have begun to wait. Call it after any change.</summary>
    public void Announce(long now)
    {
        if (hasNews)
            Announce(now, toAll: false);
    }

    public void Withdraw()
    {
        foreach (Host host in hosts.Values.Where(host => host.WasTold))
            host.Node.Send(new Withdrawn { Run = study.Run });
    }

    /// <summary>Near the end of a round, a batch in one host's reserve might wait while another host is idle.</summary>
    private bool IsPlenty => Trial is null && (suited.Length == 1 || unsent.Count > workers);

    private bool IsAllListed => lastListed + 1 == workflow.JobCount;

    private void Announce(long now, bool toAll)
    {
        (int told, int reach) = (0, 0);
        hasNews = false;
        foreach (Host host in suited.Where(host => Offered(host, now).Any()))
        {
            if (!toAll && told >= FewestTold && reach >= 2 * unsent.Count)
                return;
            (told, reach) = (told + 1, reach + Math.Max(0, host.Node.Workers - host.Out.Count));
            if (!host.KnowsOfWork)
                Tell(host, now);
        }
    }

    private void Tell(Host host, long now, long pull = 0, bool asksHolding = false)
    {
        Demand demand = new(study)
        {
            Incarnation = host.Node.Incarnation,
            Round = round,
            Waiting = Offered(host, now).Take(2 * host.Node.Workers).Count(),
            Plenty = IsPlenty,
            Bytes = workerBytes,
            Alone = Trial?.Incarnation == host.Node.Incarnation,
            Pull = pull,
        };
        if (asksHolding)
            demand.Tick = now;
        (host.WasTold, host.KnowsOfWork) = (true, demand.Waiting > 0);
        host.Node.Send(demand);
    }

    private IEnumerable<Batch> Offered(Host host, long now) => IsHeld || !host.IsSuited
        ? []
        : unsent.Values.Where(batch => Suits(batch, host, now)
            && (Trial is null || (Trial == (batch.Job.Index, host.Node.Incarnation) && batch.Holders == 0)));

    private bool Suits(Batch batch, Host host, long now) => now >= batch.NotBefore && !host.Out.ContainsKey(batch.Job.Index)
        && (!batch.FailedOn.Contains(host.Node.Name) || now > batch.NotBefore + ElsewhereMs
            || suited.All(other => batch.FailedOn.Contains(other.Node.Name)));

    /// <summary>
    /// The hosts with memory enough or, failing that, with the most. Each study has its own order of them, so that short
    /// rounds spread over the cluster and yet meet the same caches.
    /// </summary>
    private void ChooseHosts()
    {
        long Fit(Host host) => host.IsTooSmall ? 0 : Math.Min(host.Node.MemoryBytes, Math.Max(1, workerBytes));
        long best = hosts.Values.Select(Fit).DefaultIfEmpty().Max();
        foreach (Host host in hosts.Values)
            host.IsSuited = Fit(host) == best;
        suited = [.. hosts.Values.Where(host => host.IsSuited).OrderBy(host => (study.Run | 1) * host.Node.Incarnation)];
        workers = suited.Sum(host => host.Node.Workers);
    }

    /// <summary>Keeps more jobs in sight than there are workers, since a round may be too long to list whole.</summary>
    private void List()
    {
        if (IsAllListed || unsent.Count > workers)
            return;
        int wanted = 64 + (2 * workers);
        Job[] jobs = [.. workflow.Unanswered(from: lastListed + 1).Take(wanted)];
        foreach (Job job in jobs)
            unsent[job.Index] = new Batch(job);
        (lastListed, hasNews) = (jobs.Length < wanted ? workflow.JobCount - 1 : jobs[^1].Index, true);
        if (jobs is [Job first, ..] && Footprint.OfWorker(buses, first) is long bytes && bytes > workerBytes)
        {
            workerBytes = bytes;
            ChooseHosts();
        }
    }

    /// <summary>A proof takes as long as it takes, and a copy would only do the same work again.</summary>
    private void CopyOverdue(long now)
    {
        long overdueMs = OverdueMs + (3 * (slowestMs ?? earlierSlowestMs));
        if (!IsAllListed || unsent.Values.Any(batch => batch.Holders == 0))
            return;
        foreach (Batch batch in hosts.Values.SelectMany(host => host.Out.Values))
        {
            if (batch is { Answered: false, Holders: 1, Job.Exact: null } && now - batch.SentAt > overdueMs)
                unsent[batch.Job.Index] = batch;
        }
    }

    private void TakeBack(Host host, long index)
    {
        if (host.Out.Remove(index, out Batch? batch) && --batch.Holders == 0 && !batch.Answered)
            (unsent[index], hasNews) = (batch, true);
    }

    private sealed class Batch(Job job)
    {
        public Job Job => job;

        public long SentAt { get; set; }

        public int Holders { get; set; }

        public bool Answered { get; set; }

        /// <summary>The node of each failure.</summary>
        public List<string> FailedOn { get; } = [];

        public long NotBefore { get; set; } = long.MinValue / 2;
    }

    private sealed class Host(WorkerNode node)
    {
        public WorkerNode Node => node;

        public Dictionary<long, Batch> Out { get; } = [];

        public long HeardAt { get; set; }

        public bool WasTold { get; set; }

        /// <summary>Whether it was last told that batches wait, and so will pull when it can.</summary>
        public bool KnowsOfWork { get; set; }

        /// <summary>Whether a batch of this study has run out of memory there, with the node to itself.</summary>
        public bool IsTooSmall { get; set; }

        public bool IsSuited { get; set; }
    }
}
