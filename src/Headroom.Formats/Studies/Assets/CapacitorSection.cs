using Headroom.Formats.Studies.Keys;
using Headroom.Operation.Assets.Capacitors;
using Headroom.Operation.Devices;
using static Headroom.Formats.Studies.Keys.CommonShapes;

namespace Headroom.Formats.Studies.Assets;

internal sealed class CapacitorSection() : AssetSection(CapacitorBanks.Capacitors, Keys, "Capacitor banks that may be built.")
{
    private static readonly SectionShape Keys = new(
    [
        new("buses", AllOrIds, "Where a bank may stand. Default all, which leaves out the sources."),
        .. SizeKeys(CapacitorBanks.Capacitors),
        new("max_switchings_per_day", Units, "How often one bank's setting may change within a day. Needs a series."),
    ]);

    public override Key[] PriceKeys =>
    [
        new("capacitor_per_kvar", Amount, "The price of a capacitor bank. Default 0."),
        new("capacitor_per_switching", Amount, "The price of one change of one bank's setting. Needs a series. Default 0."),
    ];

    public override IEnumerable<Asset> Bind(Setting given, Setting root, Places? places, Findings findings)
    {
        (Setting limit, Setting price) = (given["max_switchings_per_day"], root["costs"]["capacitor_per_switching"]);
        if (given["max_kvar"].Number / given["step_kvar"].Number > SteppedDevice.MostSteps)
            findings.Fault(given["step_kvar"], $"gives a bank more than {SteppedDevice.MostSteps} steps", "Make it larger");
        if ((limit.Given || price.Number > 0) && LackOfDays(root["scenarios"]) is var (lack, remedy))
            findings.Fault(limit.Given ? limit : price, $"counts switchings within a day, {lack}", remedy);
        yield return new CapacitorBanks(BindSiting(given, places, findings), limit.Count)
        {
            PricePerSize = root["costs"]["capacitor_per_kvar"].Number ?? 0,
            PricePerSwitching = price.Number ?? 0,
            Years = given["years"].Count,
        };
    }
}
