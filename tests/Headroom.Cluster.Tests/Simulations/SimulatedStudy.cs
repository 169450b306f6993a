using Google.Protobuf;
using Headroom.Cluster.Scheduling;
using Headroom.Cluster.Wire;
using Headroom.Planning.Workflow;

namespace Headroom.Cluster.Tests.Simulations;

/// <summary>A study's journal, and what the coordinator's actor does round the product's <see cref="StudyRun"/>.</summary>
internal sealed class SimulatedStudy
{
    private readonly Simulation world;
    private readonly Demand demand;
    private Advanced journal = new() { Counters = new Counters() };
    private SimulatedProcess? home;
    private StudyWorkflow? workflow;

    public SimulatedStudy(Simulation world, RecordedStudy recorded, string inputs, int number)
    {
        (this.world, Recorded, demand) = (world, recorded, new Demand { Inputs = inputs, Member = number });
        world.Every(500, () => EndedAt is null, Tick);
    }

    public RecordedStudy Recorded { get; }

    public StudyRun? Run { get; private set; }

    public Counters Counters { get; private set; } = new();

    public long? EndedAt { get; private set; }

    public string? Error { get; private set; }

    public int Recoveries { get; private set; } = -1;

    public bool HasTheUnbrokenBytes => Error is null && journal.Checkpoint == Recorded.LastCheckpoint;

    private void Tick()
    {
        if (home is null || !world.Members.Contains(home))
            Recover();
        if (Run is not { } run)
            return;
        Step(run, () => run.Review(world.WorkerNodes(Send), world.Now));

        void Send(SimulatedProcess host, IMessage message) => world.Carry(message, arrived =>
        {
            if (host.IsAlive)
                host.Intake.Receive(arrived, reply => world.Carry(reply, Hear), world.Now);
        });
    }

    /// <summary>A later coordinator also hears what was meant for an earlier one.</summary>
    private void Hear(IMessage message)
    {
        if (Run is { } run)
            Step(run, () => run.Receive(message, world.Now));
    }

    private void Recover()
    {
        Run = null;
        if (world.Members.FindAll(member => member.IsAlive) is not [_, ..] living)
            return;
        Recover(living[world.Random.Next(living.Count)]);
    }

    private void Recover(SimulatedProcess process)
    {
        (home, Counters, Recoveries) = (process, journal.Counters.Clone(), Recoveries + 1);
        workflow = Recorded.Submission.Workflow(0, journal.Checkpoint, default);
        if (workflow.IsFinished)
        {
            EndedAt = world.Now;
            return;
        }
        Guard(() => Run = new StudyRun(
            workflow, new Demand(demand) { Run = world.Random.NextInt64() }, Recorded.Submission.Buses(0), Counters,
            new CrashWatch(journal.Crashes, process.Node.Name, process.Incarnation), world.Now));
    }

    private void Step(StudyRun run, Action step) => Guard(() =>
    {
        if (run != Run || !home!.IsAlive)
            return;
        step();
        if (workflow!.IsFinished)
        {
            Advanced last = run.Position();
            run.Withdraw();
            Run = null;
            Write(last, () => EndedAt = world.Now);
        }
        else if (run.BeginSave(world.Now) is { } position)
        {
            Write(position, () => Step(run, () => run.Saved(world.Now)));
        }
    });

    /// <summary>Writes keep their order. One that fails may have been written all the same, and stops the actor.</summary>
    private void Write(Advanced position, Action then)
    {
        (SimulatedProcess writer, int life) = (home!, Recoveries);
        position.Counters = Counters.Clone();
        world.After(5, () =>
        {
            if (life != Recoveries || !writer.IsAlive)
                return;
            bool fails = world.Happens(world.Faults.WriteFails);
            journal = !fails || world.Happens(0.5) ? position : journal;
            if (!fails)
            {
                then();
                return;
            }
            Run?.Withdraw();
            Run = null;
            Recover(writer);
        });
    }

    private void Guard(Action step)
    {
        try
        {
            step();
        }
        catch (BatchException exception)
        {
            Run?.Withdraw();
            (Run, Error, EndedAt) = (null, exception.Message, world.Now);
        }
    }
}
