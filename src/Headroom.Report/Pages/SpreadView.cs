using Headroom.Planning.Results;

namespace Headroom.Report.Pages;

/// <summary>By bus or branch, over the scenarios. The lowest and the mean are null where all equal the highest.</summary>
internal sealed record SpreadView(Column? Lowest, Column? Mean, Column Highest)
{
    public static SpreadView OfVoltages(PlanResult plan) => Of(plan.VoltagesPu, 10_000);

    public static SpreadView OfCurrents(PlanResult plan) => Of(plan.CurrentsA, 10);

    private static SpreadView Of(IReadOnlyList<Spread?> spreads, int scale)
    {
        Column highest = Column.Of(spreads.Select(spread => spread?.Highest), scale);
        return spreads.All(spread => spread?.Lowest == spread?.Highest)
            ? new SpreadView(null, null, highest)
            : new SpreadView(
                Column.Of(spreads.Select(spread => spread?.Lowest), scale),
                Column.Of(spreads.Select(spread => spread?.Mean), scale),
                highest);
    }
}
