using Headroom.Cluster.Resources;
using Headroom.Cluster.Workers;

namespace Headroom.Cluster.Tests.Simulations;

/// <summary>A machine whose process is started again whenever it dies.</summary>
internal sealed class SimulatedNode
{
    private readonly Simulation world;

    public SimulatedNode(Simulation world, string name, int workers, long memoryBytes)
    {
        (this.world, Name, Workers, MemoryBytes) = (world, name, workers, memoryBytes);
        world.Members.Add(Process = new SimulatedProcess(world, this));
    }

    public string Name { get; }

    public int Workers { get; }

    public long MemoryBytes { get; }

    public SimulatedProcess Process { get; private set; }

    public int Deaths { get; private set; }

    /// <summary>The cluster takes a while to notice, and the node joins again only after that.</summary>
    public void Kill()
    {
        SimulatedProcess dead = Process;
        if (!dead.IsAlive)
            return;
        (dead.IsAlive, Deaths) = (false, Deaths + 1);
        world.After(world.Random.Next(1000, 13_000), () =>
        {
            world.Members.Remove(dead);
            world.After(world.Random.Next(3000), () => world.Members.Add(Process = new SimulatedProcess(world, this)));
        });
    }
}

/// <summary>One life of a node: the product's <see cref="Workers.Intake"/>, with threads that only let time pass.</summary>
internal sealed class SimulatedProcess
{
    private readonly Simulation world;
    private readonly Queue<Assignment> queued = [];

    public SimulatedProcess(Simulation world, SimulatedNode node)
    {
        (this.world, Node, Incarnation) = (world, node, world.Random.Next(1, int.MaxValue));
        Memory = new NodeMemory(node.MemoryBytes).Work;
        Intake = new Intake(Incarnation, node.Workers, Memory, Queue, () => After(0, Review));
        world.Every(250, () => IsAlive, Review);
    }

    public SimulatedNode Node { get; }

    public int Incarnation { get; }

    public MemoryBudget Memory { get; }

    public Intake Intake { get; }

    public bool IsAlive { get; set; } = true;

    public List<Started> Running { get; } = [];

    private void Review() => Intake.Review(world.Now);

    private void After(long ms, Action action) => world.After(ms, () =>
    {
        if (IsAlive)
            action();
    });

    private void Queue(Assignment batch)
    {
        queued.Enqueue(batch);
        Work();
    }

    private void Work()
    {
        while (Running.Count < Node.Workers && queued.TryDequeue(out Assignment? batch))
        {
            SimulatedStudy study = world.Studies[batch.Client.Demand.Member];
            Started started = new(study, Node, batch.Label.Round, batch.Label.Index, world.Now);
            Running.Add(started);
            world.Starts.Add(started);
            Behaviour behaviour = world.Behave(started);
            batch.Token.Register(() => After(1, () => End(new BatchOutcome(0))));
            After(behaviour.Ms, () =>
            {
                if (behaviour.Kills && Running.Contains(started, ReferenceEqualityComparer.Instance))
                    Node.Kill();
                else if (behaviour.Throws is { } failure)
                    End(new BatchOutcome(behaviour.Ms / 1000.0, Failure: failure));
                else
                    End(new BatchOutcome(behaviour.Ms / 1000.0, study.Recorded.AnswerTo(batch.Job)));
            });

            void End(BatchOutcome outcome)
            {
                if (Running.RemoveAll(each => ReferenceEquals(each, started)) == 0)
                    return;
                Intake.Finish(batch, outcome, world.Now);
                Work();
            }
        }
    }
}
