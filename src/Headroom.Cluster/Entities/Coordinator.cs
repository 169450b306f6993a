using Akka.Actor;
using Akka.Cluster;
using Google.Protobuf;
using Headroom.Cluster.Results;
using Headroom.Cluster.Wire;
using Headroom.Cluster.Workers;
using Headroom.Planning.Courses;
using Headroom.Planning.Courses.Wire;
using Headroom.Planning.Results;

namespace Headroom.Cluster.Entities;

/// <summary>
/// One study: it hands the jobs of its <see cref="Course"/> to the hosts, and journals a checkpoint after each round.
/// </summary>
internal sealed class Coordinator : Entity
{
    /// <summary>Inside a long round, the most work that a crash can cost.</summary>
    private const long SaveEveryMs = 2000;

    private readonly Pieces pieces = new();
    private Course? course;
    private Dispatch? dispatch;
    private long savedAt;
    private bool unsaved;

    public Coordinator(string id, NodeServices node)
        : base(id, node)
    {
        Command<Offer>(offer => Guard(dispatch =>
        {
            dispatch.Offered(Sender, offer, Now);
            dispatch.Send(Now);
        }));
        Command<Piece>(piece => Guard(dispatch => Accept(dispatch, piece)));
        Command<BatchFailed>(failed => Guard(dispatch =>
        {
            if (dispatch.Failed(Sender, failed))
                throw new InvalidOperationException(
                    $"A batch of round {failed.Round} failed {Dispatch.Attempts} times: {failed.Cause}");
            dispatch.Send(Now);
        }));
    }

    private static long Now => Environment.TickCount64;

    protected override void Proceed()
    {
        if (!IsRunning)
            return;
        if (course is null)
            Load();
        else if (course.IsFinished)
            Finish(course);
        else
            Guard(RequestOffers);
    }

    protected override void Halt()
    {
        dispatch?.Withdraw();
        (course, dispatch, unsaved) = (null, null, false);
    }

    protected override void Count()
    {
        // A finished course belongs to the thread that writes the results, and was counted when it finished.
        if (dispatch is null)
            return;
        CourseProgress progress = course!.Progress;
        (Counters.Stage, Counters.Generation, Counters.Fraction) = (progress.Stage, progress.Generation, progress.Fraction);
        (Counters.Evaluations, Counters.PowerFlows) = (progress.Evaluations, progress.PowerFlows);
        Counters.Front.Clear();
        Counters.Front.Add(progress.Front.Select(values => new Point { Values = { values } }));
    }

    protected override Advanced Position()
    {
        if (!unsaved)
            return Ledger.Advanced.Clone();
        (unsaved, savedAt) = (false, Now);
        return new Advanced { Checkpoint = UnsafeByteOperations.UnsafeWrap(course!.Checkpoint().ToByteArray()) };
    }

    private void Load()
    {
        (Submitted submitted, ByteString checkpoint) = (Ledger.Submitted, Ledger.Advanced.Checkpoint);
        RunInBackground(
            token => Node.Submissions.Get(submitted.Inputs, token).Course(submitted.Member, checkpoint),
            loaded =>
            {
                (course, dispatch, savedAt) = (loaded, new Dispatch(loaded, Self), Now);
                if (loaded.IsFinished)
                    Close();
                else
                    Proceed();
            });
    }

    private void RequestOffers(Dispatch dispatch)
    {
        foreach (Member member in Cluster.State.Members
            .Where(member => member.Status == MemberStatus.Up && member.HasRole(WorkerSharding.Role)))
        {
            Node.Hosts.Tell(new Wanted
            {
                Node = member.Address.Name(),
                Inputs = Ledger.Submitted.Inputs,
                Member = Ledger.Submitted.Member,
                Tick = Now,
            });
        }
        dispatch.Review(Now);
        if (unsaved && Now - savedAt >= SaveEveryMs)
            Save();
    }

    private void Accept(Dispatch dispatch, Piece piece)
    {
        if (pieces.Join(Sender, piece) is not { } answer)
            return;
        long round = course!.Round;
        string node = dispatch.Answered(Sender, piece, Now) ?? Sender.Path.Address.Name();
        if (course.Accept(Answer.Parser.ParseFrom(answer)))
        {
            unsaved = true;
            Counters.BatchesByNode[node] =
                Counters.BatchesByNode.GetValueOrDefault(node) + (piece.Index == Pieces.Interim ? 0 : 1);
        }
        if (course.IsFinished)
        {
            Close();
            return;
        }
        // The workers start on the next round while the last is written. Their answers wait until it is.
        dispatch.Send(Now);
        if (course.Round != round)
            Save();
    }

    private void Close()
    {
        Count();
        Counters.Stage = "writing results";
        dispatch!.Withdraw();
        dispatch = null;
        Save();
        Proceed();
    }

    private void Finish(Course finished)
    {
        (Counters counters, bool inCampaign) = (Counters.Clone(), Ledger.Submitted.Inputs != PersistenceId);
        RunInBackground(
            token =>
            {
                StudyResult result = finished.Result();
                Checkpoint? kept = inCampaign ? finished.Checkpoint() : null;
                Store(Outputs.OfStudy(PersistenceId, result, counters, kept, token), token);
                return new Changed
                {
                    State = State.Finished,
                    Feasible = result.RecommendedPlan.Metrics.Feasible,
                    Summary = { Outputs.Summary(result) },
                };
            },
            Save);
    }

    /// <summary>An exception ends the study. Left to supervision, it would start again and throw again for ever.</summary>
    private void Guard(Action<Dispatch> step)
    {
        try
        {
            if (dispatch is not null)
                step(dispatch);
        }
        catch (Exception exception)
        {
            Halt();
            Fail(exception);
        }
    }
}
