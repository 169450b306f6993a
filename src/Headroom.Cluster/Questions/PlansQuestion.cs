using Google.Protobuf;
using Headroom.Cluster.Results;
using Headroom.Cluster.Submissions;
using Headroom.Formats.Answers;
using Headroom.Formats.Results;
using Headroom.Model.Results;
using Headroom.Planning.Workflow;
using Headroom.Report;

namespace Headroom.Cluster.Questions;

/// <summary>The best plans of a study, or how one given plan does in it.</summary>
internal sealed class PlansQuestion(Submission submission) : IQuestion
{
    public Working Open(int member, ByteString checkpoint, CancellationToken token)
    {
        StudyWorkflow workflow = submission.Workflow(member, checkpoint, token);
        return new Working(workflow, () => Write(new ResultRound(workflow.Result(), workflow.Checkpoint(), workflow.Progress)));
    }

    public IEnumerable<ResultFile> Compare(IEnumerable<Ended> members)
    {
        CaseOutcome[] outcomes = [.. members.Select(ended => new CaseOutcome(
            submission.File.Cases[ended.Member],
            ended.Last is null ? null : Lean(StudyWorkflow.Resume(submission.Study(ended.Member), ended.Last).Result()),
            ended.Failure))];
        Comparison comparison =
            Comparison.Of(submission.File.VariedKeys, outcomes) with { IsEvaluation = submission.IsEvaluation };
        return [comparison.ToFile(), ReportWriter.Of(submission.File.Name, comparison)];
    }

    /// <summary>A comparison holds all its results at once, and of the plans that are not recommended shows only metrics.</summary>
    private static StudyResult Lean(StudyResult result) => result with
    {
        Plans = [.. result.Plans.Select((plan, index) => index == result.Recommended ? plan : new(plan.Plan, plan.Metrics))],
    };

    private static Working Write(ResultRound round) => new(round, () =>
    {
        (StudyResult result, IReadOnlyList<ResultFile> files) = round.Assemble();
        return new Answered(files, [.. PlanStory.Answer(result), .. result.Notes], result.RecommendedPlan.Metrics.Feasible);
    });
}
