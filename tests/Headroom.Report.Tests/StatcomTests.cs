using System.Text.Json.Nodes;
using Google.Protobuf;
using Headroom.Cluster.Results;
using Headroom.Formats.Inputs;
using Headroom.Formats.Plans;
using Headroom.Formats.Results;
using Headroom.Grid.Flows;
using Headroom.Grid.Limits;
using Headroom.Grid.Networks;
using Headroom.Model.Assets;
using Headroom.Model.Metrics;
using Headroom.Model.Plans;
using Headroom.Model.Results;
using Headroom.Model.Scenarios;
using Headroom.Model.Studies;
using Headroom.Operation;
using Headroom.Operation.Devices;
using Headroom.Operation.Operators;
using Headroom.Planning.Wire;
using Headroom.Planning.Workflow;
using Headroom.Report.Tests.Browsers;
using Headroom.Testing;
using static Microsoft.Playwright.Assertions;

namespace Headroom.Report.Tests;

/// <summary>A kind of asset that the product does not know, added in this one file.</summary>
internal sealed record Statcoms(Siting Siting) : Asset(Statcom, Siting), IOperable
{
    public static AssetKind Statcom { get; } =
        new("statcoms", "statcom", "STATCOM", SiteKind.Bus, new SetPointColumn("q_kvar")) { SizeUnit = "kvar" };

    public Device CreateDevice(Unit unit, OperatingModel model) => new StatcomDevice(unit);

    public override IEnumerable<string> Terms() => ["without losses"];

    /// <summary>Its one control is the reactive power that it injects, either way up to its size.</summary>
    private sealed class StatcomDevice(Unit unit) : Device(unit, 1, new Terminal(unit.Site))
    {
        public override ControlRange Range(DeviceState state, int control) => new(-Size, Size);

        public override void Inject(DeviceState state, Span<Injection> injections, ref RunningCost cost) =>
            injections[0] = new(0, state[0]);

        public override Injection Slope(DeviceState state, int control, int terminal) => new(0, 1);
    }
}

/// <summary>
/// A load at 10 kV on a short line, which may fail, with a long one to stand by, and an idle bus beside the source.
/// </summary>
public sealed class StatcomTests(Chromium chromium) : IClassFixture<Chromium>
{
    private const double LoadKw = 1000, LoadKvar = 600, SizeKvar = 400, MainOhm = 2, StandbyOhm = 10, LowestPu = 0.95;

    private static readonly Study Study = new(
        "statcom",
        new Network(
            "two lines",
            [new("s", 10), new("idle", 10), new("far", 10)],
            [new("main", 0, 2, MainOhm, MainOhm, true), new("standby", 0, 2, StandbyOhm, StandbyOhm, false),
                new("stub", 0, 1, 1, 1, true)],
            [new Source(0, 1)], [new Load(2, LoadKw, LoadKvar)], []),
        [new Objective(Metric.AnnualCost)])
    {
        Assets = [new Statcoms(new Siting([1, 2], 2, SizeKvar) { Step = 100 }) { PricePerSize = 1 }],
        Scenarios = new(new ScenarioTable(["load"], [[1, 0.5]], [1, 1])),
        Limits = new LimitRules { MinVoltagePu = LowestPu },
        Contingencies = new ContingencyRules([0]),
        Costs = new Costs { UnservedPerKwh = 10 },
        Search = new SearchSettings { Population = 12, Generations = 4 },
    };

    private static readonly StudyResult Result = Solve();

    private static Plan Plan => Result.RecommendedPlan.Plan;

    [Fact]
    public void Search_BuildsItAtTheLoadAlone()
    {
        Assert.Equal([new Unit(Statcoms.Statcom, 0, 2, SizeKvar)], Plan.Units);
        Assert.Equal(SizeKvar * Study.Costs.Annuity(), Result.RecommendedPlan.Metrics[Metric.CapitalCost], 1e-9);
    }

    [Fact]
    public void Operation_CancelsTheReactiveLoadAsFarAsItCan()
    {
        OperationRow[] rows = [.. OperationLog.Rows(Study, Plan)];

        Assert.Equal(SizeKvar, rows[0].SetPoints[0].Values[0], 1e-6);
        Assert.Equal(ReceivingPu(MainOhm, LoadKw, LoadKvar - SizeKvar), rows[0].VminPu, 1e-7);

        // The least loss leaves no reactive power to the source, so it also covers the 5 kvar that the line takes.
        // Losses are flat there, and dispatch ends within 6e-5 of the least, which is 4 kvar either way.
        Assert.Equal((LoadKvar / 2) + 5, rows[1].SetPoints[0].Values[0], 4.0);
    }

    [Fact]
    public void Outage_ItHoldsTheVoltageUp_SoLessLoadIsDropped()
    {
        static double PuAfter(PlanResult plan, double kvar) => 1 - (plan.Outages[0].Worst.UnservedKw / LoadKw) is var served
            ? ReceivingPu(StandbyOhm, served * LoadKw, (served * LoadKvar) - kvar)
            : double.NaN;

        Assert.Equal(LowestPu, PuAfter(Result.Baseline, 0), 1e-5);
        Assert.Equal(LowestPu, PuAfter(Result.RecommendedPlan, SizeKvar), 1e-5);
    }

    [Fact]
    public void Files_ListItAndItsSetPoints_AndReadBackAsAPlan()
    {
        using Scratch scratch = new();
        ResultFolder.Write(scratch.Folder, Files());
        (string[] front, string[] operation) =
            (File.ReadAllLines(scratch["front.csv"]), File.ReadAllLines(scratch["operation.csv"]));

        Assert.Equal(
            """[{"bus":"far","kvar":400}]""",
            JsonNode.Parse(File.ReadAllText(scratch["result.json"]))!["plans"]![0]!["statcoms"]!.ToJsonString());
        Assert.Equal(["statcoms", "far=400"], front.Select(line => line.Split(',')[^1]));
        Assert.Equal(["statcom@far.q_kvar", "400.0000"], operation[..2].Select(line => line.Split(',')[^1]));
        Assert.Equal(Plan, PlanReader.Read(new DiskFiles(""), scratch["result.json"], Study).Plan);
    }

    [Fact]
    public async Task Report_NamesItInTheWorksTheDiagramAndThePlanFile()
    {
        using Scratch scratch = new();
        ResultFolder.Write(scratch.Folder, Files());
        await using Tab tab = await chromium.OpenAsync(scratch[ReportWriter.FileName]);

        await Expect(tab[".headline"]).ToHaveTextAsync("Build 1 STATCOM.");
        await Expect(tab["#answer tbody td"]).ToHaveTextAsync(["STATCOM", "Bus far", "400 kvar", "400", "41"]);
        await Expect(tab["#network"]).ToContainTextAsync("STATCOM");
        Assert.Equal(Plan,
            PlanReader.Read(new DiskFiles(""), await tab.DownloadAsync("Download this plan", scratch["plan.json"]), Study).Plan);
        Assert.Empty(tab.Complaints);
    }

    private static IReadOnlyList<ResultFile> Files()
    {
        ResultRound round = new(Result, new Checkpoint(), new StudyProgress("", 0, 0, 0, 1, []));
        round.Unanswered().ToList().ForEach(job => round.Accept(ResultJob.Run(Study, job, CancellationToken.None)));
        return round.Assemble().Files;
    }

    /// <summary>The two-bus closed form, for a line with equal resistance and reactance.</summary>
    private static double ReceivingPu(double ohm, double kw, double kvar)
    {
        double z = ohm / 100_000, half = 0.5 - (z * (kw + kvar));
        return Math.Sqrt(half + Math.Sqrt((half * half) - (2 * z * z * ((kw * kw) + (kvar * kvar)))));
    }

    /// <summary>
    /// Resumed from its stored bytes after every round, so that the new kind also passes through the journal's format.
    /// </summary>
    private static StudyResult Solve()
    {
        (StudyWorkflow workflow, JobRunner runner) = (StudyWorkflow.Begin(Study, null), new(Study));
        for (; !workflow.IsFinished; workflow = StudyWorkflow.Resume(
            Study, Checkpoint.Parser.ParseFrom(workflow.Checkpoint().ToByteArray())))
            workflow.Unanswered().ToList().ForEach(job => workflow.Accept(runner.Run(job, CancellationToken.None)));
        return workflow.Result();
    }
}
