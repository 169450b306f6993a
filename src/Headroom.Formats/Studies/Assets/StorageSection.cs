using Headroom.Formats.Studies.Keys;
using Headroom.Operation.Assets.Storage;
using static Headroom.Formats.Studies.Keys.CommonShapes;

namespace Headroom.Formats.Studies.Assets;

internal sealed class StorageSection() : AssetSection(Batteries.Storage, Keys, "Batteries that may be built. They need a series.")
{
    private static readonly SectionShape Keys = new(
    [
        new("buses", AllOrIds, "Where a battery may stand. Default all, which leaves out the sources."),
        .. SizeKeys(Batteries.Storage),
        new("efficiency", new NumberShape(0.01, 1), "Of the round trip. Default 0.85."),
        new("reactive", new FlagShape(), "Whether it may give reactive power within its kW. Default false."),
        new("cost_per_kw", Amount, "The price of its power. Default 0."),
        new("cost_per_kwh", Amount, "The price of its energy. Default 0."),
    ]);

    public override IEnumerable<Asset> Bind(Setting given, Setting root, Places? places, Findings findings)
    {
        if (LackOfDays(root["scenarios"]) is var (lack, remedy))
            findings.Fault(given, $"carries energy from each row to the next, {lack}", remedy);
        if (given["min_units"].Count > 0 && given["max_kwh"].Number == 0)
            findings.Fault(given["min_units"], $"is {given["min_units"].Count}, but max_kwh is 0", "Allow a size above 0");
        Batteries usual = new(BindSiting(given, places, findings));
        yield return usual with
        {
            SecondSiting = BindRange(given, Kind.SecondSizeKey, findings),
            Efficiency = given["efficiency"].Number ?? usual.Efficiency,
            IsReactive = given["reactive"].Flag ?? usual.IsReactive,
            PricePerSize = given["cost_per_kw"].Number ?? 0,
            PricePerSecondSize = given["cost_per_kwh"].Number ?? 0,
            Years = given["years"].Count,
        };
    }
}
