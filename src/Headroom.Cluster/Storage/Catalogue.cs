using System.Data.Common;
using System.Text.Json;
using Headroom.Cluster.Wire;

namespace Headroom.Cluster.Storage;

/// <summary>
/// The latest status of every study, as its entity published it. Reading it wakes no actor, so any node answers for any
/// study, also in the middle of a failover.
/// </summary>
internal sealed class Catalogue(Database database, FileStore files)
{
    private TaskCompletionSource news = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>Completes when this node next publishes a status.</summary>
    public Task News => news.Task;

    /// <summary>
    /// The version is the entity's place in its journal, so a node that was cut off cannot put back an old status.
    /// </summary>
    public async Task PublishAsync(StudyStatus status, int member, long version, CancellationToken token)
    {
        await database.ExecuteAsync(
            $"""
            INSERT INTO headroom_studies VALUES (
                {status.Id}, {status.Campaign ?? ""}, {member}, {(status.HasEnded ? 0 : 1)},
                {status.SubmittedAt.ToUnixTimeMilliseconds()}, {version},
                {JsonSerializer.Serialize(status, StatusJson.Default.StudyStatus)})
            ON CONFLICT (id) DO UPDATE SET unfinished = excluded.unfinished, version = excluded.version, status = excluded.status
            WHERE excluded.version >= headroom_studies.version
            """,
            token);
        Interlocked.Exchange(ref news, new(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();
    }

    /// <summary>The status alone, without files and studies.</summary>
    public async Task<StudyStatus?> FindAsync(string id, CancellationToken token) =>
        (await database.QueryAsync($"SELECT status FROM headroom_studies WHERE id = {id}", Read, token)).SingleOrDefault();

    /// <summary>The status with its result files and, for a campaign, its studies.</summary>
    public async Task<StudyStatus?> DescribeAsync(string id, CancellationToken token)
    {
        if (await FindAsync(id, token) is not { } status)
            return null;
        List<StudyStatus> studies = status.Kind == Kind.Campaign ? await StudiesAsync(id, token) : [];
        ILookup<string, string> results = await files.ResultsAsync(id, token);
        studies = [.. studies.Select(study => study with { Files = [.. Finished(study)] })];
        IEnumerable<string> inFolders = studies.SelectMany(study => study.Files.Select(name => $"{study.Folder}/{name}"));
        return status with { Studies = studies, Files = [.. Finished(status), .. inFolders] };

        IEnumerable<string> Finished(StudyStatus study) => study.State == State.Finished ? results[study.Id] : [];
    }

    /// <summary>One of the files of a status that <see cref="DescribeAsync"/> gave; null for any other path.</summary>
    public async Task<Stream?> OpenResultAsync(StudyStatus status, string path, CancellationToken token)
    {
        if (!status.Files.Contains(path))
            return null;
        int slash = path.LastIndexOf('/');
        string owner = slash < 0 ? status.Id : status.Studies.First(study => study.Folder == path[..slash]).Id;
        return await files.OpenAsync(owner, path[(slash + 1)..], token);
    }

    /// <summary>What was submitted, and not the studies inside campaigns: the unfinished first, then the newest.</summary>
    public Task<List<StudyStatus>> ListAsync(int limit, CancellationToken token) => database.QueryAsync(
        $"SELECT status FROM headroom_studies WHERE campaign = '' ORDER BY unfinished DESC, submitted DESC LIMIT {limit}", Read,
            token);

    public async Task<long> CountUnfinishedAsync(CancellationToken token) => (await database.QueryAsync(
        $"SELECT count(*) FROM headroom_studies WHERE campaign = '' AND unfinished = 1", row => row.GetInt64(0), token))[0];

    private Task<List<StudyStatus>> StudiesAsync(string campaign, CancellationToken token) =>
        database.QueryAsync($"SELECT status FROM headroom_studies WHERE campaign = {campaign} ORDER BY member", Read, token);

    private static StudyStatus Read(DbDataReader row) =>
        JsonSerializer.Deserialize(row.GetString(0), StatusJson.Default.StudyStatus)!;
}
