namespace Headroom.Numerics;

internal static class Memo
{
    private const long SmallHeapBytes = 1 << 30;

    /// <summary>In a small heap, memos keep so many times less.</summary>
    public static int Thrift { get; } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes < SmallHeapBytes ? 8 : 1;
}

/// <summary>Answers of a pure function, by the fingerprint of its arguments. Those not asked for lately are forgotten.</summary>
/// <param name="sizeOf">The numbers that an answer holds.</param>
/// <param name="mostNumbers">It keeps between this many numbers and twice as many, over <see cref="Memo.Thrift"/>.</param>
internal sealed class Memo<T>(Func<T, long> sizeOf, int mostNumbers = 1 << 19)
    where T : class
{
    private const int NumbersPerEntry = 24;
    private Dictionary<ulong, T> recent = [], older = [];
    private long numbers;

    public T? Find(ulong key) =>
        recent.TryGetValue(key, out T? answer) ? answer
        : older.TryGetValue(key, out answer) ? Keep(key, answer)
        : null;

    public T Keep(ulong key, T answer)
    {
        if ((numbers += sizeOf(answer) + NumbersPerEntry) > mostNumbers / Memo.Thrift)
        {
            (recent, older, numbers) = (older, recent, 0);
            recent.Clear();
        }
        return recent[key] = answer;
    }
}
