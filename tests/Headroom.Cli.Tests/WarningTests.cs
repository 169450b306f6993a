using System.IO.Compression;
using System.Text.Json;
using Headroom.Engine;
using Headroom.Testing;

namespace Headroom.Cli.Tests;

/// <summary>What was left out reaches every output. The network has idle solar, and a regulator that waits to be asked.</summary>
public sealed class WarningTests : IDisposable
{
    private const string LeftOut = "800 kW of existing generation is left out";

    private readonly Scratch scratch = new();

    public WarningTests()
    {
        scratch.Write("net/buses.csv", "bus,kv,p_kw,q_kvar,source_pu\ns,110,0,0,1.04\na,20,0,0,\n");
        scratch.Write(
            "net/branches.csv", "branch,from,to,r_ohm,x_ohm,state,kind,tap_position\nT,s,a,0.1,2,closed,transformer,0\n");
        scratch.Write("net/tap_positions.csv", "branch,position,ratio\nT,0,1\nT,1,1.02\nT,2,1.04\nT,3,1.06\n");
        scratch.Write("net/regulators.csv", "branch,min_pu,max_pu,acts\nT,0.985,1.015,no\n");
        scratch.Write("net/generators.csv", "bus,p_kw,unscaled_p_kw\na,0,800\n");
        scratch.Write("study.yaml", "network: net\ncontrols: on\nobjectives: [loss_kw]\n");
        scratch.Write("plan.json", "{}");
    }

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task Flow_GivesItsTapsAndWarnings_WithControlsOffAndOn()
    {
        JsonElement held = JsonElement.Parse((await RunAsync("flow", "net", "--json")).Output);
        JsonElement acting = JsonElement.Parse((await RunAsync("flow", "net", "--controls", "on", "--json")).Output);

        Assert.Equal((0, 2),
            (held.GetProperty("taps").GetProperty("T").GetInt32(), acting.GetProperty("taps").GetProperty("T").GetInt32()));
        Assert.Equal(1, acting.GetProperty("vmin_pu").GetDouble(), 1e-9);
        Assert.Contains("--controls on", held.GetProperty("warnings").ToString());
        Assert.Contains(LeftOut, Assert.Single(acting.GetProperty("warnings").EnumerateArray()).GetString());
    }

    [Fact]
    public async Task Evaluation_CarriesThemIntoItsResultAndReport_AndItsTapsIntoTheOperation()
    {
        ToolResult run = await RunAsync("evaluate", "study.yaml", "plan.json", "--out", "out");
        string[][] operation = [.. File.ReadLines(scratch["out/operation.csv"]).Select(line => line.Split(','))];

        Assert.Contains(LeftOut, run.Errors);
        Assert.Contains(Result.Read(scratch["out"]).Warnings, warning => warning.Contains(LeftOut, StringComparison.Ordinal));
        Assert.Contains(LeftOut, ReportWarnings());
        Assert.Equal(("tap@T.step", "2"), (operation[0][^1], operation[1][^1]));
    }

    [Theory]
    [InlineData("net")]
    [InlineData("study.yaml")]
    public async Task Capacity_CarriesThemIntoItsJsonAndReport(string input)
    {
        await RunAsync("capacity", input, "--out", "out");

        Assert.Contains(LeftOut, JsonElement.Parse(File.ReadAllText(scratch["out/capacity.json"])).GetProperty("warnings")
            .ToString());
        Assert.Contains(LeftOut, ReportWarnings());
    }

    private async Task<ToolResult> RunAsync(params string[] arguments) =>
        (await Tool.RunAsync(scratch.Folder, arguments)).Expect();

    private string ReportWarnings()
    {
        string packed =
            File.ReadAllText(scratch["out/report.html"]).Split("<script id=\"data\" type=\"text/plain\">")[1].Split('<')[0];
        using GZipStream data = new(new MemoryStream(Convert.FromBase64String(packed)), CompressionMode.Decompress);
        return JsonSerializer.Deserialize<JsonElement>(data).GetProperty("warnings")[0].GetString()!;
    }
}
