namespace Headroom.Report.Pages;

/// <summary>By bus or branch, over the scenarios. The lowest is null where it equals the highest.</summary>
internal sealed record SpreadView(PackedNumbers? Lowest, PackedNumbers Highest)
{
    public static SpreadView OfVoltages(IReadOnlyList<Spread?> pu) => Of(pu, 10_000);

    public static SpreadView OfCurrents(PlanResult plan) => Of(plan.CurrentsA, 10);

    private static SpreadView Of(IReadOnlyList<Spread?> spreads, int scale) =>
        new(
            spreads.All(spread => spread?.Lowest == spread?.Highest)
                ? null
                : PackedNumbers.Of(spreads.Select(spread => spread?.Lowest), scale),
            PackedNumbers.Of(spreads.Select(spread => spread?.Highest), scale));
}
