namespace Headroom.Cluster.Resources;

/// <summary>A submission's inputs as a node holds them: once, for however many studies and workers use them.</summary>
internal readonly record struct SharedInputs(string Id, long Bytes);

/// <summary>
/// A share of a node's memory, claimed by estimate before it is used. Claims are granted in the order asked, so that small
/// ones cannot keep a large one out. A claim for the whole budget, or more, is granted when no other is held.
/// </summary>
internal sealed class MemoryBudget(long limitBytes)
{
    private readonly Lock gate = new();
    private readonly LinkedList<Claim> queue = [];
    private readonly Dictionary<string, (int Claims, long Bytes)> shared = [];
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
    /// <param name="inputs">What the work also holds, in common with all other work on its submission.</param>
    /// <param name="granted">Called if it is granted later, on the thread that made room. It must not block.</param>
    public Claim Ask(long bytes, SharedInputs inputs, Action granted)
    {
        lock (gate)
            return TryTake(bytes, inputs) ?? queue.AddLast(new Claim(this, Capped(bytes), inputs, granted)).Value;
    }

    /// <summary>A granted claim, or null where it would have to wait.</summary>
    public Claim? TryTake(long bytes, SharedInputs inputs)
    {
        Claim claim = new(this, Capped(bytes), inputs, null);
        lock (gate)
            return queue.Count == 0 && TryGrant(claim) ? claim : null;
    }

    /// <summary>What a claim for so much would hold.</summary>
    public long Capped(long bytes) => Math.Clamp(bytes, 1, limitBytes);

    /// <summary>What to claim after memory ran out under a claim; null where that already had the budget to itself.</summary>
    public long? After(long claimedBytes) =>
        claimedBytes >= limitBytes ? null : Capped(Math.Max((limitBytes + 3) / 4, 4 * claimedBytes));

    private bool TryGrant(Claim claim)
    {
        // Inputs of any size leave half of the budget, so that more than one worker can use them.
        (int claims, long inputBytes) = shared.GetValueOrDefault(
            claim.Inputs.Id, (0, Math.Min(claim.Inputs.Bytes, Math.Min(limitBytes / 2, limitBytes - claim.Bytes))));
        long moreBytes = claim.Bytes + (claims == 0 ? inputBytes : 0);
        if (heldBytes + moreBytes > limitBytes)
            return false;
        (heldBytes, shared[claim.Inputs.Id], claim.IsGranted) = (heldBytes + moreBytes, (claims + 1, inputBytes), true);
        return true;
    }

    private void TakeBack(Claim claim)
    {
        shared.Remove(claim.Inputs.Id, out (int Claims, long Bytes) inputs);
        if (inputs.Claims > 1)
            shared[claim.Inputs.Id] = (inputs.Claims - 1, inputs.Bytes);
        heldBytes -= claim.Bytes + (inputs.Claims > 1 ? 0 : inputs.Bytes);
        claim.IsGranted = false;
    }

    private void Release(Claim claim)
    {
        List<Claim> granted = [];
        lock (gate)
        {
            if (claim.IsGranted)
                TakeBack(claim);
            else
                queue.Remove(claim);
            while (queue.First?.Value is { } next && TryGrant(next))
            {
                queue.RemoveFirst();
                granted.Add(next);
            }
        }
        granted.ForEach(next => next.Granted!());
    }

    /// <summary>Disposing of it gives back its memory or its place in the queue, and may be repeated.</summary>
    internal sealed class Claim(MemoryBudget budget, long bytes, SharedInputs inputs, Action? granted) : IDisposable
    {
        private volatile bool isGranted;

        public long Bytes => bytes;

        public SharedInputs Inputs => inputs;

        public bool IsGranted { get => isGranted; set => isGranted = value; }

        public Action? Granted => granted;

        public void Dispose() => budget.Release(this);
    }
}
