using Google.Protobuf;
using Headroom.Grid.Limits;
using Headroom.Grid.Networks;
using Headroom.Model.Assets;
using Headroom.Model.Metrics;
using Headroom.Model.Results;
using Headroom.Model.Scenarios;
using Headroom.Model.Studies;
using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Operators;
using Headroom.Planning.Wire;
using Headroom.Planning.Workflow;
using Headroom.Search;
using Headroom.Testing;
using static Headroom.Testing.TestAssets;

namespace Headroom.Planning.Tests.Workflow;

public sealed class WorkflowTests
{
    [Theory]
    [InlineData(1, "Nsga2")]
    [InlineData(2, "Mopso")]
    [InlineData(3, "Momvo")]
    [InlineData(4, "DcHss")]
    public void Search_FindsTheEnumeratedOptimumOfSitesSizesAndSwitches(int seed, string method)
    {
        Network network = TestNetworks.Radial(seed, buses: 8, ties: 2);
        Study study = Drive.StudyOf(network, Metric.LossKw).With(
            new GeneratorGroup("dg", new Siting([.. Enumerable.Range(1, 7)], 1, 2400) { Step = 400 })) with
        {
            Limits = new LimitRules(),
            Search = new SearchSettings { Method = Enum.Parse<SearchMethod>(method), Population = 16, Generations = 8 },
        };
        double leastKw = (
            from open in RadialSets.Of(network)
            from bus in Enumerable.Range(1, 7)
            from steps in Enumerable.Range(1, 6)
            select NewtonRaphson.Solve(network with { Loads = [.. network.Loads, new Load(bus, -400 * steps, 0)] }, open).LossKw
        ).Min();

        Assert.Equal(leastKw, Drive.Search(study).RecommendedPlan.Metrics[Metric.LossKw], 1e-4);
    }

    [Fact]
    public void Front_OfAReducedSearch_HoldsInEveryScenarioWithTheMetricsOfEvaluate()
    {
        Study study = Year(SearchMethod.Nsga2);
        StudyResult result = Drive.Search(study);
        double[][] points =
            [.. result.Plans.Select(plan => study.Objectives.Select(objective => objective.Score(plan.Metrics)).ToArray())];

        Assert.InRange(result.Plans.Count, 10, 100);
        Assert.InRange(result.WorkingScenarios, 3, 40);
        Assert.Equal(result.Plans.Count, result.Plans.DistinctBy(plan => plan.Plan).Count());
        Assert.DoesNotContain(points, point => points.Any(other => Score.Dominates(other, point)));
        Assert.All(result.Plans, plan => Assert.Equal(plan.Metrics.Values, Drive.Evaluate(study, plan.Plan).Metrics.Values));
        PlanResult most = result.Plans.MaxBy(plan => plan.Metrics[Metric.HostingKw])!;
        double highestPu = OperationLog.Rows(study, most.Plan).Max(row => Drive.Check(study, most.Plan, row).VoltagesPu.Max());
        Assert.InRange(highestPu, 1.045, 1.05 + 1e-8);
    }

    [Theory]
    [InlineData("Nsga2", 1)]
    [InlineData("Nsga2", 3)]
    [InlineData("Mopso", 2)]
    [InlineData("Momvo", 2)]
    [InlineData("DcHss", 2)]
    public void Course_ResumedAtRandom_WithShuffledAndRepeatedAnswers_EndsInTheSameBytes(string method, int islands)
    {
        Study study = Year(Enum.Parse<SearchMethod>(method), islands);
        Random random = new(1);
        JobRunner[] runners = [new(study), new(study)];
        StudyWorkflow workflow = StudyWorkflow.Begin(study, null, TestContext.Current.CancellationToken);
        while (!workflow.IsFinished)
        {
            Job[] jobs = [.. workflow.Unanswered()];
            Answer answer = runners[random.Next(2)]
                .Run(Job.Parser.ParseFrom(jobs[random.Next(jobs.Length)].ToByteArray()), TestContext.Current.CancellationToken);
            Assert.True(workflow.Accept(answer));
            Assert.False(workflow.Accept(answer));
            if (random.Next(4) == 0)
                workflow = StudyWorkflow.Resume(study, Checkpoint.Parser.ParseFrom(workflow.Checkpoint().ToByteArray()));
        }

        // How many flows were solved depends on what each worker remembered. No result has that count.
        static byte[] Bytes(StudyWorkflow done) => new Checkpoint(done.Checkpoint()) { PowerFlows = 0 }.ToByteArray();
        Assert.Equal(
            Bytes(Drive.Finish(study, StudyWorkflow.Begin(study, null, TestContext.Current.CancellationToken))), Bytes(workflow));
    }

    [Fact]
    public void Search_InASpaceSmallerThanThePopulation_EndsByItselfWithDistinctPlans()
    {
        Study study = Drive.StudyOf(TestNetworks.TwoBus(0), Metric.HostingKw, Metric.LossKw).With(
            new GeneratorGroup("dg", new Siting([1], 1, 6000) { Step = 2000 })) with
        {
            Search = new SearchSettings(),
        };

        Assert.Equal([4000, 2000, 0], Drive.Search(study).Plans.Select(plan => plan.Metrics[Metric.HostingKw]));
    }

    [Theory]
    [InlineData("None")]
    [InlineData("First")]
    public void Switching_ThatIsFixed_KeepsOneTopologyForEveryPlan(string switching)
    {
        Study study = Year(SearchMethod.Nsga2) with
        {
            Switching = Enum.Parse<Switching>(switching),
            Scenarios = Drive.Table(("pv", [1])),
        };
        int[] open =
            switching == "None"
                ? study.Network.OpenBranches()
                : RadialSets.Of(study.Network).MinBy(each => NewtonRaphson.Solve(study.Network, each).LossKw)!;

        Assert.All(Drive.Search(study).Plans, plan => Assert.Equal(open, plan.Plan.Open));
    }

    [Fact]
    public void Checkpoint_OfALongSearch_StaysBounded()
    {
        int Bytes(int generations)
        {
            Study study = Drive.StudyOf(TestNetworks.TwoBus(100), Metric.LossKw) with
            {
                Search = new SearchSettings { Population = 4, Generations = generations },
            };
            return Drive.Finish(study, StudyWorkflow.Begin(study, null)).Checkpoint().CalculateSize();
        }

        Assert.InRange(Bytes(3000), 0, 1.3 * Bytes(128));
    }

    [Fact]
    public void Resume_FromALaterFormat_IsRefused() =>
        Assert.Throws<InvalidDataException>(
            () => StudyWorkflow.Resume(Year(SearchMethod.Nsga2), new Checkpoint { Format = 1000 }));

    private static Study Year(SearchMethod method, int islands = 1)
    {
        Network network = TestNetworks.Radial(5, buses: 14, ties: 2, sources: 2);
        Random random = new(2);
        double[] Column() => [.. Enumerable.Range(0, 200).Select(_ => random.NextDouble())];
        return Drive.StudyOf(
            network,
            method == SearchMethod.DcHss ? [Metric.HostingKw] : [Metric.HostingKw, Metric.AnnualCost]).With(
                new GeneratorGroup("pv", new Siting([9, 11, 12, 13], 2, 9000) { Step = 50 }) { Profile = "pv" },
                SopsAt(new Siting([.. Enumerable.Range(0, network.Branches.Count)], 1, 1000) { Step = 100 })) with
        {
            Scenarios = Drive.Table(("load", Column()), ("pv", Column())) with
            {
                Reduce = new Reduction(ReductionMethod.Backward, 3),
            },
            Limits = new LimitRules { MaxVoltagePu = 1.05, CurrentA = 400 },
            Search = new SearchSettings
            {
                Method = method,
                Islands = islands,
                Population = 16,
                Generations = 4,
            },
        };
    }
}
