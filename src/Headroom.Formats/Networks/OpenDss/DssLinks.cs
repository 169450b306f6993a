using System.Numerics;
using Headroom.Formats.Networks.Checking;
using Headroom.Grid.Networks;
using Headroom.Numerics;

namespace Headroom.Formats.Networks.OpenDss;

/// <summary>All that lies between two buses, as branches: lines, transformers, and reactors and capacitors in series.</summary>
internal sealed class DssLinks(DssCircuit circuit, DssBuses buses, DssLines lines, DssOmissions omissions, NetworkDraft draft)
{
    private readonly DssLimits limits = new(circuit, draft);
    private readonly DssRegulators regulators = new(circuit, buses);
    private readonly DssSwitching switching = new(circuit, omissions, draft);
    private readonly Dictionary<(DssElement, int Terminal), (string Branch, bool IsAtTo)> ends = [];

    public static bool IsSeries(DssElement element) => element.Kind switch
    {
        "transformer" => true,
        "autotrans" => element.IsEnabled,
        "line" => element.Last("bus2") is not { Draft.HasPhases: true } || LeadsAway(element),
        "reactor" or "capacitor" => LeadsAway(element),
        "fault" => element.IsEnabled && element.Number("ontime", 0) <= 0 && LeadsAway(element),
        _ => false,
    };

    /// <summary>The end of a branch that a terminal, counted from 0, has become; null where it is none.</summary>
    public (string Branch, bool IsAtTo)? EndOf(DssElement element, int terminal) =>
        ends.TryGetValue((element, terminal), out (string, bool) end) ? end : null;

    /// <param name="sources">Their buses and rated voltages, from which those of all buses follow.</param>
    /// <param name="isOfOnePhase">Whether the circuit is one phase of a balanced network.</param>
    public void ReadBalanced(IEnumerable<(int Bus, double Kv)> sources, bool isOfOnePhase)
    {
        List<(Branch Branch, DssTransformer? Transformer, DssElement Element)> branches = [];
        foreach (DssElement element in circuit.Elements.Where(IsSeries))
        {
            DssTransformer? transformer = element.Kind == "transformer" ? new(element) : null;
            DssLine? line = element.Kind == "line" ? lines.Of(element) : null;
            Branch branch = Between(element, transformer?.Terminals ?? TerminalsOf(element), DssElement.MaxPhases, line);
            if (line is not null)
                branch = Noted(line.Balanced(branch, circuit.FrequencyHz), line);
            else if (transformer is null && new DssReactance(element, circuit.FrequencyHz).Positive.Inverse() is var ohm)
                branch = branch with { ROhm = ohm.Real, XOhm = ohm.Imaginary, MaxA = RatingOf(element) };
            branches.Add((branch, transformer, element));
        }

        new DssVoltageBases(circuit, draft).SetByRatings(
            sources.Concat(branches.Where(each => each.Transformer is not null).SelectMany(each =>
                new[] { (each.Branch.To, each.Transformer!.Nameplate.ToKv),
                    (each.Branch.From, each.Transformer.Nameplate.FromKv) })),
            branches.Where(each => each.Transformer is null).Select(each => each.Branch));
        foreach ((Branch branch, DssTransformer? transformer, DssElement element) in branches)
        {
            Branch filled =
                transformer?.Balanced(branch, regulators.Of(element).FirstOrDefault(), draft, element.Origin) ?? branch;
            draft.Branches.Add((isOfOnePhase ? PerPhase(filled) : filled, element.Origin));
        }
    }

    public void ReadByPhase()
    {
        foreach (DssElement element in circuit.Elements.Where(IsSeries))
        {
            if (element.Kind is "transformer" or "autotrans")
                ReadTransformer(element);
            else
                draft.Branches.Add((element.Kind == "line" ? WiredLine(element) : WiredReactance(element), element.Origin));
        }
    }

    private static DssTerminal[] TerminalsOf(DssElement element) => [DssTerminal.Of(element), DssTerminal.Of(element, "bus2")];

    /// <summary>Whether its second terminal is neither on the bus of its first nor on the earth.</summary>
    private static bool LeadsAway(DssElement element) => TerminalsOf(element) is [var first, { Setting: not null } second]
        && !second.IsOn(first.Bus) && !(second.Written is ["0", ..] && second.Written.All(node => node == "0"));

    private static double? RatingOf(DssElement element) =>
        element.Last("normamps")?.Number() is not 0 and var amperes ? amperes : null;

    /// <summary>
    /// Amperes that the script gives are those of its one phase. A transformer's come from its kVA, and fit already.
    /// </summary>
    private static Branch PerPhase(Branch branch) => branch with
    {
        MaxA = branch.IsTransformer ? branch.MaxA : branch.MaxA / Math.Sqrt(3),
        FromSwitchA = branch.FromSwitchA / Math.Sqrt(3),
        ToSwitchA = branch.ToSwitchA / Math.Sqrt(3),
    };

    private Branch Between(DssElement element, DssTerminal[] terminals, int conductors, DssLine? line = null) => Placed(
        element, new(
            switching.IdOf(element), buses.At(element, terminals[0].Bus), buses.At(element, terminals[1].Bus), 0, 0, true),
        (0, 1), conductors, line);

    private Branch Placed(DssElement element, Branch branch, (int? From, int? To) terminals, int conductors, DssLine? line = null)
    {
        if (terminals.From is { } from)
            ends[(element, from)] = (branch.Id, false);
        if (terminals.To is { } to)
            ends[(element, to)] = (branch.Id, true);
        return limits.WithFuses(switching.Switched(branch, element, terminals, conductors, line), element, terminals);
    }

    private Branch Noted(Branch branch, DssLine line)
    {
        if (branch is { InService: true, Switchable: false })
            draft.Assume(
                branch.Id,
                "lines without a switch cannot be switched",
                "To change that, convert the network and edit its column switchable");
        if (branch.MaxA is null && !line.IsSwitch)
            draft.LeaveOut(
                branch.Id, new Extent("line", branch.LengthKm ?? 0, "km"),
                "lines that give no normamps have no rating, where OpenDSS would assume 400 A");
        return branch;
    }

    private Branch WiredLine(DssElement element)
    {
        DssLine line = lines.Of(element);
        (LineWiring wiring, double? conductorsA) = lines.Wire(element, line);
        Branch branch = Between(element, TerminalsOf(element), wiring.From.Length, line);
        return Noted(line.Describe(switching.Wired(branch, element, wiring), conductorsA), line);
    }

    private Branch WiredReactance(DssElement element)
    {
        (DssReactance reactance, DssTerminal[] terminals, int phases) =
            (new(element, circuit.FrequencyHz), TerminalsOf(element), element.Phases);
        if (element.IsDelta || reactance.Siemens.IsZero)
            omissions.Refuse(
                element, "a delta, or a capacitor with no step in, between two buses", "Correct its bus2, or disable it");
        LineWiring wiring = new(
            terminals[0].Nodes(phases, phases), terminals[1].Nodes(phases, phases), reactance.Siemens.Inverse(),
            new ComplexMatrix(phases, (_, _) => Complex.Zero));
        return switching.Wired(Between(element, terminals, phases), element, wiring) with { MaxA = RatingOf(element) };
    }

    private void ReadTransformer(DssElement element)
    {
        DssTransformer transformer = new(element);
        (TransformerWiring whole, bool isAuto) = (DssCoils.Of(transformer), element.Kind == "autotrans");
        int[] at = [.. transformer.Terminals.Select(terminal => buses.At(element, terminal.Bus))];
        DssElement[] controls = [.. regulators.Of(element).OrderBy(control => !control.IsEnabled)];
        if (at.Contains(NetworkDraft.NoBus) || !omissions.Admits(element, transformer, whole, at.Distinct().Count(), controls))
            return;
        int? moved = isAuto ? null : transformer.MovedWinding(controls.FirstOrDefault());
        DssElement? control = controls.FirstOrDefault(each => each.IsEnabled);
        foreach ((Branch part, int[] windings) in Parts(element, transformer, isAuto ? DssCoils.OfAuto(whole) : whole, at))
        {
            Branch branch =
                moved is { } own && windings.Contains(own) ? WithTaps(part, transformer, windings, own, control) : part;
            draft.Branches.Add((branch, element.Origin));
        }
    }

    /// <summary>A transformer's branches, each with the windings that those of its wiring are; -1 for the star's.</summary>
    private (Branch Branch, int[] Windings)[] Parts(
        DssElement element, DssTransformer transformer, TransformerWiring whole, int[] at)
    {
        Branch Part(string id, (int From, int To) between, (int?, int?) terminals, TransformerWiring wiring, double kva)
        {
            double? Rating(bool isAtTo) =>
                transformer.Loadable > 0 ? transformer.Loadable * kva / whole.Kva * wiring.RatedA(isAtTo) : null;
            return Placed(element, new(id, between.From, between.To, 0, 0, true), terminals, transformer.Phases) with
            {
                Wiring = wiring,
                IsTransformer = true,
                MaxA = Rating(isAtTo: true),
                FromMaxA = Rating(isAtTo: false),
            };
        }

        (string name, int far) = (switching.IdOf(element), Array.FindIndex(at, bus => bus != at[0]));
        if (at.Distinct().Count() == 2)
        {
            Branch only = Part(name, (at[0], at[far]), (0, Math.Min(far, DssElement.MaxTerminals - 1)), whole, whole.Kva);
            return [(only, [.. Enumerable.Range(0, at.Length)])];
        }
        int star = draft.AddInternalBus($"{name}.star", at[0], element.Origin);
        (Branch, int[]) FromStar(int own) =>
            (Part($"{name}.{own + 1}", (star, at[own]), (null, own), DssCoils.ToStar(whole, own), transformer.Windings[own].Kva),
                [-1, own]);
        return [(Part($"{name}.1", (at[0], star), (0, null), DssCoils.ToStar(whole, 0), whole.Kva), [0, -1]), FromStar(1),
            FromStar(2)];
    }

    /// <summary>A wired branch's positions need only their ratios over its present one.</summary>
    private Branch WithTaps(Branch branch, DssTransformer transformer, int[] windings, int moved, DssElement? control)
    {
        TransformerWiring wiring = (TransformerWiring)branch.Wiring! with { TappedWinding = windings.IndexOf(moved) };
        (DssWinding own, bool isAtTo) = (transformer.Windings[moved], wiring.Windings[wiring.TappedWinding].IsAtTo);
        Branch tapped = own.Range?.TabulateFigures(
            branch, step =>
                branch with { Ratio = isAtTo ? own.Tap / own.TapOn(step) : own.TapOn(step) / own.Tap }, draft) ?? branch;
        int watched = transformer.WindingOf(control?.Last("winding"));
        if (control is null)
            return tapped with { Wiring = wiring };
        if (tapped.Taps is not { } taps || !windings.Contains(watched))
        {
            if (!draft.HasFaults)
                omissions.RefuseControl(control, "a regcontrol with no steps, or on one of three windings that watches another");
            return tapped with { Wiring = wiring };
        }
        Regulator regulator = regulators.Read(control, wiring, windings.IndexOf(watched), transformer.Windings[watched].IsDelta);
        return tapped with { Wiring = wiring, Taps = taps with { Regulator = regulator } };
    }
}
