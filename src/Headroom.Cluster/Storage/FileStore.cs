using System.IO.Compression;
using System.Security.Cryptography;
using Google.Protobuf;
using Headroom.Cluster.Wire;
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

    /// <summary>The first order of a study that waits for an upgrade to end.</summary>
    public const string Deferred = ".deferred";

    private const int LargeBytes = 100 << 20;

    /// <summary>Stores all the files or none. They are written on the calling thread, before the first wait.</summary>
    /// <param name="study">Their owner.</param>
    /// <param name="files">They replace those of the same names.</param>
    /// <param name="shareScripts">Stores a page's scripts once for all pages, which the first release cannot read.</param>
    /// <param name="token">Nothing is stored once it is cancelled.</param>
    public Task PutAsync(string study, IEnumerable<ResultFile> files, bool shareScripts, CancellationToken token)
    {
        List<Packed> packed = [.. files.Select(file => Pack(file, shareScripts, token))];
        // The database makes two copies of its own. The collector cannot see that need, and would keep what reading left.
        if (packed.Any(file => file.Content.Length > LargeBytes))
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        return database.TransactAsync(
            async session =>
            {
                foreach ((string name, byte[] content, ReadOnlyMemory<byte> scripts) in packed)
                {
                    await session.ExecuteAsync($"""
                        INSERT INTO headroom_files VALUES ({study}, {name}, {content})
                        ON CONFLICT (study, name) DO UPDATE SET content = excluded.content
                        """);
                    if (IsPage(name))
                        await session.ExecuteAsync($"DELETE FROM headroom_file_scripts WHERE study = {study} AND name = {name}");
                    if (!scripts.IsEmpty)
                        await ShareAsync(session, study, name, scripts);
                }
            },
            token);
    }

    /// <summary>Stores one of the cluster's own files, with a checksum.</summary>
    public Task PutAsync(string study, string name, IMessage content, CancellationToken token) =>
        PutAsync(study, [new ResultFile(name, file => Checksums.Write(content, file))], shareScripts: false, token);

    /// <summary>Null where there is no such file. Reading a damaged one throws <see cref="InvalidDataException"/>.</summary>
    public async Task<Stream?> OpenAsync(string study, string name, CancellationToken token) =>
        await database.QueryAsync(
            $"""
            SELECT own.content, scripts.content FROM headroom_files own
            LEFT JOIN headroom_file_scripts link ON link.study = own.study AND link.name = own.name
            LEFT JOIN headroom_scripts scripts ON scripts.hash = link.hash
            WHERE own.study = {study} AND own.name = {name}
            """,
            row => row.IsDBNull(1) ? (byte[])row[0] : [.. (byte[])row[0], .. (byte[])row[1]],
            token)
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

    private static bool IsPage(string name) => name.EndsWith(".html", StringComparison.Ordinal);

    private static async Task ShareAsync(Session session, string study, string name, ReadOnlyMemory<byte> scripts)
    {
        string hash = Convert.ToHexStringLower(SHA256.HashData(scripts.Span));
        await Schema.RaiseFormatAsync(session);
        if (await session.QueryAsync($"SELECT 1 FROM headroom_scripts WHERE hash = {hash}", _ => true) is [])
        {
            byte[] content = Gzip.Of(stream => stream.Write(scripts.Span));
            await session.ExecuteAsync($"INSERT INTO headroom_scripts VALUES ({hash}, {content}) ON CONFLICT DO NOTHING");
        }
        await session.ExecuteAsync($"INSERT INTO headroom_file_scripts VALUES ({study}, {name}, {hash})");
    }

    /// <summary>A page has its own text and data first. From its first plain script on, it is like every other.</summary>
    private static Packed Pack(ResultFile file, bool shareScripts, CancellationToken token)
    {
        token.ThrowIfCancellationRequested();
        if (!shareScripts || !IsPage(file.Name))
            return new Packed(file.Name, file.Gzip ?? Gzip.Of(file.Write), default);
        using MemoryStream written = new();
        file.Write(written);
        ReadOnlyMemory<byte> page = written.GetBuffer().AsMemory(0, (int)written.Length);
        int own = page.Span.IndexOf("<script>"u8) is > 0 and int found ? found : page.Length;
        return new Packed(file.Name, Gzip.Of(stream => stream.Write(page.Span[..own])), page[own..]);
    }

    private sealed record Packed(string Name, byte[] Content, ReadOnlyMemory<byte> Scripts);
}
