using System.Text.Json.Nodes;
using Headroom.Formats.Results;
using Headroom.Testing;

namespace Headroom.Cli.Tests.Clusters;

/// <summary>Three nodes of the first release are replaced one by one, under running studies.</summary>
public sealed class UpgradeTests : IDisposable
{
    private readonly TestCluster cluster = new();

    public void Dispose() => cluster.Dispose();

    [Fact(Explicit = true)]
    [Trait("Needs", "release")]
    public async Task RollingUpgrade_FromTheFirstRelease_FailsNoStudyAndMixesNoBatches()
    {
        string? released = Environment.GetEnvironmentVariable("RELEASED_TOOL");
        Assert.SkipWhen(released is null, $"Set RELEASED_TOOL to the program of release {Release.First}.");
        for (int node = 0; node < 3; node++)
            cluster.Add().Command = [released];
        cluster.Nodes.ForEach(node => node.Start());
        await cluster.WholeAsync();
        (NodeProcess first, NodeProcess last) = (cluster.Nodes[0], cluster.Nodes[^1]);
        string endless = await SubmitAsync(StudyTexts.Search(generations: 100_000), last);
        string campaign = await SubmitAsync(StudyTexts.Campaign(seeds: 24, generations: 40), last);
        await Task.WhenAll(cluster.Nodes.Select(node => node.HasWorkedAsync()));

        await UpgradeAsync(first);
        JsonNode view = await first.MembersAsync(3);
        Assert.Equal(
            [Release.Name, Release.First, Release.First], view["nodes"]!.AsArray().Select(node => $"{node!["release"]}"));
        // Some of these fall to shards of the old nodes, and wait. The others finish beside them.
        string later = await SubmitAsync(StudyTexts.Campaign(seeds: 4, generations: 2), first);
        List<string> singles = [];
        for (int generations = 1; generations <= 8; generations++)
            singles.Add(await SubmitAsync(StudyTexts.Search(generations), first));
        foreach (string id in singles)
        {
            JsonNode status = await first.UntilAsync(
                $"/studies/{id}", status => $"{status["state"]}" != "running" || $"{status["stage"]}" == "waiting");
            TestContext.Current.TestOutputHelper?.WriteLine($"Beside the old nodes, {id} is {status["stage"]}.");
            if ($"{status["state"]}" != "finished")
                continue;
            await OldClientAsync("results", id, "--out", id, "--server", last.Url);
            Assert.EndsWith("</html>\n", await File.ReadAllTextAsync(cluster.Scratch[$"{id}/report.html"], Token));
        }

        // Old nodes refuse a question that is new to them, and are given no part of one. Old clients can list it.
        cluster.Scratch.Write("maps.yaml", StudyTexts.Capacity(100) + "campaign: {limits.current_a: [300, 350, 400, 450]}\n");
        string[] capacity = ["capacity", "maps.yaml", "--csv", "--server"];
        Assert.Contains(
            $"release {Release.First}",
            (await Tool.RunAsync(cluster.Scratch.Folder, [.. capacity, last.Url], NodeProcess.WithToken)).Expect(2).Errors);
        Task<ToolResult> maps = Tool.RunAsync(cluster.Scratch.Folder, [.. capacity, first.Url], NodeProcess.WithToken);
        await Wait.ForAsync(() => OldClientAsync("status", "--server", first.Url), list => list.Contains(" maps"));

        // The only new node restarts, so its studies pass to old ones, which must neither run nor fail them.
        // A pause takes a snapshot, and only for a study that has one does an old node's log give the id.
        int length = 100_000;
        string withSnapshot = await BeginOnNewNodeAsync();
        await cluster.AskAsync("pause", withSnapshot);
        await cluster.AskAsync("resume", withSnapshot);
        string[] orphans = [withSnapshot, await BeginOnNewNodeAsync()];
        await UpgradeAsync(first);
        await Wait.UntilAsync(() => cluster.Nodes.Skip(1).Any(node => node.Logs.Contains(withSnapshot)));
        foreach (string id in orphans)
            Assert.All(cluster.Nodes.Skip(1), node => Assert.DoesNotContain($"\"Study\":\"{id}\"", node.Logs));
        await UpgradeAsync(cluster.Nodes[1]);
        await UpgradeAsync(last);

        foreach (string id in (string[])[endless, .. orphans])
        {
            long evaluations = (long)(await first.UntilAsync($"/studies/{id}", _ => true))["evaluations"]!;
            await first.UntilAsync($"/studies/{id}", status => (long)status["evaluations"]! > evaluations + 300);
            await OldClientAsync("cancel", id, "--server", first.Url);
        }
        Assert.Equal([Release.First, Release.Name], await ReleasesAsync(campaign));
        foreach (string id in (string[])[later, .. singles])
            Assert.Equal([Release.Name], await ReleasesAsync(id));
        Assert.Equal(
            (await Tool.RunAsync(cluster.Scratch.Folder, "capacity", "maps.yaml", "--csv", "--out", "here")).Expect().Output,
            (await maps).Expect().Output);
        Assert.All(cluster.Nodes, node => Assert.DoesNotContain("\"State\":\"failed\"", node.Logs));

        // Reports now share their scripts, which the old release would serve without.
        await ReleasesAsync(await SubmitAsync(StudyTexts.Search(generations: 9), first));
        NodeProcess late = cluster.Add();
        late.Command = [released];
        Assert.Contains("later release", (await late.Start().Process.EndAsync()).Expect(2).Errors);

        async Task<string> OldClientAsync(params string[] command)
        {
            using Tool client = new(cluster.Scratch.Folder, [released, .. command], NodeProcess.WithToken);
            return (await client.EndAsync()).Expect().Output.Trim();
        }

        Task<string> SubmitAsync(string study, NodeProcess node) =>
            OldClientAsync("submit", cluster.Scratch.Write("study.yaml", study), "--server", node.Url);

        async Task<string> BeginOnNewNodeAsync()
        {
            while (true)
            {
                string id = await SubmitAsync(StudyTexts.Search(generations: ++length), first);
                JsonNode begun = await first.UntilAsync(
                    $"/studies/{id}", status => (int)status["generation"]! > 20 || $"{status["stage"]}" == "waiting");
                if ((int)begun["generation"]! > 20)
                    return id;
                await cluster.AskAsync("delete", id);
            }
        }

        // The old client must still read all that the new nodes say. It exits with 0 only if no study has failed.
        async Task<string[]> ReleasesAsync(string id)
        {
            await OldClientAsync("results", id, "--wait", "--out", id, "--server", first.Url);
            JsonNode run = JsonNode.Parse(await File.ReadAllTextAsync(cluster.Scratch[$"{id}/run.json"], Token))!;
            return [.. run["releases"]!.AsArray().Select(release => $"{release}")];
        }
    }

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    private async Task UpgradeAsync(NodeProcess node)
    {
        node.Process.Signal("TERM");
        (await node.Process.EndAsync()).Expect();
        node.Command = Checkout.Tool;
        node.Start();
        await cluster.WholeAsync();
    }
}
