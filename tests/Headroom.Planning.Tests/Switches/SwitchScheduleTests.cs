using Headroom.Grid.Networks;
using Headroom.Model.Metrics;
using Headroom.Model.Plans;
using Headroom.Model.Results;
using Headroom.Model.Studies;
using Headroom.Operation.Operators;
using Headroom.Planning.Tests.Workflow;
using Headroom.Testing;

namespace Headroom.Planning.Tests.Switches;

public sealed class SwitchScheduleTests
{
    /// <summary>A ring whose best open point moves with the profile pv, here a load. Bus 3 draws nothing.</summary>
    private static readonly Network Ring =
        SmallStudies.Lines([.. Enumerable.Range(0, 7).Select(bus => (bus, (bus + 1) % 7, 1.0, bus != 0))]) with
        {
            Loads = [new(1, 900, 0), new(2, 300, 0), new(4, 200, 0), new(5, 300, 0), new(6, 1500, 0, "pv")],
        };

    private static readonly Plan Bare = Plan.Bare(Ring);

    [Theory]
    [InlineData(0.05, 1)]
    [InlineData(0.2, 1)]
    [InlineData(0.05, 0.25)]
    [InlineData(1000, 1)]
    public void Evaluate_AtAPrice_HasTheLeastCostOfAllSchedules(double price, double stepHours)
    {
        const int Rows = 96;
        Study study = StudyOf(Rows, price, stepHours);

        // Any two open points of a ring are two operations apart.
        double[] costs = new double[Ring.Branches.Count];
        for (int row = 0; row < Rows; row++)
        {
            double switched = costs.Min() + (2 * price);
            costs = [.. costs.Select((cost, open) => Math.Min(cost, switched) + (0.06 * stepHours * LossKw(study, row, open)))];
        }

        PlanMetrics metrics = Drive.Evaluate(study, Bare).Metrics;

        double toAYear = 8760 / (Rows * stepHours);
        Assert.Equal(costs.Min() * toAYear, metrics[Metric.AnnualCost], 0.01);
        Assert.Equal(price * metrics[Metric.SwitchOperations] * toAYear, metrics[Metric.SwitchingCost], 1e-6);
        Assert.Equal(price < 1000, metrics[Metric.SwitchOperations] > 0);
    }

    [Fact]
    public void Rows_AtNoPrice_HaveTheLeastLossAndNoOperationThatGainsNothing()
    {
        Study study = StudyOf(96, price: 0);

        int[] open = [.. OperationLog.Rows(study, Bare).Select(row => row.Open!.Single())];

        // A row may forgo what two operations there and two back would have to save.
        double forgoneKw = 4 * 0.0075 * open.Select((_, row) => LossKw(study, row, Bare.Open[0])).Average();
        Assert.True(open.Distinct().Count() > 1);
        for (int row = 0; row < open.Length; row++)
        {
            double leastKw = Enumerable.Range(0, 7).Min(each => LossKw(study, row, each));
            Assert.InRange(LossKw(study, row, open[row]), leastKw, leastKw + forgoneKw);
            if (row > 0 && open[row] != open[row - 1])
                Assert.True(LossKw(study, row, open[row]) < LossKw(study, row, open[row - 1]) - 1e-6);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.2)]
    [InlineData(300)]
    public void Evaluate_SeveralJobs_AgreesWithItsRowsAndIsNoWorseThanStatic(double price)
    {
        Study study = StudyOf(14_000, price);
        Plan plan = new([3], []);

        PlanMetrics metrics = Drive.Evaluate(study, plan).Metrics;
        OperationRow[] rows = [.. OperationLog.Rows(study, plan)];

        Assert.Equal(metrics.Values, Drive.EvaluateScattered(study, plan).Metrics.Values);
        Assert.Equal(2 * rows.Zip(rows.Skip(1)).Count(pair => pair.First.Open![0] != pair.Second.Open![0]),
            metrics[Metric.SwitchOperations]);
        Assert.Equal(rows.Average(row => row.LossKw), metrics[Metric.LossKw], 1e-9);
        long[] some = [5000, 1023, 1024, 13_999, 7, 5001];
        Assert.Equal(some.Select(row => rows[row].LossKw), OperationLog.Rows(study, plan, some).Select(row => row.LossKw));
        PlanMetrics held = Drive.Evaluate(study with { Switching = Switching.Static }, plan).Metrics;
        Assert.InRange(metrics[Metric.AnnualCost], 0, held[Metric.AnnualCost] + 1e-6);
    }

    [Fact]
    public void Evaluate_LimitsThatNeedSwitching_AreKeptAtAnyPrice()
    {
        double[] mornings = [.. Enumerable.Range(0, 96).Select(row => row % 24 < 12 ? 1.0 : 0)];
        Network network = SmallStudies.Lines([(0, 1, 1, true), (1, 2, 1, true), (2, 3, 1, false), (3, 0, 1, true)]) with
        {
            Loads = [new(1, 1000, 0), new(2, 500, 0, "none"), new(3, 1000, 0, "pv")],
        };
        Study study = SmallStudies.Of(network) with
        {
            Scenarios = SmallStudies.Series(mornings, [.. mornings.Select(value => 1 - value)]),
            Limits = new() { CurrentA = 70 },
            Costs = new() { PerSwitchOperation = 1000 },
            Switching = Switching.PerScenario,
        };

        PlanMetrics metrics = Drive.Evaluate(study, Plan.Bare(network)).Metrics;

        Assert.Equal((true, 2 * 7), (metrics.Feasible, metrics[Metric.SwitchOperations]));
    }

    private static Study StudyOf(int rows, double price, double stepHours = 1)
    {
        Random random = new(rows);
        double[] Wave(double phase) => [.. Enumerable.Range(0, rows).Select(row =>
            0.5 + (0.35 * Math.Sin(phase + (row / 4.0))) + (0.15 * random.NextDouble()))];
        return SmallStudies.Of(Ring) with
        {
            Scenarios = SmallStudies.Series(Wave(0), Wave(3), stepHours),
            Costs = new() { PerSwitchOperation = price },
            Switching = Switching.PerScenario,
        };
    }

    private static double LossKw(Study study, int row, int open) => NewtonRaphson.Solve(
        Ring with
        {
            Loads = [.. Ring.Loads.Select(load =>
                load with { PKw = load.PKw * study.Scenarios.Table.Columns[load.Profile == "pv" ? 1 : 0][row] })],
        },
        [open]).LossKw;
}
