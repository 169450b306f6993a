using Headroom.Grid.Networks;
using Headroom.Model.Assets;
using Headroom.Model.Metrics;
using Headroom.Model.Plans;
using Headroom.Model.Results;
using Headroom.Model.Studies;
using Headroom.Numerics;
using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Operators;
using Headroom.Planning.Wire;
using Headroom.Planning.Workflow;
using Headroom.Testing;
using static Headroom.Testing.TestAssets;

namespace Headroom.Planning.Tests.Workflow;

/// <summary>What is remembered, or started from, saves time and changes no answer.</summary>
public sealed class SharedWorkTests
{
    private const int Rows = 2100;

    [Fact]
    public void Memo_CountsEachPieceOnceInAJob_WhetherItIsRememberedOrForgotten()
    {
        Meter meter = new();
        MeteredMemo<string> outer = new(meter, _ => 1), inner = new(meter, _ => 1 << 19);
        int worked = 0;
        string Work(long effort)
        {
            worked++;
            meter.Count(effort);
            return "";
        }

        long Job()
        {
            long before = meter.Spent;
            meter.BeginJob();
            outer.Get(1, () => Work(1) + inner.Get(1, () => Work(20)));

            // The inner memo has room for two answers, so it forgets the first.
            foreach (ulong key in (ulong[])[2, 3, 1])
                inner.Get(key, () => Work(key == 1 ? 20 : 300));
            return meter.Spent - before;
        }

        Assert.Equal((621, 5), (Job(), worked));
        Assert.Equal((621, 8), (Job(), worked));
    }

    [Fact]
    public void Jobs_OnAWorkerThatDidAllBefore_GiveTheAnswersOfANewOneWithFewerFlows()
    {
        Study study = Year(Rows) with { Search = new() { Population = 8, Generations = 2 } };
        (StudyWorkflow workflow, JobRunner used) =
            (StudyWorkflow.Begin(study, null, TestContext.Current.CancellationToken), new(study));
        Dictionary<Job.WorkOneofCase, long> saved = [];
        while (!workflow.IsFinished)
        {
            Job job = workflow.Unanswered().First();
            Answer own = used.Run(job, TestContext.Current.CancellationToken);
            Answer fresh = new JobRunner(study).Run(job, TestContext.Current.CancellationToken);
            saved[job.WorkCase] = saved.GetValueOrDefault(job.WorkCase) + fresh.PowerFlows - own.PowerFlows;

            // No search reads the effort of a replay.
            Assert.Equal(
                new(fresh) { PowerFlows = own.PowerFlows, Effort = job.Replay is null ? fresh.Effort : own.Effort }, own);
            workflow.Accept(own);
        }

        Assert.True(saved[Job.WorkOneofCase.Polish] > 0 && saved[Job.WorkOneofCase.Replay] > 0);
    }

    [Fact]
    public void LongTable_FromItsPrecedents_LosesWhatEachRowDoesFromRest()
    {
        Study study = Year(Rows);
        Plan plan = new(study.Network.OpenBranches(), [Generator(0, 13, 2500), Sop(study.Network.OpenBranches()[0], 600)]);
        OperationRow[] Operate(Study whole, long[] rows) => [.. OperationLog.Rows(whole, plan, rows, asGiven: false)];

        OperationRow[] all = Operate(study, [.. Enumerable.Sequence(0L, Rows - 1, 1)]);

        foreach (OperationRow rested in Operate(Year(300), [.. Enumerable.Sequence(0L, 299, 1)]))
        {
            Assert.Equal(rested.WithinLimits, all[rested.Scenario].WithinLimits);
            Assert.Equal(rested.LossKw, all[rested.Scenario].LossKw, 1e-4 * (1 + rested.LossKw));
        }
        Assert.Equal(all[1234].LossKw, Operate(study, [1234])[0].LossKw);
        Assert.Contains(all, row => Math.Abs(row.Sops[0].From.Kw) > 100);
    }

    [Fact]
    public void Search_OfAQuestionWithOneAnswer_EndsInAFewGenerations()
    {
        Study study = Drive.StudyOf(TestNetworks.Radial(1, buses: 14, ties: 2), Metric.HostingKw).With(Drive.Group(13)) with
        {
            Switching = Switching.Static,
            Search = new(),
        };

        Assert.InRange(Drive.Search(study).History[^1].Generation, 4, 10);
    }

    /// <summary>A shorter one is the start of a longer.</summary>
    private static Study Year(int rows)
    {
        Random random = new(1);
        double[][] values =
            [.. Enumerable.Range(0, rows).Select(_ => new[] { 0.3 + (0.5 * random.NextDouble()), random.NextDouble() })];
        Network network = TestNetworks.Radial(2, buses: 16, ties: 2, sources: 3);
        return Drive.StudyOf(network, Metric.HostingKw, Metric.AnnualCost).With(
            new GeneratorGroup("pv", new Siting([9, 13, 15], 2, 4000)) { Profile = "sun", MinPowerFactor = 0.95 },
            SopsAt(new Siting(network.OpenBranches(), 1, 600))) with
        {
            Scenarios = Drive.Table(("load", [.. values.Select(row => row[0])]), ("sun", [.. values.Select(row => row[1])])),
        };
    }
}
