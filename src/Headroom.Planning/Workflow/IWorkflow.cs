using Headroom.Planning.Wire;

namespace Headroom.Planning.Workflow;

/// <summary>
/// Work that a coordinator can share out: a pure state machine that names jobs, takes their answers in any order, and can be
/// saved at any moment.
/// </summary>
internal interface IWorkflow
{
    long Round { get; }

    /// <summary>The round's jobs so far. A round may gain more as its answers are folded.</summary>
    long JobCount { get; }

    /// <summary>The round's answers before this index are in the state already; the others wait their turn.</summary>
    long Folded => 0;

    bool IsFinished { get; }

    StudyProgress Progress { get; }

    /// <summary>The jobs of this round that have no answer, in order, from an index on.</summary>
    IEnumerable<Job> Unanswered(long from = 0);

    /// <summary>How many of the round's answers had to be folded before an unanswered job could be made.</summary>
    long WaitsFor(long index) => 0;

    /// <summary>False for an answer that is late or repeated.</summary>
    bool Accept(Answer answer);

    /// <summary>What is needed, beside the inputs, to go on from here.</summary>
    Checkpoint Checkpoint();
}
