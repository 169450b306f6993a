using Headroom.Planning.Assessment;
using Headroom.Planning.Candidates;

namespace Headroom.Planning.Stages;

/// <summary>A plan on its way through the full set of scenarios.</summary>
/// <param name="plan">What is operated.</param>
/// <param name="origin">What the search found; null for the baseline and for a plan that is evaluated.</param>
internal sealed class Replay(Plan plan, Candidate? origin = null)
{
    public Plan Plan => plan;

    public Candidate? Origin => origin;

    /// <summary>Of the scenarios that are done; null before the first.</summary>
    public Tally? SoFar { get; set; }

    public Tally Tally => SoFar ?? throw new InvalidOperationException("The plan has not been operated.");

    public bool IsBaseline { get; init; }

    /// <summary>Whether it may be one of the result's plans.</summary>
    public bool IsWanted { get; init; } = true;

    /// <summary>How often it has been trimmed and operated again.</summary>
    public int Trims { get; init; }

    /// <summary>Towards the prices of curtailment at which it keeps its budgets.</summary>
    public PriceSearch Prices { get; init; }

    /// <summary>While its generators are scaled: the scale on trial, and the nearest that held and failed; else 0.</summary>
    public (double Trial, double Held, double Failed) Scaling { get; init; }

    /// <summary>While they are scaled, the best so far.</summary>
    public Replay? Best { get; set; }
}
