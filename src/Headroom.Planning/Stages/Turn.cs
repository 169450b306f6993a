using Headroom.Planning.Candidates;

namespace Headroom.Planning.Stages;

/// <summary>Checkpoints hold these numbers.</summary>
internal enum TurnKind
{
    /// <summary>Chains that anneal the island's favourite plan, and go on from where they ended.</summary>
    Anneal,

    /// <summary>Chains that fill and widen the front.</summary>
    Fill,

    /// <summary>The population that the study's method proposes.</summary>
    Breed,

    /// <summary>A few plans are replayed on the full set, to find what the working set lacks. It is no island's.</summary>
    Probe,
}

/// <summary>A part of one island's generation, with all that its work depends on.</summary>
/// <param name="Kind">Which part.</param>
/// <param name="Island">Whose it is.</param>
/// <param name="Generation">From 0.</param>
/// <param name="Front">As it stood when the turn began.</param>
/// <param name="Walkers">The island's, likewise.</param>
/// <param name="Improvements">Likewise.</param>
/// <param name="Pace">Likewise.</param>
internal sealed record Turn(
    TurnKind Kind, int Island, int Generation, List<Candidate> Front, List<Candidate> Walkers, Improvement[] Improvements,
    Pace Pace);

/// <summary>The counted effort that one evaluation has lately taken in each kind of turn; 0 before the first.</summary>
internal readonly record struct Pace(double Anneal, double Fill, double Breed)
{
    /// <summary>Moves a share of the way to what a turn has measured.</summary>
    public Pace Towards(TurnKind kind, double effort, double share)
    {
        double Next(double known) => known == 0 ? effort : known + (share * (effort - known));
        return kind switch
        {
            TurnKind.Anneal => this with { Anneal = Next(Anneal) },
            TurnKind.Fill => this with { Fill = Next(Fill) },
            _ => this with { Breed = Next(Breed) },
        };
    }
}

/// <summary>What one batch of a turn gave, and what that took.</summary>
internal sealed record Yield(Candidate[] Candidates, Improvement[] Improvements, long Evaluations, long Effort);
