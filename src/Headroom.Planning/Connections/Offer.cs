using Headroom.Planning.Capacities;

namespace Headroom.Planning.Connections;

/// <summary>The answer to one applicant, on the network as given and behind those who asked before.</summary>
/// <param name="Fits">Whether it can connect at its full size on its own terms.</param>
/// <param name="FirmKw">The most that needs no curtailment, up to its own size.</param>
/// <param name="Binding">What stops a larger firm size; null where its own is firm.</param>
/// <param name="CurtailedShare">
/// Of its energy at its full size, with what its curves take; null where no curtailment would let that size in.
/// </param>
internal sealed record Offer(bool Fits, double FirmKw, BindingLimit? Binding, double? CurtailedShare)
{
    public const int HoursOfDay = 24, Months = 12;

    /// <summary>The part of the curtailed share that its own curves take, and that spends no budget.</summary>
    public double CurvesShare { get; init; }

    /// <summary>The weight of the scenarios in which it breaks a limit by the risk, at its firm and its full size.</summary>
    public (double Firm, double Full) RiskTime { get; init; }

    /// <summary>The weight of the scenarios in which its full size is curtailed.</summary>
    public double CurtailedTime { get; init; }

    /// <summary>The mean power that it loses at its full size, and the most in any scenario.</summary>
    public (double Mean, double Most) LostKw { get; init; }

    /// <summary>What other sizes would lose, beside what their curves take.</summary>
    public IReadOnlyList<(double Kw, double Share)> BySize { get; init; } = [];

    /// <summary>By month and then hour of the day, its part of the mean power that is lost. Empty without a series.</summary>
    public IReadOnlyList<double> ByHour { get; init; } = [];

    /// <summary>Null where it fits, or nothing allowed helps.</summary>
    public Fix? Fix { get; init; }
}

/// <summary>The cheapest plan under which an applicant and all before it connect on their own terms.</summary>
/// <param name="Plan">With what earlier fixes built.</param>
/// <param name="Metrics">Over all scenarios.</param>
/// <param name="Story">The answer of its search, in sentences.</param>
internal sealed record Fix(Plan Plan, PlanMetrics Metrics, IReadOnlyList<string> Story);

/// <param name="Study">With the whole queue.</param>
/// <param name="Offers">For each of its connections, in their order.</param>
/// <param name="AlreadyBroken">Without any of them; the furthest past first.</param>
internal sealed record QueueResult(Study Study, IReadOnlyList<Offer> Offers, IReadOnlyList<LimitUse> AlreadyBroken)
{
    /// <summary>It has all that the fixes before it build.</summary>
    public Fix? LastFix => Offers.LastOrDefault(each => each.Fix is not null)?.Fix;
}
