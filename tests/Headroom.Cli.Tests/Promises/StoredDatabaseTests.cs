using System.IO.Compression;
using System.Text.Json.Nodes;
using Headroom.Cli.Tests.Clusters;
using Headroom.Testing;

namespace Headroom.Cli.Tests.Promises;

/// <summary>A cluster's database as format 1 left it. Stored/README.md says what it holds.</summary>
public sealed class StoredDatabaseTests
{
    private const string Stored = "tests/Headroom.Cli.Tests/Promises/Stored";
    private const string Finished = "s9f68fa066dc55d59a95f06ad", Paused = "saf914760de8b5ca2d56db2cf";
    private const string Running = "sc0e582651916d295aa972b0a", Campaign = "c67acc487035aad4c56dcf8cd";

    [Fact]
    public async Task Node_OnAReleasedDatabase_KeepsWhatIsFinishedAndFinishesTheRest()
    {
        using TestCluster cluster = new();
        Scratch scratch = cluster.Scratch;
        cluster.Database.Restore(Checkout.Path($"{Stored}/postgres-format-1.dump"));
        ZipFile.ExtractToDirectory(Checkout.Path($"{Stored}/folders-format-1.zip"), scratch["released"]);

        await cluster.StartAsync(nodes: 1);

        // What was running goes on with no order from anyone.
        await EndsAsync(Running, storedGeneration: 10, lastGeneration: 24);
        await EndsAsync($"{Campaign}-3", storedGeneration: 8, lastGeneration: 12);
        await EndsAsync(Campaign, storedGeneration: 0, lastGeneration: 0);
        JsonNode paused = await cluster.Nodes[0].UntilAsync($"/studies/{Paused}", _ => true);
        Assert.Equal(("paused", 10), ($"{paused["state"]}", (int)paused["generation"]!));
        await cluster.AskAsync("resume", Paused);
        await EndsAsync(Paused, storedGeneration: 10, lastGeneration: 24);

        Assert.Equal(Finished, await cluster.AskAsync("submit", "released/finished.yaml"));
        foreach (string id in (string[])[Finished, Running, Paused, Campaign])
            await cluster.AskAsync("results", id, "--out", id);
        Assert.All(
            Directory.GetFiles(scratch["released/finished"]),
            file => Assert.Equal(File.ReadAllText(file), File.ReadAllText(scratch[$"{Finished}/{Path.GetFileName(file)}"])));
        Assert.All((string[])[Running, Paused], id => Assert.True((bool)Recommended(scratch[id])["metrics"]!["feasible"]!));

        // The first row comes from the last checkpoint of a study that had finished, and its result.json from the release.
        JsonArray rows = ResultValues.Read(scratch[$"{Campaign}/comparison.csv"]).AsArray();
        Assert.Equal(8, rows.Count);
        Assert.All(rows, row => Assert.Empty(
            ResultValues.Differences("metrics", Recommended(scratch[$"{Campaign}/{row!["folder"]}"])["metrics"], row, 1e-9)));

        async Task EndsAsync(string id, int storedGeneration, int lastGeneration)
        {
            JsonNode end = await cluster.Nodes[0].UntilAsync($"/studies/{id}", status =>
            {
                Assert.InRange((int)status["generation"]!, storedGeneration, lastGeneration);
                return $"{status["state"]}" != "running";
            });
            Assert.True($"{end["state"]}" == "finished" && (bool)end["resumed"]!, $"{end}");
            Assert.Equal(lastGeneration, (int)end["generation"]!);
        }
    }

    private static JsonNode Recommended(string folder)
    {
        JsonNode result = ResultValues.Read(Path.Combine(folder, "result.json"));
        return result["plans"]![(int)result["recommended"]!]!;
    }
}
