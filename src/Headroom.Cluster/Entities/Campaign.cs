using Akka.Actor;
using Akka.Cluster.Sharding;
using Headroom.Cluster.Results;
using Headroom.Cluster.Submissions;
using Headroom.Cluster.Wire;
using Headroom.Cluster.Workers;

namespace Headroom.Cluster.Entities;

/// <summary>
/// A campaign keeps some of its studies running side by side, each under its own coordinator, and compares them when all
/// have ended. It repeats its orders at every tick, so it needs to remember only which studies have started and ended.
/// </summary>
internal sealed class Campaign : Entity
{
    private const int StudiesPerNode = 6;

    private readonly Akka.Cluster.Cluster cluster = Akka.Cluster.Cluster.Get(Context.System);
    private readonly Dictionary<int, Receipt> heard = [];
    private Submission? submission;
    private int started;

    public Campaign(string id, Surroundings node)
        : base(id, node) => Command<Receipt>(Hear);

    protected override bool IsAtRest => Unended.All(HasStopped);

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
            Aside(token => Node.Submissions.Get(PersistenceId, token), Begin);
        }
        else if (Ledger.Ended.Count == submission.Count)
        {
            Finish(submission);
        }
        else
        {
            int room = StudiesPerNode * Math.Max(1, cluster.State.Members.Count(member => member.HasRole(CrewSharding.Role)));
            started = Math.Max(started, Math.Min(submission.Count, Ledger.Ended.Count + room));
            Save();
            // A study is started only once the journal says that it may be, so that a pause reaches all that run.
            DeferAsync(Verb.Proceed, verb => Unended.ToList().ForEach(member => Tell(member, verb)));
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
        Tally[] tallies =
        [
            .. Ledger.Ended.Values.Select(ended => ended.Tally),
            .. Unended.Where(heard.ContainsKey).Select(member => heard[member].Tally),
        ];
        Tally.Stage = $"{Ledger.Ended.Count} of {submission.Count} studies done";
        Tally.Fraction = (Ledger.Ended.Count + tallies.Skip(Ledger.Ended.Count).Sum(tally => tally.Fraction)) / submission.Count;
        (Tally.Evaluations, Tally.PowerFlows) = (tallies.Sum(tally => tally.Evaluations), tallies.Sum(tally => tally.PowerFlows));
        Tally.BatchesByNode.Clear();
        foreach ((string node, long batches) in tallies.SelectMany(tally => tally.BatchesByNode))
            Tally.BatchesByNode[node] = Tally.BatchesByNode.GetValueOrDefault(node) + batches;
    }

    protected override Advanced? Position() => started > Ledger.Advanced.Started ? new Advanced { Started = started } : null;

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

    private void Tell(int member, Verb verb) =>
        ClusterSharding.Get(Context.System).ShardRegion(EntitySharding.TypeName).Tell(new Order
        {
            Study = Submission.MemberId(PersistenceId, member),
            Verb = verb,
            // A study that has not begun learns from this which member to answer as.
            Submitted = submission?.Describe(member, Ledger.Submitted.AtUnixMs) ?? new Submitted { Member = member },
        });

    private void Hear(Receipt receipt)
    {
        if (Ledger.Ended.ContainsKey(receipt.Member))
            return;
        heard[receipt.Member] = receipt;
        if (receipt.Changed.State is State.Finished or State.Failed)
            Record(
                [
                    new Event
                    {
                        MemberEnded = new MemberEnded
                        {
                            Member = receipt.Member,
                            Outcome = receipt.Changed,
                            Tally = receipt.Tally,
                        },
                    },
                ]);
    }

    private void Finish(Submission finished)
    {
        Count();
        (Tally tally, MemberEnded[] ended) = (Tally.Clone(), [.. Ledger.Ended.Values.OrderBy(member => member.Member)]);
        Aside(
            token =>
            {
                Node.Files.PutAsync(
                    PersistenceId, Outputs.OfCampaign(finished, ended, tally, Node.Files, token), token).GetAwaiter().GetResult();
                return new Changed { State = State.Finished };
            },
            Save);
    }
}
