using Headroom.Grid.Lanes;
using Headroom.Grid.Limits;
using Headroom.Grid.Networks;
using Headroom.Model.Metrics;
using Headroom.Model.Plans;
using Headroom.Model.Scenarios;
using Headroom.Model.Studies;
using Headroom.Planning.Tests.Workflow;
using Headroom.Testing;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Headroom.Planning.Tests.Scenarios;

public sealed class SamplingTests
{
    private const int Count = 160_000;

    [Fact]
    public void Loads_AreNormalAndIndependent()
    {
        double[] first = Draw(bus: 0, spread: 0.1), second = Draw(bus: 1, spread: 0.1), sorted = [.. first.Order()];

        // The Kolmogorov-Smirnov statistic, against its critical value at 0.1 %.
        Assert.InRange(
            sorted.Select((value, rank) => Math.Abs(Normal.CDF(1, 0.1, value) - ((rank + 0.5) / Count))).Max(), 0,
            1.95 / Math.Sqrt(Count));
        Assert.InRange(first.Count(value => Math.Abs(value - 1) > 0.33), 110, 200);
        Assert.Equal(0, Correlation.Pearson(first, second), 4 / Math.Sqrt(Count));
        Assert.Equal(0, Correlation.Pearson(first[1..], first[..^1]), 4 / Math.Sqrt(Count));
        Assert.Equal(0, Correlation.Pearson(first, Draw(bus: 0, spread: 0.1, seed: 2)), 4 / Math.Sqrt(Count));
    }

    [Fact]
    public void Loads_NeverTurnNegative() =>
        Assert.Equal(Normal.CDF(0, 1, -1), Draw(bus: 0, spread: 1).Count(value => value == 0) / (double)Count, 0.004);

    [Fact]
    public void Rows_AreDrawnByWeight()
    {
        double[] weights = [0, 1, 6, 0, 3, 0];
        ScenarioDemand demand = new(
            TestNetworks.TwoBus(1),
            new ScenarioSettings(new ScenarioTable([], [], weights)) { Sample = new Sampling(Count, 0, 1) });
        int[] rows = [.. Batches(demand).SelectMany(batch => batch.Rows)];

        for (int row = 0; row < weights.Length; row++)
            Assert.Equal(weights[row] / 10, rows.Count(drawn => drawn == row) / (double)Count, weights[row] == 0 ? 0 : 0.005);
    }

    /// <summary>The bus falls below 0.95 pu above 4750 kW, which is 1.875 deviations above the load.</summary>
    [Fact]
    public void ViolationShare_HasAnIntervalThatHoldsTheTrueShare()
    {
        Study study = Drive.StudyOf(TestNetworks.TwoBus(4000), Metric.LossKw) with
        {
            Scenarios = new ScenarioSettings(ScenarioTable.Nominal) { Sample = new Sampling(400_000, 0.1, 1) },
            Limits = new LimitRules { MinVoltagePu = 0.95, Risk = 0.04 },
        };
        PlanMetrics metrics = Drive.Evaluate(study, Plan.Bare(study.Network)).Metrics;
        double share = Normal.CDF(0, 1, -1.875);

        Assert.InRange(share, metrics[Metric.ViolationShareLow], metrics[Metric.ViolationShareHigh]);
        Assert.Equal(
            2 * 1.96 * Math.Sqrt(share * (1 - share) / 400_000),
            metrics[Metric.ViolationShareHigh] - metrics[Metric.ViolationShareLow], 2e-5);
        Assert.True(metrics.Feasible);
        Assert.False(
            Drive.Evaluate(study with { Limits = study.Limits with { Risk = 0.02 } }, Plan.Bare(study.Network)).Metrics.Feasible);
    }

    private static ScenarioBatch[] Batches(ScenarioDemand demand) =>
        new ScenarioSet(demand, [.. Enumerable.Range(0, Count).Select(index => (long)index)]).Batches;

    private static double[] Draw(int bus, double spread, long seed = 1)
    {
        Network network = TestNetworks.TwoBus(1) with { Loads = [new Load(0, 1, 0), new Load(1, 1, 0)] };
        ScenarioDemand demand = new(
            network, new ScenarioSettings(ScenarioTable.Nominal) { Sample = new Sampling(Count, spread, seed) });
        return [.. Batches(demand).SelectMany(batch =>
        {
            double[] kw = new double[LaneSet.Capacity];
            demand.At(bus, batch, kw, new double[LaneSet.Capacity]);
            return kw;
        })];
    }
}
