using Google.Protobuf;
using Headroom.Cluster.Submissions;
using Headroom.Formats.Answers;
using Headroom.Formats.Results;
using Headroom.Model.Results;
using Headroom.Planning.Connections;
using Headroom.Planning.Wire;
using Headroom.Planning.Workflow;
using Headroom.Report;

namespace Headroom.Cluster.Questions;

/// <summary>Who may connect, and on what terms: the offers, and then in turn a search for each fix.</summary>
internal sealed class ConnectQuestion(Submission submission) : IQuestion
{
    public Working Open(int member, ByteString checkpoint, CancellationToken token)
    {
        Checkpoint? saved = checkpoint.IsEmpty ? null : Checkpoint.Parser.ParseFrom(checkpoint);
        return Follow(
            member,
            saved?.Queue is { } queue
                ? new FixWorkflow(QueueMessages.Read(submission.Study(member), queue), queue.Fixing, saved, token)
                : new QueueWorkflow(saved));
    }

    public IEnumerable<ResultFile> Compare(IEnumerable<Ended> members)
    {
        QueueRow[] rows = [.. members.Select(ended => new QueueRow(
            submission.File.Cases[ended.Member], ended.Last is { } last ? Left(ended.Member, last) : null, ended.Failure))];
        return [QueueFiles.Comparison(submission.File.VariedKeys, rows),
            ReportWriter.Of(submission.File.Name, submission.File.VariedKeys, rows)];
    }

    private Working Follow(int member, IWorkflow workflow) => new(workflow, () =>
    {
        Checkpoint last = workflow.Checkpoint();
        QueueResult queue = Left(member, last);
        int next = Enumerable.Range(0, queue.Offers.Count)
            .FirstOrDefault(turn => turn > (last.Queue?.Fixing ?? -1) && !queue.Offers[turn].Fits, -1);
        return next >= 0
            ? Follow(member, new FixWorkflow(queue, next, last, CancellationToken.None))
            : new Answered([QueueFiles.Csv(queue), ReportWriter.Of(queue), QueueFiles.Json(queue)], [QueueStory.Summary(queue)],
                Feasible: true);
    });

    /// <summary>The offers as a finished workflow leaves them.</summary>
    private QueueResult Left(int member, Checkpoint last)
    {
        QueueResult queue = QueueMessages.Read(submission.Study(member), last.Queue ?? last.Waiting[0].Queue);
        if (last.Queue is not { Fixing: var fixing })
            return queue;
        StudyResult result = new FixWorkflow(queue, fixing, last, CancellationToken.None).Search.Result();
        PlanResult best = result.RecommendedPlan;
        Fix? fix = best.Metrics.Feasible ? new(best.Plan, best.Metrics, QueueStory.OfFix(result)) : null;
        return queue with
        {
            Offers = [.. queue.Offers.Select((offer, turn) =>
            turn == fixing ? offer with { Fix = fix } : offer)]
        };
    }
}
