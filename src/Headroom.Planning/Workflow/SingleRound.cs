using Headroom.Planning.Wire;

namespace Headroom.Planning.Workflow;

/// <summary>A workflow whose jobs are all known at its beginning, and none waits for another.</summary>
internal abstract class SingleRound : IWorkflow
{
    private readonly long round;
    private readonly Job[] jobs;
    private readonly SortedDictionary<long, Answer> answers = [];

    protected SingleRound(long round, IEnumerable<Job> jobs)
    {
        (this.round, this.jobs) = (round, [.. jobs]);
        foreach ((int index, Job job) in this.jobs.Index())
            (job.Round, job.Index) = (round, index);
    }

    public long Round => IsFinished ? round + 1 : round;

    public long JobCount => jobs.Length;

    public bool IsFinished => answers.Count == jobs.Length;

    public abstract StudyProgress Progress { get; }

    protected IReadOnlyList<Job> Jobs => jobs;

    /// <summary>Those that have come, in the order of their jobs.</summary>
    protected IReadOnlyCollection<Answer> Answers => answers.Values;

    public IEnumerable<Job> Unanswered(long from = 0) => jobs.Skip((int)from).Where(job => !answers.ContainsKey(job.Index));

    public bool Accept(Answer answer) =>
        answer.Round == round && answer.Index >= 0 && answer.Index < jobs.Length && answers.TryAdd(answer.Index, answer);

    public abstract Checkpoint Checkpoint();
}
