using Headroom.Formats.Results;
using Headroom.Formats.Studies;
using Headroom.Formats.Tests.Studies;
using Headroom.Model.Metrics;
using Headroom.Model.Plans;
using Headroom.Model.Results;

namespace Headroom.Formats.Tests.Results;

public sealed class ComparisonTests
{
    [Fact]
    public void Of_HypervolumesShareOneScaleAmongTheSameObjectives()
    {
        StudyFile file = StudyText.Read(
            StudyText.Least + "campaign: {objectives: [[hosting_kw, loss_kw], [vcpi]], switching: [none, first, static]}");
        CaseOutcome[] outcomes =
        [
            Ended(file.Cases[0], (100, 10), (300, 50)), Ended(file.Cases[1], (200, 30)), Ended(file.Cases[2], (9000, -1)),
            .. file.Cases.Skip(3).Select(each => Ended(each, (5000, 1))),
        ];

        IReadOnlyList<ComparisonRow> rows = Comparison.Of(file.VariedKeys, outcomes).Rows;

        // Scaled, the feasible plans lie at (1, 0) and (0, 1), and at (0.5, 0.5); the reference is (1.1, 1.1).
        Assert.Equal(0.21 / 1.21, rows[0].Hypervolume!.Value, 1e-12);
        Assert.Equal(0.36 / 1.21, rows[1].Hypervolume!.Value, 1e-12);
        Assert.Equal([0, 1, 1, 1], rows.Skip(2).Select(row => row.Hypervolume));
    }

    [Theory]
    [InlineData("loss_kw", 1, 7)]
    [InlineData("hosting_kw", 7, 1)]
    public void Of_GivesStatisticsOverTheFeasibleSeeds(string objective, double best, double worst)
    {
        StudyFile file = StudyText.Read(
            $"network: ieee33\nobjectives: [{objective}]\ncampaign: {{search.seed: [1, 2, 3, 4], switching: [none, first]}}");
        double[] values = [7, 50, 1, 50, -1, 50, 1, 50];

        IReadOnlyList<ComparisonRow> rows =
            Comparison.Of(file.VariedKeys, [.. file.Cases.Zip(values, (each, value) => Ended(each, (value, value)))]).Rows;

        Assert.Equal(new SeedStatistics("objective", 3, best, 1, worst, 3, Math.Sqrt(12)), rows[0].Seeds);
        Assert.Equal(new SeedStatistics("objective", 4, 50, 50, 50, 50, 0), rows[7].Seeds);
    }

    [Fact]
    public void ToFile_HasARowForAnInfeasibleAndAFailedStudyToo()
    {
        StudyFile file = StudyText.Read(StudyText.Least + "campaign: {kind: {'=1+1': {}, b: {}, c: {}}}");
        CaseOutcome[] outcomes =
            [Ended(file.Cases[0], (5, 2)), Ended(file.Cases[1], (0, -1)), new(file.Cases[2], null, "out of memory, twice")];

        Assert.Equal(
            """
            kind,folder,feasible,hosting_kw,loss_kw,vcpi,plans,objective,hypervolume,error
            '=1+1,001-1-1,true,5,2,0,1,2,1,
            b,002-b,false,0,-1,0,1,-1,0,
            c,003-c,false,,,,,,,"out of memory, twice"

            """,
            ResultFilesTests.Text(Comparison.Of(file.VariedKeys, outcomes).ToFile()));
    }

    /// <summary>A negative loss stands for an infeasible plan.</summary>
    private static CaseOutcome Ended(StudyCase study, params (double HostingKw, double LossKw)[] front)
    {
        PlanResult[] plans =
        [
            .. front.Select(point => new PlanResult(
                Plan.Bare(study.Study.Network),
                new PlanMetrics(
                    new() { [Metric.HostingKw] = point.HostingKw, [Metric.LossKw] = point.LossKw, [Metric.Vcpi] = 0 },
                    point.LossKw < 0 ? 1 : 0))),
        ];
        return new CaseOutcome(study, new StudyResult(study.Study, plans[0], plans, 0));
    }
}
