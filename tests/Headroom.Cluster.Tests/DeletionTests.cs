using Headroom.Cluster.Nodes;
using Headroom.Cluster.Storage;
using Headroom.Cluster.Wire;
using Headroom.Testing;
using static Headroom.Cluster.Tests.TestNode;

namespace Headroom.Cluster.Tests;

public sealed class DeletionTests : IDisposable
{
    private readonly Scratch scratch = new();

    private string Journal => scratch["journal.db"];

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task Delete_OneOfTwoStudies_KeepsTheOthersReportAndLetsItRunAgain()
    {
        await using TestNode node = new(Journal);
        string[] ids = [await node.SubmitAsync(StudyTexts.Search()), await node.SubmitAsync(StudyTexts.Search(2))];
        byte[][] reports = await Task.WhenAll(ids.Select(id => node.ResultAsync(id, "report.html")));
        Assert.Equal(1, await node.CountAsync($"SELECT count(*) FROM headroom_scripts"));
        long stored = await node.CountAsync($"SELECT max(length(content)) FROM headroom_files WHERE name = 'report.html'");
        Assert.InRange(stored, 1, reports[0].Length / 10);

        Assert.Equal(State.Unknown, await node.Node.OrderAsync(ids[0], Verb.Delete, Token));

        Assert.Null(await node.Node.Catalogue.FindAsync(ids[0], Token));
        Assert.Equal(reports[1], await node.ResultAsync(ids[1], "report.html"));
        Assert.Equal(await UsualResult, await node.ResultAsync(await node.SubmitAsync(StudyTexts.Search())));
        Assert.False((await node.StatusAsync(ids[0], _ => true)).Resumed);
    }

    [Fact]
    public async Task Delete_ACampaign_IsRefusedUntilItStopsAndThenLeavesNothing()
    {
        await using TestNode node = new(Journal, (_, job, token) => token.WaitHandle.WaitOne(job.Round < 2 ? 0 : -1));
        string id = await node.SubmitAsync(StudyTexts.Campaign(seeds: 4));
        await node.StatusAsync(id, status => status.Studies.Count == 4);

        Assert.Equal(State.Running, await node.Node.OrderAsync(id, Verb.Delete, Token));
        await node.Node.OrderAsync(id, Verb.Cancel, Token);
        Assert.Equal(State.Unknown, await node.Node.OrderAsync(id, Verb.Delete, Token));

        await Wait.UntilAsync(() => node.Node.Member!.Running.Count == 0 && node.Node.Workers.Busy == 0);
        Assert.Equal(0, await node.RowsAsync());
    }

    [Fact]
    public async Task Keep_Passed_DeletesWhatHasEndedAndNotWhatIsPaused()
    {
        await using TestNode node = new(Journal, options: new NodeOptions { Keep = TimeSpan.FromMilliseconds(1) });
        string paused = await node.SubmitAsync(StudyTexts.Search(100_000));
        await node.Node.OrderAsync(paused, Verb.Pause, Token);
        await node.SubmitAsync(StudyTexts.Search(1));

        List<StudyStatus> left = await Wait.ForAsync(() => node.Node.Catalogue.ListAsync(9, Token), all => all.Count < 2);

        Assert.Equal(paused, Assert.Single(left).Id);
    }

    [Fact]
    public async Task EndedBefore_ATime_CountsFromTheEndAndNotFromTheSubmission()
    {
        await using TestNode node = new(Journal);
        string id = await node.SubmitAsync(StudyTexts.Search(1));
        DateTimeOffset ended = (await node.StatusAsync(id, status => status.HasEnded)).EndedAt!.Value;

        Assert.Empty(await node.Node.Catalogue.EndedBeforeAsync(ended, Token));
        Assert.Equal([id], await node.Node.Catalogue.EndedBeforeAsync(ended.AddMilliseconds(1), Token));
    }

    [Theory]
    [InlineData("INCREMENTAL")]
    [InlineData("NONE")]
    public async Task Reclaim_AFileOfThisOrTheFirstRelease_ShrinksIt(string vacuum)
    {
        using Database database = Database.At(Journal);
        await database.PrepareAsync(Token);
        Assert.Equal([2], await database.QueryAsync($"PRAGMA auto_vacuum", row => row.GetInt32(0), Token));
        await database.TransactAsync(session => session.RunAsync($"COMMIT; PRAGMA auto_vacuum = {vacuum}; VACUUM; BEGIN"), Token);
        FileStore files = new(database);
        byte[] noise = new byte[4 << 20];
        new Random(1).NextBytes(noise);
        await files.PutAsync("s1", [new("operation.csv", stream => stream.Write(noise))], shareScripts: true, Token);
        Assert.InRange(Bytes(), noise.Length, long.MaxValue);

        await new Catalogue(database, files).EraseAsync("s1", Token);
        await database.ReclaimAsync(Token);

        Assert.InRange(Bytes(), 1, 200_000);

        long Bytes() => new DirectoryInfo(scratch.Folder).EnumerateFiles().Sum(file => file.Length);
    }
}
