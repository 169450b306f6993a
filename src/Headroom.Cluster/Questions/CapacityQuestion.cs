using Google.Protobuf;
using Headroom.Cluster.Submissions;
using Headroom.Formats.Answers;
using Headroom.Formats.Results;
using Headroom.Formats.Studies;
using Headroom.Model.Studies;
using Headroom.Planning.Capacities;
using Headroom.Planning.Wire;
using Headroom.Planning.Workflow;
using Headroom.Report;

namespace Headroom.Cluster.Questions;

/// <summary>The most generation or load that each bus can take alone.</summary>
internal sealed class CapacityQuestion(Submission submission) : IQuestion
{
    public static Answered Answer(CapacityMap map) => new(
        [CapacityFiles.Csv(map), ReportWriter.Of(map), CapacityFiles.Json(map)], CapacityStory.Of(map).Sentences,
        Feasible: map.UnsolvedScenario() is null);

    public Working Open(int member, ByteString checkpoint, CancellationToken token)
    {
        Study study = submission.Study(member);
        CapacityWorkflow workflow = new(study, checkpoint.IsEmpty ? null : Checkpoint.Parser.ParseFrom(checkpoint));
        return new Working(workflow, () => Answer(CapacityWorkflow.MapOf(study, workflow.Checkpoint())));
    }

    public IEnumerable<ResultFile> Compare(IEnumerable<Ended> members)
    {
        CapacityComparison comparison = new(submission.File.VariedKeys, [.. members.Select(Row)]);
        return [comparison.ToFile(), ReportWriter.Of(submission.File.Name, comparison)];
    }

    private CapacityRow Row(Ended ended)
    {
        StudyCase study = submission.File.Cases[ended.Member] with { Study = submission.Study(ended.Member) };
        return ended.Last is { } last
            ? CapacityRow.Of(study, CapacityWorkflow.MapOf(study.Study, last))
            : new CapacityRow(study, ended.Failure);
    }
}
