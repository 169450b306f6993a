namespace Headroom.Cluster.Resources;

/// <summary>
/// A share of a node's memory, claimed by estimate before it is used. Claims are granted in the order asked, so that small
/// ones cannot keep a large one out. A claim for the whole budget, or more, is granted when no other is held.
/// </summary>
internal sealed class MemoryBudget(long limitBytes)
{
    private readonly Lock gate = new();
    private readonly LinkedList<Claim> queue = [];
    private long heldBytes;

    public long LimitBytes => limitBytes;

    /// <summary>Whether a claim is waiting, for which holders should give up what they can spare.</summary>
    public bool IsContended
    {
        get
        {
            lock (gate)
                return queue.Count > 0;
        }
    }

    /// <summary>A claim that is granted now, or waits its turn.</summary>
    /// <param name="bytes">The estimate.</param>
    /// <param name="granted">Called if it is granted later, on the thread that made room. It must not block.</param>
    public Claim Ask(long bytes, Action granted)
    {
        lock (gate)
            return TryTake(bytes) ?? queue.AddLast(new Claim(this, Capped(bytes), granted)).Value;
    }

    /// <summary>A granted claim, or null where it would have to wait.</summary>
    public Claim? TryTake(long bytes)
    {
        lock (gate)
        {
            if (queue.Count > 0 || heldBytes + Capped(bytes) > limitBytes)
                return null;
            heldBytes += Capped(bytes);
            return new Claim(this, Capped(bytes), null) { IsGranted = true };
        }
    }

    /// <summary>What a claim for so much would hold.</summary>
    public long Capped(long bytes) => Math.Clamp(bytes, 1, limitBytes);

    /// <summary>What to claim after memory ran out under a claim; null where that already had the budget to itself.</summary>
    public long? After(long claimedBytes) =>
        claimedBytes >= limitBytes ? null : Capped(Math.Max((limitBytes + 3) / 4, 4 * claimedBytes));

    private void Release(Claim claim)
    {
        List<Claim> granted = [];
        lock (gate)
        {
            if (claim.IsGranted)
                heldBytes -= claim.Bytes;
            else
                queue.Remove(claim);
            claim.IsGranted = false;
            while (queue.First?.Value is { } next && heldBytes + next.Bytes <= limitBytes)
            {
                queue.RemoveFirst();
                (heldBytes, next.IsGranted) = (heldBytes + next.Bytes, true);
                granted.Add(next);
            }
        }
        granted.ForEach(next => next.Granted!());
    }

    /// <summary>Disposing of it gives back its memory or its place in the queue, and may be repeated.</summary>
    internal sealed class Claim(MemoryBudget budget, long bytes, Action? granted) : IDisposable
    {
        private volatile bool isGranted;

        public long Bytes => bytes;

        public bool IsGranted { get => isGranted; set => isGranted = value; }

        public Action? Granted => granted;

        public void Dispose() => budget.Release(this);
    }
}
