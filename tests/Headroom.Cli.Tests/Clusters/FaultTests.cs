using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json.Nodes;
using Headroom.Testing;

namespace Headroom.Cli.Tests.Clusters;

/// <summary>Three real nodes meet a fault in mid-study, and must give the bytes of a local run with no help.</summary>
public sealed class FaultTests : IDisposable
{
    private static readonly string Study = StudyTexts.Islands(generations: 100), LongStudy = StudyTexts.Islands(generations: 250);
    private static readonly TimeSpan Outage = TimeSpan.FromMinutes(1);
    private static readonly ConcurrentDictionary<string, Task<byte[]>> LocalResults = [];

    private readonly TestCluster cluster = new();
    private string id = "";

    public void Dispose() => cluster.Dispose();

    [Fact]
    public Task Study_CoordinatorsNodeKilled_GoesOn() => SurvivesAsync(async coordinator =>
    {
        coordinator.Process.Kill();
        await GoesOnAsync(without: coordinator);
    });

    [Fact(Explicit = true)]
    [Trait("Needs", "time")]
    public Task Study_WorkersNodeKilled_GoesOn() => SurvivesAsync(async coordinator =>
    {
        NodeProcess worker = Other(coordinator);
        worker.Process.Kill();
        await GoesOnAsync(without: worker);
    });

    /// <summary>The second failure is noticed just before the first would be settled, and puts that off.</summary>
    [Fact(Explicit = true)]
    [Trait("Needs", "time")]
    public Task Study_TwoNodesKilledSecondsApart_GoesOnWithoutDowningTheThird() => SurvivesAsync(
        async coordinator =>
        {
            NodeProcess second = Other(coordinator), third = cluster.Nodes.Except([coordinator, second]).Single();
            coordinator.Process.Kill();
            await Task.Delay(TimeSpan.FromSeconds(4.5));
            second.Process.Kill();
            await third.MembersAsync(1);
            await StatusAsync(third, status => $"{status["state"]}" == "finished");
            Assert.DoesNotContain("no longer in the cluster", third.Logs);
        },
        LongStudy);

    [Fact(Explicit = true)]
    [Trait("Needs", "time")]
    public Task Study_AllNodesKilledAndRestarted_GoesOn() => SurvivesAsync(_ => RestartAllAsync());

    [Fact(Explicit = true)]
    [Trait("Needs", "time")]
    public Task Study_CoordinatorsNodeFrozenForAMinute_GoesOnAndTheNodeRejoins() => SurvivesAsync(async coordinator =>
    {
        coordinator.Process.Signal("STOP");
        await Task.WhenAll(Task.Delay(Outage), GoesOnAsync(without: coordinator));
        coordinator.Process.Signal("CONT");
        await cluster.WholeAsync();
    });

    [Fact(Explicit = true)]
    [Trait("Needs", "time")]
    public Task Study_DatabaseStoppedForAMinute_GoesOn() => SurvivesAsync(async _ =>
    {
        cluster.Database.Stop();
        await Task.Delay(Outage);
        cluster.Database.Start();
        await GoesOnAsync();
        await cluster.WholeAsync();
    });

    [Fact(Explicit = true)]
    [Trait("Needs", "time")]
    public Task Study_NodeJoins_GivesItWork() => SurvivesAsync(_ => cluster.Add().Start().HasWorkedAsync(), LongStudy);

    [Fact(Explicit = true)]
    [Trait("Needs", "time")]
    public Task Study_RollingRestart_GoesOn() => SurvivesAsync(
        async coordinator =>
        {
            foreach (NodeProcess node in cluster.Nodes.OrderBy(node => node != coordinator))
            {
                await StatusAsync(node, status => $"{status["state"]}" == "running");
                node.Process.Signal("TERM");
                (await node.Process.EndAsync()).Expect();
                await node.Start().MembersAsync(3);
            }
        },
        LongStudy);

    [Fact(Explicit = true)]
    [Trait("Needs", "time")]
    public Task Study_CoordinatorsNodePartitioned_GoesOnAndTheClusterHeals() => SurvivesAsync(
        async coordinator =>
        {
            cluster.CutOff = coordinator;
            // Until it is struck off, the coordinator works on with its own node's worker.
            await GoesOnAsync(without: coordinator, after: Other(coordinator).MembersAsync(2));
            cluster.CutOff = null;
            await cluster.WholeAsync();
        },
        LongStudy);

    [Fact(Explicit = true)]
    [Trait("Needs", "time")]
    public Task Campaign_OrderedAboutAndKilled_GivesALocalRunsComparison() => SurvivesAsync(
        async own =>
        {
            foreach ((string[] command, string state) in ((string[], string)[])
                [(["pause", id], "paused"), (["resume", id], "running"), (["cancel", id], "cancelled"),
                    (["submit", "study.yaml"], "running")])
            {
                await cluster.AskAsync(command);
                await StatusAsync(own, status => status["studies"]!.AsArray().Append(status)
                    .All(each => $"{each!["state"]}" is var now && (now == state || now == "finished")));
            }
            (own = await cluster.CoordinatorAsync(id)).Process.Kill();
            await GoesOnAsync(without: own);
            await RestartAllAsync();
        },
        StudyTexts.Campaign(seeds: 8, generations: 50),
        "comparison.csv",
        follow: false);

    [Fact(Explicit = true)]
    [Trait("Needs", "time")]
    public async Task Capacity_CoordinatorsNodeKilled_GivesALocalRunsFiles()
    {
        cluster.Scratch.Write("study.yaml", StudyTexts.Capacity(200_000));
        ToolResult local = (await Tool.RunAsync(cluster.Scratch.Folder, "capacity", "study.yaml", "--out", "here")).Expect();
        await cluster.StartAsync(3);
        id = await cluster.AskAsync("submit", "study.yaml", "--capacity");
        Task<string> following = cluster.AskAsync("capacity", "study.yaml", "--out", "there");
        NodeProcess coordinator = await cluster.CoordinatorAsync(id);
        await StatusAsync(coordinator, status => (double)status["fraction"]! > 0.2);

        coordinator.Process.Kill();

        Assert.Equal(local.Output.Trim(), await following);
        Assert.All((string[])["capacity.json", "capacity.csv", "report.html"], name =>
            Assert.Equal(Bytes($"here/{name}"), Bytes($"there/{name}")));
        JsonNode run = JsonNode.Parse(Bytes("there/run.json"))!;
        Assert.True((bool)run["resumed"]! && run["batches_by_node"]!.AsObject().Count > 1, $"{run}");

        byte[] Bytes(string file) => File.ReadAllBytes(cluster.Scratch[file]);
    }

    private static async Task<byte[]> RunLocallyAsync(string study, string file)
    {
        using Scratch scratch = new();
        (await Tool.RunAsync(scratch.Folder, "run", scratch.Write("study.yaml", study), "--out", "out")).Expect();
        return await File.ReadAllBytesAsync(scratch[$"out/{file}"]);
    }

    /// <summary>A client that follows the study must ride out the fault too.</summary>
    private async Task SurvivesAsync(
        Func<NodeProcess, Task> fault, string? study = null, string file = "result.json", bool follow = true)
    {
        byte[] expected = await LocalResults.GetOrAdd(study ??= Study, text => RunLocallyAsync(text, file));
        cluster.Scratch.Write("study.yaml", study);
        await cluster.StartAsync(3);
        Task<string>? following = follow ? cluster.AskAsync("run", "study.yaml", "--out", "out") : null;
        id = follow ? Engine.Study.Load(cluster.Scratch["study.yaml"]).Id : await cluster.AskAsync("submit", "study.yaml");
        NodeProcess coordinator = await cluster.CoordinatorAsync(id);
        await Task.WhenAll(cluster.Nodes.Select(node => node.HasWorkedAsync()));
        JsonNode before = await StatusAsync(coordinator, status => (long)status["evaluations"]! > 0);
        Assert.InRange((double)before["fraction"]!, 0, 0.7);

        await fault(coordinator);

        await (following ?? cluster.AskAsync("results", id, "--wait", "--out", "out"));
        Assert.Equal(expected, await File.ReadAllBytesAsync(cluster.Scratch[$"out/{file}"]));
        JsonNode run = JsonNode.Parse(await File.ReadAllTextAsync(cluster.Scratch["out/run.json"]))!;
        Assert.True(run["batches_by_node"]!.AsObject().Count > 1, "One node did all the work.");
    }

    private async Task RestartAllAsync()
    {
        cluster.Nodes.ForEach(node => node.Process.Kill());
        cluster.Nodes.ForEach(node => node.Start());
        await GoesOnAsync();
    }

    /// <summary>Waits for more candidates than could have been under way, and reports how long that took.</summary>
    private async Task GoesOnAsync(NodeProcess? without = null, Task? after = null)
    {
        Stopwatch stalled = Stopwatch.StartNew();
        await (after ?? Task.CompletedTask);
        NodeProcess witness = Other(without);
        JsonNode before = await StatusAsync(witness, _ => true);
        Assert.False($"{before["state"]}" == "finished", "The study was too short to meet the fault.");
        await StatusAsync(witness, status => (long)status["evaluations"]! > (long)before["evaluations"]! + 300
            || $"{status["state"]}" == "finished");
        TestContext.Current.TestOutputHelper?.WriteLine($"Work went on after {stalled.Elapsed.TotalSeconds:0.0} s.");
    }

    private NodeProcess Other(NodeProcess? than) => cluster.Nodes.First(node => node != than);

    private Task<JsonNode> StatusAsync(NodeProcess node, Func<JsonNode, bool> accept) =>
        node.UntilAsync($"/studies/{id}", accept);
}
