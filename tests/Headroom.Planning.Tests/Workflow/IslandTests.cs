using Headroom.Model.Assets;
using Headroom.Model.Metrics;
using Headroom.Model.Studies;
using Headroom.Operation.Assets.Generators;
using Headroom.Planning.Wire;
using Headroom.Planning.Workflow;
using Headroom.Testing;
using static Headroom.Testing.TestAssets;

namespace Headroom.Planning.Tests.Workflow;

public sealed class IslandTests
{
    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void Search_WhileTheLastBatchOfAGenerationIsOut_HasMostOfTheNextToDo(int islands)
    {
        (StudyWorkflow workflow, JobRunner runner) = InGeneration(3, islands);
        Job[] generation = [.. workflow.Unanswered()];

        foreach (Job job in generation[..^1])
            workflow.Accept(runner.Run(job, Token));

        Assert.Equal(3, workflow.Progress.Generation);
        Assert.InRange(workflow.Unanswered().Count(), 0.7 * generation.Length, generation.Length);
    }

    [Fact]
    public void Chains_OfAGeneration_SpendAboutTheSameEffortOnUnlikeNumbersOfMoves()
    {
        (StudyWorkflow workflow, JobRunner runner) = InGeneration(4, islands: 1);

        (Job Job, Answer Answer)[] chains =
            [.. workflow.Unanswered().Where(job => job.Polish is not null).Select(job => (job, runner.Run(job, Token)))];

        Assert.All(chains, chain => Assert.InRange((double)chain.Answer.Effort / chain.Job.Polish.Effort, 0.7, 1.4));
        Assert.True(chains.Max(chain => chain.Answer.Evaluations) > 1.5 * chains.Min(chain => chain.Answer.Evaluations));
    }

    [Fact]
    public void Islands_EachHaveTheWholePopulationOfTheirOwn()
    {
        int[] Distinct(int islands)
        {
            Job[] jobs = [.. InGeneration(1, islands).Workflow.Unanswered()];
            return
            [
                jobs.SelectMany(job => job.Solve?.Designs ?? []).Distinct().Count(),
                jobs.Where(job => job.Polish is not null).DistinctBy(job => job.Polish.Seed).Count(),
            ];
        }

        Assert.Equal(Distinct(islands: 1).Select(count => 3 * count), Distinct(islands: 3));
    }

    /// <summary>At the moment when so many generations have ended.</summary>
    private static (StudyWorkflow Workflow, JobRunner Runner) InGeneration(int generation, int islands)
    {
        Study study = Drive.StudyOf(TestNetworks.Radial(5, buses: 30, ties: 3), Metric.HostingKw, Metric.AnnualCost).With(
            new GeneratorGroup("dg", new Siting([.. Enumerable.Range(1, 29)], 5, 9000)),
            SopsAt(new Siting([.. Enumerable.Range(0, 30)], 2, 1000))) with
        {
            Search = new SearchSettings { Islands = islands, Population = 48 },
        };
        (StudyWorkflow workflow, JobRunner runner) = (StudyWorkflow.Begin(study, null, Token), new JobRunner(study));
        while (workflow.Progress.Generation < generation)
            workflow.Accept(runner.Run(workflow.Unanswered().First(), Token));
        return (workflow, runner);
    }
}
