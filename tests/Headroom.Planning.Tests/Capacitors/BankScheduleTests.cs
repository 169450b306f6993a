using Headroom.Grid.Limits;
using Headroom.Grid.Networks;
using Headroom.Model.Assets;
using Headroom.Model.Metrics;
using Headroom.Model.Plans;
using Headroom.Model.Results;
using Headroom.Model.Scenarios;
using Headroom.Model.Studies;
using Headroom.Operation;
using Headroom.Operation.Assets.Capacitors;
using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Operators;
using Headroom.Planning.Stages;
using Headroom.Planning.Tests.Workflow;
using Headroom.Testing;
using static Headroom.Testing.TestAssets;

namespace Headroom.Planning.Tests.Capacitors;

public sealed class BankScheduleTests
{
    private static readonly Network Feeder = SmallStudies.Lines(
        [(0, 1, 2, true), (1, 2, 3, true), (1, 3, 2, true), (3, 4, 2, true), (2, 4, 2, false)], (1, 200, 150), (2, 500, 450),
        (3, 100, 60), (4, 400, 380));

    private static readonly Plan TwoBanks = new([4], [Bank(2, 600), Bank(4, 600)]);

    [Fact]
    public void Solve_RandomMerits_EqualsEnumeration()
    {
        Random random = new(1);
        for (int trial = 0; trial < 150; trial++)
        {
            BankGroup group = new(0, [.. Enumerable.Range(0, random.Next(1, 3)).Select(_ => random.Next(2, 4))]);
            (int[] settings, double price, int? limit) = (
                new int[random.Next(1, 5)], random.Next(3) * 0.1, random.Next(4) is < 3 and var most ? most : null);
            double[] merits = [.. Enumerable.Range(0, settings.Length * group.Settings).Select(_ => random.NextDouble())];
            double Total(int[] day) =>
                day.Index().Sum(row => merits[(row.Index * group.Settings) + row.Item]) + SwitchingCost(day, group, price, limit);

            new DaySchedule().Solve(group, merits, price, limit, settings);

            Assert.Equal(Days(group.Settings, settings.Length).Min(Total), Total(settings), 1e-12);
        }
    }

    [Theory]
    [InlineData(null, 0, 0.9)]
    [InlineData(0, 0, 0.9)]
    [InlineData(1, 0, 0.9)]
    [InlineData(2, 0.05, 0.9)]
    [InlineData(null, 0.2, 0.9)]
    [InlineData(1, 5, 0.945)]
    [InlineData(1, 5, 0.955)]
    public void Evaluate_SmallDay_HasTheEnumeratedOptimum(int? limit, double price, double minPu)
    {
        double[] loads = [0.2, 1, 0.4, 1.1, 0.3];
        Study study = Banked(SmallStudies.Series(loads, stepHours: 2), 300, limit, price) with
        {
            Limits = new LimitRules { MinVoltagePu = minPu, MaxVoltagePu = 1.01 },
        };
        BankGroup group = new(0, [3, 3]);
        double Money(double load, int setting)
        {
            PhasorFlow flow = new(Feeder, [4], 0);
            flow.Solve(
                SmallStudies.Demand(Feeder, load),
                [0, 0, 300 * group.PositionsAt(setting)[0], 0, 300 * group.PositionsAt(setting)[1]]);
            return flow.LowestPu < minPu || flow.HighestPu > 1.01 ? double.PositiveInfinity : 2 * 0.06 * flow.LossKw;
        }

        double[][] money = [.. loads.Select(load => Enumerable.Range(0, 9).Select(setting => Money(load, setting)).ToArray())];
        double least = Days(9, loads.Length)
            .Min(day => day.Index().Sum(row => money[row.Index][row.Item]) + SwitchingCost(day, group, price, limit));

        PlanMetrics metrics = Drive.Evaluate(study, TwoBanks).Metrics;

        Assert.Equal(
            least * 8760 / 10,
            metrics.Feasible ? metrics[Metric.LossCost] + metrics[Metric.SwitchingCost] : double.PositiveInfinity, 0.01);
    }

    [Theory]
    [InlineData(false, 0.9)]
    [InlineData(false, 0.953)]
    [InlineData(true, 0.9)]
    [InlineData(true, 0.96)]
    public void Evaluate_TooManySettingsToTryAll_MatchesTheDayTriedInFull(bool withSop, double minPu)
    {
        // The same day over and over is more than may be tried in full, and has the same optimum.
        double[] day = [0.2, 0.35, 1, 0.6, 0.45, 1.1, 0.8, 0.3];
        Plan plan = withSop ? TwoBanks with { Units = [Sop(4, 200), .. TwoBanks.Units] } : TwoBanks;
        double Cost(int days)
        {
            Study study = Banked(
                SmallStudies.Series([.. Enumerable.Repeat(day, days).SelectMany(rows => rows)], stepHours: 3), withSop ? 150 : 60,
                3,
                0.02).With(SopsAt(new Siting([4], 1, 200))) with
            {
                Limits = new LimitRules { MinVoltagePu = minPu, MaxVoltagePu = 1.005 },
            };
            PlanMetrics metrics = Drive.Evaluate(study, plan).Metrics;
            Assert.True(metrics.Feasible);
            return metrics[Metric.LossCost] + metrics[Metric.SwitchingCost];
        }

        Assert.Equal(1, Cost(10) / Cost(1), 1e-4);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Rows_WeeksInBlocks_KeepTheLimitAndAgreeWithTheMetrics(bool switchesByScenario)
    {
        Study study = Banked(Weeks(45), 100, 2, 0.01) with
        {
            Switching = switchesByScenario ? Switching.PerScenario : Switching.None,
        };

        PlanMetrics metrics = Drive.Evaluate(study, TwoBanks).Metrics;
        OperationRow[] rows = [.. OperationLog.Rows(study, TwoBanks)];

        int[] switchings =
        [
            .. from day in rows.Chunk(24)
            from bank in Enumerable.Range(0, 2)
            select day.Zip(day.Skip(1)).Count(pair => pair.First.CapacitorsKvar[bank] != pair.Second.CapacitorsKvar[bank]),
        ];
        Assert.Equal(2, switchings.Max());
        Assert.Equal(0.01 * switchings.Sum() * 365 / 45, metrics[Metric.SwitchingCost], 1e-6);
        Assert.Equal(rows.Average(row => row.LossKw), metrics[Metric.LossKw], 1e-9);
        Assert.Equal(
            [rows[30].LossKw, rows[1025].LossKw], OperationLog.Rows(study, TwoBanks, [30, 1025]).Select(row => row.LossKw));
    }

    [Fact]
    public void Choose_CoupledHours_KeepsWholeDaysAndAllTheWeight()
    {
        Study study = Banked(Weeks(30) with { Reduce = new Reduction(ReductionMethod.Backward, 4) }, 100, 2, 0);

        WorkingSet working = WorkingSet.Choose(new OperatingModel(study), TestContext.Current.CancellationToken);

        Assert.Equal(4 * 24, working.StandIns);
        Assert.All(working.Scenarios.Chunk(24), day => Assert.Equal(OperationLog.Range(day[0] / 24 * 24, 24), day));
        Assert.Contains(study.Scenarios.Table.Columns[0].Index().MaxBy(row => row.Item).Index, working.Scenarios);
        Assert.Equal(1, working.Weights.Sum(), 1e-12);
    }

    [Fact]
    public void Run_SizingBesideBanks_ReachesTheLimitOnEveryDay()
    {
        Study study = Banked(Weeks(12), 200, 2, 0).With(
            new GeneratorGroup("pv", new Siting([4], 1, 9000)) { Profile = "pv" }) with
        {
            Objectives = [new Objective(Metric.HostingKw)],
            Limits = new LimitRules { MinVoltagePu = 0.95, MaxVoltagePu = 1.03 },
            Search = new SearchSettings { Population = 8, Generations = 3 },
        };

        StudyResult result = Drive.Search(study);

        Assert.False(result.Baseline.Metrics.Feasible);
        Assert.True(result.RecommendedPlan.Metrics.Feasible);
        Assert.Equal(1.03, result.RecommendedPlan.Metrics[Metric.VmaxPu], 5e-4);
    }

    private static Study Banked(ScenarioSettings scenarios, double stepKvar, int? limit, double price) =>
        SmallStudies.Of(Feeder).With(
            new CapacitorBanks(new Siting([2, 4], 2, 600) { Step = stepKvar }, limit) { PricePerSwitching = price }) with
        { Scenarios = scenarios };

    private static ScenarioSettings Weeks(int days)
    {
        Random random = new(days);
        int[] hours = [.. Enumerable.Range(0, 24 * days).Select(row => row % 24)];
        return SmallStudies.Series(
            [.. hours.Select(hour => 0.9 - (Math.Abs(hour - 18) / 28.0) + (0.15 * random.NextDouble()))],
            [.. hours.Select(hour => Math.Max(0, 1 - (Math.Abs(hour - 12) / 6.0)) * (0.6 + (0.4 * random.NextDouble())))]);
    }

    private static IEnumerable<int[]> Days(int settings, int rows) =>
        rows == 0
            ?
            [
                [],
            ]
            : Days(settings, rows - 1)
                .SelectMany(day => Enumerable.Range(0, settings).Select(setting => (int[])[.. day, setting]));

    private static double SwitchingCost(int[] day, BankGroup group, double price, int? limit) =>
        Enumerable.Range(0, group.Count)
            .Select(bank =>
                day.Zip(day.Skip(1)).Count(pair => group.PositionsAt(pair.First)[bank] != group.PositionsAt(pair.Second)[bank]))
            .Sum(switchings => switchings > limit ? double.PositiveInfinity : price * switchings);
}
