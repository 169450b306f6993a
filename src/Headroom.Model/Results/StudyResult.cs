using Headroom.Model.Metrics;
using Headroom.Model.Plans;
using Headroom.Model.Studies;

namespace Headroom.Model.Results;

/// <summary>The answer to a study. Every plan in it has been operated on the full set of scenarios.</summary>
/// <param name="Study">What was asked.</param>
/// <param name="Baseline">The network as given.</param>
/// <param name="Plans">The front; with no feasible plan, the least violating one.</param>
/// <param name="Recommended">An index into <paramref name="Plans"/>.</param>
internal sealed record StudyResult(Study Study, PlanResult Baseline, IReadOnlyList<PlanResult> Plans, int Recommended)
{
    /// <summary>How the search converged; empty when one plan was evaluated.</summary>
    public IReadOnlyList<GenerationRecord> History { get; init; } = [];

    /// <summary>The number of scenarios that the search worked on at its end.</summary>
    public int WorkingScenarios { get; init; }

    /// <summary>What the lower level minimised, in words.</summary>
    public string OperatingRule { get; init; } = "";

    /// <summary>Sentences that a reader of the result should see, such as a front that only trades on losses.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>From the exact method: the bound on the recommended plan's objective.</summary>
    public Certificate? Certificate { get; init; }

    /// <summary>
    /// Where the study has upgrades and other means: what upgrades alone would do in the recommended plan's place.
    /// </summary>
    public Reinforced? CablesAlone { get; init; }

    public PlanResult RecommendedPlan => Plans[Recommended];

    /// <summary>
    /// What the recommended plan costs less in a year than that, outages apart; null unless both keep the limits.
    /// </summary>
    public double? SavedOverCables =>
        CablesAlone is { Feasible: true } cables && RecommendedPlan.Metrics is { Feasible: true } own
        ? cables.AnnualCost - (own[Metric.AnnualCost] - own[Metric.OutageCost])
        : null;
}

/// <summary>
/// A plan of upgrades alone: whether it keeps the limits, how many it has, and what it costs a year and to buy.
/// </summary>
internal sealed record Reinforced(bool Feasible, int Upgrades, double AnnualCost, double PurchasePrice);

internal sealed record PlanResult(Plan Plan, PlanMetrics Metrics)
{
    /// <summary>By bus; null where nothing supplies it, or no scenario has a solution.</summary>
    public IReadOnlyList<Spread?> VoltagesPu { get; init; } = [];

    /// <summary>By branch, the current as its rating judges it; 0 while open, and null where nothing is solved.</summary>
    public IReadOnlyList<Spread?> CurrentsA { get; init; } = [];

    /// <summary>Null in a balanced network. On three phases, the two above range over all phases.</summary>
    public PhaseResult? Phases { get; init; }

    /// <summary>For each kind of limit that the study has, where it is nearest or furthest past; the tightest first.</summary>
    public IReadOnlyList<LimitUse> Limits { get; init; } = [];

    /// <summary>Null where an earlier release, which did not look for them, operated some of the scenarios.</summary>
    public Conditions? Conditions { get; init; } = Conditions.None;

    /// <summary>By contingency of the study.</summary>
    public IReadOnlyList<OutageResult> Outages { get; init; } = [];

    /// <summary>From the network as given to the plan; null where that network is not radial.</summary>
    public IReadOnlyList<SwitchingStep>? SwitchingOrder { get; init; }

    /// <summary>Up to 1,000 scenarios, those furthest past or nearest to a limit first.</summary>
    public IReadOnlyList<long> WorstScenarios { get; init; } = [];
}

/// <summary>Closes one branch and then opens another, so that no load is cut off and the network is radial again.</summary>
/// <param name="Close">A branch.</param>
/// <param name="Open">A branch on the loop that this makes.</param>
/// <param name="SavedKw">By how much it lowers the mean loss, after the steps before it and with the plan's generators.</param>
/// <param name="Purpose">Why the plan has it.</param>
internal sealed record SwitchingStep(int Close, int Open, double SavedKw, StepPurpose Purpose)
{
    /// <summary>Where the supplies are out of phase, the order is reversed, and load is cut off meanwhile.</summary>
    public bool OpensFirst { get; init; }
}

internal enum StepPurpose
{
    Losses,

    /// <summary>It brings the network with the plan's generators nearer to its limits.</summary>
    Limits,

    /// <summary>It opens the branch that a device stands on.</summary>
    Device,
}

/// <summary>Over the scenarios that have a solution; the mean is weighted.</summary>
internal readonly record struct Spread(double Lowest, double Mean, double Highest);

/// <summary>The search after a generation. Each objective's best score is left out until a plan is feasible.</summary>
internal sealed record GenerationRecord(
    int Generation, long Evaluations, int FrontSize, IReadOnlyList<double> Best, double Hypervolume);
