using Headroom.Formats.Networks.Checking;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks.OpenDss;

/// <summary>What a circuit says of its limits apart from its branches: fuses, and the band of normal voltages.</summary>
internal sealed class DssLimits(DssCircuit circuit, NetworkDraft draft)
{
    private readonly ILookup<string, DssElement> fuses = circuit.All("fuse").Where(fuse => fuse.IsEnabled)
        .ToLookup(fuse => fuse.Word("monitoredobj"), StringComparer.OrdinalIgnoreCase);

    /// <summary>The branch's ends are these terminals of the element, counted from 0.</summary>
    public Branch WithFuses(Branch branch, DssElement element, (int? From, int? To) terminals)
    {
        double? Rating(int? terminal) => fuses[element.FullName].Where(fuse => fuse.Number("monitoredterm", 1) == terminal)
            .Min(fuse => fuse.Last("ratedcurrent")?.Number());
        return branch with { FromSwitchA = Rating(terminals.From + 1), ToSwitchA = Rating(terminals.To + 1) };
    }

    /// <summary>Only a band that the script sets is the file's own. A load's vminnorm stands in for it at its bus.</summary>
    public void SetBands(DssBuses buses)
    {
        double? minPu = circuit.Option("normvminpu");
        double? maxPu = circuit.Option("normvmaxpu");
        ILookup<int, double> ownPu = circuit.All("load").Where(load => load.IsEnabled && load.Number("vminnorm", 0) != 0)
            .ToLookup(load => buses.Find(DssTerminal.Of(load).Bus), load => load.Number("vminnorm", 0));
        foreach (int bus in buses.Named)
            draft.NarrowBand(bus, ownPu.Contains(bus) ? ownPu[bus].Max() : minPu, maxPu);
    }
}
