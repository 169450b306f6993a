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
        return status with
        {
            Studies = studies,
            FailedStudies = Math.Max(status.FailedStudies, studies.Count(study => study.State == State.Failed)),
            Files = [.. Finished(status), .. inFolders],
        };

        IEnumerable<string> Finished(StudyStatus study) => study.State == State.Finished ? results[study.Id] : [];
    }

    /// <summary>One of the files that <see cref="DescribeAsync"/> lists; null for any other path.</summary>
    public async Task<Stream?> OpenResultAsync(StudyStatus status, string path, CancellationToken token)
    {
        (string folder, string name) = path.Split('/', 2) is [string first, string rest] ? (first, rest) : ("", path);
        StudyStatus? owner = name == path ? status : await InFolderAsync(status, folder, token);
        return owner is { State: State.Finished } && name is [not '.', ..] && !name.Contains('\0')
            ? await files.OpenAsync(owner.Id, name, token)
            : null;
    }

    /// <summary>Removes a study, or a campaign with its studies, and all that only they stored.</summary>
    public Task EraseAsync(string id, CancellationToken token) => database.TransactAsync(
        async session =>
        {
            // A campaign's study may have journalled without having published, so it is found by its id.
            string members = $"{id}-%";
            await session.ExecuteAsync($"DELETE FROM journal WHERE persistence_id = {id} OR persistence_id LIKE {members}");
            await session.ExecuteAsync($"DELETE FROM snapshot WHERE persistence_id = {id} OR persistence_id LIKE {members}");
            await session.ExecuteAsync($"DELETE FROM headroom_files WHERE study = {id} OR study LIKE {members}");
            await session.ExecuteAsync($"DELETE FROM headroom_file_scripts WHERE study = {id} OR study LIKE {members}");
            await session.ExecuteAsync($"DELETE FROM headroom_studies WHERE id = {id} OR campaign = {id}");
            await session.ExecuteAsync(
                $"DELETE FROM headroom_scripts WHERE hash NOT IN (SELECT DISTINCT hash FROM headroom_file_scripts)");
        },
        token);

    /// <summary>The studies and campaigns that ended before a time.</summary>
    public async Task<List<string>> EndedBeforeAsync(DateTimeOffset time, CancellationToken token)
    {
        List<(StudyStatus Status, DateTimeOffset Upgraded)> rows = await database.QueryAsync(
            $"""
            SELECT status, (SELECT min(applied_at) FROM headroom_migrations) FROM headroom_studies
            WHERE campaign = '' AND unfinished = 0 AND submitted < {time.ToUnixTimeMilliseconds()}
            """,
            row => (Read(row), DateTimeOffset.FromUnixTimeMilliseconds(row.GetInt64(1))),
            token);
        // The first release did not note when a study ended, so those count from the upgrade.
        return [.. rows.Where(row => (row.Status.EndedAt ?? row.Upgraded) < time).Select(row => row.Status.Id)];
    }

    /// <summary>What was submitted and has no journal yet.</summary>
    public Task<List<string>> DeferredAsync(CancellationToken token) => database.QueryAsync(
        $"SELECT id FROM headroom_studies WHERE campaign = '' AND unfinished = 1 AND version = 0",
        row => row.GetString(0), token);

    /// <summary>What was submitted, and not the studies inside campaigns: the unfinished first, then the newest.</summary>
    public Task<List<StudyStatus>> ListAsync(int limit, CancellationToken token) => database.QueryAsync(
        $"SELECT status FROM headroom_studies WHERE campaign = '' ORDER BY unfinished DESC, submitted DESC LIMIT {limit}", Read,
            token);

    public async Task<long> CountUnfinishedAsync(CancellationToken token) => (await database.QueryAsync(
        $"SELECT count(*) FROM headroom_studies WHERE campaign = '' AND unfinished = 1", row => row.GetInt64(0), token))[0];

    private Task<List<StudyStatus>> StudiesAsync(string campaign, CancellationToken token) =>
        database.QueryAsync($"SELECT status FROM headroom_studies WHERE campaign = {campaign} ORDER BY member", Read, token);

    /// <summary>The pattern spares reading every status of a large campaign for each of its files.</summary>
    private async Task<StudyStatus?> InFolderAsync(StudyStatus campaign, string folder, CancellationToken token)
    {
        string pattern = $"%\"folder\":\"{JsonEncodedText.Encode(folder)}\"%";
        List<StudyStatus> alike = await database.QueryAsync(
            $"SELECT status FROM headroom_studies WHERE campaign = {campaign.Id} AND status LIKE {pattern} ESCAPE '|'",
            Read, token);
        return alike.Find(study => study.Folder == folder);
    }

    private static StudyStatus Read(DbDataReader row) =>
        JsonSerializer.Deserialize(row.GetString(0), StatusJson.Default.StudyStatus)!;
}
