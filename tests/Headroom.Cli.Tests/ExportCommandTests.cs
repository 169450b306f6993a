using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Headroom.Testing;

namespace Headroom.Cli.Tests;

/// <summary>export, and convert to the formats of other tools.</summary>
public sealed class ExportCommandTests : IDisposable
{
    private const string Study = """
        network: ieee33
        scenarios: {table: levels.csv}
        limits: {voltage_pu: [0.9, 1.05], risk: 0.15}
        generators: [{name: pv, profile: pv, max_kw: 5000, curtailment: 0.03}]
        objectives: [loss_kw]

        """;

    private readonly Scratch scratch = new();

    public ExportCommandTests()
    {
        scratch.Write("study.yaml", Study);
        scratch.Write("levels.csv", "weight,load,pv\n7,1,0.3\n1,0.3,1\n2,0.5,0.55\n");
        scratch.Write("plan.json", """{"generators": [{"name": "pv", "bus": "18", "kw": 2800}]}""");
    }

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("out.json", "pandapower")]
    [InlineData("new/OUT.DSS", "OpenDSS")]
    [InlineData("out.m", "MATPOWER")]
    [InlineData("out.json/", "CSV folder")]
    public async Task Convert_WritesTheFormatOfTheEnding(string target, string format)
    {
        (await RunAsync($"convert ieee33 {target}")).Expect();

        Assert.Contains(format, (await RunAsync($"check {target}")).Expect().Output);
        Assert.Equal(202.677, await LossKwAsync(target), 0.001);
    }

    [Fact]
    public async Task Convert_IntoAFolderOfSuchAName_StillWritesTables()
    {
        Directory.CreateDirectory(scratch["old.json"]);

        (await RunAsync("convert ieee33 old.json")).Expect();

        Assert.True(File.Exists(scratch["old.json/buses.csv"]));
    }

    [Fact]
    public async Task ExistingFile_IsReplacedOnlyByForce()
    {
        string plan = File.ReadAllText(scratch["plan.json"]);

        Assert.Contains("add --force", (await RunAsync("export study.yaml plan.json plan.json")).Expect(2).Errors);
        Assert.Equal(plan, File.ReadAllText(scratch["plan.json"]));
        (await RunAsync("convert ieee33 plan.json --force")).Expect();
        (await RunAsync("convert ieee33 plan.json")).Expect();
        Assert.Equal(202.677, await LossKwAsync("plan.json"), 0.001);
    }

    /// <summary>The budget holds only if the risk is spent on scenario 2, which that scenario alone cannot show.</summary>
    [Fact]
    public async Task Scenario_HasTheSetPointsOfTheEvaluation()
    {
        (await RunAsync("evaluate study.yaml plan.json --out evaluated")).Expect();
        string[][] rows = [.. File.ReadAllLines(scratch["evaluated/operation.csv"]).Select(line => line.Split(','))];
        double Cell(int scenario, string column) =>
            double.Parse(rows[scenario][Array.IndexOf(rows[0], column)], CultureInfo.InvariantCulture);

        ToolResult worst = (await RunAsync("export study.yaml evaluated/result.json worst.m --scenario worst")).Expect();
        (await RunAsync("export study.yaml plan.json second.dss --scenario 2")).Expect();
        (await RunAsync("export study.yaml plan.json third.json --scenario 3")).Expect();

        Assert.Equal(2800, Cell(2, "pv@18.p_kw"));
        Assert.InRange(Cell(3, "pv@18.p_kw"), 1000, 1539);
        Assert.Contains("In scenario 2 the plan breaks a limit", worst.Errors);
        Assert.Equal(Cell(2, "loss_kw"), await LossKwAsync("second.dss"), 0.001);
        Assert.Equal(Cell(3, "loss_kw"), await LossKwAsync("third.json"), 0.001);
    }

    /// <summary>Its outages and radius are not worked out, even where they are objectives.</summary>
    [Fact]
    public async Task Scenario_HasAFreelyCurtailedGeneratorAtTheSizeThatItsEvaluationGives()
    {
        scratch.Write(
            "study.yaml",
            Study.Replace("0.03", "1").Replace(", risk: 0.15", "").Replace("loss_kw", "unserved_kw, robustness_radius")
            + "contingencies: {branches: [5]}\nrobustness: {tolerance: {loss_kw: 30}}\ncosts: {unserved_per_kwh: 1}\n");
        scratch.Write("levels.csv", "weight,load,pv\n1,1,1\n");
        scratch.Write("plan.json", """{"generators": [{"name": "pv", "bus": "18", "kw": 5000}]}""");
        (await RunAsync("evaluate study.yaml plan.json --out evaluated")).Expect();
        double kw = (double)Json("evaluated/result.json")["plans"]![0]!["generators"]![0]!["kw"]!;

        (await RunAsync("export study.yaml plan.json map.geojson --scenario 1")).Expect();

        Assert.InRange(kw, 1000, 4900);
        Assert.Equal(kw, (double)Json("map.geojson")["features"]![17]!["properties"]!["generators_kw"]!);

        JsonNode Json(string path) => JsonNode.Parse(File.ReadAllText(scratch[path]))!;
    }

    [Theory]
    [InlineData("study.yaml plan.json out.m --scenario 0", 2, "from 1 to 3, or worst")]
    [InlineData("study.yaml plan.json out.m --scenario 4", 2, "there is no scenario '4'")]
    [InlineData("study.yaml missing.json out.m", 2, "missing.json: there is no such file")]
    [InlineData("campaign.yaml plan.json out.m", 2, "this is a campaign")]
    [InlineData("study.yaml plan.json levels.csv --force", 2, "its ending names no format")]
    [InlineData("study.yaml plan.json levels.csv/out.m", 2, "cannot be written")]
    [InlineData("heavy.yaml plan.json out.m --scenario 1", 3, "no solution in scenario 1")]
    public async Task BadInput_IsNamed_AndNothingIsWritten(string arguments, int code, string message)
    {
        scratch.Write("campaign.yaml", Study + "campaign: {search.seed: [1, 2]}\n");
        scratch.Write("heavy.yaml", Study.Replace("levels.csv", "levels.csv, load_scale: 9"));
        string[] before = Directory.GetFileSystemEntries(scratch.Folder);

        Assert.Contains(message, (await RunAsync($"export {arguments}")).Expect(code).Errors);
        Assert.Equal(before, Directory.GetFileSystemEntries(scratch.Folder));
    }

    private Task<ToolResult> RunAsync(string command) => Tool.RunAsync(scratch.Folder, command.Split(' '));

    private async Task<double> LossKwAsync(string network) =>
        JsonElement.Parse((await RunAsync($"flow {network} --json")).Expect().Output).GetProperty("loss_kw").GetDouble();
}
