using Headroom.Grid.Limits;
using Headroom.Grid.Networks;
using Headroom.Model.Metrics;
using Headroom.Model.Plans;
using Headroom.Model.Results;
using Headroom.Model.Studies;
using Headroom.Planning.Tests.Workflow;
using Headroom.Testing;

namespace Headroom.Planning.Tests.Switches;

public sealed class SwitchChangeTests
{
    [Theory]
    [InlineData(1, "static")]
    [InlineData(2, "static")]
    [InlineData(3, "first")]
    [InlineData(4, "first")]
    public void Search_UnderEachCap_HasTheEnumeratedLeastLoss(int seed, string switching)
    {
        (Network network, (int Changes, double LossKw)[] all) = Enumerated(seed);
        foreach (int cap in (int[])[0, 2, 3, 4])
        {
            Study study = Drive.StudyOf(network, Metric.LossKw) with
            {
                Limits = new() { SwitchChanges = cap },
                Switching = Enum.Parse<Switching>(switching, ignoreCase: true),
            };

            PlanMetrics best = Drive.Search(study).RecommendedPlan.Metrics;

            Assert.True(best.Feasible);
            Assert.InRange(best[Metric.SwitchChanges], 0, cap);
            Assert.Equal(all.Where(each => each.Changes <= cap).Min(each => each.LossKw), best[Metric.LossKw], 1e-4);
        }
    }

    [Theory]
    [InlineData(1, "static")]
    [InlineData(2, "first")]
    public void Search_AtEachPrice_HasTheEnumeratedLeastCost(int seed, string switching)
    {
        (Network network, (int Changes, double LossKw)[] all) = Enumerated(seed);
        HashSet<double> changes = [];
        foreach (double price in (double[])[10, 3000, 20_000, 1e6])
        {
            Study study = Drive.StudyOf(network, Metric.AnnualCost) with
            {
                Limits = new(),
                Costs = new() { PerSwitchChange = price, Interest = 0, Years = 10 },
                Switching = Enum.Parse<Switching>(switching, ignoreCase: true),
            };

            PlanMetrics best = Drive.Search(study).RecommendedPlan.Metrics;

            Assert.Equal(
                all.Min(each => (8760 * 0.06 * each.LossKw) + (each.Changes * price / 10)), best[Metric.AnnualCost], 0.1);
            Assert.Equal(best[Metric.SwitchChanges] * price / 10, best[Metric.CapitalCost], 1e-6);
            changes.Add(best[Metric.SwitchChanges]);
        }
        Assert.True(changes.Count > 2, "The prices should lead to different plans.");
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Search_ChangesAsAnObjective_HasTheEnumeratedFront(int seed)
    {
        (Network network, (int Changes, double LossKw)[] all) = Enumerated(seed);
        (int Changes, double LossKw)[] front = [.. all.GroupBy(each => each.Changes).Select(alike => alike.Min())
            .Where(best => !all.Any(other => other.Changes < best.Changes && other.LossKw <= best.LossKw)).Order()];

        IReadOnlyList<PlanResult> plans =
            Drive.Search(Drive.StudyOf(network, Metric.SwitchChanges, Metric.LossKw) with { Limits = new() }).Plans;

        Assert.All(plans, plan => Assert.Equal(
            front.Single(best => best.Changes == plan.Metrics[Metric.SwitchChanges]).LossKw, plan.Metrics[Metric.LossKw], 1e-4));
        Assert.All(front, best => Assert.Contains(plans, plan => plan.Metrics[Metric.SwitchChanges] <= best.Changes
            && plan.Metrics[Metric.LossKw] <= best.LossKw + (1e-3 * (front[0].LossKw - front[^1].LossKw))));
    }

    [Fact]
    public void Search_ChangesInAWeightedSum_HasTheEnumeratedOptimum()
    {
        (Network network, (int Changes, double LossKw)[] all) = Enumerated(1);
        Objective sum = new([(Metric.LossKw, 2), (Metric.SwitchChanges, 1.5)]);

        StudyResult result = Drive.Search(Drive.StudyOf(network) with { Limits = new(), Objectives = [sum] });

        Assert.Equal(all.Min(each => (2 * each.LossKw) + (1.5 * each.Changes)), sum.Score(result.RecommendedPlan.Metrics), 1e-3);
    }

    [Fact]
    public void Evaluate_PastTheCap_IsNotFeasibleAndCountsEachParallelLine()
    {
        Network network = SmallStudies.Lines([(0, 1, 1, true), (0, 2, 1, true), (1, 2, 1, false)], (1, 100, 0), (2, 100, 0));
        Branch line = network.Branches[0] with { ROhm = 2, XOhm = 2 / 1.5 };
        Branch both = network.Branches[0] with { Parallel = [new(line, 0.5), new(line with { Id = "twin" }, 0.5)] };
        Study study = SmallStudies.Of(network with { Branches = [both, .. network.Branches.Skip(1)] }) with
        {
            Limits = new() { SwitchChanges = 2 },
        };

        PlanResult past = Drive.Evaluate(study, new Plan([0], []));

        Assert.True(Drive.Evaluate(study, new Plan([1], [])).Metrics.Feasible);
        Assert.False(past.Metrics.Feasible);
        Assert.Equal(
            [(LimitKind.SwitchChanges, 3, 2)],
            past.Limits.Where(use => use.Broken).Select(use => (use.Kind, use.Value, use.Limit)));
    }

    [Fact]
    public void Search_MeshedAsGiven_CountsTheOpeningsAndHasNoOrder()
    {
        Network meshed = SmallStudies.Lines([(0, 1, 1, true), (0, 2, 1, true), (1, 2, 1, true)], (1, 100, 0), (2, 100, 0));
        Study study = Drive.StudyOf(meshed, Metric.LossKw);

        PlanResult plan = Drive.Search(study with { Limits = new() { SwitchChanges = 1 } }).RecommendedPlan;

        Assert.Equal((true, 1), (plan.Metrics.Feasible, plan.Metrics[Metric.SwitchChanges]));
        Assert.Null(Drive.OrderTo(study, plan.Plan));
        Assert.False(Drive.Search(study with { Limits = new() { SwitchChanges = 0 } }).RecommendedPlan.Metrics.Feasible);
    }

    private static (Network, (int Changes, double LossKw)[]) Enumerated(int seed)
    {
        Network network = TestNetworks.Radial(seed, buses: 14, ties: 4);
        return (network, [.. RadialSets.Of(network).Select(open =>
            (2 * open.Except(network.OpenBranches()).Count(), NewtonRaphson.Solve(network, open).LossKw))]);
    }
}
