using Google.Protobuf;
using Headroom.Cluster.Resources;
using Headroom.Cluster.Wire;

namespace Headroom.Cluster.Workers;

/// <summary>
/// What one node takes on. Whenever it has a free worker and the memory, it pulls a batch from the submission that has had
/// the least of its time (start-time fair queueing). It reads no clock and starts no thread; times are in milliseconds.
/// </summary>
/// <param name="incarnation">Of the node.</param>
/// <param name="workers">Its threads.</param>
/// <param name="memory">Shared with the node's coordinators.</param>
/// <param name="start">Queues a batch for the workers, and leads to <see cref="Finish"/>.</param>
/// <param name="wake">Called on any thread when memory has come free, and leads to <see cref="Review"/>.</param>
internal sealed class Intake(int incarnation, int workers, MemoryBudget memory, Action<Assignment> start, Action wake)
{
    private const long AbandonedMs = 30_000, PullLostMs = 1000;

    /// <summary>A reserve hides the round trip after a short batch. Behind a long one, it would only hold up its study.</summary>
    private const long ShortBatchMs = 1000;

    /// <summary>How long a study keeps its seats while another waits for memory.</summary>
    private const long TurnMs = 2000;

    /// <summary>Each turn may begin by reading the inputs again, so it lasts longer by a few times what that takes.</summary>
    private const long InputBytesPerTurnMs = 4000;

    /// <summary>A seat that a long batch keeps out gives up its place for as long, so that smaller ones are not stuck.</summary>
    private const long QueueingMs = 30_000;

    private readonly Dictionary<long, Client> clients = [];
    private readonly Pieces pieces = new();
    private (Client Client, MemoryBudget.Claim Seat, long Since)? queueing;
    private double virtualSeconds;
    private long finishedAt = long.MinValue / 2;
    private long serial;

    /// <param name="message">From a coordinator.</param>
    /// <param name="reply">Sends to that coordinator, now and later.</param>
    /// <param name="now">The time.</param>
    public void Receive(IMessage message, Action<IMessage> reply, long now)
    {
        switch (message)
        {
            case Demand demand when demand.Incarnation == incarnation:
                Note(demand, reply, now);
                break;
            case Piece piece when piece.Incarnation == incarnation:
                Queue(piece);
                return;
            case Withdrawn withdrawn:
                clients.GetValueOrDefault(withdrawn.Run)?.Dismiss();
                break;
        }
        Review(now);
    }

    public void Finish(Assignment batch, BatchOutcome outcome, long now)
    {
        (Client client, Piece label) = (batch.Client, batch.Label);
        client.Running--;
        if (label.Round == client.Round)
            client.Held.Remove(label.Index);
        client.Share.Seconds += client.Share.LastBatchSeconds = outcome.Seconds;
        finishedAt = now;
        if (outcome.Answer is { } answer)
        {
            foreach (Piece piece in Pieces.Cut(new Piece(label) { Seconds = outcome.Seconds }, answer))
                client.Send(piece);
        }
        else if (outcome.Failure is { } failure)
        {
            client.Send(new BatchFailed
            {
                Run = label.Run,
                Incarnation = incarnation,
                Round = label.Round,
                Index = label.Index,
                Cause = failure.Message,
                Shortage = failure is OutOfMemoryException ? Enlarge(client) : Shortage.None,
            });
        }
        Review(now);
    }

    /// <summary>Gives up what is no longer needed, and pulls what there is room for. Call it a few times a second.</summary>
    public void Review(long now)
    {
        ReviewQueueing(now);
        bool contended = memory.IsContended;
        foreach ((long run, Client client) in clients)
        {
            if (now - client.HeardAt > AbandonedMs)
                client.Dismiss();
            if (client.Pull is not null && now - client.PulledAt > PullLostMs)
                (client.Pull, client.Asked, client.Waiting) = (null, 0, 0);
            if (client.IsDismissed || MustYield(client, contended, now) || (contended && client.Waiting == 0))
                client.ReleaseIdleSeats();
            if (client is { IsDismissed: true, Running: 0 })
                clients.Remove(run);
        }
        Fill(now);
    }

    /// <summary>Cancels every batch, and gives back all memory.</summary>
    public void Stop()
    {
        queueing?.Seat.Dispose();
        foreach (Client client in clients.Values)
            client.Dispose();
    }

    private static bool MustYield(Client client, bool contended, long now) => client.Seats > 0
        && (client.HeldSeatBytes != client.SeatBytes
            || (contended && now - client.SeatedAt > TurnMs + (client.Inputs.Bytes / InputBytesPerTurnMs)));

    private void Note(Demand demand, Action<IMessage> reply, long now)
    {
        if (!clients.TryGetValue(demand.Run, out Client? client))
        {
            Share share = clients.Values.FirstOrDefault(other => other.Demand.Inputs == demand.Inputs)?.Share ?? new Share();
            clients[demand.Run] = client = new Client(demand, reply, share, memory);
        }
        if (client.IsDismissed)
            return;
        client.HeardAt = now;
        if (client.Pull?.Number == demand.Pull)
            (client.Pull, client.Asked) = (null, 0);
        if (client.Enter(demand.Round))
        {
            client.Ticket = client.Waiting == 0 ? ++serial : client.Ticket;
            (client.Demand, client.Waiting) = (demand, demand.Waiting);
        }
        if (demand.HasTick)
        {
            reply(new Holding
            {
                Run = demand.Run,
                Incarnation = incarnation,
                Tick = demand.Tick,
                Round = client.Round,
                Held = { client.Held },
            });
        }
    }

    /// <summary>A batch that is dropped here is missed by its coordinator, and sent again.</summary>
    private void Queue(Piece piece)
    {
        if (clients.GetValueOrDefault(piece.Run) is not { IsDismissed: false } client
            || pieces.Join(piece.Run, piece) is not { } job)
            return;
        client.Asked = Math.Max(0, client.Asked - 1);
        if (!client.Enter(piece.Round) || !HasSeat(client) || !client.Held.Add(piece.Index))
            return;
        client.Running++;
        Piece label = new() { Run = piece.Run, Incarnation = incarnation, Round = piece.Round, Index = piece.Index };
        start(new Assignment(client, label, job, client.RoundToken));
    }

    /// <summary>With a seat for every worker, any number of batches can wait their turn.</summary>
    private bool HasSeat(Client client) => client.Taken < client.Seats || client.Seats >= workers;

    private Shortage Enlarge(Client client)
    {
        if (memory.After(client.HeldSeatBytes ?? 0) is not { } bytes)
            return Shortage.TooLarge;
        client.LeastSeatBytes = bytes;
        return Shortage.Crowded;
    }

    private void ReviewQueueing(long now)
    {
        if (queueing is not var (client, seat, since))
            return;
        bool wanted = client.Waiting > 0 && seat.Bytes == client.SeatBytes;
        if (wanted && !seat.IsGranted && now - since <= QueueingMs)
            return;
        queueing = null;
        if (wanted && seat.IsGranted)
        {
            client.Seat(seat, now);
            return;
        }
        client.BarredUntil = wanted ? now + QueueingMs : 0;
        seat.Dispose();
    }

    private void Fill(long now)
    {
        int taken = clients.Values.Sum(client => client.Taken);
        int room = now - finishedAt < ShortBatchMs ? 2 * workers : workers;
        if (taken >= room)
            return;
        List<Client> line = [.. clients.Values.Where(client => client is { Waiting: > 0, Pull: null })];
        Dictionary<Share, int> takenByShare = clients.Values.Where(client => client.Taken > 0)
            .AggregateBy(client => client.Share, 0, (sum, client) => sum + client.Taken).ToDictionary();
        List<Client> pulling = [];
        while (taken < room && line.MinBy(client => (Served(client.Share), client.Ticket)) is { } next)
        {
            // Where the next in line wants an idle worker, the reserve must run down, or its turn would never come.
            bool spare = taken >= workers;
            if (spare && !next.Demand.Plenty)
                break;
            if (!TrySeat(next, now))
            {
                line.Remove(next);
                continue;
            }
            if (next.Pull is null)
            {
                bool alone = next.HeldSeatBytes == memory.LimitBytes;
                next.Pull = new Pull { Run = next.Demand.Run, Incarnation = incarnation, Number = ++serial, Alone = alone };
                pulling.Add(next);
            }
            (next.Pull.Free, next.Pull.Spare) = (next.Pull.Free + (spare ? 0 : 1), next.Pull.Spare + (spare ? 1 : 0));
            (next.Asked, next.Waiting, next.PulledAt, next.Ticket) = (next.Asked + 1, next.Waiting - 1, now, ++serial);
            // Time spent idle earns no credit.
            virtualSeconds = Served(next.Share);
            next.Share.Seconds = virtualSeconds - Expected(next.Share);
            takenByShare[next.Share] = takenByShare.GetValueOrDefault(next.Share) + 1;
            taken++;
            if (next.Waiting == 0)
                line.Remove(next);
        }
        foreach (Client client in pulling)
            client.Send(client.Pull!);

        double Expected(Share share) => takenByShare.GetValueOrDefault(share) * share.LastBatchSeconds;

        double Served(Share share) => Math.Max(virtualSeconds, share.Seconds + Expected(share));
    }

    /// <summary>Only a study's first seat is worth queueing for, and one study queues at a time.</summary>
    private bool TrySeat(Client client, long now)
    {
        if (MustYield(client, memory.IsContended, now) || queueing?.Client == client)
            return false;
        if (HasSeat(client))
            return true;
        if (memory.TryTake(client.SeatBytes, client.Inputs) is { } seat)
        {
            client.Seat(seat, now);
            return true;
        }
        if (client.Seats == 0 && queueing is null && now >= client.BarredUntil)
        {
            queueing = (client, memory.Ask(client.SeatBytes, client.Inputs, wake), now);
            // Others may have idle seats to give up.
            wake();
        }
        return false;
    }
}
