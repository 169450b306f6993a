using Headroom.Cluster.Storage;
using Headroom.Cluster.Wire;

namespace Headroom.Cluster.Submissions;

/// <summary>
/// Inputs by content hash. A node reads them once for all who hold them, and beyond that keeps only the last that was
/// asked for, so that its memory does not grow with the number of submissions.
/// </summary>
internal sealed class SubmissionStore(FileStore files)
{
    private readonly Dictionary<string, Entry> entries = [];
    private Submission? latest;

    public async Task PutAsync(Submission submission, CancellationToken token)
    {
        await files.PutAsync(submission.Id, FileStore.Inputs, submission.Inputs, token);
        Use(submission.Id, () => submission);
    }

    /// <summary>Blocks while the inputs are fetched and read, so it is for threads of our own.</summary>
    public Submission Get(string id, CancellationToken token) =>
        Volatile.Read(ref latest) is { } last && last.Id == id
            ? last
            : Use(id, () => Submission.Read(ReadAsync(files, id, token).GetAwaiter().GetResult()));

    public static async Task<Inputs> ReadAsync(FileStore files, string id, CancellationToken token) =>
        (Inputs)Checksums.Verify(Inputs.Parser, await files.ReadAsync(id, FileStore.Inputs, token));

    private Submission Use(string id, Func<Submission> read)
    {
        Entry? entry;
        lock (entries)
        {
            foreach ((string other, Entry old) in entries)
            {
                if (old.Users == 0 && !old.Submission.TryGetTarget(out _))
                    entries.Remove(other);
            }
            if (!entries.TryGetValue(id, out entry))
                entries[id] = entry = new Entry();
            entry.Users++;
        }
        try
        {
            lock (entry)
            {
                if (!entry.Submission.TryGetTarget(out Submission? submission))
                    entry.Submission.SetTarget(submission = read());
                return latest = submission;
            }
        }
        finally
        {
            lock (entries)
                entry.Users--;
        }
    }

    private sealed class Entry
    {
        public WeakReference<Submission> Submission { get; } = new(null!);

        public int Users { get; set; }
    }
}
