using Headroom.Grid.Limits;
using Headroom.Grid.Networks;
using Headroom.Model.Assets;
using Headroom.Model.Metrics;
using Headroom.Model.Plans;
using Headroom.Model.Results;
using Headroom.Model.Scenarios;
using Headroom.Model.Studies;
using Headroom.Operation.Operators;
using Headroom.Testing;
using static Headroom.Testing.TestAssets;

namespace Headroom.Planning.Tests.Workflow;

/// <summary>
/// The risk, curtailment budgets and burnt power. Up to 1.05 pu, an empty bus on 1 ohm at 10 kV takes 5,250 kW.
/// </summary>
public sealed class BudgetTests
{
    private const double FirmKw = 5250;

    /// <summary>
    /// The risk covers the sunniest row, or the next two together, which save more. A unit of S kW then loses 0.1 (S - 5,250) of
    /// its 0.41 S.
    /// </summary>
    [Fact]
    public void Risk_GoesToTheScenariosThatSaveMostCurtailment()
    {
        Study study = Solar([1, 0.95, 0.9, 0.2], [0.1, 0.09, 0.09, 0.72], curtailment: 0.05, risk: 0.18);
        const double Mean = 0.1 + (0.09 * 1.85) + 0.144, BestKw = 0.1 * FirmKw / (0.1 - (0.05 * Mean));
        PlanResult found = Drive.Search(study).RecommendedPlan;

        Assert.InRange(found.Metrics[Metric.HostingKw], 0.997 * BestKw, BestKw);
        Assert.Equal([true, false, false, true], OperationLog.Rows(study, found.Plan).Select(row => row.WithinLimits));
        Assert.True(Drive.Evaluate(study, Of(0.999 * BestKw)).Metrics.Feasible);
        Assert.False(Drive.Evaluate(study, Of(1.001 * BestKw)).Metrics.Feasible);
    }

    /// <summary>
    /// Output falls evenly from 1 to 0 over more rows than a result lists, so a risk of r allows 1 / (1 - r) as much.
    /// </summary>
    [Fact]
    public void Risk_OverALongSeries_IsSpentWholeTogetherWithTheBudget()
    {
        double[] pv = [.. Enumerable.Range(0, 4000).Select(row => row * 1237 % 4000 / 4000.0)], weights =
            [.. pv.Select(_ => 1.0)];
        double Hosted(double curtailment) =>
            Drive.Search(Solar(pv, weights, curtailment, risk: 0.4)).RecommendedPlan.Metrics[Metric.HostingKw];

        // Curtailing from an output of f up to 0.6 loses (0.6 - f)² of the energy: 1 % at f = 0.5.
        Assert.Equal(1, Hosted(0) / (FirmKw / 0.6), 0.004);
        Assert.Equal(1, Hosted(0.01) / (FirmKw / 0.5), 0.004);
    }

    /// <summary>Each kW of the far unit raises the voltage twice as much, so it would be curtailed first, and alone.</summary>
    [Theory]
    [InlineData(0.01, 0.6, true)]
    [InlineData(0.2, 0.2, true)]
    [InlineData(0.1, 0.1, false)]
    public void TwoBudgets_AreKeptTogether_WhereAnyOperationKeepsThem(double far, double near, bool isFeasible)
    {
        Study study = Drive.StudyOf(SmallStudies.Lines([(0, 1, 1, true), (1, 2, 1, true)]), Metric.HostingKw)
            .With(Drive.Group(2) with { Curtailment = far, Profile = "pv" },
                Drive.Group(1) with { Name = "wind", Curtailment = near, Profile = "pv" }) with
        {
            Scenarios = Drive.Table(("pv", [.. Enumerable.Range(0, 40).Select(row => 1 - (row / 400.0))])),
            Switching = Switching.None,
        };

        Assert.Equal(isFeasible, Drive.Evaluate(study, study.PlanOf([], [Generator(0, 2, 1700), Generator(1, 1, 3300)]))
            .Metrics.Feasible);
    }

    /// <summary>P kW into 10 ohm at 10 kV reach V = (1 + √(1 + P / 2,500)) / 2, and lose 10,000 (V - 1)².</summary>
    [Fact]
    public void MarginalLoss_IsThatOfTheLastTenth_IsNoted_AndCanBeLimited()
    {
        static double LossKw(double kw) => 10_000 * Math.Pow(((1 + Math.Sqrt(1 + (kw / 2500))) / 2) - 1, 2);
        static double Percent(double kw) => 100 * (LossKw(kw) - LossKw(0.9 * kw)) / (0.1 * kw);
        Study study = Drive.StudyOf(TestNetworks.TwoBus(0, rOhm: 10), Metric.HostingKw)
            .With(Drive.Group(1) with { Siting = new([1], 1, 15_000) }) with
        {
            Limits = new LimitRules { MaxVoltagePu = 1.9 },
        };
        Study limited = study with { Limits = study.Limits with { MarginalLossPercent = 40 } };
        (StudyResult free, StudyResult held) = (Drive.Search(study), Drive.Search(limited));

        Assert.Equal(Percent(free.RecommendedPlan.Metrics[Metric.HostingKw]),
            free.RecommendedPlan.Metrics[Metric.MarginalLossPercent], 1e-3);
        Assert.Contains(free.Notes, note => note.Contains("burning power", StringComparison.Ordinal));
        Assert.InRange(Percent(held.RecommendedPlan.Metrics[Metric.HostingKw]), 39.8, 40);
        Assert.Empty(held.Notes);
        Assert.Equal(LimitKind.MarginalLoss, Drive.Evaluate(limited, free.RecommendedPlan.Plan)
            .Limits.Single(use => use.Broken).Kind);
    }

    [Fact]
    public void Front_HasNoPlanThatIsAboutAsGoodWithoutOneOfItsDevices_NorTwoThatAreAlike()
    {
        Network network = TestNetworks.Radial(3, 10, ties: 2);
        Study study = Drive.StudyOf(network, Metric.HostingKw, Metric.AnnualCost)
            .With(Drive.Group(5, 8, 9), SopsAt(new Siting(network.OpenBranches(), 2, 40)));
        IReadOnlyList<PlanResult> front = Drive.Search(study).Plans;
        Metric[] metrics = [Metric.HostingKw, Metric.AnnualCost];
        bool Alike(PlanResult a, PlanResult b) =>
            metrics.All(metric => (metric.IsMaximised() ? -1 : 1) * (a.Metrics[metric] - b.Metrics[metric])
            <= 1e-3 * (front.Max(plan => plan.Metrics[metric]) - front.Min(plan => plan.Metrics[metric])));

        Assert.True(front.Count > 10);
        Assert.DoesNotContain(front, plan =>
            front.Any(other => other != plan && other.Plan.Units.Count < plan.Plan.Units.Count && Alike(other, plan)));
        foreach (PlanResult plan in front)
        {
            IEnumerable<PlanResult> without = plan.Plan.Units.Select(
                unit => Drive.Evaluate(study, plan.Plan with { Units = [.. plan.Plan.Units.Except([unit])] }));
            Assert.DoesNotContain(without, simpler => simpler.Metrics.Feasible && Alike(simpler, plan));
        }
    }

    private static Plan Of(double kw) => new([], [Generator(0, 1, kw)]);

    private static Study Solar(double[] pv, double[] weights, double curtailment, double risk) =>
        Drive.StudyOf(TestNetworks.TwoBus(0), Metric.HostingKw)
            .With(Drive.Group(1) with { Profile = "pv", Curtailment = curtailment }) with
        {
            Scenarios = new(new ScenarioTable(["pv"], [pv], weights)),
            Limits = new LimitRules { MinVoltagePu = 0.95, MaxVoltagePu = 1.05, Risk = risk },
        };
}
