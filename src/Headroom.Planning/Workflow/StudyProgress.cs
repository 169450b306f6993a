namespace Headroom.Planning.Workflow;

/// <summary>Where a study stands.</summary>
/// <param name="Stage">What it is doing, in a few words.</param>
/// <param name="Generation">Generations completed.</param>
/// <param name="Evaluations">Candidates solved.</param>
/// <param name="PowerFlows">Power flows solved, one per scenario and pass.</param>
/// <param name="Fraction">An estimate of the share of the whole study that is done, from 0 to 1.</param>
/// <param name="Front">
/// For each plan of the front so far, the values of the objectives, with a single metric in its own sign.
/// </param>
internal sealed record StudyProgress(
    string Stage, int Generation, long Evaluations, long PowerFlows, double Fraction, IReadOnlyList<IReadOnlyList<double>> Front);
