using System.IO.Compression;
using Headroom.Formats.Results;

namespace Headroom.Cluster.Storage;

/// <summary>
/// The inputs and the result files of each study, gzipped. Results are kept as written, so a later release serves the same
/// bytes. Names that start with a dot are the cluster's own, and are not results.
/// </summary>
internal sealed class FileStore(Database database)
{
    public const string Inputs = ".inputs";

    /// <summary>The last checkpoint of a campaign's study, from which the comparison is made.</summary>
    public const string Checkpoint = ".checkpoint";

    private const int LargeBytes = 100 << 20;

    /// <summary>Stores all the files or none. They are written on the calling thread, before the first wait.</summary>
    public Task PutAsync(string study, IEnumerable<ResultFile> files, CancellationToken token)
    {
        List<(string Name, byte[] Content)> packed = [.. files.Select(file => (file.Name, Pack(file, token)))];
        // The database makes two copies of its own. The collector cannot see that need, and would keep what reading left.
        if (packed.Any(file => file.Content.Length > LargeBytes))
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        return database.TransactAsync(
            async session =>
            {
                foreach ((string name, byte[] content) in packed)
                {
                    await session.ExecuteAsync($"""
                        INSERT INTO headroom_files VALUES ({study}, {name}, {content})
                        ON CONFLICT (study, name) DO UPDATE SET content = excluded.content
                        """);
                }
                return packed.Count;
            },
            token);
    }

    /// <summary>Null where there is no such file. Reading a damaged one throws <see cref="InvalidDataException"/>.</summary>
    public async Task<Stream?> OpenAsync(string study, string name, CancellationToken token) =>
        await database.QueryAsync(
            $"SELECT content FROM headroom_files WHERE study = {study} AND name = {name}", row => (byte[])row[0], token)
            is [byte[] packed]
            ? new GZipStream(new MemoryStream(packed), CompressionMode.Decompress)
            : null;

    /// <summary>A file that must be there.</summary>
    public async Task<byte[]> ReadAsync(string study, string name, CancellationToken token)
    {
        await using Stream file =
            await OpenAsync(study, name, token) ?? throw new InvalidDataException($"{name} of {study} is missing");
        using MemoryStream content = new();
        await file.CopyToAsync(content, token);
        return content.ToArray();
    }

    /// <summary>The ids under which inputs are stored.</summary>
    public Task<List<string>> SubmissionsAsync(CancellationToken token) =>
        database.QueryAsync($"SELECT study FROM headroom_files WHERE name = {Inputs}", row => row.GetString(0), token);

    /// <summary>The result files of a study, or of a campaign and its studies.</summary>
    public async Task<ILookup<string, string>> ResultsAsync(string study, CancellationToken token) =>
        (await database.QueryAsync(
            $"""
            SELECT study, name FROM headroom_files WHERE name NOT LIKE '.%'
            AND study IN (SELECT id FROM headroom_studies WHERE id = {study} OR campaign = {study}) ORDER BY name
            """,
            row => (Study: row.GetString(0), Name: row.GetString(1)),
            token)).ToLookup(file => file.Study, file => file.Name);

    private static byte[] Pack(ResultFile file, CancellationToken token)
    {
        token.ThrowIfCancellationRequested();
        using MemoryStream packed = new();
        using (BufferedStream content = new(new GZipStream(packed, CompressionLevel.Fastest), 1 << 16))
            file.Write(content);
        return packed.ToArray();
    }
}
