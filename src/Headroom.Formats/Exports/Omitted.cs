using Headroom.Formats.Networks.Checking;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Exports;

/// <summary>What several formats lack alike.</summary>
internal static class Omitted
{
    public const string NoPlace = "the format has no place for";

    /// <summary>No format holds how Headroom operates a device.</summary>
    public static void Operation(GridCase grid, GroupedWarnings warnings)
    {
        foreach (string title in grid.AtRest)
            warnings.Add(title, "set-points differ by scenario, so these stand at rest", "Add --scenario for those of one");
        foreach (Attachment each in grid.Attachments.Where(each => each.IsLinked))
            warnings.Add(each.Name, "the ends of a device become fixed injections, with no link between them");
        foreach (Attachment each in grid.Attachments.Where(each => each.FollowsCurves))
            warnings.Add(each.Name, "inverters become fixed injections, without their Volt-VAr and Volt-Watt curves");
        if (Math.Round(grid.DeviceLossKw, 3) > 0)
            warnings.Add(
                $"{Words.Number(grid.DeviceLossKw)} kW", "what devices lose inside is in loss_kw, but not in any branch");
    }

    /// <summary>For the formats of other tools.</summary>
    public static void SeriesAndBase(GridCase grid, GroupedWarnings warnings)
    {
        if (grid.Series.Count > 0)
            warnings.Add("the network's time series", NoPlace);
        if (!grid.Network.HasVoltageBase)
            warnings.Add($"{NetworkDraft.PlaceholderKv} kV", "amperes and ohms rest on an assumed base voltage");
    }

    /// <summary>For the formats in which a load or generator is only its present power.</summary>
    public static void ProfilesAndIdleUnits(GridCase grid, GroupedWarnings warnings)
    {
        IEnumerable<string?> profiles =
        [
            .. grid.Network.Loads.SelectMany(load => new[] { load.Profile, load.QProfile }).Except([Load.DefaultProfile]),
            .. grid.Network.Generators.Select(unit => unit.Profile), .. grid.Attachments.Select(each => each.Profile),
        ];
        foreach (string profile in profiles.OfType<string>().Distinct())
            warnings.Add(profile, "every profile is 1, and which elements follow it is left out");
        foreach (ExistingGenerator unit in grid.Network.Generators.Where(unit => !unit.HasPower))
            warnings.Add(
                grid.Network.Buses[unit.Bus].Id, "generators at a scaling of 0 are left out, at buses",
                extent: Extent.Generator(unit.Unscaled?.PKw ?? 0));
        foreach (Source source in grid.Network.Sources.Where(source => source.Fault is not null))
            warnings.Add(grid.Network.Buses[source.Bus].Id, "the short-circuit power of sources is left out, at buses");
        foreach (Attachment each in grid.Attachments.Where(each => each.CapacityKwh is not null))
            warnings.Add(each.Name, "storage becomes a generator", extent: new("unit", each.CapacityKwh!.Value, "kWh"));
    }

    /// <summary>For a CSV folder, which has no devices.</summary>
    public static void Devices(GridCase grid, GroupedWarnings warnings)
    {
        foreach (Attachment each in grid.Attachments)
            warnings.Add(
                each.Name,
                each.Power == default
                    ? "devices that inject nothing are left out"
                    : "devices become existing generators and shunts, without a name, a size or controls");
    }
}
