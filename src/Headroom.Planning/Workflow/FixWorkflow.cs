using Headroom.Planning.Connections;
using Headroom.Planning.Wire;

namespace Headroom.Planning.Workflow;

/// <summary>
/// The search for one applicant's fix. Its jobs name the applicant and what is kept, from which a worker makes the same study,
/// and its checkpoint holds the offers so far.
/// </summary>
internal sealed class FixWorkflow : IWorkflow
{
    private readonly QueueResult queue;
    private readonly int applicant;
    private readonly FixScope scope;

    /// <param name="queue">With the fixes of those before.</param>
    /// <param name="applicant">Its place in the queue.</param>
    /// <param name="last">Of this search; or else of the workflow before it, whose rounds it follows.</param>
    /// <param name="cancellation">Ends its beginning.</param>
    public FixWorkflow(QueueResult queue, int applicant, Checkpoint last, CancellationToken cancellation)
    {
        (this.queue, this.applicant) = (queue, applicant);
        Plan kept = queue.LastFix?.Plan ?? new Plan([], []);
        scope = new FixScope
        {
            Applicant = applicant,
            Kept = new Translator(FixStudy.Of(queue.Study, applicant, []))
            .Write(kept)
        };
        Study own = StudyOf(queue.Study, scope);
        Search = last.Queue?.Fixing == applicant
            ? StudyWorkflow.Resume(own, last)
            : StudyWorkflow.BeginAfter(last.Round, own, null, cancellation);
    }

    public StudyWorkflow Search { get; }

    public long Round => Search.Round;

    public long JobCount => Search.JobCount;

    public long Folded => Search.Folded;

    public bool IsFinished => Search.IsFinished;

    public StudyProgress Progress
    {
        get
        {
            (int done, int all) =
                (queue.Offers.Take(applicant).Count(each => !each.Fits), queue.Offers.Count(each => !each.Fits));
            StudyProgress own = Search.Progress;
            return own with
            {
                Stage = $"fix {done + 1} of {all}: {own.Stage}",
                Fraction = (done + own.Fraction) / all,
                Front = []
            };
        }
    }

    public static Study StudyOf(Study study, FixScope scope) =>
        FixStudy.Of(study, scope.Applicant, new Translator(FixStudy.Of(study, scope.Applicant, [])).Read(scope.Kept).Units);

    public IEnumerable<Job> Unanswered(long from = 0) => Search.Unanswered(from).Select(job => new Job(job) { Fix = scope });

    public long WaitsFor(long index) => Search.WaitsFor(index);

    public bool Accept(Answer answer) => Search.Accept(answer);

    public Checkpoint Checkpoint()
    {
        Checkpoint saved = Search.Checkpoint();
        saved.Queue = QueueMessages.Write(queue);
        saved.Queue.Fixing = applicant;
        return saved;
    }
}
