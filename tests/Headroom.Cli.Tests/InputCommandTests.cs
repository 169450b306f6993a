using Headroom.Testing;

namespace Headroom.Cli.Tests;

/// <summary>init, check and reduce.</summary>
public sealed class InputCommandTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task Init_WritesAStudyThatChecksWithoutWarnings()
    {
        Assert.Equal(0, (await Run("init")).Code);
        ToolResult check = await Run("check", "study.yaml");

        Assert.Equal((0, ""), (check.Code, check.Errors));
        Assert.Contains("8,760 rows", check.Output);
        Assert.StartsWith("# yaml-language-server: $schema=study.schema.json", Read("study.yaml"));
        Assert.Contains("\"objectives\"", Read("study.schema.json"));
    }

    [Fact]
    public async Task Init_KeepsAnEditedStudy()
    {
        scratch.Write("study.yaml", "mine");
        ToolResult init = await Run("init");

        Assert.Equal((2, "mine"), (init.Code, Read("study.yaml")));
        Assert.Contains("--force", init.Errors);
        Assert.Single(Directory.GetFiles(scratch.Folder));
    }

    [Fact]
    public async Task Init_BringsTheDataOfEveryStudyOfACampaign()
    {
        await Run("init", "bilevel-hosting", "--out", "paper");

        Assert.Contains("6 studies", (await Run("check", "paper/bilevel-hosting.yaml")).Output);
    }

    [Fact]
    public async Task Check_ListsEveryFaultWithItsLine()
    {
        scratch.Write("s.yaml", "network: ieee33\nlimts: {}\nsops: {branches: [99], max_kva: 5}\nobjectives: [loss]\n");
        ToolResult check = await Run("check", "s.yaml");

        Assert.Equal((2, ""), (check.Code, check.Output));
        Assert.Equal(
            ["error: s.yaml, line 2", "error: s.yaml, line 3", "error: s.yaml, line 4"],
            check.Errors.Trim().Split('\n').Select(line => line[..21]));
    }

    [Fact]
    public async Task Check_TellsNetworksFromSeries()
    {
        scratch.Write("loads.csv", "Time;Feeder MW\n01.06.2025 00:00;4,5\n01.06.2025 01:00;5,5\n");

        Assert.Contains("202.677 kW of loss", (await Run("check", "ieee33")).Output);
        Assert.Contains("Feeder MW: 4.5 to 5.5, mean 5", (await Run("check", "loads.csv")).Output);
    }

    [Fact]
    public async Task Reduce_PrintsTheKeptRowsAsATable()
    {
        scratch.Write("t.csv", "weight,load\n.1,0\n.2,1\n.4,3\n.3,10\n");

        Assert.Equal(new ToolResult(0, "weight,load\n0.7,3\n0.3,10\n", ""), await Run("reduce", "t.csv", "--count", "2"));
        Assert.Equal(2, (await Run("reduce", "t.csv", "--count", "0")).Code);
    }

    private Task<ToolResult> Run(params string[] arguments) => Tool.RunAsync(scratch.Folder, arguments);

    private string Read(string name) => File.ReadAllText(scratch[name]);
}
