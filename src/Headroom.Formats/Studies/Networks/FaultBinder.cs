using Headroom.Formats.Inputs;
using Headroom.Formats.Studies.Keys;
using Headroom.Grid.Networks;
using Headroom.Grid.ShortCircuit;
using static Headroom.Formats.Studies.Keys.CommonShapes;

namespace Headroom.Formats.Studies.Networks;

/// <summary>The section <c>faults</c>: the limit on the fault level, and the strength of the sources that it needs.</summary>
internal static class FaultBinder
{
    public static Key Key { get; } = new(
        "faults",
        new SectionShape(
            new("max_ka", Positive, "The most initial three-phase fault current, at every bus but the sources.", Required: true),
            new("source_mva", Positive, "The short-circuit power of each source for which the network's file has none."),
            new("source_rx", Amount, "The resistance over the reactance of those sources. Default 0.1.")),
        "A limit on the fault level, by IEC 60909.");

    /// <summary>The fault level is worked out on a tree, and a loop would raise it.</summary>
    public static IEnumerable<Fault> OfLoops(Study study, string file) =>
        study.Limits.FaultKa is null ? [] : OfLoops(study.Network, file);

    /// <summary>The network with a fault power at each source that had no strength.</summary>
    public static Network Bind(Network network, Setting root, Findings findings)
    {
        Setting given = root[Key.Name];
        if (given["max_ka"].Number is null)
            return network;
        foreach (Fault loop in OfLoops(network, findings.File))
            findings.Fault(given.Line, loop.Cause, loop.Remedy);
        string[] unknown =
            [.. network.Sources.Where(source => !FaultLevels.Knows(source)).Select(source => network.Buses[source.Bus].Id)];
        if (!network.HasVoltageBase)
            findings.Fault(given, "are in kA, but the network has a base voltage of 0", "Give the network's buses their kV");
        else if (unknown.Length > 0 && !given["source_mva"].Given)
            findings.Fault(
                given, $"need the impedance of each source, and the network's file has none at bus {Words.List(unknown)}",
                "Give faults.source_mva, the short-circuit power of the grid behind it");
        else if (unknown.Length == 0 && given["source_mva"].Given)
            findings.Warn(given["source_mva"], "is not used: the network's file gives the strength of each source", "");
        string[] converters = [.. ((string[])["sops", "multi_sops", "storage"]).Where(key => root[key].Given)];
        if (converters.Length > 0)
            findings.Warn(given, $"count the current of generators, but none from {Words.List(converters)}", "");
        if (given["source_mva"].Number is not { } mva)
            return network;
        FaultPower fault = new(mva, given["source_rx"].Number ?? FaultPower.UsualRx);
        return network with
        {
            Sources = [.. network.Sources.Select(each =>
            FaultLevels.Knows(each) ? each : each with { Fault = fault })]
        };
    }

    private static IEnumerable<Fault> OfLoops(Network network, string file) =>
        network.Branches.Where(branch => branch.IsInLoop).Take(1).Select(branch => new Fault(
            file, "", $"faults.max_ka needs a radial network, and branch '{branch.Id}' is in a closed loop",
            "Open the loop, or leave the limit out"));
}
