using Headroom.Search.Fronts;

namespace Headroom.Search.Tests;

/// <summary>The problems of Zitzler, Deb and Thiele (2000), with 25,000 evaluations, scaled to the true front's range.</summary>
public sealed class ZdtTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData(1, 0.655)]
    [InlineData(2, 0.322)]
    [InlineData(3, 0.510)]
    public void Nsga2_ReachesTheMedianHypervolume(int problem, double least) =>
        Assert.InRange(Median("nsga2", problem), least, 2.0 / 3);

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void MopsoAndMomvo_ReachNineTenthsOfNsga2(int problem)
    {
        double least = 0.9 * Median("nsga2", problem);
        Assert.All(["mopso", "momvo"], method => Assert.InRange(Median(method, problem), least, 2.0 / 3));
    }

    private static Score Zdt(int problem, double[] x)
    {
        double g = 1 + 9 * x.Skip(1).Sum() / (x.Length - 1), ratio = x[0] / g;
        return new Score(
            problem switch
            {
                1 => [x[0], g * (1 - Math.Sqrt(ratio))],
                2 => [x[0], g * (1 - ratio * ratio)],
                _ =>
                [
                    x[0] / 0.8518328654,
                    (g * (1 - Math.Sqrt(ratio) - ratio * Math.Sin(10 * Math.PI * x[0])) + 0.7733690123) / 1.7733690123,
                ],
            },
            0);
    }

    private double Median(string method, int problem)
    {
        double median = Enumerable.Range(1, 5)
            .Select(seed =>
                Searches
                    .Create(method, new SearchSetup(new GeneSpace(new int[30]), 100, 250, seed))
                    .Run(250, x => Zdt(problem, x)))
            .Select(search => Hypervolume.Of(search.Front().Select(score => score.Objectives), [1, 1]))
            .Order()
            .ElementAt(2);
        output.WriteLine($"{method} on ZDT{problem}: {median:F4}");
        return median;
    }
}
