using Headroom.Report.Pages;

namespace Headroom.Report.Studies;

/// <summary>One plan on a three-phase network.</summary>
/// <param name="LegsPu">Bus after bus, in the order of the network's own phases.</param>
/// <param name="UnbalancePercent">By bus, the highest; missing where it does not have three phases.</param>
internal sealed record PhasesView(SpreadView LegsPu, PackedNumbers UnbalancePercent)
{
    public static PhasesView? Of(PlanResult plan)
    {
        if (plan.Phases is not { } phases)
            return null;
        Dictionary<int, Spread?> unbalance = phases.Unbalance.ToDictionary();
        return new(
            SpreadView.OfVoltages([.. phases.Legs.Select(leg => leg.Pu)]),
            PackedNumbers.Of(plan.VoltagesPu.Select((_, bus) => unbalance.GetValueOrDefault(bus)?.Highest), 100));
    }
}
