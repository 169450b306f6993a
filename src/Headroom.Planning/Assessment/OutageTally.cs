using Headroom.Operation.Outages;

namespace Headroom.Planning.Assessment;

/// <summary>One contingency in some scenarios: sums of what <see cref="OutageResult"/> gives, and its worst case.</summary>
internal sealed record OutageTally(
    double CutOffKw, double SwitchedKw, double HeldKw, double ShedKw, double UnservedKw, double VcpiSum, double Operations,
    double ViolationWeight, WorstCase? Worst)
{
    /// <summary>Where the study asks for security, the scenario that is furthest from it; null where all are secure.</summary>
    public Shortfall? Shortfall { get; init; }

    public static OutageTally None { get; } = new(0, 0, 0, 0, 0, 0, 0, 0, null);

    /// <summary>Of equally bad scenarios, the first's stands.</summary>
    public static OutageTally operator +(OutageTally a, OutageTally b) => new(
        a.CutOffKw + b.CutOffKw, a.SwitchedKw + b.SwitchedKw, a.HeldKw + b.HeldKw, a.ShedKw + b.ShedKw,
        a.UnservedKw + b.UnservedKw, a.VcpiSum + b.VcpiSum, a.Operations + b.Operations, a.ViolationWeight + b.ViolationWeight,
        a.Worst is null || (b.Worst is not null && a.Worst.Severity.CompareTo(b.Worst.Severity) < 0) ? b.Worst : a.Worst)
    {
        Shortfall = a.Shortfall is null || b.Shortfall?.Violation > a.Shortfall.Violation ? b.Shortfall : a.Shortfall,
    };

    public static OutageTally Of(Costs costs, Restoration restoration, double weight)
    {
        (Arrangement arrangement, Outage outage, Loading loading) =
            (restoration.Arrangement, restoration.Case.Outage, restoration.Case.Loading);
        double switchedKw = 0, heldKw = 0;
        IEnumerable<(int Bus, double Kw)> dropped = restoration.Parts.SelectMany(part => part.Correction.Dropped)
            .Where(drop => Array.BinarySearch(outage.CutOff, drop.Bus) >= 0).Select(drop => (drop.Bus, -drop.Kw));
        foreach ((int bus, double kw) in outage.CutOff.Select(bus => (bus, loading.Loads[bus].Kw)).Concat(dropped))
        {
            if (arrangement.PlaceOf(bus).Feeder is >= 0 and var feeder)
                (arrangement.IsIsland(feeder) ? ref heldKw : ref switchedKw) += kw;
        }
        double cutOffKw = loading.LoadKw(outage.CutOff), shedKw = restoration.Sum(correction => correction.ShedKw);
        double unservedKw = loading.LoadKw(arrangement.DeEnergised) + restoration.Sum(correction => correction.UnservedKw);
        WorstOutage shown = new(
            loading.Scenario, unservedKw, arrangement.DeEnergised.Count(bus => outage.Before.PlaceOf(bus).Feeder >= 0),
            arrangement.Closed, arrangement.Opened, [.. arrangement.Holders.Select(outage.SiteOf).Order()]);
        return new OutageTally(
            weight * cutOffKw, weight * Math.Max(0, switchedKw), weight * Math.Max(0, heldKw), weight * shedKw,
            weight * unservedKw, weight * restoration.Sum(correction => correction.VcpiSum), weight * arrangement.Operations,
            restoration.Violation > 0 ? weight : 0,
            new(shown, CostPerHour(costs, shedKw, unservedKw), cutOffKw, outage.CutOff.Length));
    }

    /// <summary>A tally's contingencies with their branches, but for new lines that the plan does not build.</summary>
    public static IEnumerable<(int Branch, OutageTally Outage)> Under(Study study, Plan plan, Tally tally) =>
        (study.Contingencies?.Branches ?? []).Zip(tally.Outages).Where(each => plan.Has(study.Network, each.First));

    public double YearlyCost(Study study) => study.Contingencies!.HoursPerYear * CostPerHour(study.Costs, ShedKw, UnservedKw);

    public OutageResult ToResult(Study study, int branch) => new(branch, Worst!.CutOffBuses, YearlyCost(study))
    {
        CutOffKw = CutOffKw,
        SwitchedKw = SwitchedKw,
        HeldKw = HeldKw,
        ShedKw = ShedKw,
        UnservedKw = UnservedKw,
        SwitchOperations = Operations,
        Vcpi = VcpiSum,
        ViolationShare = Math.Min(1, ViolationWeight),
        Worst = Worst.Restoration,
    };

    private static double CostPerHour(Costs costs, double shedKw, double unservedKw) =>
        (costs.ShedPerKwh * shedKw) + (costs.UnservedPerKwh * unservedKw);
}

/// <summary>How a restoration fails to be secure.</summary>
/// <param name="Scenario">Its index in the full set.</param>
/// <param name="Kw">What it leaves out. At 0, it is the limits that it cannot keep.</param>
/// <param name="Violation">On the scale of the limits.</param>
internal sealed record Shortfall(long Scenario, double Kw, double Violation)
{
    /// <summary>Null where it is secure.</summary>
    public static Shortfall? After(Restoration restoration, LimitSet limits)
    {
        double kw = restoration.ShortfallKw(), violation = Math.Max(limits.PowerViolation(kw), restoration.Violation);
        return violation > 0 ? new(restoration.Case.Loading.Scenario, kw, violation) : null;
    }

    public LimitUse Of(int branch) => new(LimitKind.Outage, branch, Scenario, Kw, 0, Violation);
}

/// <summary>A contingency's worst scenario so far.</summary>
internal sealed record WorstCase(WorstOutage Restoration, double CostPerHour, double CutOffKw, int CutOffBuses)
{
    public (double, int, double) Severity => (CostPerHour, Restoration.Closed.Count + Restoration.Opened.Count, CutOffKw);
}
