using Headroom.Model.Scenarios;
using Headroom.Planning.Reductions;

namespace Headroom.Planning.Tests.Scenarios;

public sealed class ReductionTests
{
    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public void Backward_FourValuesToTwo()
    {
        ReducedScenarios kept = BackwardReduction.Reduce([[0], [1], [3], [10]], [0.1, 0.2, 0.4, 0.3], 2, Token);

        Assert.Equal([2, 3], kept.Rows);
        Assert.Equal([0.7, 0.3], kept.Weights.Select(weight => Math.Round(weight, 12)));
        Assert.Equal([0, 0, 0, 1], kept.StandIn);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(48)]
    public void Backward_KeepsWhatAScanOfAllPairsKeeps(int dimensions)
    {
        Random random = new(dimensions);
        double[][] points = [.. Enumerable.Range(0, 90).Select(_ => Draws(random, dimensions))];
        double[] weights = Draws(random, points.Length);
        double Distance(int a, int b) => Math.Sqrt(points[a].Zip(points[b], (x, y) => (x - y) * (x - y)).Sum());
        List<int> left = [.. Enumerable.Range(0, points.Length)];
        int Neighbour(int point) => left.Where(other => other != point).MinBy(other => Distance(point, other));
        double[] mass = [.. weights];
        while (left.Count > 7)
        {
            int cheapest = left.MinBy(point => mass[point] * Distance(point, Neighbour(point)));
            mass[Neighbour(cheapest)] += mass[cheapest];
            left.Remove(cheapest);
        }

        ReducedScenarios kept = BackwardReduction.Reduce(points, weights, 7, Token);

        Assert.Equal(left, kept.Rows);
        Assert.Equal(
            points.Select((_, row) => left.MinBy(other => Distance(row, other))), kept.StandIn.Select(at => kept.Rows[at]));
    }

    [Fact]
    public void Backward_RepeatedRowsCountOnce()
    {
        ReducedScenarios kept = BackwardReduction.Reduce([[1, 0], [2, 0], [1, -0.0], [1, 0]], [1, 1, 1, 1], 3, Token);

        Assert.Equal([0, 1], kept.Rows);
        Assert.Equal([3.0, 1], kept.Weights);
    }

    [Theory]
    [InlineData(ReductionMethod.Backward)]
    [InlineData(ReductionMethod.DurationBlocks)]
    internal void Reduce_TenYearsOfHoursLieNearTheRowsThatStandForThem(ReductionMethod method)
    {
        ScenarioTable table = Hours(87_600);

        ReducedScenarios kept = ScenarioReducer.Reduce(table, new Reduction(method, 36), Token);

        Assert.InRange(kept.Rows.Length, 20, 36);
        Assert.Equal(1, kept.Weights.Sum(), 1e-9);
        // An even grid of 6 by 6 would be off by 1/24 of a profile's range on average; these may be twice that.
        Assert.All(
            table.Columns,
            column => Assert.InRange(
                column.Select((value, row) => Math.Abs(value - column[kept.Rows[kept.StandIn[row]]])).Average(), 0, 1.0 / 12));
    }

    [Fact]
    public void DurationBlocks_PairThreeLevelsOfLoadWithThreeOfGeneration()
    {
        ScenarioTable table = new(
            ["load", "pv"],
            [[.. Enumerable.Range(1, 12).Select(load => (double)load)], [0, 9, 0, 3, 6, 0, 0, 3, 9, 6, 3, 9]],
            [.. Enumerable.Repeat(1.0, 12)]);

        ScenarioTable blocks = DurationBlocks.Of(table, 9);

        Assert.Equal([10.5, 10.5, 10.5, 6.5, 6.5, 6.5, 2.5, 2.5, 2.5], blocks.Columns[0].Select(value => Math.Round(value, 9)));
        Assert.Equal([8.25, 3.75, 0, 8.25, 3.75, 0, 8.25, 3.75, 0], blocks.Columns[1].Select(value => Math.Round(value, 9)));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(36)]
    [InlineData(50)]
    public void DurationBlocks_GiveTheCountAndKeepEveryMean(int count)
    {
        ScenarioTable table = Hours(1000);

        ScenarioTable blocks = DurationBlocks.Of(table, count);

        Assert.Equal(count, blocks.Count);
        Assert.All(
            table.Columns.Zip(blocks.Columns),
            pair => Assert.Equal(
                pair.First.Average(), pair.Second.Zip(blocks.Weights, (value, weight) => value * weight).Sum(), 1e-9));
    }

    private static double[] Draws(Random random, int count) => [.. Enumerable.Range(0, count).Select(_ => random.NextDouble())];

    /// <summary>Half the hours have no sun, and values are rounded as a meter's are, so many tie.</summary>
    private static ScenarioTable Hours(int count)
    {
        Random random = new(5);
        double[] load = [.. Draws(random, count).Select(draw => Math.Round(0.4 + (0.6 * draw), 4))];
        double[] pv = [.. Draws(random, count).Select(draw => Math.Round(Math.Max(0, (2 * draw) - 1), 4))];
        return new ScenarioTable(["load", "pv"], [load, pv], [.. Enumerable.Repeat(1.0, count)]);
    }
}
