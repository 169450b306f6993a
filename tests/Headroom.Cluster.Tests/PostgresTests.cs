using System.Data.Common;
using System.Text.Json;
using Headroom.Cluster.Storage;
using Headroom.Formats.Inputs;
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
        await database.ExecuteAsync($"UPDATE headroom_format SET format = format + 1", Token);

        Assert.Contains("later release", (await Assert.ThrowsAsync<InputException>(() => database.PrepareAsync(Token))).Message);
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
        using JsonDocument run = JsonDocument.Parse(await sound.ResultAsync(id, "run.json"));
        Assert.Equal($"127.0.0.1:{sound.Node.Options.Port}",
            Assert.Single(run.RootElement.GetProperty("batches_by_node").EnumerateObject()).Name);
    }
}
