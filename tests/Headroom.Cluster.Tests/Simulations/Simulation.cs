using Google.Protobuf;
using Headroom.Cluster.Scheduling;

namespace Headroom.Cluster.Tests.Simulations;

/// <summary>What a simulated worker does with a batch.</summary>
/// <param name="Ms">How long it takes.</param>
/// <param name="Throws">In place of the answer.</param>
/// <param name="Kills">Ends the node's process in place of the answer.</param>
internal sealed record Behaviour(long Ms, Exception? Throws = null, bool Kills = false);

/// <summary>A batch as it began.</summary>
internal sealed record Started(SimulatedStudy Study, SimulatedNode Node, long Round, long Index, long At);

/// <summary>
/// A cluster on one thread and a clock of its own. The coordinators' and hosts' logic is the product's; the network, the
/// journal, membership and the passing of time are made up here, from a seed. Times are in milliseconds.
/// </summary>
internal sealed class Simulation(int seed)
{
    private const long HangMs = 3_600_000;

    private readonly PriorityQueue<Action, (long At, long Order)> agenda = new();
    private long order;

    public Random Random { get; } = new(seed);

    public long Now { get; private set; }

    public List<SimulatedNode> Nodes { get; } = [];

    public List<SimulatedStudy> Studies { get; } = [];

    public List<Started> Starts { get; } = [];

    /// <summary>The chances that a message is lost, is late by seconds, and comes twice, and that a write fails.</summary>
    public (double Lost, double Late, double Repeated, double WriteFails) Faults { get; set; }

    public Func<Started, Behaviour> Behave { get; set; } = _ => new Behaviour(Ms: 50);

    /// <summary>Living or not, until the cluster has removed them.</summary>
    public List<SimulatedProcess> Members { get; } = [];

    public SimulatedNode AddNode(int workers, long memoryBytes = 1L << 32)
    {
        Nodes.Add(new SimulatedNode(this, $"node{Nodes.Count + 1}", workers, memoryBytes));
        return Nodes[^1];
    }

    /// <summary>Studies that have the same <paramref name="campaign"/> count as one submission.</summary>
    public SimulatedStudy Submit(RecordedStudy study, string? campaign = null)
    {
        Studies.Add(new SimulatedStudy(this, study, campaign ?? $"s{Studies.Count}", Studies.Count));
        return Studies[^1];
    }

    public void After(long ms, Action action) => agenda.Enqueue(action, (Now + ms, order++));

    public void Every(long ms, Func<bool> goesOn, Action action) => After(ms, () =>
    {
        if (!goesOn())
            return;
        action();
        Every(ms, goesOn, action);
    });

    /// <summary>Carries a message as bytes, so that neither end sees what the other changes later.</summary>
    public void Carry(IMessage message, Action<IMessage> deliver)
    {
        byte[] bytes = message.ToByteArray();
        int copies = Happens(Faults.Lost) ? 0 : Happens(Faults.Repeated) ? 2 : 1;
        for (int copy = 0; copy < copies; copy++)
            After(Happens(Faults.Late) ? Random.Next(8000) : 1, () => deliver(message.Descriptor.Parser.ParseFrom(bytes)));
    }

    public bool Happens(double chance) => Random.NextDouble() < chance;

    public List<WorkerNode> WorkerNodes(Action<SimulatedProcess, IMessage> send) =>
    [
        .. Members.Where(member => member.Node.Workers > 0).Select(member => new WorkerNode(
            member.Node.Name, member.Incarnation, member.Node.Workers, member.Node.MemoryBytes,
            message => send(member, message))),
    ];

    /// <summary>Until every study has ended.</summary>
    public void Run() => RunUntil(() => Studies.TrueForAll(study => study.EndedAt is not null));

    public void RunUntil(Func<bool> reached)
    {
        while (!reached())
        {
            if (!agenda.TryDequeue(out Action? action, out (long At, long) when) || when.At > HangMs)
                throw new TimeoutException($"Seed {seed} hangs.");
            Now = when.At;
            action();
        }
    }
}
