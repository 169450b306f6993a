namespace Headroom.Numerics;

/// <summary>Answers of a pure function, by the fingerprint of its arguments. Those not asked for lately are forgotten.</summary>
/// <param name="sizeOf">The numbers that an answer holds.</param>
/// <param name="mostNumbers">It keeps between this many numbers and twice as many; in a small heap, a quarter of that.</param>
internal sealed class Memo<T>(Func<T, long> sizeOf, int mostNumbers = 1 << 19)
    where T : class
{
    private const int NumbersPerEntry = 24;
    private const long SmallHeapBytes = 1 << 30;

    private static readonly int Thrift = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes < SmallHeapBytes ? 4 : 1;

    private Dictionary<ulong, T> recent = [], older = [];
    private long numbers;

    public T? Find(ulong key) =>
        recent.TryGetValue(key, out T? answer) ? answer
        : older.TryGetValue(key, out answer) ? Keep(key, answer)
        : null;

    public T Keep(ulong key, T answer)
    {
        if ((numbers += sizeOf(answer) + NumbersPerEntry) > mostNumbers / Thrift)
        {
            (recent, older, numbers) = (older, recent, 0);
            recent.Clear();
        }
        return recent[key] = answer;
    }
}
