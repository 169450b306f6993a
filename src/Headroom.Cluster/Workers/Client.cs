using Google.Protobuf;
using Headroom.Cluster.Resources;
using Headroom.Cluster.Wire;

namespace Headroom.Cluster.Workers;

/// <summary>
/// One study as a host sees it. A seat is the memory for one worker on it: the host pulls no batch that it has no seat for.
/// Times are in milliseconds.
/// </summary>
internal sealed class Client(Demand first, Action<IMessage> send, Share share, MemoryBudget memory) : IDisposable
{
    private readonly Stack<MemoryBudget.Claim> seats = [];
    private CancellationTokenSource roundOver = new();

    /// <summary>The latest.</summary>
    public Demand Demand { get; set; } = first;

    public Action<IMessage> Send => send;

    public Share Share => share;

    public SolverCache Solvers { get; } = new();

    public long HeardAt { get; set; }

    /// <summary>Batches that it is thought to have for this host.</summary>
    public int Waiting { get; set; }

    /// <summary>Its place in the line, among studies of an equal share.</summary>
    public long Ticket { get; set; }

    /// <summary>The pull that has no answer yet.</summary>
    public Pull? Pull { get; set; }

    public long PulledAt { get; set; }

    /// <summary>Batches that are pulled and have not come.</summary>
    public int Asked { get; set; }

    /// <summary>Batches that have come and not ended, also those of past rounds.</summary>
    public int Running { get; set; }

    public int Taken => Asked + Running;

    public long Round { get; private set; } = first.Round;

    /// <summary>The running batches of this round.</summary>
    public HashSet<long> Held { get; } = [];

    public CancellationToken RoundToken => roundOver.Token;

    public bool IsDismissed { get; private set; }

    public int Seats => seats.Count;

    public long SeatedAt { get; private set; }

    /// <summary>Before this time it does not queue for a seat.</summary>
    public long BarredUntil { get; set; }

    /// <summary>Above the coordinator's estimate, once that has proved too low.</summary>
    public long LeastSeatBytes { get; set; }

    /// <summary>The size of seat that it needs.</summary>
    public long SeatBytes => memory.Capped(Demand.Alone ? memory.LimitBytes : Math.Max(Demand.Bytes, LeastSeatBytes));

    public SharedInputs Inputs => new(Demand.Inputs, Demand.InputBytes);

    /// <summary>The size of the seats that it has, which are all alike.</summary>
    public long? HeldSeatBytes => seats.TryPeek(out MemoryBudget.Claim? seat) ? seat.Bytes : null;

    /// <summary>Stops the batches of earlier rounds. False for a round that is already over.</summary>
    public bool Enter(long round)
    {
        if (round > Round)
        {
            roundOver.Cancel();
            (Round, roundOver) = (round, new CancellationTokenSource());
            Held.Clear();
        }
        return round == Round;
    }

    public void Seat(MemoryBudget.Claim seat, long now)
    {
        SeatedAt = seats.Count == 0 ? now : SeatedAt;
        seats.Push(seat);
    }

    public void ReleaseIdleSeats()
    {
        if (seats.Count <= Taken)
            return;
        Solvers.Trim(Taken);
        while (seats.Count > Taken)
            seats.Pop().Dispose();
    }

    /// <summary>Stops its batches. Their seats are held until they have ended.</summary>
    public void Dismiss()
    {
        roundOver.Cancel();
        (IsDismissed, Waiting, Asked, Pull) = (true, 0, 0, null);
    }

    public void Dispose()
    {
        Dismiss();
        Running = 0;
        ReleaseIdleSeats();
    }
}

/// <summary>The processor time that one submission has had on a host. A campaign's studies have one between them.</summary>
internal sealed class Share
{
    public double Seconds { get; set; }

    /// <summary>What its next batch is expected to take.</summary>
    public double LastBatchSeconds { get; set; }
}
