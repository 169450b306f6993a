using Headroom.Grid.Limits;
using Headroom.Grid.Networks;
using Headroom.Model.Assets;
using Headroom.Model.Metrics;
using Headroom.Model.Plans;
using Headroom.Model.Results;
using Headroom.Model.Studies;
using Headroom.Operation.Outages;
using Headroom.Planning.Tests.Workflow;
using Headroom.Planning.Wire;
using Headroom.Planning.Workflow;
using Headroom.Testing;
using static Headroom.Testing.TestAssets;

namespace Headroom.Planning.Tests.Outages;

public sealed class RestorationSeriesTests
{
    private const int Parts = 4, Rows = Parts * RestorationSeries.SearchedUpTo;

    [Theory]
    [InlineData(1, false)]
    [InlineData(2, false)]
    [InlineData(3, true)]
    [InlineData(4, true)]
    public void Evaluate_ManyScenarios_GivesWhatASearchInEachDoes(int seed, bool hasDevices)
    {
        (Random random, Study study) = (new(seed), StudyOf(seed));
        (double[] load, double[] sun) = (Draw(random, 0.2, 1.1), Draw(random, 0, 1));
        Plan plan = new(study.Network.OpenBranches(), hasDevices ? [Generator(0, 2, 500), Sop(6, 300)] : []);
        IReadOnlyList<OutageResult> In(Range rows) =>
            Drive.Evaluate(study with { Scenarios = Drive.Table(("load", load[rows]), ("sun", sun[rows])) }, plan).Outages;

        IReadOnlyList<OutageResult> replayed = In(..);

        IReadOnlyList<OutageResult>[] searched =
            [.. Enumerable.Range(0, Parts).Select(part => In((part * Rows / Parts)..((part + 1) * Rows / Parts)))];
        foreach ((int at, OutageResult outage) in replayed.Index())
        {
            double Mean(Func<OutageResult, double> figure) => searched.Average(part => figure(part[at]));
            Assert.Equal(Mean(each => each.CutOffKw), outage.CutOffKw, 1e-9);
            Assert.Equal(Mean(each => each.UnservedKw), outage.UnservedKw, 0.02 + (0.002 * outage.UnservedKw));
            Assert.Equal(Mean(each => each.SwitchOperations), outage.SwitchOperations, 0.05);
            Assert.Equal(0, outage.ViolationShare);
        }
        Assert.Contains(replayed, outage => outage.UnservedKw > 1);
        Assert.Contains(replayed, outage => outage.SwitchOperations % 1 is > 0.05 and < 0.95);
    }

    [Fact]
    public void Resume_AmidTheOutagesOfFormat1_BeginsThatRoundAgain()
    {
        Study study = StudyOf(1) with { Scenarios = Drive.Table(("load", [0.5, 1])) };
        Plan plan = Plan.Bare(study.Network);
        StudyWorkflow workflow = StudyWorkflow.Begin(study, plan, TestContext.Current.CancellationToken);
        workflow.Accept(new JobRunner(study).Run(workflow.Unanswered().First(), TestContext.Current.CancellationToken));

        StudyWorkflow resumed = StudyWorkflow.Resume(study, new Checkpoint(workflow.Checkpoint()) { Format = 1 });

        Assert.Equal((1, 0), (workflow.Folded, resumed.Folded));
        Assert.Equal(
            Drive.Evaluate(study, plan).Metrics.Values, Drive.Finish(study, resumed).Result().RecommendedPlan.Metrics.Values);
    }

    private static double[] Draw(Random random, double low, double high) =>
        [.. Enumerable.Range(0, Rows).Select(_ => low + ((high - low) * random.NextDouble()))];

    private static Study StudyOf(int seed)
    {
        Random random = new(seed);
        (int From, int To)[] ends = [(0, 1), (1, 2), (0, 3), (3, 4), (0, 5), (2, 4), (4, 5), (1, 3)];
        Network network = SmallStudies.Lines(
            [.. ends.Select((line, at) => (line.From, line.To, 1 + (2 * random.NextDouble()), at < 5))],
            (1, 500, 200), (2, 900, 400), (4, 1000, 300), (5, 400, 100));
        return Drive.StudyOf(network, Metric.AnnualCost)
            .With(Drive.Group(2) with { Profile = "sun" }, SopsAt(new Siting([6], 1, 300))) with
        {
            Limits = new LimitRules { MinVoltagePu = 0.93, CurrentA = 110 },
            Costs = new() { UnservedPerKwh = 10 },
            Contingencies = new([0, 1, 2, 3, 4]),
        };
    }
}
