using Google.Protobuf;
using Headroom.Cluster.Results;
using Headroom.Cluster.Scheduling;
using Headroom.Cluster.Submissions;
using Headroom.Cluster.Wire;
using Headroom.Formats.Results;
using Headroom.Model.Results;
using Headroom.Model.Studies;
using Headroom.Operation.Operators;
using Headroom.Planning.Wire;
using Headroom.Planning.Workflow;
using Headroom.Report;
using Headroom.Report.Studies;
using Headroom.Testing;
using static Headroom.Cluster.Tests.CapacityQuestionTests;
using static Headroom.Cluster.Tests.TestNode;

namespace Headroom.Cluster.Tests;

public sealed class ResultRoundTests
{
    [Theory]
    [InlineData(
        "capacitors: {buses: [9], max_kvar: 900, step_kvar: 300, max_switchings_per_day: 2}",
        """{"capacitors": [{"bus": "9", "kvar": 900}]}""")]
    [InlineData("switching: per-scenario\ncosts: {per_switch_operation: 0.1}", "{}")]
    [InlineData("", """{"open": ["19", "17", "26"]}""")]
    public void Files_FromPartsInAnyOrder_AreThoseOfOnePassOverAllScenarios(string keys, string plan)
    {
        using Scratch scratch = new();
        // The first day is short, so that no block of whole days ends at a round number.
        IEnumerable<string> hours = Enumerable.Range(5, 2200).Select(hour =>
            FormattableString.Invariant($"{new DateTime(2025, 1, 1).AddHours(hour):s},{0.3 + (hour * 7 % 24 / 40.0)}"));
        scratch.Write("hours.csv", $"time,load\n{string.Join('\n', hours)}\n");
        string text = $"network: civanlar16\nscenarios: {{series: hours.csv}}\nobjectives: [annual_cost]\n{keys}";
        Submission submission = Submission.Load(scratch.Write("study.yaml", text), null, scratch.Write("plan.json", plan));
        (Study study, StudyWorkflow workflow) = (submission.Study(0), submission.Workflow(0, ByteString.Empty, Token));
        for (JobRunner runner = new(study); !workflow.IsFinished;)
            workflow.Accept(runner.Run(workflow.Unanswered().First(), Token));
        ResultRound round = new(workflow.Result(), workflow.Checkpoint(), workflow.Progress);
        Job[] jobs = [.. round.Unanswered().Reverse()];

        foreach (Job job in jobs)
            Assert.True(round.Accept(Answer.Parser.ParseFrom(ResultJob.Run(study, job, Token).ToByteArray())));
        (StudyResult result, IReadOnlyList<ResultFile> files) = round.Assemble();

        Assert.Equal(3, jobs.Count(job => job.Write.Listed.Count > 0));
        Assert.Equal(
            result.Baseline.Plan.Open.Except(result.RecommendedPlan.Plan.Open),
            result.RecommendedPlan.SwitchingOrder!.Select(step => step.Close).Order());
        OperationRow[][] charted = [.. Charted.Of(result).Select(chart =>
            OperationLog.Rows(study, chart.Plan, chart.Scenarios, chart.AsGiven).ToArray())];
        ResultFile[] whole =
        [
            OperationCsv.Of(study, result.RecommendedPlan.Plan, OperationLog.Rows(study, result.RecommendedPlan.Plan)),
            ReportWriter.Of(result, charted),
        ];
        Assert.All(whole, file => Assert.Equal(Bytes(file), Bytes(files.Single(each => each.Name == file.Name))));
    }

    [Fact]
    public void Batch_KillsItsOnlyNodeLateInTheRound_EndsItsStudyThoughTheRoundBeginsAgainEachTime()
    {
        const long Round = 9, Deadly = 5;
        CrashRecord? journal = null;

        Assert.Throws<BatchException>(() =>
        {
            for (int process = 0; process < 10; process++)
            {
                CrashWatch watch = new(journal, "node", process);
                for (long index = 0; index <= Deadly; index++)
                    watch.StandsAt(Round, index);
                watch.TrialNode = watch.WantsTrials ? "node" : "";
                journal = watch.Record();
            }
        });
    }
}
