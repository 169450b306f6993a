using System.Text.Json.Nodes;
using Headroom.Testing;

namespace Headroom.Cli.Tests;

/// <summary>The losses are the best published for each network.</summary>
public sealed class ReconfigureTests : IDisposable
{
    private const string Study = """
        network: ieee33
        generators: [{name: dg, buses: [18, 30], max_units: 1, max_kw: 1000}]
        objectives: [{loss_kw: 168, voltage_deviation: 1}]
        switching: none
        search: {method: exact, population: 10, generations: 2}

        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("ieee33", "search", 139.551)]
    [InlineData("zhang119", "search", 869.713)]
    [InlineData("mantovani136", "search", 280.193)]
    [InlineData("ieee33", "wvd", 139.551)]
    [InlineData("civanlar16", "random-exchange", 466.127)]
    public async Task Reconfigure_ReachesTheBestKnownLoss(string network, string method, double lossKw) =>
        Assert.Equal(lossKw, (double)(await Json("reconfigure", network, "--method", method))["loss_kw"]!, 0.001);

    [Fact]
    public async Task Reconfigure_Exact_ProvesThePublishedOptimum()
    {
        JsonNode result = await Json("reconfigure", "ieee33", "--method", "exact");

        Assert.Equal(["7", "9", "14", "32", "37"], result["open"]!.AsArray().Select(id => (string)id!));
        Assert.InRange((double)result["bound_kw"]!, 0.999 * 139.551, 139.552);
    }

    [Fact]
    public async Task Run_Exact_WritesItsBound()
    {
        (await Tool.RunAsync(scratch.Folder, "run", scratch.Write("study.yaml", Study), "--out", "out")).Expect();

        JsonNode result = JsonNode.Parse(File.ReadAllText(scratch["out/result.json"]))!,
            metrics = result["plans"]![0]!["metrics"]!;
        double score = (168 * (double)metrics["loss_kw"]!) + (double)metrics["voltage_deviation"]!;
        Assert.InRange((double)result["bound"]!["value"]!, 0.999 * score, score);
        Assert.Equal("proved", (string)result["bound"]!["ended"]!);
    }

    [Fact]
    public async Task Check_ExactWithSops_NamesTheKeyAndTheOtherMethods()
    {
        string study = scratch.Write("study.yaml", Study + "sops: {branches: ties, max_kva: 500}");

        Assert.Matches(
            "line 6.*sops.*nsga2, mopso, momvo or dc-hss",
            (await Tool.RunAsync(scratch.Folder, "check", study)).Expect(2).Errors);
    }

    [Theory]
    [InlineData("model.lp", "Subject to")]
    [InlineData("model.mps", "COLUMNS")]
    public async Task Model_NamesTheSwitches(string file, string section)
    {
        (await Tool.RunAsync(scratch.Folder, "model", "civanlar16", file)).Expect();

        Assert.Matches($"(?s){section}.*closed_26", File.ReadAllText(scratch[file]));
    }

    [Theory(Explicit = true)]
    [Trait("Needs", "public-data")]
    [InlineData("civanlar16", 466.128)]
    [InlineData("ieee33", 139.552)]
    [InlineData("baran69", 99.620)]
    [InlineData("taiwan83", 469.879)]
    [InlineData("zhang119", 869.714)]
    [InlineData("mantovani136", 280.194)]
    [InlineData("large/system415", 581.550)]
    [InlineData("large/reds202", 511.179)]
    [InlineData("large/reds880", 457.04)]
    [InlineData("large/reds10560", 8889)]
    public async Task Reconfigure_OnTenSeeds_ReachesTheBestKnownLoss(string network, double mostKw)
    {
        string? found = network.Contains('/') ? PublicData.Find(network) : network;
        Assert.SkipWhen(found is null, PublicData.Missing(network));
        for (int seed = 1; seed <= 10; seed++)
        {
            JsonNode result = await Json("reconfigure", found, "--seed", $"{seed}");
            TestContext.Current.TestOutputHelper!.WriteLine($"{result["loss_kw"]} kW in {result["seconds"]} s");
            Assert.InRange((double)result["loss_kw"]!, 0, mostKw);
        }
    }

    private async Task<JsonNode> Json(params string[] arguments) =>
        JsonNode.Parse((await Tool.RunAsync(scratch.Folder, [.. arguments, "--json"])).Expect().Output)!;
}
