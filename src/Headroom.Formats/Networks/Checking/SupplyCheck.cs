using Headroom.Formats.Inputs;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks.Checking;

/// <summary>Whether a network is radial and supplies all its load: as it is switched, or in some configuration.</summary>
internal static class SupplyCheck
{
    /// <summary>A mesh has about as many loops as buses, and each can be as long.</summary>
    private const int NamedLoops = 20;

    /// <summary>Refuses what no switching can mend, and warns of what some can.</summary>
    public static void Run(Network network, NetworkDraft draft)
    {
        IReadOnlyList<Branch> branches = network.Branches;
        Forest unswitchable = new(network, branch => branches[branch] is { Closed: true, Switchable: false });
        foreach (string loop in Loops(unswitchable))
            draft.Refuse(new Fault(
                draft.File, "", $"{loop} that no switch can break",
                "Headroom needs radial operation: open one, or make it switchable"));

        Forest possible = new(network, branch => branches[branch].Closed || branches[branch].Switchable);
        HashSet<int> loaded = LoadedBuses(network);
        foreach (int bus in Enumerable.Range(0, network.Buses.Count).Where(bus => !possible.Supplies(bus)))
        {
            string id = network.Buses[bus].Id;
            if (loaded.Contains(bus))
                draft.Refuse(
                    draft.Buses[bus].Origin,
                    $"bus '{id}' has load or generation, and nothing can supply it",
                    "Connect it to a source, or remove it");
            else
                draft.Assume(id, "empty buses that nothing can supply are left out of the power flow");
        }
        if (!draft.HasFaults)
            draft.Assumptions.AddRange(
                AsSwitched(network, network.OpenBranches(), draft.File).Select(fault => fault with { Remedy = "" }));
    }

    /// <summary>Why there is no radial power flow with these branches open; empty where there is one.</summary>
    public static IReadOnlyList<Fault> AsSwitched(Network network, IEnumerable<int> open, string file)
    {
        HashSet<int> opened = [.. open];
        Forest forest = new(network, branch => !opened.Contains(branch));
        List<Fault> faults =
        [
            .. Loops(forest).Select(loop => new Fault(file, "", loop, "Open one of them, or let 'headroom reconfigure' choose")),
        ];
        string[] dark =
            [.. LoadedBuses(network).Where(bus => !forest.Supplies(bus)).Order().Select(bus => network.Buses[bus].Id)];
        if (dark.Length > 0)
            faults.Add(new Fault(
                file, "", $"open branches cut off buses with load or generation: {NetworkDraft.Some(dark)}",
                "Close a branch to them"));
        return faults;
    }

    private static HashSet<int> LoadedBuses(Network network) =>
        [.. network.Loads.Select(load => load.Bus), .. network.Generators.Select(generator => generator.Bus)];

    private static IEnumerable<string> Loops(Forest forest) =>
        forest.Chords.Take(NamedLoops).Select(forest.Describe).Concat(
            forest.Chords.Count - NamedLoops is > 0 and var more ? [$"{more} more sets of branches each form a closed loop"] : []);
}
