using Google.Protobuf;
using Headroom.Formats.Results;
using Headroom.Planning.Wire;
using Headroom.Planning.Workflow;

namespace Headroom.Cluster.Questions;

/// <summary>
/// What a submission asks of each of its studies. Coordinators know no more of it than this, so every question is shared out,
/// journalled, retried and compared alike. Its methods may take long, and are called beside the actors.
/// </summary>
internal interface IQuestion
{
    /// <summary>The work on one study, from a checkpoint or, where that is empty, from its beginning.</summary>
    Working Open(int member, ByteString checkpoint, CancellationToken token);

    /// <summary>A campaign's comparison.csv and report.</summary>
    /// <param name="members">In order. Each checkpoint is fetched when its turn comes, so none should be kept.</param>
    IEnumerable<ResultFile> Compare(IEnumerable<Ended> members);
}

/// <summary>How far a question about one study is answered.</summary>
internal abstract record Standing;

/// <param name="Workflow">For the workers.</param>
/// <param name="Then">What follows once that has finished.</param>
internal sealed record Working(IWorkflow Workflow, Func<Standing> Then) : Standing;

/// <param name="Files">All but run.json.</param>
/// <param name="Summary">The answer in a few sentences.</param>
/// <param name="Feasible">False where there is no solution, or none within the limits.</param>
internal sealed record Answered(IReadOnlyList<ResultFile> Files, IReadOnlyList<string> Summary, bool Feasible) : Standing;

/// <summary>A study of a campaign, with its last checkpoint or else the cause of its failure.</summary>
internal sealed record Ended(int Member, Checkpoint? Last, string? Failure);
