using Headroom.Formats.Studies.Keys;
using Headroom.Operation.Assets.Shedding;
using static Headroom.Formats.Studies.Keys.CommonShapes;

namespace Headroom.Formats.Studies.Assets;

internal sealed class DemandResponseSection()
    : AssetSection(DemandResponse.Shedding, Keys, "Load that is shed, at a price, only to keep limits.")
{
    private static readonly SectionShape Keys = new(
        new("buses", AllOrIds, "Where load may be shed. Default all that have load."),
        new("max_fraction", Share, "The largest share of a bus's load that may be shed.", Required: true));

    public override IEnumerable<Asset> Bind(Setting given, Setting root, Places? places, Findings findings)
    {
        if (places is null)
            return [];
        HashSet<int> loaded = [.. places.Network.Loads.Where(load => load.PKw > 0).Select(load => load.Bus)];
        int[] buses = [.. places.DeviceBuses(given["buses"], findings)
            .Where(bus => given["buses"].Items.Count > 0 || loaded.Contains(bus))];
        foreach (int bus in buses.Where(bus => !loaded.Contains(bus)))
            findings.Warn(given["buses"], $"names bus '{places.Network.Buses[bus].Id}', which has no load to shed", "");
        return [new DemandResponse(new Siting(buses), given["max_fraction"].Number ?? 0)];
    }
}
