namespace Headroom.Numerics;

/// <summary>
/// A <see cref="Memo{T}"/> of work that a meter counts. A job is counted the effort of each answer that it uses, once, whether
/// it works that out or finds it here. So what a worker remembers saves time, and never changes a result.
/// </summary>
/// <param name="meter">Counts the work.</param>
/// <param name="sizeOf">The numbers that an answer holds.</param>
internal sealed class MeteredMemo<T>(Meter meter, Func<T, int> sizeOf)
    where T : class
{
    private readonly Memo<Entry> memo = new(entry => sizeOf(entry.Answer) + entry.Receipt.Size);

    /// <summary>Keeps its receipts apart from those of other memos.</summary>
    private readonly ulong own = meter.NewBook();

    public T Get(ulong key, Func<T> work)
    {
        if (Find(key) is { } known)
            return known;
        T answer = meter.Measure(work, out long effort, out Receipt[] parts);
        return Keep(key, answer, effort, parts);
    }

    public T? Find(ulong key)
    {
        if (memo.Find(key) is not { } entry)
            return null;
        meter.Count(entry.Receipt);
        return entry.Answer;
    }

    /// <summary>Takes an answer with what <see cref="Meter.Measure"/> gave for it.</summary>
    public T Keep(ulong key, T answer, long effort, Receipt[] parts)
    {
        meter.Count(memo.Keep(key, new(answer, new(Fingerprint.Add(key, (long)own), effort, parts))).Receipt);
        return answer;
    }

    private sealed record Entry(T Answer, Receipt Receipt);
}
