using Headroom.Formats.Studies.Keys;
using Headroom.Operation.Assets.Taps;
using Headroom.Operation.Devices;

namespace Headroom.Formats.Studies.Assets;

internal sealed class TapSection() : AssetSection(TapChangers.Taps, Keys, "Sets each source's voltage in each scenario.")
{
    private static readonly SectionShape Keys = new(
        new("min_pu", new NumberShape(0.1, 2), "The lowest step.", Required: true),
        new("max_pu", new NumberShape(0.1, 2), "No step lies above this.", Required: true),
        new("step_pu", new NumberShape(0.0001, 1), "The distance between steps.", Required: true));

    public override IEnumerable<Asset> Bind(Setting given, Setting root, Places? places, Findings findings)
    {
        if ((given["min_pu"].Number, given["max_pu"].Number, given["step_pu"].Number) is not ({ } lowest, { } highest, { } step))
            return [];
        if (lowest > highest)
            findings.Fault(given["min_pu"], $"is {lowest}, above max_pu of {highest}", "Swap them");
        if ((highest - lowest) / step > SteppedDevice.MostSteps)
            findings.Fault(given["step_pu"], $"gives more than {SteppedDevice.MostSteps} steps", "Make it larger");
        return places is null ? [] : [TapChangers.On(places.Network, lowest, highest, step)];
    }
}
