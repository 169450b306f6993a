using Headroom.Numerics;
using Headroom.Search.Methods;

namespace Headroom.Search.Tests;

public sealed class OptimiserTests
{
    private static readonly SearchSetup Mixed = new(new GeneSpace([0, 0, 0, 12, 5, 2]), 40, 100, 7);

    public static TheoryData<string> Methods => ["nsga2", "mopso", "momvo", "dc-hss"];

    [Theory]
    [MemberData(nameof(Methods))]
    public void Run_FindsAMixedOptimumOnItsConstraint(string method)
    {
        Score best = Searches.Create(method, Mixed).Run(300, Bowl).Front().Single();

        Assert.True(best.IsFeasible);
        Assert.InRange(best.Objectives[0], 0.04, 0.042);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Save_AtEveryStep_GoesOnWithTheSameBits(string method)
    {
        IEnumerable<double> StudyWorkflow(Func<IOptimiser, IOptimiser> between)
        {
            IOptimiser search = Searches.Create(method, Mixed with { Horizon = 10 });
            for (int t = 0; t < 25; t++)
            {
                search.Ask();
                search = between(search);
                double[] found = Mixed.Space.Draw(new SeededRandom((ulong)t));
                search.Adopt([new Individual(found, Bowl(found))]);
                search = between(between(search).Run(1, Bowl));
                if (t % 7 == 0)
                    search.Rescore(
                        [.. search.Members.Select(member => member with { Score = Bowl([.. member.Genes.Reverse()]) })]);
            }
            return search.Ask().SelectMany(genes => genes);
        }

        Assert.Equal(
            StudyWorkflow(search => search),
            StudyWorkflow(search => Searches.Create(method, Mixed with { Horizon = 10 }, search.Save())));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Adopt_KeepsAPointThatBeatsAll(string method)
    {
        IOptimiser search = Searches.Create(method, Mixed);
        search.Adopt([new Individual(new double[6], new Score([-1], 0))]);

        Assert.Equal(-1, search.Run(5, Bowl).Front().Single().Objectives[0]);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Rescore_ForgetsTheOldScores(string method)
    {
        IOptimiser search = Searches.Create(method, Mixed).Run(5, _ => new Score([-1], 0));
        search.Rescore([.. search.Members.Select(member => member with { Score = Bowl(member.Genes) })]);

        Assert.All(search.Run(1, Bowl).Members, member => Assert.True(member.Score.SameAs(Bowl(member.Genes))));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Ask_InTinySpacesAndPopulations_GivesAFullGeneration(string method)
    {
        foreach (int[] choices in (int[][])[[], [1], [2], [0]])
        {
            foreach (int population in (int[])[1, 2, 3, 21])
            {
                IOptimiser search = Searches.Create(method, new SearchSetup(new GeneSpace(choices), population, 1, 1));
                IReadOnlyList<double[]> asked = search
                    .Run(6, x => new Score([x.Sum()], x.Sum() > 0.5 ? double.PositiveInfinity : 0))
                    .Ask();

                Assert.Equal(population, asked.Count);
                Assert.All(asked.SelectMany(genes => genes), gene => Assert.InRange(gene, 0, 1));
            }
        }
    }

    [Fact]
    public void Nsga2_WhenRepairMergesGenomes_KeepsDistinctScores()
    {
        IOptimiser search = new Nsga2(Mixed).Run(50, x => new Score([Math.Round(x.Sum() * 50)], 0));

        Assert.Equal(Mixed.Population, search.Members.DistinctBy(member => member.Score.Objectives[0]).Count());
    }

    [Fact]
    public void Nsga2_WithFourObjectives_LeavesSmallerHolesOnDtlz2ThanRandomPointsOfTheTrueFront()
    {
        static Score Dtlz2(double[] x)
        {
            double radius = 1 + x.Skip(3).Sum(v => (v - 0.5) * (v - 0.5));
            (double Sin, double Cos)[] a = [.. x.Select(v => Math.SinCos(v * Math.PI / 2))];
            double[] unit = [a[0].Cos * a[1].Cos * a[2].Cos, a[0].Cos * a[1].Cos * a[2].Sin, a[0].Cos * a[1].Sin, a[0].Sin];
            return new Score([.. unit.Select(v => v * radius)], 0);
        }
        Score[] front = new Nsga2(new SearchSetup(new GeneSpace(new int[10]), 100, 150, 1)).Run(150, Dtlz2).Front();

        SeededRandom random = new(1);
        double[][] OnSphere(int count) =>
            [
                .. Enumerable.Range(0, count)
                    .Select(_ =>
                        Dtlz2([Math.Asin(random.NextDouble()) * 2 / Math.PI, random.NextDouble(), random.NextDouble()]).Objectives
                    ),
            ];
        double[][] probes = OnSphere(300);
        double WidestHole(double[][] points) =>
            probes.Max(probe => points.Min(point => point.Zip(probe, (a, b) => (a - b) * (a - b)).Sum()));
        double hole = WidestHole([.. front.Select(score => score.Objectives)]);

        Assert.InRange(Math.Sqrt(hole), 0, 0.25);
        Assert.All(Enumerable.Range(0, 5), _ => Assert.InRange(hole, 0, WidestHole(OnSphere(100))));
    }

    [Theory]
    [InlineData(1e-30, 21)]
    [InlineData(0.37, 6)]
    [InlineData(1, 16)]
    [InlineData(5e9, 1)]
    public void Root_AgreesWithPow(double x, int degree) =>
        Assert.Equal(1, Powers.Root(x, degree) / Math.Pow(x, 1.0 / degree), 1e-14);

    /// <summary>Least at 0.04, where the constraint holds the first gene at 0.5.</summary>
    private static Score Bowl(double[] x) =>
        new(
            [
                x.Take(3).Sum(v => (v - 0.3) * (v - 0.3))
                    + Math.Abs(GeneSpace.ChoiceOf(x[3], 12) - 8)
                    + (GeneSpace.ChoiceOf(x[4], 5) == 1 ? 0 : 1),
            ],
            Math.Max(0, 0.5 - x[0]));
}
