using Headroom.Grid.Limits;
using Headroom.Model.Metrics;
using Headroom.Model.Plans;
using Headroom.Model.Results;
using Headroom.Model.Scenarios;
using Headroom.Model.Studies;
using Headroom.Operation.Assets.Generators;
using Headroom.Report.Studies;
using Headroom.Report.Wording;
using Headroom.Testing;
using static Headroom.Testing.TestAssets;

namespace Headroom.Report.Tests;

public sealed class StudyViewTests
{
    [Fact]
    public void Story_PlanOnALimit_SaysWhatWhereAndWhen()
    {
        Study study = new("s", TestNetworks.TwoBus(1000), [new Objective(Metric.HostingKw)])
        {
            Scenarios = new(
                new ScenarioTable([], [], [1, 1], [new DateTime(2024, 6, 3, 11, 0, 0), new DateTime(2024, 6, 3, 12, 0, 0)])),
        };
        PlanResult today = new(Plan.Bare(study.Network), Metrics(0, 0, 5256, 10));
        PlanResult plan = new(today.Plan.WithGenerators([Generator(0, 1, 2500)]), Metrics(2500, 62.5, 12_000.4, 10))
        {
            Limits = [new LimitUse(LimitKind.Current, 0, 1, 299.2, 300, -0.003)],
        };

        Assert.Equal(
            new PlanStory(
                "Build 2.5 MW of generation at bus 2.",
                "The network then hosts 2.5 MW of new generation, which on average delivers 62.5 % of the nominal load. "
                    + "The annual cost is 12,000, against 5,256 today. The mean loss is 10 kW, as today.",
                "The limit that binds is the current in branch 1 (bus 1 to 2): 299.2 A against a limit of 300 A, on 3 June 2024 at 12:00."
            ),
            PlanStory.Of(new StudyResult(study, today, [plan], 0), plan));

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
