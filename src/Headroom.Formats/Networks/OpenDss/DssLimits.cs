using Headroom.Formats.Networks.Checking;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks.OpenDss;

/// <summary>What a circuit says of its limits apart from its branches: fuses, and the band of normal voltages.</summary>
internal sealed class DssLimits(DssCircuit circuit, NetworkDraft draft)
{
    private readonly ILookup<string, DssElement> fuses = circuit.All("fuse").Where(fuse => fuse.IsEnabled)
        .ToLookup(fuse => Target(fuse, "monitoredobj"), StringComparer.OrdinalIgnoreCase);

    /// <summary>The element that a control names by this property, or by its first value.</summary>
    public static string Target(DssElement control, string property) =>
        (control.Last(property) ?? control.Settings.Find(setting => setting.Name.Length == 0))?.Value ?? "";

    public Branch WithFuses(Branch branch, DssElement element)
    {
        double? Rating(int terminal) => fuses[element.FullName].Where(fuse => fuse.Number("monitoredterm", 1) == terminal)
            .Min(fuse => fuse.Last("ratedcurrent")?.Number());
        return branch with { FromSwitchA = Rating(1), ToSwitchA = Rating(2) };
    }

    /// <summary>Only a band that the script sets is the file's own. A load's vminnorm stands in for it at its bus.</summary>
    public void SetBands(DssBuses buses)
    {
        double? minPu = circuit.Options.GetValueOrDefault("normvminpu")?.Number();
        double? maxPu = circuit.Options.GetValueOrDefault("normvmaxpu")?.Number();
        ILookup<int, double> ownPu = circuit.All("load").Where(load => load.IsEnabled && load.Number("vminnorm", 0) != 0)
            .ToLookup(load => buses.At(load, load.Last("bus1")?.Value), load => load.Number("vminnorm", 0));
        for (int bus = 0; bus < draft.Buses.Count; bus++)
            draft.NarrowBand(bus, ownPu.Contains(bus) ? ownPu[bus].Max() : minPu, maxPu);
    }
}
