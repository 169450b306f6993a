using System.Collections.Concurrent;
using System.Text.Json;
using Headroom.Cluster.Entities;
using Headroom.Cluster.Resources;
using Headroom.Cluster.Scheduling;
using Headroom.Cluster.Storage;
using Headroom.Cluster.Submissions;
using Headroom.Cluster.Wire;
using Headroom.Formats.Results;
using Headroom.Testing;
using static Headroom.Cluster.Tests.TestNode;

namespace Headroom.Cluster.Tests;

public sealed class CoordinatorTests : IDisposable
{
    private readonly Scratch scratch = new();

    private string Journal => scratch["journal.db"];

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task Batch_FailsOnceOrIsLost_IsSentAgainAndCountsOnce()
    {
        ConcurrentDictionary<long, bool> disturbed = [];
        await using TestNode node = new(Journal, (_, job, _) =>
        {
            // A worker that cannot reach the database drops its batch without a word.
            if (job.Round < 4 && disturbed.TryAdd(job.Round, true))
                throw job.Round % 2 == 0 ? new InvalidOperationException("once") : new TimeoutException();
        });

        Assert.Equal(await UsualResult, await node.ResultAsync(await node.SubmitAsync(StudyTexts.Search())));
        Assert.True(disturbed.Count >= 2);
    }

    [Fact]
    public async Task Batch_AlwaysFails_EndsItsStudyWithTheCauseUntilSubmittedAgain()
    {
        (int attempts, bool broken) = (0, true);
        await using TestNode node = new(Journal, (_, job, _) =>
        {
            if (broken && job is { Round: 2, Index: 0 })
                throw new InvalidOperationException($"attempt {Interlocked.Increment(ref attempts)} broke");
        });

        string id = await node.SubmitAsync(StudyTexts.Search());
        StudyStatus failed = await node.StatusAsync(id, status => status.HasEnded);

        Assert.Equal((State.Failed, Dispatch.Attempts), (failed.State, attempts));
        Assert.Contains("attempt 3 broke", failed.Error);
        broken = false;
        Assert.Equal(await UsualResult, await node.ResultAsync(await node.SubmitAsync(StudyTexts.Search())));
    }

    [Fact]
    public async Task Recovery_AfterACrash_StartsUnaskedAndRedoesAtMostOneRound()
    {
        const long CrashRound = 4;
        string id;
        await using (TestNode first = Crashing())
            await first.ResultAsync(id = await first.SubmitAsync(StudyTexts.Search()));

        ConcurrentBag<long> rounds = [];
        await using TestNode second = new(scratch["left.db"], (_, job, _) => rounds.Add(job.Round), workers: 1);

        Assert.Equal(await UsualResult, await second.ResultAsync(id));
        Assert.InRange(rounds.Min(), CrashRound - 1, CrashRound);
        Assert.True((await second.StatusAsync(id, _ => true)).Resumed);

        TestNode Crashing()
        {
            TestNode? node = null;
            return node = new TestNode(Journal, (_, job, _) =>
            {
                if (job is { Round: CrashRound, Index: 0 })
                    node!.CopyJournal(scratch["left.db"]);
            });
        }
    }

    /// <summary>A death is a copy of the journal as the batch begins, on which the next node starts.</summary>
    [Fact]
    public async Task Batch_KillsItsOnlyNodeAtEveryStart_EndsItsOwnStudyAndNoOther()
    {
        (string? sound, string? deadly) = (null, null);
        for (int deaths = 0; ; deaths++)
        {
            Assert.InRange(deaths, 0, 8);
            (TestNode? dying, TaskCompletionSource died, int next) = (null, new(), deaths + 1);
            await using TestNode node = dying = new(scratch[$"{deaths}.db"], (study, job, token) =>
            {
                if (study.Search.Generations != 7 || job is not { Round: 2, Index: 0 })
                    return;
                dying!.CopyJournal(scratch[$"{next}.db"]);
                died.SetResult();
                token.WaitHandle.WaitOne();
            });
            await Wait.UntilAsync(() => node.Node.Member is not null);
            sound ??= await node.SubmitAsync(StudyTexts.Search());
            deadly ??= await node.SubmitAsync(StudyTexts.Search(generations: 7));
            StudyStatus status = await node.StatusAsync(deadly, status => status.HasEnded || died.Task.IsCompleted);
            if (!status.HasEnded)
                continue;

            Assert.Contains("keeps killing the node that runs it", status.Error);
            Assert.InRange(deaths, 4, 8);
            Assert.Equal(await UsualResult, await node.ResultAsync(sound));
            return;
        }
    }

    [Fact]
    public async Task Orders_PauseCancelAndSubmitAgain_KeepTheWork()
    {
        using SemaphoreSlim reached = new(0);
        bool holding = true;
        ConcurrentBag<long> later = [];
        await using TestNode node = new(Journal, (_, job, token) =>
        {
            if (!holding)
            {
                later.Add(job.Round);
            }
            else if (job.Round == 3)
            {
                reached.Release();
                token.WaitHandle.WaitOne();
                token.ThrowIfCancellationRequested();
            }
        });
        string id = await node.SubmitAsync(StudyTexts.Search());
        await reached.WaitAsync(Token);

        foreach ((Verb verb, State expected) in ((Verb, State)[])
                [
                    (Verb.Pause, State.Paused),
                    (Verb.Pause, State.Paused),
                    (Verb.Resume, State.Running),
                    (Verb.Cancel, State.Cancelled),
                    (Verb.Resume, State.Cancelled),
                ])
        {
            Assert.Equal(expected, await node.Node.OrderAsync(id, verb, Token));
            Assert.Equal(expected, (await node.StatusAsync(id, _ => true)).State);
        }
        await Wait.UntilAsync(() => node.Node.Workers.Busy == 0);
        holding = false;

        Assert.Equal(await UsualResult, await node.ResultAsync(await node.SubmitAsync(StudyTexts.Search())));
        Assert.Equal(3, later.Min());
    }

    /// <summary>Uniform noise in so many columns defeats the k-d tree, and takes longer to reduce than a test waits.</summary>
    [Fact]
    public async Task Cancel_WhileScenariosAreReduced_StopsThatAndFreesItsMemory()
    {
        const int Columns = 16;
        Random random = new(1);
        IEnumerable<string> rows = Enumerable.Range(0, 200_000)
            .Select(_ => $"1,{string.Join(',', Enumerable.Range(0, Columns).Select(_ => random.Next(100)))}\n");
        string[] profiles = [.. Enumerable.Range(0, Columns).Select(column => $"p{column}")];
        scratch.Write("table.csv", $"weight,{string.Join(',', profiles)}\n{string.Concat(rows)}");
        string groups = string.Join(", ", profiles.Select(name => $"{{name: {name}, profile: {name}, max_kw: 1}}"));
        Submission submission = Submission.Load(scratch.Write(
            "study.yaml", $"network: ieee33\nobjectives: [loss_kw]\nscenarios: {{table: table.csv}}\ngenerators: [{groups}]\n"));
        await using TestNode node = new(Journal);
        MemoryBudget work = node.Node.Memory.Work;
        await Wait.UntilAsync(() => node.Node.Member is not null);
        await node.Node.SubmitAsync(submission, Token);
        Assert.Equal("starting", (await node.StatusAsync(submission.Id, status => status.Seconds > 1)).Stage);
        Assert.Null(work.TryTake(work.LimitBytes, new("", 0)));

        await node.Node.OrderAsync(submission.Id, Verb.Cancel, Token);

        await Wait.UntilAsync(() => work.TryTake(work.LimitBytes, new("", 0)) is not null);
    }

    [Fact]
    public async Task Study_WithoutRoomOnItsNode_WaitsAndSaysSoUntilAnotherEnds()
    {
        // Its budget for coordinators holds one.
        await using TestNode node = new(Journal, options: new() { MemoryBytes = 10 << 20 });
        string first = await node.SubmitAsync(StudyTexts.Search(100_000));
        string second = await node.SubmitAsync(StudyTexts.Search());

        StudyStatus waiting = await node.StatusAsync(second, _ => true);
        Assert.Equal((State.Running, "waiting"), (waiting.State, waiting.Stage));
        await Wait.UntilAsync(() => node.Node.Member!.Backlogs.Count == 2);
        Assert.Contains((1, 0), node.Node.Member!.Backlogs);
        await node.Node.OrderAsync(first, Verb.Cancel, Token);

        Assert.Equal(await UsualResult, await node.ResultAsync(second));
        using JsonDocument run = JsonDocument.Parse(await node.ResultAsync(second, "run.json"));
        StudyStatus finished = await node.StatusAsync(second, _ => true);
        Assert.Equal(Release.Name, run.RootElement.GetProperty("releases").EnumerateArray().Single().GetString());
        Assert.Equal(finished.WorkSeconds, run.RootElement.GetProperty("work_seconds").GetDouble());
        Assert.Equal(finished.SpanSeconds, run.RootElement.GetProperty("span_seconds").GetDouble());
        Assert.InRange(finished.WorkSeconds, 0.001, 2 * finished.Seconds);
        Assert.InRange(finished.UsableWorkers ?? 0, 1, 30);
    }

    [Fact(Explicit = true)]
    [Trait("Needs", "time")]
    public async Task Workers_TakenByABillionScenarios_StillServeASmallStudy()
    {
        await using TestNode node = new(Journal, workers: 1);
        string large = await node.SubmitAsync(StudyTexts.Sampled(1_000_000_000), StudyTexts.BarePlan);
        await node.StatusAsync(large, status => status.PowerFlows > 0);

        Assert.Equal(await UsualResult, await node.ResultAsync(await node.SubmitAsync(StudyTexts.Search())));
        Assert.Equal(State.Running, (await node.StatusAsync(large, _ => true)).State);
    }

    [Fact]
    public async Task Journal_OfManyEvents_KeepsOnlyTheLast()
    {
        const int Events = 5 * Entity.EventsPerSnapshot;
        await using TestNode node = new(Journal, (_, _, token) => token.WaitHandle.WaitOne());
        string id = await node.SubmitAsync(StudyTexts.Search());
        for (int order = 0; order < Events; order++)
            await node.Node.OrderAsync(id, order % 2 == 0 ? Verb.Pause : Verb.Resume, Token);

        (long Newest, long Events, long Snapshots) kept = await Wait.ForAsync(
            async () => (await node.Node.Database.QueryAsync(
                $"""
                SELECT max(sequence_number), count(*), (SELECT count(*) FROM snapshot WHERE persistence_id = {id})
                FROM journal WHERE persistence_id = {id}
                """,
                row => (row.GetInt64(0), row.GetInt64(1), row.GetInt64(2)),
                Token))[0],
            kept => kept.Item1 >= Events);

        // A deletion may still be under way.
        Assert.InRange(kept.Events, 1, (2 * Entity.EventsPerSnapshot) + 1);
        Assert.InRange(kept.Snapshots, 1, 2);
    }
}
