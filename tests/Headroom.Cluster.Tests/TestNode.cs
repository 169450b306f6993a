using Headroom.Cluster.Nodes;
using Headroom.Cluster.Storage;
using Headroom.Cluster.Submissions;
using Headroom.Cluster.Wire;
using Headroom.Model.Studies;
using Headroom.Planning.Wire;
using Headroom.Testing;

namespace Headroom.Cluster.Tests;

/// <summary>A node with the production wiring, in this process.</summary>
internal sealed class TestNode : IAsyncDisposable
{
    private static readonly Lazy<Task<byte[]>> Undisturbed = new(async () =>
    {
        using Scratch scratch = new();
        await using TestNode node = new(scratch["journal.db"]);
        return await node.ResultAsync(await node.SubmitAsync(StudyTexts.Search()));
    });

    /// <param name="database">A SQLite path or a PostgreSQL connection string.</param>
    /// <param name="before">Runs on the worker before each batch, and may throw or block.</param>
    /// <param name="workers">Its threads.</param>
    /// <param name="options">Its other settings.</param>
    public TestNode(
        string database, Action<Study, Job, CancellationToken>? before = null, int workers = 2, NodeOptions? options = null)
    {
        NodeOptions usual = (options ?? new()) with { Workers = workers, Port = Ports.Next() };
        Node = new Node(Database.At(database), usual with
        {
            Solver = study =>
            {
                Workers.Solver solve = usual.Solver(study);
                return (job, token) =>
                {
                    before?.Invoke(study, job, token);
                    return solve(job, token);
                };
            },
        });
    }

    public static CancellationToken Token => TestContext.Current.CancellationToken;

    /// <summary>The result.json of the default <see cref="StudyTexts.Search"/>, where nothing goes wrong.</summary>
    public static Task<byte[]> UsualResult => Undisturbed.Value;

    public Node Node { get; }

    public async Task<string> SubmitAsync(string study, string? plan = null)
    {
        using Scratch scratch = new();
        return await SubmitAsync(
            Submission.Load(scratch.Write("study.yaml", study), null, plan is null ? null : scratch.Write("plan.json", plan)));
    }

    public async Task<string> SubmitAsync(Submission submission)
    {
        await Wait.UntilAsync(() => Node.Member is not null);
        await Node.SubmitAsync(submission, Token);
        return submission.Id;
    }

    public async Task<StudyStatus> StatusAsync(string id, Func<StudyStatus, bool> accept) =>
        await Wait.ForAsync(async () => (await Node.Catalogue.DescribeAsync(id, Token))!, accept);

    /// <summary>Waits until it has finished, and returns one of its files.</summary>
    public async Task<byte[]> ResultAsync(string id, string file = "result.json")
    {
        StudyStatus status = await StatusAsync(id, status => status.HasEnded);
        Assert.True(status.State == State.Finished, $"It is {status.State}: {status.Error}");
        return await Node.Files.ReadAsync(id, file, Token);
    }

    public async Task<long> CountAsync(FormattableString sql) =>
        (await Node.Database.QueryAsync(sql, row => row.GetInt64(0), Token))[0];

    /// <summary>All that studies have in the database. Akka's own records are named by paths.</summary>
    public Task<long> RowsAsync() => CountAsync($"""
        SELECT (SELECT count(*) FROM journal WHERE persistence_id NOT LIKE '/%')
            + (SELECT count(*) FROM snapshot WHERE persistence_id NOT LIKE '/%')
            + (SELECT count(*) FROM headroom_studies) + (SELECT count(*) FROM headroom_files)
            + (SELECT count(*) FROM headroom_file_scripts) + (SELECT count(*) FROM headroom_scripts)
        """);

    /// <summary>Copies a SQLite journal as it is at this moment, which is what a killed process leaves.</summary>
    public void CopyJournal(string path) => Node.Database.ExecuteAsync($"VACUUM INTO {path}", default).GetAwaiter().GetResult();

    public async ValueTask DisposeAsync()
    {
        await Node.DisposeAsync();
        Node.Database.Dispose();
    }
}
