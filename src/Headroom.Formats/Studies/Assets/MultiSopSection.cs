using Headroom.Formats.Studies.Keys;
using Headroom.Operation.Assets.MultiSops;
using Headroom.Operation.Assets.Sops;
using static Headroom.Formats.Studies.Keys.CommonShapes;

namespace Headroom.Formats.Studies.Assets;

internal sealed class MultiSopSection()
    : AssetSection(MultiTerminalSops.MultiSops, Keys, "Soft open points with two or more ends that may be built.")
{
    /// <summary>A step of dispatch costs the cube of its controls.</summary>
    private const int MostEnds = 32;

    private static readonly SectionShape Keys = new(
    [
        new("sites", new ListShape(
            new ListShape(Id, $"a list of 2 to {MostEnds} buses", 2, MostEnds), "a list of sites, such as [[7, 64, 72]]", 1),
            "Each site lists the buses that one DC link can reach.", Required: true),
        new("max_units", Units, "The most that may be built, however many ends each has. Default: one at every site."),
        .. RangeKeys(MultiTerminalSops.MultiSops.SizeKey, "kVA at each end"),
        Life,
        SopSection.LossFactor,
    ]);

    public override IEnumerable<Asset> Bind(Setting given, Setting root, Places? places, Findings findings)
    {
        Siting range = BindRange(given, Kind.SizeKey, findings);
        foreach (Setting site in places is null ? [] : given["sites"].Items.Where(site => site.Items.Count > 0))
        {
            int faults = findings.Faults.Count;
            int[] buses = places!.DeviceBuses(site, findings);
            if (buses.Length < 2 && findings.Faults.Count == faults && !site.Items.Any(id => id.Faulty))
                findings.Fault(site, "names only one bus", "List two or more different buses");
            MultiTerminalSops usual = new(range with { Sites = buses, MaxUnits = range.MaxSize > 0 ? buses.Length : 0 });
            yield return usual with
            {
                LossFactor = given["loss_factor"].Number ?? usual.LossFactor,
                PricePerSize = (root["costs"]["sop_per_kva"].Number ?? SoftOpenPoints.DefaultPricePerKva) / 2,
                Upkeep = root["costs"]["sop_upkeep"].Number ?? SoftOpenPoints.DefaultUpkeep,
                MostOfItsKind = given["max_units"].Count ?? usual.MostOfItsKind,
                Years = given["years"].Count,
            };
        }
    }
}
