using System.Collections.Concurrent;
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
    public async Task Study_Fails_IsARowAndTheOthersFinishAndARetryRunsItAlone()
    {
        bool broken = true;
        ConcurrentBag<long> seeds = [];
        await using TestNode node = new(scratch["journal.db"], (study, _, _) =>
        {
            seeds.Add(study.Search.Seed);
            if (broken && study.Search.Seed == 2)
                throw new InvalidOperationException("seed two is broken");
        });

        string id = await node.SubmitAsync(StudyTexts.Campaign(seeds: 8, generations: 2, population: 8));
        string[] rows = Encoding.UTF8.GetString(await node.ResultAsync(id, "comparison.csv")).TrimEnd().Split('\n')[1..];

        Assert.Equal(Enumerable.Range(1, 8).Select(seed => seed == 2), rows.Select(row => row.Contains("seed two is broken")));
        StudyStatus status = await node.StatusAsync(id, _ => true);
        Assert.Equal(7, status.Files.Count(file => file.EndsWith("/result.json", StringComparison.Ordinal)));
        Assert.Equal(1, (await node.Node.Catalogue.ListAsync(1, Token))[0].FailedStudies);
        Assert.StartsWith("1 of 8 studies failed", Assert.Single(status.Summary));

        // A retry that fails again ends too.
        Assert.Equal(State.Running, await node.Node.OrderAsync(id, Verb.Retry, Token));
        Assert.Equal(1, (await node.StatusAsync(id, status => status.HasEnded)).FailedStudies);
        broken = false;
        seeds.Clear();
        Assert.Equal(State.Running, await node.Node.OrderAsync(id, Verb.Retry, Token));

        await using TestNode undisturbed = new(scratch["other.db"]);
        await undisturbed.SubmitAsync(StudyTexts.Campaign(seeds: 8, generations: 2, population: 8));
        Assert.Equal(await undisturbed.ResultAsync(id, "comparison.csv"), await node.ResultAsync(id, "comparison.csv"));
        Assert.Equal([2], seeds.Distinct());
        Assert.Equal(0, (await node.StatusAsync(id, _ => true)).FailedStudies);
        Assert.Equal(State.Finished, await node.Node.OrderAsync(id, Verb.Retry, Token));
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
            double seconds = (await held.StatusAsync(id, status => status is { Studies.Count: 3, Seconds: > 1 })).Seconds;
            foreach ((Verb verb, State state) in ((Verb, State)[])
                [(Verb.Pause, State.Paused), (Verb.Cancel, State.Cancelled), (Verb.Pause, State.Cancelled)])
            {
                Assert.Equal(state, await held.Node.OrderAsync(id, verb, Token));
                StudyStatus stopped = await held.StatusAsync(id, status => status.Studies.All(study => study.State == state));
                Assert.InRange(stopped.Seconds, seconds, double.MaxValue);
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
