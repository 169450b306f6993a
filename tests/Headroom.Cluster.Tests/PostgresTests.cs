using System.Data.Common;
using System.Text.Json;
using Headroom.Cluster.Storage;
using Headroom.Cluster.Wire;
using Headroom.Formats.Inputs;
using Headroom.Formats.Results;
using Headroom.Testing;
using LinqToDB.Data;
using static Headroom.Cluster.Tests.TestNode;

namespace Headroom.Cluster.Tests;

public sealed class PostgresTests : IDisposable
{
    private readonly PostgresServer server;

    public PostgresTests()
    {
        Assert.SkipUnless(PostgresServer.IsInstalled, PostgresServer.Missing);
        server = new PostgresServer();
    }

    public void Dispose() => server.Dispose();

    [Fact]
    public async Task Roster_WithTwoClustersOrTwoSides_LetsOnlyOneWrite()
    {
        using Database database = Database.At(server.Start().ConnectionString);
        await Task.WhenAll(database.PrepareAsync(Token), database.PrepareAsync(Token));
        Roster[] nodes = [new(database, 0), new(database, 1)];

        bool[] founded = await Task.WhenAll(nodes.Select((roster, node) => roster.FoundAsync($"node:{node}", Token)));
        int joiner = Array.IndexOf(founded, false);
        Assert.Single(founded, true);
        Assert.ThrowsAny<DbException>(() => WriteJournal(joiner));
        Assert.False(await nodes[joiner].EnterAsync($"node:{joiner}", ["stranger:1"], Token));
        Assert.True(await nodes[joiner].EnterAsync($"node:{joiner}", [$"node:{1 - joiner}"], Token));
        WriteJournal(joiner);

        bool[] won = await Task.WhenAll(nodes.Select((roster, node) => roster.StrikeAsync([$"node:{1 - node}"], Token)));
        Assert.Single(won, true);
        Assert.Equal(won, await Task.WhenAll(nodes.Select(roster => roster.RenewAsync(Token))));
        WriteJournal(Array.IndexOf(won, true));
        Assert.ThrowsAny<DbException>(() => WriteJournal(Array.IndexOf(won, false)));

        void WriteJournal(long ticket)
        {
            using DataConnection connection = new(database.JournalOptions(ticket));
            connection.Execute("DELETE FROM journal");
        }
    }

    [Fact]
    public async Task Prepare_DatabaseOfALaterRelease_IsRefused()
    {
        using Database database = Database.At(server.Start().ConnectionString);
        await database.PrepareAsync(Token);
        await database.ExecuteAsync($"UPDATE headroom_format SET format = {Schema.Format + 1}", Token);

        Assert.Contains("later release", (await Assert.ThrowsAsync<InputException>(() => database.PrepareAsync(Token))).Message);
    }

    [Fact]
    public async Task Prepare_TablesOfTheFirstRelease_GainsTablesAndKeepsItsFormatUntilScriptsAreShared()
    {
        using Database database = Database.At(server.Start().ConnectionString);
        await database.PrepareAsync(Token);
        await database.ExecuteAsync($"DROP TABLE headroom_migrations, headroom_file_scripts, headroom_scripts", Token);
        FileStore files = new(database);
        ResultFile[] page = [new("report.html", stream => stream.Write("<p>own</p><script>shared</script>"u8))];

        await Task.WhenAll(database.PrepareAsync(Token), database.PrepareAsync(Token));

        Assert.Equal(
            [(1, Release.First), (2, Release.Name)],
            await database.QueryAsync(
                $"SELECT number, applied_by FROM headroom_migrations ORDER BY 1",
                row => (row.GetInt32(0), row.GetString(1)), Token));
        foreach ((bool share, int format) in ((bool, int)[])[(false, 1), (true, 2)])
        {
            await files.PutAsync("s1", page, share, Token);
            Assert.Equal([format], await database.QueryAsync($"SELECT * FROM headroom_format", row => row.GetInt32(0), Token));
            Assert.Equal("<p>own</p><script>shared</script>"u8.ToArray(), await files.ReadAsync("s1", "report.html", Token));
        }
    }

    [Fact]
    public async Task Node_OnADatabaseThatIsMissingOrUnfenced_EndsWithARemedy()
    {
        string sound = server.Start().ConnectionString;
        Assert.Contains("createdb", await RefusalAsync(sound.Replace("Database=postgres", "Database=nowhere")));
        Assert.Contains("Check the user", await RefusalAsync(sound.Replace("Username=headroom", "Username=nobody")));

        using Database database = Database.At(sound);
        await database.PrepareAsync(Token);
        await database.ExecuteAsync($"ALTER TABLE snapshot DISABLE TRIGGER fence", Token);
        Assert.Matches("write fencing is off.*trigger 'fence' on the table snapshot", await RefusalAsync(sound));
    }

    [Theory]
    [InlineData("options", "write fencing is off.*PgBouncer")]
    [InlineData("", "PgBouncer")]
    public async Task Node_BehindPgBouncer_EndsWithARemedy(string ignored, string expected)
    {
        using PgBouncer pooler = new(server.Start().ConnectionString, ignored);

        Assert.Matches(expected, await RefusalAsync(pooler.ConnectionString));
    }

    [Fact]
    public async Task Campaign_OnOneNode_UsesFiveConnectionsAndLeavesNothingWhenDeleted()
    {
        await using TestNode node = new(server.Start().ConnectionString);
        string id = await node.SubmitAsync(StudyTexts.Campaign(seeds: 8, generations: 1, population: 4));
        await node.ResultAsync(id, "comparison.csv");

        // Idle connections stay open for minutes, so this is the most that there were.
        Assert.InRange(await node.CountAsync($"SELECT count(*) FROM pg_stat_activity WHERE application_name = 'headroom'"), 3, 5);
        Assert.Equal(State.Unknown, await node.Node.OrderAsync(id, Verb.Delete, Token));
        await node.Node.Database.ReclaimAsync(Token);
        Assert.Equal(0, await node.RowsAsync());
    }

    [Fact]
    public async Task Nodes_StartedBeforeTheDatabaseWithOneStuck_FinishAStudyWithoutIt()
    {
        int stuckBatches = 0;
        await using TestNode sound = new(server.ConnectionString, workers: 1);
        await using TestNode stuck = new(
            server.ConnectionString,
            (_, _, token) =>
            {
                Interlocked.Increment(ref stuckBatches);
                token.WaitHandle.WaitOne();
                token.ThrowIfCancellationRequested();
            },
            workers: 1);
        await Task.WhenAll(sound.Node.DatabaseFailure, stuck.Node.DatabaseFailure).WaitAsync(Wait.Limit, Token);
        server.Start();
        await Wait.UntilAsync(() => sound.Node.Member is not null && stuck.Node.Member is not null);
        await Wait.ForAsync(
            () => Nodes.ClusterView.OfAsync(sound.Node.Member!, Token), view => view.Nodes.Sum(node => node.Workers) == 2);

        string id = await stuck.SubmitAsync(StudyTexts.Search());

        Assert.Equal(await UsualResult, await stuck.ResultAsync(id));
        Assert.NotEqual(0, stuckBatches);
        // Only its solver is stuck, so it may still work out result files: a batch for each plan, and one for the baseline.
        int plans = JsonElement.Parse(await UsualResult).GetProperty("plans").GetArrayLength();
        Assert.All(
            JsonElement.Parse(await sound.ResultAsync(id, "run.json")).GetProperty("batches_by_node").EnumerateObject()
                .Where(node => node.Name != $"127.0.0.1:{sound.Node.Options.Port}"),
            node => Assert.InRange(node.Value.GetInt32(), 0, plans + 1));
    }

    private static async Task<string> RefusalAsync(string database)
    {
        await using TestNode node = new(database);
        return (await Assert.ThrowsAsync<InputException>(() => node.Node.Life.WaitAsync(Wait.Limit, Token))).Message;
    }
}
