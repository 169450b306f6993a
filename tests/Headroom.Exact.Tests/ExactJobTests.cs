using Google.Protobuf;
using Headroom.Grid.Limits;
using Headroom.Model.Assets;
using Headroom.Model.Metrics;
using Headroom.Model.Results;
using Headroom.Model.Scenarios;
using Headroom.Model.Studies;
using Headroom.Operation.Assets.Generators;
using Headroom.Planning.Wire;
using Headroom.Planning.Workflow;
using Headroom.Testing;
using static Headroom.Testing.TestAssets;

namespace Headroom.Exact.Tests;

public sealed class ExactJobTests
{
    /// <summary>Its search is too short to find the optimum.</summary>
    private static readonly Study Placement = new("placement", TestNetworks.Radial(4, 14, 3), [new Objective(Metric.LossKw)])
    {
        Assets =
        [
            new GeneratorGroup("dg", new Siting([.. Enumerable.Range(1, 13)], 2, 900)) { MinPowerFactor = 0.95, MaxKva = 920 },
        ],
        Search = new SearchSettings
        {
            Method = SearchMethod.Exact,
            Population = 2,
            Generations = 1,
        },
    };

    [Fact]
    public void Run_Twice_GivesTheSameProvedResult()
    {
        StudyResult first = Finish(Placement, UpToTheProof(Placement)), second = Finish(Placement, UpToTheProof(Placement));

        Assert.Equal(CertificateState.Proved, first.Certificate!.State);
        Assert.Equal(first.Certificate.Score, Assert.Single(first.Plans).Metrics[Metric.LossKw], 1e-9);
        Assert.InRange(first.Certificate.Gap, 0, 0.001);
        Assert.Equal(first.Certificate with { Seconds = 0 }, second.Certificate! with { Seconds = 0 });
    }

    [Fact]
    public void Run_CancelledAndResumedFromTheJournal_KeepsItsBoundAndSaysSo()
    {
        StudyWorkflow workflow = UpToTheProof(Placement);
        using CancellationTokenSource crash = new();
        void Interim(Answer answer)
        {
            Assert.True(workflow.Accept(answer));
            crash.Cancel();
        }
        Assert.Throws<OperationCanceledException>(() =>
            ExactJob.Run(Placement, workflow.Unanswered().Single(), Interim, TimeProvider.System, crash.Token));

        StudyWorkflow resumed = StudyWorkflow.Resume(Placement, Checkpoint.Parser.ParseFrom(workflow.Checkpoint().ToByteArray()));

        Assert.True(double.IsFinite(resumed.Unanswered().Single().Exact.Bound));
        Assert.Contains("gap", resumed.Progress.Stage);
        Assert.Contains(Finish(Placement, resumed).Notes, note => note.Contains("resumed"));
    }

    [Fact]
    public void Run_OutOfTime_KeepsTheSearchsPlanAndSaysSo()
    {
        Study hurried = Placement with { Search = Placement.Search with { TimeLimitS = 1e-9 } };

        StudyResult result = Finish(hurried, UpToTheProof(hurried));

        Assert.True(result.RecommendedPlan.Metrics.Feasible);
        Assert.Contains(result.Notes, note => note.Contains("time limit"));
    }

    [Theory]
    [InlineData(false, 1.05)]
    [InlineData(true, 1.1)]
    public void Run_HostingOnOneLine_MeetsTheClosedForm(bool taps, double receivingPu)
    {
        // Through 1 ohm at 10 kV, a rise from U to V takes 100,000 V (V - U) kW. The sunniest row has half the sun and half the
        // load.
        Study study = new("line", TestNetworks.TwoBus(1000), [new Objective(Metric.HostingKw)])
        {
            Scenarios = new ScenarioSettings(
                new ScenarioTable(
                    ["load", "pv"],
                    [
                        [1, 0.5, 0.2, 0.9],
                        [0, 0.5, 0.3, 0.4],
                    ],
                    [1, 1, 1, 1])),
            Assets = [new GeneratorGroup("pv", new Siting([1], 1, 60_000)) { Profile = "pv" }],
            Limits = new LimitRules { MaxVoltagePu = receivingPu },
            Search = Placement.Search,
        };
        study = study.With(taps ? Taps(0.96, 1.04, 0.02) : null);
        double hostingKw = 2 * (500 + (100_000 * receivingPu * (receivingPu - (taps ? 0.96 : 1))));

        Certificate certificate = Finish(study, UpToTheProof(study)).Certificate!;

        Assert.InRange(-certificate.Score, 0.999 * hostingKw, hostingKw + 0.01);
        Assert.InRange(-certificate.Bound, hostingKw - 0.01, 1.001 * hostingKw);
    }

    private static StudyWorkflow UpToTheProof(Study study)
    {
        (StudyWorkflow workflow, JobRunner runner) = (StudyWorkflow.Begin(study, null), new JobRunner(study));
        while (workflow.Unanswered().First() is { Exact: null } job)
            workflow.Accept(runner.Run(job, TestContext.Current.CancellationToken));
        return workflow;
    }

    private static StudyResult Finish(Study study, StudyWorkflow workflow)
    {
        CancellationToken token = TestContext.Current.CancellationToken;
        workflow.Accept(
            ExactJob.Run(study, workflow.Unanswered().Single(), answer => workflow.Accept(answer), TimeProvider.System, token));
        while (!workflow.IsFinished)
            workflow.Accept(new JobRunner(study).Run(workflow.Unanswered().First(), token));
        return workflow.Result();
    }
}
