using System.Text.Json.Nodes;
using Headroom.Cluster.Storage;
using Headroom.Testing;

namespace Headroom.Cli.Tests.Clusters;

/// <summary>Real nodes that differ in workers and memory.</summary>
public sealed class SizeTests : IDisposable
{
    private const long SmallHeap = 256 << 20;
    private const int Buses = 5000;

    private readonly TestCluster cluster = new();

    public void Dispose() => cluster.Dispose();

    [Fact(Explicit = true)]
    [Trait("Needs", "time")]
    public async Task Campaign_OnNodesOfOneAndEightWorkers_GoesWhereWorkersAreFree()
    {
        (NodeProcess small, NodeProcess large) = (cluster.Add(), cluster.Add());
        large.Workers = 8;
        await StartAsync();

        JsonNode batches = (await RunAsync(StudyTexts.Campaign(seeds: 12, generations: 6, population: 8)))["batches_by_node"]!;

        Assert.InRange((long)batches[large.Address]!, 2 * (long)batches[small.Address]!, long.MaxValue);
    }

    /// <summary>A worker holds about 150 MB for 400 scenarios of this network, and 1 GB for 2,800.</summary>
    [Fact(Explicit = true)]
    [Trait("Needs", "time")]
    public async Task Studies_OnNodesOfLittleMemory_TakeTurnsOrWaitForALargerNode()
    {
        WriteNetwork();
        foreach (NodeProcess node in (NodeProcess[])[cluster.Add(), cluster.Add()])
            (node.Workers, node.HeapBytes) = (2, SmallHeap);
        await StartAsync();

        await RunAsync(Study(scenarios: 400) + $"campaign: {{search.seed: [{string.Join(", ", Enumerable.Range(1, 12))}]}}\n");
        Assert.Equal(12, Directory.GetFiles(cluster.Scratch["out"], "result.json", SearchOption.AllDirectories).Length);

        string id = await cluster.AskAsync("submit", cluster.Scratch.Write("large.yaml", Study(scenarios: 2800)));
        JsonNode failed = await cluster.Nodes[0].UntilAsync($"/studies/{id}", status => $"{status["state"]}" != "running");
        Assert.Matches("ran out of memory on 127.*Add a node with more than 256 MB", $"{failed["error"]}");

        NodeProcess roomy = cluster.Add().Start();
        await cluster.WholeAsync();
        await cluster.AskAsync("retry", id);
        await cluster.AskAsync("results", id, "--wait", "--out", "out", "--fresh");
        Assert.Equal(roomy.Address, Assert.Single(Run()["batches_by_node"]!.AsObject()).Key);
    }

    [Fact(Explicit = true)]
    [Trait("Needs", "time")]
    public async Task Campaign_OfAThousandStudies_TakesUnder100KbEachAndDeleteGivesTheRoomBack()
    {
        const int Studies = 1000;
        cluster.Add().Workers = 2;
        await StartAsync();
        long empty = await BytesAsync();

        string id = $"{(await RunAsync(StudyTexts.Campaign(Studies, generations: 1, population: 4)))["id"]}";
        long full = await BytesAsync();
        await cluster.AskAsync("delete", id);
        long left = await BytesAsync();

        TestContext.Current.TestOutputHelper?.WriteLine(
            $"{(full - empty) / Studies / 1000.0:0} kB a study, and {(left - empty) / Studies / 1000.0:0.0} kB after delete.");
        Assert.Equal(Studies, Directory.GetFiles(cluster.Scratch["out"], "result.json", SearchOption.AllDirectories).Length);
        Assert.InRange(full - empty, 0, 100_000 * Studies);
        Assert.InRange(left - empty, 0, (full - empty) / 10);

        async Task<long> BytesAsync()
        {
            using Database database = Database.At(cluster.Database.ConnectionString);
            return (await database.QueryAsync(
                $"SELECT pg_database_size(current_database())", row => row.GetInt64(0),
                TestContext.Current.CancellationToken))[0];
        }
    }

    private static string Study(int scenarios) => $$$"""
        network: net
        switching: none
        scenarios: {sample: {count: {{{scenarios}}}, load_spread: 0.1}, reduce: {count: {{{scenarios}}} }}
        generators:
          - {name: dg, buses: [3000, 4800], max_kw: 1000}
        objectives: [hosting_kw]
        search: {population: 4, generations: 1}

        """;

    /// <summary>One feeder, as a binary tree.</summary>
    private void WriteNetwork()
    {
        int[] buses = [.. Enumerable.Range(2, Buses - 1)];
        cluster.Scratch.Write(
            "net/buses.csv",
            $"bus,kv,p_kw,q_kvar,source_pu\n1,20,0,0,1\n{string.Concat(buses.Select(bus => $"{bus},20,1,0.2,\n"))}");
        cluster.Scratch.Write(
            "net/branches.csv",
            "branch,from,to,r_ohm,x_ohm,state\n"
            + string.Concat(buses.Select(bus => $"{bus},{(bus + 1) / 2},{bus},0.04,0.04,closed\n")));
    }

    private Task StartAsync()
    {
        cluster.Nodes.ForEach(node => node.Start());
        return cluster.WholeAsync();
    }

    private async Task<JsonNode> RunAsync(string study)
    {
        await cluster.AskAsync("run", cluster.Scratch.Write("study.yaml", study), "--out", "out");
        return Run();
    }

    private JsonNode Run() => JsonNode.Parse(File.ReadAllText(cluster.Scratch["out/run.json"]))!;
}
