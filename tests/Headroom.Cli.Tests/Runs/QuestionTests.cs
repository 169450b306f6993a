using System.Text.Json.Nodes;
using Headroom.Cli.Tests.Clusters;
using Headroom.Testing;

namespace Headroom.Cli.Tests.Runs;

/// <summary>capacity and evaluate, of campaigns and on a server.</summary>
public sealed class QuestionTests : IDisposable
{
    private const string Study = "network: ieee33\nobjectives: [loss_kw]\nlimits: {voltage_pu: [0.92, 1.05]}\n";
    private const string Growth = Study + "campaign: {scenarios.table: [low.csv, high.csv]}\n";

    private readonly Scratch scratch = new();

    public QuestionTests()
    {
        scratch.Write("low.csv", "weight,load\n1,0.3\n1,0.5\n");
        scratch.Write("high.csv", "weight,load\n1,0.6\n1,1\n");
        scratch.Write("growth.yaml", Growth);
        scratch.Write("high.yaml", Study + "scenarios: {table: high.csv}\n");
        scratch.Write("plan.json", StudyTexts.BarePlan);
    }

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task Campaign_EvaluatedOrMapped_HasEachStudysOwnFilesAndARowForIt()
    {
        await RunAsync("evaluate high.yaml plan.json --out one", 3);
        await RunAsync("capacity high.yaml --out map");

        ToolResult evaluated = await RunAsync("evaluate growth.yaml plan.json");
        ToolResult mapped = await RunAsync("capacity growth.yaml --csv");

        Assert.Equal(Text("one/operation.csv"), Text("results/growth-plan/002-high.csv/operation.csv"));
        Assert.Equal(["feasible", "true", "false"], Column(Text("results/growth-plan/comparison.csv"), 2));
        Assert.Matches(@"002-high.csv +no ", evaluated.Output);
        Assert.Equal(Text("map/capacity.csv"), Text("results/growth-capacity/002-high.csv/capacity.csv"));
        Assert.Equal(Text("results/growth-capacity/comparison.csv"), mapped.Output);
        Assert.Equal(Column(Text("map/capacity.csv"), 1).Skip(1).MinBy(double.Parse), Column(mapped.Output, 3)[2]);

        // Another campaign needs --fresh, which leaves none of the first one's files.
        scratch.Write("growth.yaml", Growth.Replace("low.csv, high.csv", "high.csv"));
        Assert.Contains("growth.yaml has changed", (await RunAsync("capacity growth.yaml", 2)).Errors);
        Assert.Matches("001-high.csv +A single new generator can be", (await RunAsync("capacity growth.yaml --fresh")).Output);
        Assert.Single(Directory.GetDirectories(scratch["results/growth-capacity"]));
    }

    [Fact]
    public async Task Campaign_OneStudyCannotBeAsked_IsRefusedByThatStudysName()
    {
        scratch.Write("cut/buses.csv", "bus,kv,p_kw,q_kvar,source_pu\n1,10,0,0,1\n2,10,1,0,\n3,10,1,0,\n");
        scratch.Write(
            "cut/branches.csv", "branch,from,to,r_ohm,x_ohm,state\n1,1,2,1,0,closed\n2,2,3,1,0,open\n3,1,3,1,0,open\n");
        scratch.Write("feeders.yaml", Study + "campaign: {network: [ieee33, cut]}\n");
        scratch.Write("plan.json", """{"open": ["7", "9", "14", "32", "37"]}""");

        Assert.Matches(@"cut off.*\(with network: cut\)", (await RunAsync("capacity feeders.yaml", 2)).Errors);
        Assert.Matches(@"plan.json.*'37'.*\(with network: cut\)", (await RunAsync("evaluate feeders.yaml plan.json", 2)).Errors);
        Assert.Contains("--csv", (await RunAsync("capacity growth.yaml --json", 2)).Errors);
    }

    [Fact]
    public async Task Server_AskedWhatCanBeAskedLocally_GivesTheSameOutputAndFiles()
    {
        using NodeProcess node = new(scratch.Folder, scratch["node.db"]);
        await node.Start().MembersAsync(1);
        await RunAsync("convert taiwan83 net");
        scratch.Write("collapse.csv", "weight,load\n1,30\n");
        scratch.Write("collapse.yaml", Study + "scenarios: {table: collapse.csv}\n");

        foreach ((int index, string command) in ((string[])["capacity high.yaml", "capacity ./net/ --controls on --json",
            "capacity growth.yaml --csv", "evaluate growth.yaml plan.json"]).Index())
        {
            ToolResult here = await RunAsync($"{command} --out here{index}");
            ToolResult there = await RunAsync($"{command} --out there{index} --server {node.Url}");
            Assert.Equal(here.Output, there.Output.Replace($"there{index}", $"here{index}"));
            Assert.Equal(Files($"here{index}"), Files($"there{index}"));
        }
        Assert.Equal((await RunAsync("capacity ieee33")).Output, (await RunAsync($"capacity ieee33 --server {node.Url}")).Output);
        string cause = (await RunAsync("capacity collapse.yaml", 3)).Errors.Split("error: ")[1];
        Assert.EndsWith(cause, (await RunAsync($"capacity collapse.yaml --server {node.Url}", 3)).Errors);

        string id = (await RunAsync($"submit high.yaml --capacity --server {node.Url}")).Output.Trim();
        Assert.Equal(id, $"{JsonNode.Parse(Text("there0/run.json"))!["id"]}");
        Assert.StartsWith("A single new generator", (await RunAsync($"results {id} --out later --server {node.Url}")).Output);
        Assert.Equal(Files("here0"), Files("later"));
    }

    private static string[] Column(string csv, int index) => [.. csv.TrimEnd().Split('\n').Select(row => row.Split(',')[index])];

    private string Text(string name) => File.ReadAllText(scratch[name]);

    private Dictionary<string, string> Files(string folder) => Directory
        .GetFiles(scratch[folder], "*", SearchOption.AllDirectories)
        .Where(path => Path.GetFileName(path) != "run.json" && !path.Contains("journal.db"))
        .ToDictionary(path => Path.GetRelativePath(scratch[folder], path), File.ReadAllText);

    private async Task<ToolResult> RunAsync(string command, int code = 0) =>
        (await Tool.RunAsync(scratch.Folder, command.Split(' '), NodeProcess.WithToken)).Expect(code);
}
