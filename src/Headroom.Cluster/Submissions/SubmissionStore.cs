using System.Collections.Concurrent;
using Headroom.Cluster.Storage;
using Headroom.Cluster.Wire;

namespace Headroom.Cluster.Submissions;

/// <summary>
/// Inputs by content hash. Each node fetches and reads them once, and keeps them until they have lain unused a while.
/// </summary>
internal sealed class SubmissionStore(FileStore files)
{
    private const long KeptMs = 120_000;

    private readonly ConcurrentDictionary<string, Entry> kept = new();

    public async Task PutAsync(Submission submission, CancellationToken token)
    {
        await files.PutAsync(submission.Id, FileStore.Inputs, submission.Inputs, token);
        Keep(submission.Id).Submission = submission;
    }

    /// <summary>Blocks while the inputs are fetched and read, so it is for threads of our own.</summary>
    public Submission Get(string id, CancellationToken token)
    {
        Entry entry = Keep(id);
        lock (entry)
            return entry.Submission ??= Submission.Read(ReadAsync(files, id, token).GetAwaiter().GetResult());
    }

    public static async Task<Inputs> ReadAsync(FileStore files, string id, CancellationToken token) =>
        (Inputs)Checksums.Verify(Inputs.Parser, await files.ReadAsync(id, FileStore.Inputs, token));

    private Entry Keep(string id)
    {
        long now = Environment.TickCount64;
        foreach (KeyValuePair<string, Entry> old in kept.Where(pair => pair.Key != id && now - pair.Value.UsedAt > KeptMs))
            kept.TryRemove(old);
        Entry entry = kept.GetOrAdd(id, _ => new Entry());
        entry.UsedAt = now;
        return entry;
    }

    private sealed class Entry
    {
        public Submission? Submission { get; set; }

        public long UsedAt { get; set; } = Environment.TickCount64;
    }
}
