using Headroom.Numerics;
using Headroom.Search.Fronts;

namespace Headroom.Search.Tests;

public sealed class FrontTests
{
    [Fact]
    public void Front_DropsDominatedRepeatedAndInfeasibleScores() =>
        Assert.Equal([1, 3], Pareto.Front([new([2, 2], 0), new([1, 2], 0), new([0, 0], 0.1), new([2, 1], 0), new([1, 2], 0)]));

    [Fact]
    public void Front_WithNothingFeasible_IsTheLeastViolation() => Assert.Equal([1], Pareto.Front([new([0], 2), new([9], 1)]));

    [Fact]
    public void Layers_EqualRepeatedPeeling()
    {
        SeededRandom random = new(3);
        Score[] scores =
        [
            .. Enumerable.Range(0, 80)
                .Select(_ => new Score([random.Next(6), random.Next(6), random.Next(6)], random.Next(4) / 3)),
        ];
        List<int> left = [.. Enumerable.Range(0, scores.Length)];
        foreach (int[] layer in Pareto.Layers(scores))
        {
            Assert.Equal(left.Where(i => !left.Any(j => scores[j].Dominates(scores[i]))), layer.Order());
            left.RemoveAll(layer.Contains);
        }
        Assert.Empty(left);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(5)]
    public void Hypervolume_EqualsACountOfUnitCells(int objectives)
    {
        const int Side = 5;
        SeededRandom random = new(5);
        double[][] points =
        [
            .. Enumerable.Range(0, 8 * objectives)
                .Select(_ => Enumerable.Range(0, objectives).Select(_ => (double)random.Next(Side + 2)).ToArray()),
        ];
        int cells = Enumerable.Range(0, (int)Math.Pow(Side, objectives))
            .Count(cell =>
                points.Any(point => Enumerable.Range(0, objectives).All(m => point[m] <= cell / (int)Math.Pow(Side, m) % Side)));

        Assert.Equal(cells, Hypervolume.Of(points, [.. Enumerable.Repeat<double>(Side, objectives)]));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void Thin_KeepsTheEndsAndTheKnee(int objectives)
    {
        double[][] front =
        [
            .. Enumerable.Range(0, 41)
                .Select(i =>
                    new[] { i <= 13 ? i / 130.0 : 0.1 + (i - 13) / 30.0, i <= 13 ? 1 - 0.9 * i / 13 : (40 - i) / 270.0, 7 }[
                        ..objectives
                    ]),
        ];

        Assert.Equal([0, 13, 40], Thinning.Thin(front, 3));
    }

    [Fact]
    public void Topsis_FollowsTheWeights()
    {
        // Both norms are 5, so with equal weights the ends tie.
        double[][] front = [[0, 4], [3, 3], [4, 0]];

        Assert.Equal(0, DecisionRules.Topsis(front, [3, 1]));
        Assert.Equal(2, DecisionRules.Topsis(front, [1, 3]));
        Assert.Equal(0, DecisionRules.Topsis(front));
    }

    [Fact]
    public void Topsis_ScalesByNormWhereFuzzyScalesByRange()
    {
        double[][] front = [[1000, 10], [1001, 4], [1010, 1]];

        Assert.Equal(2, DecisionRules.Topsis(front));
        Assert.Equal(1, DecisionRules.Fuzzy(front));
    }

    [Fact]
    public void DecisionRules_IgnoreASharedObjective()
    {
        Assert.Equal(1, DecisionRules.Topsis([[0, 2], [0, 1]], [100, 1]));
        Assert.Equal(1, DecisionRules.Fuzzy([[5, 2], [5, 1]], [100, 1]));
        Assert.Equal(0, DecisionRules.Topsis([[1, 1]]));
    }
}
