using System.Text.Json;
using Headroom.Testing;

namespace Headroom.Cli.Tests;

/// <summary>flow, convert and capacity. The network f is a source at 10 kV, and 1 ohm to bus 2.</summary>
public sealed class NetworkCommandTests : IDisposable
{
    private const string Study = "network: f\nlimits: {voltage_pu: [0.95, 1.05]}\nobjectives: [loss_kw]\n";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task Flow_JsonHasTheFiguresOfTheGivenOpenSet()
    {
        JsonElement flow = await JsonAsync("flow", "ieee33", "--open", "7,9,14,32,line:37", "--json");

        Assert.Equal(139.551, flow.GetProperty("loss_kw").GetDouble(), 0.001);
        Assert.Equal(3715 + 139.551, flow.GetProperty("import_kw").GetDouble(), 0.001);
        Assert.Equal(0.93782, flow.GetProperty("vmin_pu").GetDouble(), 1e-5);
        Assert.Equal(("32", 1.0), (flow.GetProperty("vmin_bus").GetString(), flow.GetProperty("vmax_pu").GetDouble()));
        Assert.Equal(33, flow.GetProperty("buses").GetArrayLength());
    }

    [Fact]
    public async Task Flow_ScalesTheLoadAndGivesEachParallelLineItsCurrent()
    {
        WriteNetwork(loadKw: 6000, "a,1,2,1.5,0,closed\nb,1,2,3,0,closed");
        string table = (await RunAsync("flow", "f", "--load", "1,5", "--details")).Expect().Output;

        Assert.Matches(@"loss +1000\.000 +kW", table);
        Assert.Matches(@"a +1 +2 +closed +384\.90\nb +1 +2 +closed +192\.45", table);
    }

    /// <summary>By pandapower.</summary>
    [Fact]
    public async Task Flow_SolvesALoopAsItStands()
    {
        JsonElement flow = await JsonAsync("flow", "ieee33", "--open", "33,34,35,36", "--json");

        Assert.Equal(167.938, flow.GetProperty("loss_kw").GetDouble(), 0.001);
        Assert.Equal(0.92377, flow.GetProperty("vmin_pu").GetDouble(), 1e-5);
        Assert.Contains("solved as it stands", $"{flow.GetProperty("warnings")}");
    }

    /// <summary>3 MW fall to 0.9 pu on one phase, and on three to V (1 - V) = 0.03.</summary>
    [Fact]
    public async Task Flow_Balanced_SpreadsALoadOverThePhases_AndSaysWhatThatHides()
    {
        WriteNetwork(loadKw: 0);
        scratch.Write("f/network_format.csv", "format,phases\n2,3");
        scratch.Write("f/loads.csv", "bus,p_kw,q_kvar,legs\n2,3000,0,1");
        JsonElement flow = await JsonAsync("flow", "f", "--balanced", "--json");

        Assert.Equal(0.5 + Math.Sqrt(0.22), flow.GetProperty("vmin_pu").GetDouble(), 1e-7);
        Assert.Contains("the phases have 0.900 to 1.000 pu", $"{flow.GetProperty("warnings")}");
        Assert.Contains("phases: balanced", (await RunAsync("reconfigure", "f", "--method", "exact")).Expect(2).Errors);
    }

    [Theory]
    [InlineData("33,34,35,36,37,17", "cut off buses with load or generation: 18")]
    [InlineData("33,34,35,36,377", "there is no branch '377'. The nearest known one is '37'")]
    public async Task Flow_RefusesAnOpenSetThatCutsOffLoadOrIsUnknown(string open, string named) =>
        Assert.Contains(named, (await RunAsync("flow", "ieee33", "--open", open)).Expect(2).Errors);

    [Theory]
    [InlineData("flow", 30_000, false)]
    [InlineData("flow", 1_000_000, true)]
    [InlineData("capacity", 30_000, false)]
    public async Task NoSolution_ExitsWith3AndNamesTheWeakestBus(string command, double loadKw, bool absurd)
    {
        WriteNetwork(loadKw);
        ToolResult result = (await RunAsync(command, "f", "--json")).Expect(3);

        Assert.Contains("scenario", result.Errors);
        Assert.Contains("weakest bus is '2'", result.Errors);
        Assert.Equal(absurd, result.Errors.Contains("Check the units"));
        Assert.Empty(result.Output);
    }

    [Fact]
    public async Task Convert_ReplacesAnotherNetworkOnlyWhenForcedAndThenWholly()
    {
        WriteNetwork(loadKw: 1);
        scratch.Write("f/generators.csv", "bus,p_kw\n2,500");

        Assert.Contains("--force", (await RunAsync("convert", "ieee33", "f")).Expect(2).Errors);
        (await RunAsync("convert", "ieee33", "f", "--force")).Expect();
        Assert.Equal(202.677, (await JsonAsync("flow", "f", "--json")).GetProperty("loss_kw").GetDouble(), 0.001);
    }

    [Fact]
    public async Task Capacity_OfAStudyNamesWhatBindsAndWhatIsAlreadyBroken()
    {
        WriteNetwork(loadKw: 6000);
        scratch.Write("levels.csv", "weight,load\n1,1\n1,0.5\n");
        scratch.Write("study.yaml", Study + "scenarios: {table: levels.csv}");
        ToolResult result = (await RunAsync("capacity", "study.yaml", "--json", "--out", "map")).Expect();
        JsonElement map = JsonElement.Parse(result.Output);

        Assert.True(JsonElement.DeepEquals(
            JsonElement.Parse("""
                [{"bus": "2", "kw": 8250, "limit": "max_voltage", "where": "2", "scenario": 2, "time": null, "label": null,
                  "x": null, "y": null, "by_limit": {"max_voltage": 8250}}]
                """),
            map.GetProperty("buses")));
        Assert.Equal("min_voltage", map.GetProperty("already_broken")[0].GetProperty("limit").GetString());
        Assert.Contains("already broken without a new unit: the lowest voltage at bus 2", result.Errors);
        Assert.Equal(result.Output, File.ReadAllText(scratch["map/capacity.json"]));
        Assert.Equal(
            "bus,kw,limit,where,scenario,time,label,x,y,flexible_kw,fault_ka,by_max_voltage_kw\n"
                + "2,8250,max_voltage,2,2,,,,,,,8250\n",
            File.ReadAllText(scratch["map/capacity.csv"]));
        Assert.True(File.Exists(scratch["map/report.html"]));
    }

    /// <summary>Equal impedances share the current evenly, so the two carry twice the weaker one's 50 A.</summary>
    [Fact]
    public async Task Capacity_NamesTheParallelLineThatBinds()
    {
        WriteNetwork(loadKw: 0);
        scratch.Write(
            "f/branches.csv", "branch,from,to,r_ohm,x_ohm,state,max_a\nstrong,1,2,2,0,closed,90\nweak,1,2,2,0,closed,50\n");

        Assert.Matches(@"\n2 +1762\.0 +current +branch weak\n", (await RunAsync("capacity", "f")).Expect().Output);
    }

    [Fact]
    public async Task Capacity_OfABareNetworkTakesTheDefaultLimits()
    {
        WriteNetwork(loadKw: 0);

        Assert.Matches(@"\n2 +11000\.0 +max_voltage +bus 2\n", (await RunAsync("capacity", "f")).Expect().Output);
    }

    private Task<ToolResult> RunAsync(params string[] arguments) => Tool.RunAsync(scratch.Folder, arguments);

    private async Task<JsonElement> JsonAsync(params string[] arguments) =>
        JsonElement.Parse((await RunAsync(arguments)).Expect().Output);

    private void WriteNetwork(double loadKw, string branches = "1,1,2,1,0,closed")
    {
        scratch.Write("f/buses.csv", $"bus,kv,p_kw,q_kvar,source_pu\n1,10,0,0,1\n2,10,{loadKw},0,\n");
        scratch.Write("f/branches.csv", $"branch,from,to,r_ohm,x_ohm,state\n{branches}\n");
    }
}
