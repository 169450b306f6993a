using Headroom.Formats.Networks.Checking;
using Headroom.Grid.Networks;
using Headroom.Numerics;

namespace Headroom.Formats.Networks.OpenDss;

/// <summary>What a branch is called, whether it is open, and whether it can be switched.</summary>
internal sealed class DssSwitching
{
    private readonly DssOmissions omissions;
    private readonly NetworkDraft draft;
    private readonly bool marksSwitches, namesClash;

    public DssSwitching(DssCircuit circuit, DssOmissions omissions, NetworkDraft draft)
    {
        (this.omissions, this.draft) = (omissions, draft);
        foreach (DssElement control in circuit.All("swtcontrol"))
        {
            if (control.Last("switchedobj") is { } target && circuit.Find(target.Value, target.Origin) is { } switched)
                switched.Switched[control.Number("switchedterm", 1) == 2 ? 1 : 0] = true;
        }
        DssElement[] series = [.. circuit.Elements.Where(DssLinks.IsSeries)];
        marksSwitches = series.Any(element => element.Switched.Contains(true) || element.Says("switch"));
        namesClash = series.DistinctBy(element => element.Name.ToLowerInvariant()).Count() < series.Length;
    }

    public string IdOf(DssElement element) =>
        namesClash ? $"{(element.Kind == "transformer" ? "trafo" : element.Kind)}:{element.Name}" : element.Name;

    /// <param name="branch">Closed.</param>
    /// <param name="element">Of which it is all or a part.</param>
    /// <param name="terminals">Those of the element, from 0, that are its ends.</param>
    /// <param name="conductors">An end is open where so many are.</param>
    /// <param name="line">Null for any other element.</param>
    public Branch Switched(Branch branch, DssElement element, (int? From, int? To) terminals, int conductors, DssLine? line)
    {
        (bool From, bool To) AtEnds(Func<int, bool> holds) =>
            (terminals.From is { } from && holds(from), terminals.To is { } to && holds(to));
        (bool From, bool To) open = AtEnds(at => element.IsOpen(at, conductors)), controlled = AtEnds(at => element.Switched[at]);
        bool closed = element.IsEnabled && open == default, isSwitch = line?.IsSwitch == true || controlled != default;
        (bool From, bool To) cut = closed ? controlled : element.IsEnabled ? open : (true, true);

        // A script without any switch has no other way to show an open tie.
        bool inService = element.IsEnabled || isSwitch || !marksSwitches;
        if (!inService)
            draft.LeaveOut(branch.Id, new Extent(element.Kind), "branches that are disabled, and are no switch, stay open");
        if (closed && element.Kind is "transformer" or "autotrans")
            omissions.RefuseOpenConductors(element, conductors);
        return branch with
        {
            Closed = closed,
            InService = inService,
            Switchable = inService && (isSwitch || (line is not null && !marksSwitches) || !closed),
            OpensAt = cut.From == cut.To ? BranchEnds.Both : cut.From ? BranchEnds.From : BranchEnds.To,
        };
    }

    /// <summary>Gives a line its conductors, less those that are open while others are closed.</summary>
    public Branch Wired(Branch branch, DssElement element, LineWiring all)
    {
        int[] kept = [.. Enumerable.Range(0, all.From.Length).Where(at => !element.IsCut(0, at) && !element.IsCut(1, at))];
        if (!branch.Closed || kept.Length == all.From.Length)
            return branch with { Wiring = all };
        if (kept.Length == 0)
            return branch with { Wiring = all, Closed = false };
        draft.Assume(branch.Id, "conductors that are open beside closed ones are left out, with their charging, in");
        ComplexMatrix Of(ComplexMatrix matrix) => new(kept.Length, (row, column) => matrix[kept[row], kept[column]]);
        return branch with
        {
            Wiring = new LineWiring(
                [.. kept.Select(at => all.From[at])], [.. kept.Select(at => all.To[at])], Of(all.Ohm), Of(all.Microsiemens)),
        };
    }
}
