using Headroom.Grid.Limits;
using Headroom.Grid.Networks;
using Headroom.Model.Assets;
using Headroom.Model.Metrics;
using Headroom.Model.Results;
using Headroom.Model.Studies;
using Headroom.Operation.Assets.MultiSops;
using Headroom.Operation.Assets.Sops;
using Headroom.Operation.Operators;
using Headroom.Planning.Tests.Workflow;
using Headroom.Testing;

namespace Headroom.Planning.Tests.Assets;

public sealed class MultiSopTests
{
    /// <summary>Three feeders of one line each, with a tie between the first two.</summary>
    private static readonly Network Star = SmallStudies.Lines(
        [(0, 1, 3, true), (0, 2, 2, true), (0, 3, 1, true), (1, 2, 1, false)], (1, 1500, 600), (2, 200, 100), (3, 100, 0));

    [Theory]
    [InlineData(150, 0.9, 0.02)]
    [InlineData(2000, 0.9, 0.02)]
    [InlineData(2000, 0.98, 0.02)]
    [InlineData(500, 0.9, 0)]
    public void TwoEnds_GiveTheFiguresOfAnSop(double kva, double minPu, double lossFactor)
    {
        Study study = SmallStudies.Of(Star) with
        {
            Scenarios = Drive.Table(("load", [1, 0.6, 0.1])),
            Limits = new LimitRules { MinVoltagePu = minPu },
            Contingencies = new([0, 1, 2], RestoreBySwitching: false),
            Costs = new() { UnservedPerKwh = 5 },
        };
        SoftOpenPoints sops = TestAssets.SopsAt(new Siting([3], 1, kva), lossFactor);
        Study linked = study.With(new MultiTerminalSops(
            new Siting([1, 2], 2, kva), lossFactor)
        { PricePerSize = sops.PricePerSize / 2, Upkeep = sops.Upkeep });

        PlanMetrics paired = Drive.Evaluate(study.With(sops), new([3], [TestAssets.Sop(3, kva)])).Metrics;
        PlanMetrics ends = Drive.Evaluate(linked, new([3], [linked.UnitOf(0, 1, kva), linked.UnitOf(0, 2, kva)])).Metrics;

        Assert.True(paired[Metric.SopUtilisation] > 0.01);
        Assert.All(paired.Values, each => Assert.Equal(each.Value, ends[each.Key], 1e-3 * (Math.Abs(each.Value) + 0.01)));
    }

    [Fact]
    public void ThreeLosslessEnds_ShareTheLoadAsAClosedLoopOfResistancesWould()
    {
        Study study = Drive.StudyOf(Star, Metric.LossKw).With(new MultiTerminalSops(new Siting([1, 2, 3], 3, 3000), 0)) with
        {
            Switching = Switching.None,
        };

        PlanResult best = Drive.Search(study).RecommendedPlan;

        // The converters give all reactive power, and each line carries active power by its conductance.
        double ohm = 1 / ((1 / 3.0) + (1 / 2.0) + 1), pu = (1 + Math.Sqrt(1 - (4 * 1800 * ohm / 100_000))) / 2;
        Assert.Equal(1, best.Metrics[Metric.LossKw] / (1800 * 1800 * ohm / 100_000 / (pu * pu)), 0.001);
        Assert.Equal(0, OperationLog.Rows(study, best.Plan).Single().SetPoints.Sum(each => each.Values[0]), 1e-6);
    }

    [Theory]
    [InlineData(0, 1500)]
    [InlineData(1, 200)]
    public void AnEndHoldsAnIsland_OnPowerFromAllTheOthers(int branch, double cutOffKw)
    {
        Study study = SmallStudies.Of(Star).With(new MultiTerminalSops(new Siting([1, 2, 3], 3, 3000))) with
        {
            Contingencies = new([branch], RestoreBySwitching: false),
            Costs = new() { UnservedPerKwh = 5 },
        };

        OutageResult outage = Drive.Evaluate(study,
            new([3], [study.UnitOf(0, 1, 1700), study.UnitOf(0, 2, 900), study.UnitOf(0, 3, 900)])).Outages[0];

        Assert.Equal((0, cutOffKw), (Math.Round(outage.UnservedKw, 1), Math.Round(outage.HeldKw, 1)));
    }
}
