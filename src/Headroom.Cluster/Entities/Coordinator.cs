using Akka.Actor;
using Akka.Cluster;
using Google.Protobuf;
using Headroom.Cluster.Questions;
using Headroom.Cluster.Resources;
using Headroom.Cluster.Scheduling;
using Headroom.Cluster.Storage;
using Headroom.Cluster.Submissions;
using Headroom.Cluster.Wire;
using Headroom.Cluster.Workers;
using Headroom.Formats.Results;
using Headroom.Planning.Workflow;

namespace Headroom.Cluster.Entities;

/// <summary>
/// One study: it takes its question's workflows in turn, joins a <see cref="StudyRun"/> of each to the cluster and the journal,
/// and stores the results.
/// </summary>
internal sealed class Coordinator : Entity
{
    private Loaded? loaded;
    private StudyRun? run;

    public Coordinator(string id, NodeServices node)
        : base(id, node, node.Memory.Studies) => Command<IMessage>(message => Step(run => run.Receive(message, Now)));

    protected override bool IsWaiting => base.IsWaiting || (run?.IsWaiting(Now) ?? false);

    protected override (int Waiting, int Out) Batches => run?.Batches ?? default;

    private static long Now => Environment.TickCount64;

    protected override void Proceed()
    {
        if (!IsRunning)
            return;
        if (loaded is null)
            Load();
        else if (loaded.Workflow.IsFinished)
            Finish(loaded);
        else
            Step(run => run.Review(WorkerNodes(), Now));
    }

    protected override void Halt()
    {
        run?.Withdraw();
        (loaded, run) = (null, null);
    }

    protected override void Count()
    {
        // A finished workflow belongs to the thread that writes the results, and was counted when it finished.
        if (run is not null)
            Count(loaded!.Workflow.Progress);
    }

    protected override Advanced Position() => run?.Position() ?? Ledger.Advanced.Clone();

    private void Count(StudyProgress progress)
    {
        (Counters.Stage, Counters.Generation, Counters.Fraction) = (progress.Stage, progress.Generation, progress.Fraction);
        (Counters.Evaluations, Counters.PowerFlows) = (progress.Evaluations, progress.PowerFlows);
        Counters.Front.Clear();
        Counters.Front.Add(progress.Front.Select(values => new Point { Values = { values } }));
    }

    private void Load()
    {
        (Submitted submitted, ByteString checkpoint) = (Ledger.Submitted, Ledger.Advanced.Checkpoint);
        RunInBackground(
            token =>
            {
                double began = ThreadTime.Seconds;
                Submission submission = Node.Submissions.Get(submitted.Inputs, token);
                Working work = QuestionList.Of(submission).Open(submitted.Member, checkpoint, token);
                return new Loaded(submission, work, checkpoint.IsEmpty ? ThreadTime.Seconds - began : 0);
            },
            Begin);
    }

    private void Begin(Loaded study)
    {
        (loaded, Submitted submitted) = (study, Ledger.Submitted);
        Counters.SpanSeconds += study.Seconds;
        Guard(() =>
        {
            if (study.Workflow.IsFinished)
                return;
            CrashWatch? watch = Node.Process is { } process
                ? new CrashWatch(Ledger.Advanced.Crashes, Cluster.SelfAddress.Name(), process)
                : null;
            Demand demand = new()
            {
                Run = Random.Shared.NextInt64(),
                Inputs = submitted.Inputs,
                InputBytes = submitted.InputBytes,
                Member = submitted.Member,
            };
            run = new StudyRun(study.Workflow, demand, study.Submission.Buses(submitted.Member), Counters, watch, Now);
        });
        if (loaded is not null)
            Proceed();
    }

    private List<WorkerNode> WorkerNodes()
    {
        IActorRef self = Self;
        return
            [.. Cluster.Solvers().Where(member => member.Status is not (MemberStatus.Joining or MemberStatus.Down)).Select(Of)];

        WorkerNode Of(Member member)
        {
            ActorSelection host = Context.ActorSelection(new RootActorPath(member.Address) / "user" / WorkerHost.Name);
            return new WorkerNode(
                member.Address.Name(), member.UniqueAddress.Uid, member.Workers(), member.MemoryBytes(),
                message => host.Tell(message, self))
            {
                IsLeaving = member.Status != MemberStatus.Up,
            };
        }
    }

    private void Step(Action<StudyRun> step) => Guard(() =>
    {
        if (run is not { } present)
            return;
        step(present);
        if (loaded!.Workflow.IsFinished)
        {
            Close(present);
        }
        else if (present.BeginSave(Now) is { } position)
        {
            SaveAside(position, () =>
            {
                if (run == present)
                    Step(run => run.Saved(Now));
            });
        }
    });

    private void Close(StudyRun finished)
    {
        Advanced position = finished.Position();
        Count();
        Counters.Stage = "writing results";
        finished.Withdraw();
        run = null;
        // The round that writes the files ends where it began.
        if (!position.Checkpoint.Equals(Ledger.Advanced.Checkpoint))
            Save(null, position);
        Proceed();
    }

    /// <summary>Goes on to the question's next workflow, or stores its answer.</summary>
    private void Finish(Loaded finished)
    {
        (Counters counters, bool inCampaign) = (Counters.Clone(), Ledger.Submitted.Inputs != PersistenceId);
        RunInBackground<Action>(
            token =>
            {
                double began = ThreadTime.Seconds;
                Standing next = finished.Work.Then();
                double seconds = ThreadTime.Seconds - began;
                if (next is Working more)
                    return () => Begin(finished with { Work = more, Seconds = seconds });
                (IReadOnlyList<ResultFile> files, IReadOnlyList<string> summary, bool feasible) = (Answered)next;
                if (inCampaign)
                    files = [.. files, new ResultFile(FileStore.Checkpoint, finished.Workflow.Checkpoint().WriteTo)];
                counters.SpanSeconds += seconds;
                Store(files, counters, folders: [], token);
                return () =>
                {
                    Counters.SpanSeconds = counters.SpanSeconds;
                    Save(new Changed { State = State.Finished, Feasible = feasible, Summary = { summary } });
                };
            },
            then => then());
    }

    /// <summary>An exception ends the study. Left to supervision, it would start again and throw again for ever.</summary>
    private void Guard(Action step)
    {
        try
        {
            step();
        }
        catch (Exception exception)
        {
            Halt();
            Fail(exception);
        }
    }

    /// <param name="Submission">Held so that the node does not read it again for a campaign's next study.</param>
    /// <param name="Work">From the journal, or what has followed it.</param>
    /// <param name="Seconds">The processor time that beginning it took; 0 where it was resumed.</param>
    private sealed record Loaded(Submission Submission, Working Work, double Seconds)
    {
        public IWorkflow Workflow => Work.Workflow;
    }
}
