using Headroom.Formats.Answers;
using Headroom.Grid.Limits;
using Headroom.Grid.Networks;
using Headroom.Model.Assets;
using Headroom.Model.Metrics;
using Headroom.Model.Plans;
using Headroom.Model.Results;
using Headroom.Model.Scenarios;
using Headroom.Model.Studies;
using Headroom.Operation.Assets.Generators;
using Headroom.Report.Diagrams;
using Headroom.Report.Studies;
using Headroom.Testing;
using static Headroom.Testing.TestAssets;

namespace Headroom.Report.Tests;

public sealed class StudyViewTests
{
    [Fact]
    public void Network_NamesTheBusesBehindACentreTap_AndGivesAStarPointNoBand()
    {
        Network network = TestNetworks.Radial(seed: 1, buses: 4);
        BusPhases all = BusPhases.Usual([1, 2, 3]);
        BusPhases[] phases = [all, all, BusPhases.Usual([1, 2]), new([1, 2], [new(1, 1), new(2, -1)], true)];
        Bus[] buses = [.. network.Buses.Select((bus, at) => bus with { Phases = phases[at], IsInternal = at == 1 })];

        NetworkView view = NetworkView.Of(network with { Buses = buses }, new LimitRules());

        Assert.Equal([3], view.SplitPhase);
        Assert.Equal([null, null, [0.9, 1.1], [0.9, 1.1]], view.BandsPu);
    }

    [Fact]
    public void Story_PlanOnALimit_SaysWhatWhereAndWhen()
    {
        Study study = new("s", TestNetworks.TwoBus(1000), [new Objective(Metric.HostingKw)])
        {
            Assets = [new GeneratorGroup("pv", new Siting([1], 1, 5000))],
            Scenarios = new(
                new ScenarioTable([], [], [1, 1], [new DateTime(2024, 6, 3, 11, 0, 0), new DateTime(2024, 6, 3, 12, 0, 0)])),
        };
        PlanResult today = new(Plan.Bare(study.Network), Metrics(0, 0, 5256, 10));
        PlanResult plan = new(today.Plan.WithGenerators([Generator(0, 1, 2500)]), Metrics(2500, 62.5, 12_000.4, 10))
        {
            Limits = [new LimitUse(LimitKind.Current, 0, 1, 299.2, 300, -0.003)],
        };

        PlanStory story = PlanStory.Of(new StudyResult(study, today, [plan], 0), plan);

        Assert.Equal("Build 2.5 MW of generation at bus 2.", story.Headline);
        Assert.Equal(
            "The network's limit that binds is the current in branch 1 (bus 1 to 2): 299.2 A against a limit of 300 A, "
                + "on 3 June 2024 at 12:00.",
            Assert.Single(story.Limits));
        Assert.Equal("The annual cost is 12,000, against 5,256 today.", story.Outcome[1]);

        static PlanMetrics Metrics(double kw, double percent, double cost, double lossKw) =>
            new(
                new()
                {
                    [Metric.HostingKw] = kw,
                    [Metric.HostingPercent] = percent,
                    [Metric.AnnualCost] = cost,
                    [Metric.LossKw] = lossKw,
                },
                0);
    }

    [Fact]
    public void Story_OnAFront_GivesTheNextStepAndMarksBurntPower()
    {
        Study study = new("s", TestNetworks.TwoBus(1000), [new Objective(Metric.HostingKw), new Objective(Metric.AnnualCost)])
        {
            Costs = new() { Currency = "EUR" },
        };
        PlanResult Hosting(double kw, double cost, double lostPercent) => new(
            Plan.Bare(study.Network),
            new(new() { [Metric.HostingKw] = kw, [Metric.AnnualCost] = cost, [Metric.MarginalLossPercent] = lostPercent }, 0));
        StudyResult result = new(study, Hosting(0, 0, 0), [Hosting(900, 7000, 80), Hosting(700, 3000, 10)], 1);

        Assert.Equal(
            "The step to plan 0, the next of the front, raises the generation hosted by 200 kW, and in return raises the annual "
                + "cost by 4,000 EUR a year. That plan hosts by burning power.",
            PlanStory.Of(result, result.Plans[1]).NextStep);
        Assert.Equal(
            [true, false],
            result.Plans.Select(plan => PlanStory.Of(result, plan).Conditions.Any(text => text.Contains("burning power"))));
    }

    [Fact]
    public void Distances_WhereALineHasNoLength_AreItsImpedance()
    {
        Network bare = TestNetworks.TwoBus(1000, rOhm: 3, xOhm: 4);
        Distances electrical = Distances.Of(bare);
        Distances surveyed = Distances.Of(bare with { Branches = [bare.Branches[0] with { LengthKm = 2 }] });

        Assert.Equal((true, 5), (electrical.IsElectrical, electrical.Lengths.Steps[0] / electrical.Lengths.Scale));
        Assert.Equal((false, 2), (surveyed.IsElectrical, surveyed.Lengths.Steps[0] / surveyed.Lengths.Scale));
    }

    [Fact]
    public void Outage_PartlyRestored_TellsHowAndWhatRemains()
    {
        Study study = new("s", TestNetworks.Radial(1, 6, ties: 2), [new Objective(Metric.AnnualCost)]);
        OutageResult outage = new(0, 5, 1200) { Worst = new WorstOutage(0, 120, 2, [5], [2], [6]) };

        Assert.Equal(
            "Close b6; open b3; the SOP on b7 holds an island; 2 buses left dark; 120 kW unserved",
            OutageView.Of(study, outage).Restoration);
    }

    [Fact]
    public void Sample_OneADayOfAYear_MeetsEveryHourOfTheDay()
    {
        long[] sample = SeriesView.Sample(8760, buses: 84, plans: 48);

        Assert.InRange(sample.Length, 340, 366);
        Assert.Equal(sample.Distinct().Order(), sample);
        Assert.All(Enumerable.Range(0, 24), hour => Assert.InRange(sample.Count(row => row % 24 == hour), 14, 15));
        Assert.Equal(8760, SeriesView.Sample(8760, buses: 84, plans: 1).Length);
    }
}
