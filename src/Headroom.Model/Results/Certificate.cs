using Headroom.Model.Metrics;
using Headroom.Model.Plans;

namespace Headroom.Model.Results;

/// <summary>Where the exact method stands. Scores are minimised, as <see cref="Objective.Score"/> gives them.</summary>
/// <param name="Plan">The best so far; with none that is feasible, the search's least violating one.</param>
/// <param name="Score">Its score by the AC power flow; infinite if it is not feasible.</param>
internal sealed record Certificate(Plan Plan, double Score)
{
    /// <summary>No feasible plan scores less. It is infinite once it is proved that there is none.</summary>
    public double Bound { get; init; } = double.NegativeInfinity;

    /// <summary>Spent on the proof, over all its attempts.</summary>
    public double Seconds { get; init; }

    public CertificateState State { get; init; }

    /// <summary>Whether an earlier attempt was cut off.</summary>
    public bool Resumed { get; init; }

    /// <summary>Whether the cone relaxation is known to allow more than the AC equations do.</summary>
    public bool ConeIsLoose { get; init; }

    /// <summary>|plan - bound| / |plan|; infinite while either is missing.</summary>
    public double Gap =>
        !double.IsFinite(Score) ? double.PositiveInfinity
        : Bound >= Score ? 0
        : (Score - Bound) / Math.Abs(Score);

    /// <summary>A later report, which keeps this one's plan or bound where better: it may be of another attempt.</summary>
    public Certificate Then(Certificate later) => later with
    {
        Plan = later.Score <= Score ? later.Plan : Plan,
        Score = Math.Min(Score, later.Score),
        Bound = Math.Min(Math.Max(Bound, later.Bound), Math.Min(Score, later.Score)),
    };
}

/// <summary>Journals store these by number: add at the end, and never reorder.</summary>
internal enum CertificateState
{
    Running,

    /// <summary>The gap is closed, or no plan is feasible.</summary>
    Proved,
    TimeLimit,

    /// <summary>The solver has nothing more to give, and the gap is wider than was asked.</summary>
    Exhausted,
}

/// <summary>A plan under the AC power flow, in every scenario.</summary>
/// <param name="Score">Infinite if it is not feasible.</param>
/// <param name="WorstScenarios">Those furthest past or nearest to a limit first.</param>
internal sealed record Verdict(double Score, IReadOnlyList<long> WorstScenarios);
