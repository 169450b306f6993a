using Headroom.Planning.Wire;

namespace Headroom.Planning.Workflow;

/// <summary>The offers on a queue of connections, as one job. Each applicant depends on those before it.</summary>
internal sealed class QueueWorkflow : SingleRound
{
    /// <param name="saved">Null at the beginning.</param>
    public QueueWorkflow(Checkpoint? saved)
        : base(round: 1, [new Job { Queue = new QueueWork() }])
    {
        foreach (Answer answer in saved?.Waiting ?? [])
            Accept(answer);
    }

    public override StudyProgress Progress => new("judging the applicants", 0, 0, 0, 0, []);

    public override Checkpoint Checkpoint() => new() { Round = Round, Waiting = { Answers } };
}
