using Akka.Actor;
using Akka.Cluster.Sharding;
using Headroom.Cluster.Questions;
using Headroom.Cluster.Storage;
using Headroom.Cluster.Submissions;
using Headroom.Cluster.Wire;
using Headroom.Formats.Results;
using Headroom.Planning.Wire;

namespace Headroom.Cluster.Entities;

/// <summary>
/// A campaign keeps some of its studies running side by side, each under its own coordinator, and compares them when all
/// have ended. It repeats its orders at every tick, so it needs to remember only which studies have started and ended.
/// </summary>
internal sealed class CampaignCoordinator : Entity
{
    /// <summary>Beside one for each worker, since a study has no batch while it loads or writes its results.</summary>
    private const int StudiesPerNode = 4;

    /// <summary>The most of its elapsed time that a crash can lose.</summary>
    private const double SaveEverySeconds = 10;

    private readonly Dictionary<int, Receipt> heard = [];
    private Submission? submission;
    private int started;

    public CampaignCoordinator(string id, NodeServices node)
        : base(id, node, node.Memory.Campaigns) => Command<Receipt>(HandleReceipt);

    protected override bool IsAtRest => Unended.All(HasStopped);

    /// <summary>Each study that has not begun would have at least one batch.</summary>
    protected override (int Waiting, int Out) Batches => (Math.Max(0, (submission?.Count ?? 0) - started), 0);

    private IEnumerable<int> Unended =>
        Enumerable.Range(0, Ledger.Advanced?.Started ?? 0).Where(member => !Ledger.Ended.ContainsKey(member));

    protected override void Proceed()
    {
        if (!IsRunning)
        {
            foreach (int member in Unended.Where(member => !HasStopped(member)))
                Tell(member, Ledger.State == State.Paused ? Verb.Pause : Verb.Cancel);
        }
        else if (submission is null)
        {
            RunInBackground(token => Node.Submissions.Get(PersistenceId, token), Begin);
        }
        else if (Ledger.Ended.Count == submission.Count)
        {
            Finish(submission);
        }
        else
        {
            int room = Math.Max(StudiesPerNode, Cluster.Solvers().Sum(member => StudiesPerNode + member.Workers()));
            started = Math.Max(started, Math.Min(submission.Count, Ledger.Ended.Count + room));
            if (started > Ledger.Advanced.Started || Counters.Seconds > Ledger.Advanced.Counters.Seconds + SaveEverySeconds)
                Save();
            // A study is started only once the journal says that it may be, so that a pause reaches all that run.
            DeferAsync(Verb.Proceed, verb => Unended.Take(room).ToList().ForEach(member => Tell(member, verb)));
        }
    }

    protected override void Halt()
    {
        submission = null;
        heard.Clear();
    }

    protected override void Count()
    {
        if (submission is null)
            return;
        Counters[] counted =
        [
            .. Ledger.Ended.Values.Select(ended => ended.Counters),
            .. Unended.Where(heard.ContainsKey).Select(member => heard[member].Counters),
        ];
        Counters.FailedStudies = Ledger.FailedMembers.Count();
        Counters.Stage = $"{Ledger.Ended.Count} of {submission.Count} studies done"
            + (Counters.FailedStudies > 0 ? $", {Counters.FailedStudies} failed" : "");
        Counters.Fraction = (Ledger.Ended.Count + counted.Skip(Ledger.Ended.Count).Sum(each => each.Fraction)) / submission.Count;
        Counters.Evaluations = counted.Sum(each => each.Evaluations);
        Counters.PowerFlows = counted.Sum(each => each.PowerFlows);
        Counters.WorkSeconds = counted.Sum(each => each.WorkSeconds);
        Counters.SpanSeconds = counted.Select(each => each.SpanSeconds).DefaultIfEmpty().Max();
        Counters.Credit(counted.SelectMany(each => each.WorkedOnBy));
        Counters.BatchesByNode.Clear();
        foreach ((string node, long batches) in counted.SelectMany(each => each.BatchesByNode))
            Counters.BatchesByNode[node] = Counters.BatchesByNode.GetValueOrDefault(node) + batches;
    }

    protected override Advanced Position() => new() { Started = Math.Max(started, Ledger.Advanced.Started) };

    private void Begin(Submission loaded)
    {
        submission = loaded;
        Proceed();
    }

    private bool HasStopped(int member) => heard.GetValueOrDefault(member)?.Changed.State switch
    {
        null or State.Running => false,
        State.Paused => Ledger.State == State.Paused,
        _ => true,
    };

    private void Tell(int member, Verb verb)
    {
        // A study that has not begun learns from this which member to answer as.
        Submitted submitted = submission?.Describe(member, Ledger.Submitted.AtUnixMs) ?? new Submitted { Member = member };
        submitted.Retries = Ledger.Retries;
        Order order = new() { Study = Submission.MemberId(PersistenceId, member), Verb = verb, Submitted = submitted };
        ClusterSharding.Get(Context.System).ShardRegion(EntitySharding.TypeName)
            .Tell(verb == Verb.Proceed && Ledger.Submitted.Release.Length > 0 ? order.Guard() : order);
    }

    private void HandleReceipt(Receipt receipt)
    {
        bool beforeRetry = receipt.Changed.State == State.Failed && receipt.Retries < Ledger.Retries;
        if (Ledger.Ended.ContainsKey(receipt.Member) || (beforeRetry && IsRunning))
            return;
        heard[receipt.Member] = receipt;
        if (receipt.Changed.State is State.Finished or State.Failed && !beforeRetry && IsRunning)
        {
            MemberEnded ended = new() { Member = receipt.Member, Outcome = receipt.Changed, Counters = receipt.Counters };
            Record([new Event { MemberEnded = ended }]);
        }
    }

    private void Finish(Submission finished)
    {
        Count();
        (Counters counters, MemberEnded[] ended) = (Counters.Clone(), [.. Ledger.Ended.Values.OrderBy(member => member.Member)]);
        RunInBackground(
            token =>
            {
                Store(Compare(finished, ended, token), counters, [.. finished.File.Cases.Select(study => study.Folder)], token);
                Changed end = new() { State = State.Finished };
                if (counters.FailedStudies > 0)
                    end.Summary.Add($"{counters.FailedStudies} of {ended.Length} studies failed. A retry runs only those again.");
                return end;
            },
            Save);
    }

    /// <summary>Blocks while it fetches each study's last checkpoint.</summary>
    private IEnumerable<ResultFile> Compare(Submission finished, MemberEnded[] ended, CancellationToken token)
    {
        IEnumerable<Ended> members = ended.Select(each => each.Outcome.State == State.Finished
            ? new Ended(each.Member, Last(each.Member), null)
            : new Ended(each.Member, null, each.Outcome.Error));
        foreach (ResultFile file in QuestionList.Of(finished).Compare(members))
            yield return file;

        Checkpoint Last(int member) => Checkpoint.Parser.ParseFrom(Node.Files
            .ReadAsync(Submission.MemberId(PersistenceId, member), FileStore.Checkpoint, token).GetAwaiter().GetResult());
    }
}
