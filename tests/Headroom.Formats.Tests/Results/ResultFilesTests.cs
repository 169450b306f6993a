using System.Text;
using System.Text.Json.Nodes;
using Headroom.Formats.Inputs;
using Headroom.Formats.Plans;
using Headroom.Formats.Results;
using Headroom.Formats.Tests.Studies;
using Headroom.Grid.Limits;
using Headroom.Model.Assets;
using Headroom.Model.Metrics;
using Headroom.Model.Plans;
using Headroom.Model.Results;
using Headroom.Model.Scenarios;
using Headroom.Model.Studies;
using Headroom.Testing;
using static Headroom.Testing.TestAssets;

namespace Headroom.Formats.Tests.Results;

public sealed class ResultFilesTests
{
    private static readonly string Stored = Checkout.Path("tests/Headroom.Formats.Tests/Results/result-format-1.json");

    /// <summary>Awkward names, two lines in parallel, and a device of every kind.</summary>
    private static readonly Study Study = StudyText.One(
        """
        name: <script>
        network: net
        scenarios: {series: day.csv}
        limits: {current_a: 200}
        switching: per-scenario
        generators: [{name: "=pv", profile: pv, max_kw: 900}]
        sops: {max_kva: 500}
        capacitors: {max_kvar: 300}
        tap_changer: {min_pu: 0.9, max_pu: 1.1, step_pu: 0.01}
        demand_response: {buses: [Süd 7], max_fraction: 0.2}
        objectives: [hosting_kw]
        """,
        ("net/buses.csv", "bus,kv,p_kw,q_kvar,source_pu\ns,10,0,0,1\n=1+1,10,5,0,\nSüd 7,10,5,0,\n"),
        ("net/branches.csv", "branch,from,to,r_ohm,x_ohm,state\np,s,=1+1,1,0,closed\nq,s,=1+1,3,0,closed\n"
            + "r,s,Süd 7,1,0,closed\n\"a,b\",=1+1,Süd 7,1,0,open\n"));

    private static readonly Plan Plan = new([2], [Generator(0, 1, 2500.0 / 3), Sop(2, 200), Bank(2, 300)]);

    private static readonly StudyResult Result = new(
        Study,
        Operated(Plan.Bare(Study.Network), 0, 1),
        [
            Operated(Plan, 2500.0 / 3, 0) with
            {
                Limits = [new(LimitKind.Current, 1, 0, 198, 200, -0.01)], WorstScenarios = [70, 3],
            },
        ],
        0)
    {
        OperatingRule = "least loss",
        Notes = ["A note."],
    };

    private static readonly OperationRow Solved = new(0, 0.5, Solved: true, WithinLimits: true)
    {
        LossKw = 1.23456,
        ImportKw = -7,
        VminPu = 0.99,
        VmaxPu = 1.01,
        MaxLoadingPercent = 99,
        Open = [2],
        SetPoints = [.. ((double[][])[[625, -1e-9], [-10, 1, 9.5, 2], [300], [1.02], [0.1]])
            .Select(values => (default(Unit), values))],
    };

    [Fact]
    public void ResultJson_KeepsEveryFieldOfTheStoredSample()
    {
        JsonNode written = JsonNode.Parse(Text(Result, "result.json"))!;

        Assert.All(
            JsonNode.Parse(File.ReadAllText(Stored))!.AsObject(),
            field => Assert.True(JsonNode.DeepEquals(field.Value, written[field.Key]), field.Key));
    }

    [Fact]
    public void ResultJson_TheStoredSampleGivesItsPlanBackExactly() =>
        Assert.Equal(Plan, PlanReader.Read(new DiskFiles(""), Stored, Study).Plan);

    [Fact]
    public void OperationCsv_HasEveryDeviceAndLeavesAnUnsolvedScenarioEmpty() => Assert.Equal(
        """
        scenario,weight,loss_kw,import_kw,vmin_pu,vmax_pu,max_loading_percent,within_limits,open,'=pv@=1+1.p_kw,'=pv@=1+1.q_kvar,"sop@a,b.p_from_kw","sop@a,b.q_from_kvar","sop@a,b.p_to_kw","sop@a,b.q_to_kvar",capacitor@Süd 7.kvar,source@s.pu,shed@Süd 7.fraction,time
        1,0.5,1.2346,-7.0000,0.990000,1.010000,99.0000,true,a%2Cb,625.0000,0.0000,-10.0000,1.0000,9.5000,2.0000,300.000000,1.02000000,0.1000000000,2025-06-02T11:00:00
        2,0.5,,,,,,false,,,,,,,,,,,2025-06-02T12:00:00

        """,
        Text(Result, "operation.csv"));

    [Theory]
    [InlineData(100_000, 100)]
    [InlineData(100_001, 2)]
    public void OperationCsv_OfAHugeSetHasOnlyTheWorst(long count, int rows)
    {
        StudyResult sampled =
            Result with { Study = Study with { Scenarios = Study.Scenarios with { Sample = new Sampling(count, 0.1, 1) } } };
        IEnumerable<OperationRow> first = OperationCsv.Listed(sampled).Take(100).Select(at => Solved with { Scenario = at });

        string[] lines = Text(OperationCsv.Of(sampled.Study, sampled.RecommendedPlan.Plan, first)).Trim().Split('\n');

        Assert.Equal(rows, lines.Length - 1);
        Assert.StartsWith(rows == 2 ? "4," : "1,", lines[1]);
        Assert.EndsWith(",row,time", lines[0]);
        Assert.All(lines.Skip(1), line => Assert.Matches(",(1,2025-06-02T11|2,2025-06-02T12):00:00$", line));
    }

    [Fact]
    public void FrontCsv_ListsMetricsAndWhatIsBuilt() => Assert.Equal(
        "plan,recommended,feasible,hosting_kw,loss_kw,open,generators,sops,capacitors\n"
        + "0,true,true,833.3333333333334,1.5,a%2Cb,'=pv@=1+1=833.333,a%2Cb=200,Süd%207=300\n",
        Text(Result, "front.csv"));

    [Fact]
    public void SpreadCsv_SharesCurrentAmongParallelLinesAndKeepsNamesText()
    {
        string[] loadings = Text(Result, "loadings.csv").Split('\n');

        Assert.StartsWith("p,s,'=1+1,200,15.000,30.000,37.500,", loadings[1]);
        Assert.EndsWith(",10.000,20.000,25.000", loadings[2]);
        Assert.Equal(
            ["'=1+1,0.970000,0.980000,0.990000,0.970000,0.980000,0.990000", "Süd 7,,,,,,"], Text(Result, "voltages.csv")
                .Split('\n')[2..4]);
    }

    [Fact]
    public void ResultFolder_AFullDiskLeavesTheOldFilesAndNothingElse()
    {
        using Scratch scratch = new();
        ResultFolder.Write(scratch.Folder, [new("a", stream => stream.Write("old"u8))]);
        ResultFile[] files =
            [new("a", stream => stream.Write("new"u8)), new("b", _ => throw new IOException("No space left on device"))];

        Assert.Contains("No space left", Assert.Throws<InputException>(() => ResultFolder.Write(scratch.Folder, files)).Message);
        Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFiles(scratch.Folder))));
    }

    internal static string Text(ResultFile file)
    {
        using MemoryStream stream = new();
        file.Write(stream);
        return Encoding.UTF8.GetString(stream.ToArray());
    }

    private static string Text(StudyResult result, string name)
    {
        ResultFile operation =
            OperationCsv.Of(result.Study, result.RecommendedPlan.Plan, [Solved, new(1, 0.5, Solved: false, WithinLimits: false)]);
        return Text(ResultFiles.Of(result, operation).Single(file => file.Name == name));
    }

    private static PlanResult Operated(Plan plan, double hostingKw, double violation) =>
        new(plan, new PlanMetrics(new() { [Metric.HostingKw] = hostingKw, [Metric.LossKw] = 1.5 }, violation))
        {
            VoltagesPu = [new(1, 1, 1), new(0.97, 0.98, 0.99), null],
            CurrentsA = [new(40, 80, 100), new(1, 2, 3), new(0, 0, 0)],
        };
}
