using Headroom.Grid.Limits;

namespace Headroom.Model.Results;

/// <summary>What operation can move. Journals store these by number: add at the end, and never reorder.</summary>
internal enum Control
{
    /// <summary>In kW of load.</summary>
    Shedding,

    /// <summary>In kW of the new and connected generators' output.</summary>
    Curtailment,

    /// <summary>In switches that are not as the plan has them.</summary>
    HourlySwitching,

    /// <summary>In kVA, at the fuller end of each.</summary>
    SoftOpenPoints,

    /// <summary>In kvar.</summary>
    CapacitorBanks,

    /// <summary>Devices of any kind that has no entry of its own, in kVA.</summary>
    OtherDevices,

    /// <summary>In pu at the sources.</summary>
    SourceTaps,

    /// <summary>In kvar of the new generators; negative where they absorb it.</summary>
    ReactivePower,

    /// <summary>In steps from the taps as given.</summary>
    Regulators,

    /// <summary>In kVA; negative where batteries charge.</summary>
    Storage,
}

/// <summary>A control in the scenarios whose limits would be broken without it.</summary>
/// <param name="Control">Which also gives the unit of the amounts.</param>
/// <param name="Share">The weight of those scenarios.</param>
/// <param name="Lowest">The least amount in any of them.</param>
/// <param name="Highest">The greatest.</param>
/// <param name="Sum">The weighted sum of each one's greatest amount: for a power, its mean over the year.</param>
internal readonly record struct ControlNeed(Control Control, double Share, double Lowest, double Highest, double Sum)
{
    public static ControlNeed operator +(ControlNeed a, ControlNeed b) =>
        new(a.Control, a.Share + b.Share, Math.Min(a.Lowest, b.Lowest), Math.Max(a.Highest, b.Highest), a.Sum + b.Sum);
}

/// <summary>On what a plan holds, and for how long it does not.</summary>
/// <param name="Needs">One for each control that some scenario needs, in the order of <see cref="Control"/>.</param>
/// <param name="Broken">For each limit that some scenario breaks, the weight of those that do, in the order of the kinds.</param>
internal sealed record Conditions(IReadOnlyList<ControlNeed> Needs, IReadOnlyList<(LimitKind Kind, double Share)> Broken)
{
    public static Conditions None { get; } = new([], []);

    /// <summary>Of the scenarios of both, with all that is of one control or limit summed.</summary>
    public Conditions With(Conditions later) => new(
        [.. Needs.Concat(later.Needs).GroupBy(need => need.Control, (_, same) => same.Aggregate((a, b) => a + b))
            .OrderBy(need => need.Control)],
        [.. Broken.Concat(later.Broken).GroupBy(each => each.Kind, (kind, same) => (kind, same.Sum(each => each.Share)))
            .Order()]);
}
