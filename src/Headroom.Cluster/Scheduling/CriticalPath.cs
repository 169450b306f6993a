using Headroom.Cluster.Resources;
using Headroom.Planning.Wire;
using Headroom.Planning.Workflow;

namespace Headroom.Cluster.Scheduling;

/// <summary>
/// A study's span: the time that it would take with a worker for every batch. A batch begins once the answers that it waits for
/// are folded, and the coordinator handles one answer after another, in their order.
/// </summary>
internal sealed class CriticalPath
{
    private readonly IWorkflow workflow;

    /// <summary>Of the answers that wait their turn: when each was there, and what the coordinator spent on it.</summary>
    private readonly SortedDictionary<long, (double EndsAt, double Handling)> waiting = [];

    /// <summary>When each unanswered batch could begin, where that is later than the round's beginning.</summary>
    private readonly Dictionary<long, double> readyAt = [];

    private double roundBeganAt;
    private double foldedAt;

    /// <param name="workflow">Takes the answers.</param>
    /// <param name="seconds">The span before.</param>
    public CriticalPath(IWorkflow workflow, double seconds) =>
        (this.workflow, Seconds, roundBeganAt, foldedAt) = (workflow, seconds, seconds, seconds);

    public double Seconds { get; private set; }

    /// <summary>Hands an answer to the workflow. False where it is late or repeated.</summary>
    /// <param name="bytes">The answer.</param>
    /// <param name="batchSeconds">The processor time that it took.</param>
    public bool Accept(ReadOnlySpan<byte> bytes, double batchSeconds)
    {
        (double began, long round, long made) = (ThreadTime.Seconds, workflow.Round, workflow.JobCount);
        Answer answer = Answer.Parser.ParseFrom(bytes);
        if (!workflow.Accept(answer))
            return false;
        double endsAt = (readyAt.Remove(answer.Index, out double ready) ? ready : roundBeganAt) + batchSeconds;
        waiting[answer.Index] = (endsAt, ThreadTime.Seconds - began);
        if (workflow.Round == round)
        {
            for (long index = made; index < workflow.JobCount; index++)
                readyAt[index] = FoldUpTo(workflow.WaitsFor(index));
            FoldUpTo(workflow.Folded);
        }
        else
        {
            roundBeganAt = FoldUpTo(long.MaxValue);
            readyAt.Clear();
        }
        Seconds = Math.Max(Seconds, Math.Max(endsAt, foldedAt));
        return true;
    }

    private double FoldUpTo(long count)
    {
        while (waiting.Count > 0 && waiting.First() is var (index, (endsAt, handling)) && index < count)
        {
            foldedAt = Math.Max(foldedAt, endsAt) + handling;
            waiting.Remove(index);
        }
        return foldedAt;
    }
}
