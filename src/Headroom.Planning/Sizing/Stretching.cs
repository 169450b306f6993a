using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Devices;
using Headroom.Operation.Zones;
using Headroom.Planning.Assessment;
using Headroom.Planning.Budgets;

namespace Headroom.Planning.Sizing;

/// <summary>
/// Sizes generators beside help that is limited over the year, which one scenario cannot show: a store's energy, or a
/// connection's curtailment budget. They are sized once without that help and once as if it had no end, and real operation then
/// finds the edge between the two.
/// </summary>
internal static class Stretching
{
    private const double Resolution = 1e-3;

    public static bool Applies(Zone zone) => zone.Devices.Exists(each => each.Device is ITimetabled || IsFlexible(each.Device));

    /// <summary>The zone with that help taken away, or with no end to it.</summary>
    public static Zone Variant(Zone zone, bool isUnlimited) => zone.With(
        (device, _) => device is ITimetabled store ? store.Untimed(isUnlimited)
            : IsFlexible(device) && !isUnlimited ? (((GeneratorDevice)device).Group with { Curtailment = 0 })
                .CreateDevice(device.Unit, zone.Model)
            : device,
        variant: isUnlimited ? 1UL : 2);

    /// <param name="spending">Operates the zone.</param>
    /// <param name="zone">As it really is.</param>
    /// <param name="steps">Sizes in rising order of the help that they take.</param>
    /// <param name="budgetShare">Of the new generators' own budgets, what they may spend.</param>
    public static double[] Find(ZoneSpending spending, SizedZone zone, double[][] steps, double budgetShare)
    {
        Study study = zone.Zone.Model.Study;
        double Excess(double[] sizesKw) => spending.Of(zone, sizesKw) is var (violation, shares) && violation > 0
            ? Math.Min(violation, MetricsAccumulator.UnsolvedViolation)
            : Overspending.OfConnections(study, shares)
                + shares.Zip(study.Generators, (share, group) =>
                    Math.Max(0, share - FirmSizer.FirmShare - (budgetShare * group.Curtailment))).Sum();
        int holding = Array.FindLastIndex(steps, sizesKw => Excess(sizesKw) == 0);
        if (holding < 0 || holding == steps.Length - 1)
            return steps[holding < 0 ? 1 : holding];
        double[] At(double share) => [.. zone.Groups.Select((group, index) =>
            group.Siting.Floor(steps[holding][index] + (share * (steps[holding + 1][index] - steps[holding][index]))))];
        return At(Edge.Find(share => Excess(At(share)), Resolution));
    }

    private static bool IsFlexible(Device device) =>
        device is GeneratorDevice { Group: { Kind.IsHosted: false, HasBudget: true } };
}
