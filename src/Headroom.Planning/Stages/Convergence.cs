using Headroom.Search.Fronts;

namespace Headroom.Planning.Stages;

/// <summary>After a generation: the objectives of a few plans that outline the feasible front.</summary>
internal sealed record FrontOutline(int Generation, long Evaluations, int FrontSize, double[][] Points);

/// <summary>
/// Counts a search's generations, keeps a bounded history of them, and says when the front has stopped improving:
/// when enough generations and effort have brought too little.
/// </summary>
/// <param name="study">What is searched.</param>
/// <param name="neighbours">How many different moves a design has.</param>
internal sealed class Convergence(Study study, double neighbours)
{
    private const int MostRecords = 128, OutlinePoints = 12, FewestIdleGenerations = 4, YoungGenerations = 8;

    /// <summary>Moves are drawn unevenly, and some pay only in pairs, so each is due this often before the end.</summary>
    private const double TriesPerMove = 50;

    /// <summary>The relative gain that counts as progress at first, and what a relative gain in hypervolume adds to it.</summary>
    private const double Enough = 2e-4, VolumeWeight = 0.05;

    public int Generation { get; set; }

    /// <summary>Spent so far, as a share of what a study of this size usually takes.</summary>
    public double Effort { get; set; }

    /// <summary>When the front last got better by enough to count.</summary>
    public (int Generation, double Effort) Improved { get; set; }

    /// <summary>What it has gained since.</summary>
    public double Gain { get; set; }

    public List<FrontOutline> Outlines { get; set; } = [];

    public bool IsOver => study.Search.Generations is int generations ? Generation >= generations : Idleness >= 1;

    /// <summary>An estimate of the share of the search that is done.</summary>
    public double Fraction => study.Search.Generations is int generations
        ? (double)Generation / generations
        : Math.Max(Effort / (Effort + 0.5), (double)Generation / (Generation + Patience));

    /// <summary>In generations. With one objective progress comes in rare jumps, but only where moves are left to try.</summary>
    private double Patience => Math.Clamp(
        TriesPerMove * neighbours / Batching.Evaluations(study), FewestIdleGenerations, study.Objectives.Count == 1 ? 60 : 12);

    /// <summary>The same as a share of the usual effort. The two add up, so dear generations get less patience.</summary>
    private double EffortPatience => study.Objectives.Count == 1 ? 2 : 0.5;

    /// <summary>In the meter's units. It grows with a population above 100, and with the network.</summary>
    private double UsualEffort => 5.5e9 * Math.Max(1, study.Search.Population / 100.0)
        * Math.Max(study.Objectives.Count == 1 ? 1 : 0.4, Math.Sqrt(study.Network.Buses.Count / 150.0));

    /// <summary>Once the usual effort is spent on a search that has plans and is not young, one idle generation is enough.</summary>
    private bool IsSpent => Effort >= 1 && Generation >= YoungGenerations && Outlines is [.., { FrontSize: > 0 }];

    private double Idleness => Generation - Improved.Generation is var idle && idle > 0 && IsSpent ? 1
        : idle < FewestIdleGenerations ? 0
        : (idle / Patience) + ((Effort - Improved.Effort) / EffortPatience);

    /// <summary>Each generation's hypervolume is that of its outline, on the scale of the last.</summary>
    public IReadOnlyList<GenerationRecord> History()
    {
        double[][] last = Outlines.Count > 0 ? Outlines[^1].Points : [];
        return [.. Outlines.Select(record => record.Points is { Length: > 0 } points && last.Length > 0
            ? new GenerationRecord(
                record.Generation, record.Evaluations, record.FrontSize, Pareto.Ideal(points), Hypervolume.Relative(points, last))
            : new GenerationRecord(record.Generation, record.Evaluations, 0, [], 0))];
    }

    /// <param name="before">The feasible front before the generation.</param>
    /// <param name="after">The feasible front after it.</param>
    /// <param name="gain">
    /// By how much, relatively, the plan that the decision likes got better, or the least violation fell.
    /// </param>
    /// <param name="evaluations">So far.</param>
    /// <param name="effort">Of the generation, for one island.</param>
    public void Record(double[][] before, double[][] after, double gain, long evaluations, long effort)
    {
        Generation++;
        Effort += effort / UsualEffort;
        Gain += gain + (before is [{ Length: > 1 }, ..] ? VolumeWeight * VolumeGained(before, after) : 0);

        // What counts as progress grows with the effort spent, so that a front that creeps for ever still ends.
        double square = Effort * Effort;
        if (Gain > Enough * (1 + (square * square * square)))
            (Improved, Gain) = ((Generation, Effort), 0);

        if (Outlines.Count >= MostRecords)
            Outlines = [.. Outlines.DistinctBy(record => (long)record.Generation * MostRecords / 2 / Generation)];
        Outlines.Add(
            new(Generation, evaluations, after.Length, [.. Thinning.Thin(after, OutlinePoints).Select(index => after[index])]));
    }

    /// <summary>The front moved for another reason than the search, which gets a little longer to follow it.</summary>
    public void Disturb() =>
        Improved = (Math.Max(Improved.Generation, Generation - (IsSpent ? 0 : FewestIdleGenerations - 1)), Improved.Effort);

    private static double VolumeGained(double[][] before, double[][] after) =>
        1 - (Hypervolume.Relative(before, after) / Hypervolume.Relative(after, after));
}
