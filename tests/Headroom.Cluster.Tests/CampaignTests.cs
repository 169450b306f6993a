using System.Text;
using Headroom.Cluster.Storage;
using Headroom.Cluster.Wire;
using Headroom.Testing;
using static Headroom.Cluster.Tests.TestNode;

namespace Headroom.Cluster.Tests;

public sealed class CampaignTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task Study_Fails_IsARowAndTheOthersFinish()
    {
        await using TestNode node = new(scratch["journal.db"], (study, _, _) =>
        {
            if (study.Search.Seed == 2)
                throw new InvalidOperationException("seed two is broken");
        });

        string id = await node.SubmitAsync(StudyTexts.Campaign(seeds: 8, generations: 2, population: 8));
        string[] rows = Encoding.UTF8.GetString(await node.ResultAsync(id, "comparison.csv")).TrimEnd().Split('\n')[1..];

        Assert.Equal(Enumerable.Range(1, 8).Select(seed => seed == 2), rows.Select(row => row.Contains("seed two is broken")));
        StudyStatus status = await node.StatusAsync(id, _ => true);
        Assert.Equal(7, status.Files.Count(file => file.EndsWith("/result.json", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task Orders_ReachEveryStudy_AndARestartKeepsThem()
    {
        string text = StudyTexts.Campaign(seeds: 3, generations: 3, population: 8);
        string id;
        await using (
            TestNode held = new(
                scratch["journal.db"], (_, job, token) => token.WaitHandle.WaitOne(job.Round < 2 ? 0 : Timeout.Infinite)))
        {
            id = await held.SubmitAsync(text);
            await held.StatusAsync(id, status => status.Studies.Count == 3);
            foreach ((Verb verb, State state) in ((Verb, State)[])
                [(Verb.Pause, State.Paused), (Verb.Cancel, State.Cancelled), (Verb.Pause, State.Cancelled)])
            {
                Assert.Equal(state, await held.Node.OrderAsync(id, verb, Token));
                await held.StatusAsync(id, status => status.Studies.All(study => study.State == state));
            }
            await held.SubmitAsync(text);
        }

        await using TestNode restarted = new(scratch["journal.db"]);
        await using TestNode undisturbed = new(scratch["other.db"], workers: 1);

        Assert.Equal(
            await undisturbed.ResultAsync(await undisturbed.SubmitAsync(text), "comparison.csv"),
            await restarted.ResultAsync(id, "comparison.csv"));
    }
}
