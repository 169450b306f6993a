using Headroom.Formats.Inputs;
using Headroom.Grid.Networks;
using Headroom.Grid.Topologies;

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
        NameLoneSources(network, draft);
        if (!draft.HasFaults)
            draft.Assumptions.AddRange(
                OfSwitching(network, draft.File));
    }

    /// <summary>
    /// Takes out of the draft the powers that only equipment out of service could supply, as their file's own tool does,
    /// and generators without power that nothing can.
    /// </summary>
    public static void LeaveOutStranded(Network network, NetworkDraft draft)
    {
        const string Cause = "what is cut off by equipment that is out of service is left out, at buses";
        IReadOnlyList<Branch> branches = network.Branches;
        if (branches.All(branch => branch.InService) && draft.Generators.All(generator => generator.Item.Unscaled is null))
            return;
        Forest possible = new(network, branch => branches[branch].Closed || branches[branch].Switchable);
        Forest repaired = new(network, branch => branches[branch] is not { Closed: false, Switchable: false, InService: true });
        bool IsStranded(int bus) => !possible.Supplies(bus) && repaired.Supplies(bus);

        for (int at = 0; at < draft.Loads.Count; at++)
        {
            (Load load, Origin origin) = draft.Loads[at];
            if (!IsStranded(load.Bus) || load is { PKw: 0, QKvar: 0 })
                continue;
            draft.LeaveOut(network.Buses[load.Bus].Id, Extent.Load(load.PKw), Cause);
            draft.Loads[at] = (load with { PKw = 0, QKvar = 0 }, origin);
        }
        for (int at = 0; at < draft.Generators.Count; at++)
        {
            (ExistingGenerator unit, Origin origin) = draft.Generators[at];
            if (possible.Supplies(unit.Bus) || (unit.HasPower && !IsStranded(unit.Bus)))
                continue;
            draft.LeaveOut(
                network.Buses[unit.Bus].Id, Extent.Generator(unit.HasPower ? unit.PKw : unit.Unscaled?.PKw ?? 0),
                IsStranded(unit.Bus) ? Cause : "generators without power that nothing can supply are left out, at buses");
            draft.Generators[at] = (new ExistingGenerator(unit.Bus, 0, 0), origin);
        }
        draft.VoltageControls.RemoveAll(control => IsStranded(draft.Generators[control.Generator].Item.Bus));
    }

    /// <summary>
    /// Why there is no power flow with these branches open; empty where there is one. Loops that are solved as they stand do not
    /// count.
    /// </summary>
    public static IReadOnlyList<Fault> AsSwitched(Network network, IEnumerable<int> open, string file)
    {
        HashSet<int> opened = [.. open];
        bool[] isChord = ClosedLoops.Chords(network, branch => network.Branches[branch].IsInLoop && !opened.Contains(branch));
        Forest forest = new(network, branch => !opened.Contains(branch) && !isChord[branch]);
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

    /// <summary>The warnings that reading a network gives of how it is switched.</summary>
    public static Fault[] OfSwitching(Network network, string file) =>
    [
        .. OfLoops(network, network.OpenBranches(), file),
        .. AsSwitched(network, network.OpenBranches(), file).Select(fault => fault with { Remedy = "" }),
    ];

    /// <summary>A warning of the loops that are solved as they stand with these branches open, if there are any.</summary>
    public static IEnumerable<Fault> OfLoops(Network network, IEnumerable<int> open, string file)
    {
        HashSet<int> opened = [.. open];
        Forest forest = new(network, branch => network.Branches[branch].IsInLoop && !opened.Contains(branch));
        if (forest.Chords is [int first, ..])
            yield return new(
                file, "",
                $"the network is not radial, and is solved as it stands: {forest.Describe(first)}"
                    + (forest.Chords.Count > 1 ? $", one of {forest.Chords.Count}" : ""),
                "");
    }

    /// <summary>A row of sums that could not be told as one ends up as such a source, and its load would count twice.</summary>
    private static void NameLoneSources(Network network, NetworkDraft draft)
    {
        HashSet<int> lone = [.. network.Sources.Select(source => source.Bus)];
        lone.ExceptWith(network.Branches.SelectMany(branch => new[] { branch.From, branch.To }));
        foreach (Load load in network.Loads.Where(load => network.Branches.Count > 0 && lone.Contains(load.Bus)))
            draft.LeaveOut(
                network.Buses[load.Bus].Id, Extent.Load(load.PKw),
                "load on sources that no branch touches counts as imported, at buses",
                "Remove it if it is a row of sums");
    }

    private static HashSet<int> LoadedBuses(Network network) =>
        [.. network.Loads.Select(load => load.Bus), .. network.Generators.Where(unit => unit.HasPower).Select(unit => unit.Bus)];

    private static IEnumerable<string> Loops(Forest forest) =>
        forest.Chords.Take(NamedLoops).Select(forest.Describe).Concat(
            forest.Chords.Count - NamedLoops is > 0 and var more
                ? [$"{more} more sets of branches each form a closed loop"]
                : []);
}
