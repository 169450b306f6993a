using System.Numerics;
using Headroom.Grid.Networks;
using Headroom.Grid.Topologies;
using Headroom.Numerics;

namespace Headroom.Formats.Networks.Checking;

/// <summary>Finds the phases of a three-phase draft's buses, and the balanced figures of its lines and sources.</summary>
internal static class PhaseCheck
{
    /// <summary>A node with a smaller share of its bus's highest voltage to earth is a neutral.</summary>
    public const double LiveShare = 0.25;

    /// <summary>
    /// Three phases whose centre lies further from the earth, as in a high-leg delta, are judged between phases.
    /// </summary>
    private const double OffCentre = 0.1;

    /// <exception cref="Inputs.InputException">With the faults found.</exception>
    public static void Run(NetworkDraft draft)
    {
        Wire(draft);
        draft.ThrowIfFaulty();
        NoLoadVoltages voltages = new(draft);
        Earthing earthing = new(draft, voltages);
        Change(draft.Buses, (bus, at) =>
            bus with { Phases = PhasesOf(at, voltages, earthing.IsEarthed(at), bus.Kv / Math.Sqrt(3)) });
        int[] live = [.. Enumerable.Range(0, draft.Buses.Count).Where(bus => draft.Buses[bus].Item.Phases!.Phases.Length > 0)];
        foreach ((Bus bus, Origin origin) in earthing.Floating(live).Select(bus => draft.Buses[bus]))
            draft.Refuse(
                origin, $"the section of bus '{bus.Id}' floats: nothing fixes its voltage to earth",
                "Earth a neutral, or give a line its capacitance or a transformer its stray admittance "
                + "(in OpenDSS, ppm_antifloat)");
        Change(draft.Branches, (line, _) => BalancedFigures.Of(line, draft.Buses[line.From].Item, draft.Buses[line.To].Item));
        (Source, Origin)[] sources =
        [
            .. draft.Sources.GroupBy(source => source.Item.Bus).Select(own =>
                (BalancedFigures.Of(NoLoadVoltages.Combine(own.Select(each => each.Item)), draft.Buses[own.Key].Item),
                    own.First().Origin)),
        ];
        draft.Sources.Clear();
        draft.Sources.AddRange(sources);
        LeaveOutDeadLegs(draft, voltages);
        draft.ThrowIfFaulty();
    }

    /// <summary>
    /// Where the phases of a bus come by different ways, the buses form a loop though no conductor does. No branch of it can open
    /// unless another then carries its phase.
    /// </summary>
    public static Network LockSplitPhases(Network network)
    {
        bool IsPhase(int bus, int node) => network.Buses[bus].Phases!.PhasorOf(node) != 0;
        IEnumerable<Branch> LinesOf(IEnumerable<Branch> branches) =>
            branches.SelectMany(each => each.Members(), (_, member) => member.Line);
        bool IsNarrow(Branch branch) =>
            LinesOf([branch]).SelectMany(Conductors.EndsOf).Distinct().Count(end => IsPhase(end.Bus, end.Node))
            < network.Buses[branch.From].Phases!.Phases.Length + network.Buses[branch.To].Phases!.Phases.Length;
        bool IsNeeded(Branch branch) => new Conductors(
            network.Sources, LinesOf(network.Branches.Where(other => other.Closed && other.Id != branch.Id)), IsPhase) is var rest
            && LinesOf([branch]).SelectMany(Conductors.EndsOf)
                .Any(end => IsPhase(end.Bus, end.Node) && !rest.Reach(end.Bus, end.Node));

        IReadOnlyList<Branch> looped = network.WithLoops(network.OpenBranches()).Branches;
        return !looped.Any(branch => branch.IsInLoop && IsNarrow(branch)) ? network : network with
        {
            Branches = [.. network.Branches.Select((branch, at) =>
                looped[at].IsInLoop && branch.Switchable && IsNeeded(branch) ? branch with { Switchable = false } : branch)],
        };
    }

    private static void Change<T>(List<(T Item, Origin Origin)> items, Func<T, int, T> change)
    {
        for (int at = 0; at < items.Count; at++)
            items[at] = (change(items[at].Item, at), items[at].Origin);
    }

    private static void Wire(NetworkDraft draft)
    {
        BusPhases usual = BusPhases.Usual([1, 2, 3]);
        Change(draft.Branches, (line, _) =>
            line with { Wiring = line.Wiring ?? Wiring.Alike(line, usual.Nodes, draft.Kv(line.From), draft.Kv(line.To)) });
        Change(draft.Sources, (source, _) => source with { Wiring = source.Wiring ?? SourceWiring.Alike(source, usual) });
        foreach ((Branch line, Origin origin) in draft.Branches.Where(line => !line.Item.Wiring!.Siemens().IsFinite))
            draft.Refuse(origin, $"the impedances of branch '{line.Id}' have no inverse", "Check them, and that none is missing");
        foreach ((_, Origin origin) in draft.Sources.Where(source => !LineWiring.Admittance(source.Item.Wiring!.Ohm).IsFinite))
            draft.Refuse(origin, "the source's impedances have no inverse", "Check them, and that none is missing");
    }

    private static BusPhases PhasesOf(int bus, NoLoadVoltages voltages, bool isEarthed, double baseKv)
    {
        int[] nodes = voltages.Nodes[bus];
        double highestKv = nodes.Select(node => voltages.Kv(bus, node)?.Size() ?? 0).DefaultIfEmpty().Max();
        int[] live = Array.FindAll(nodes, node => highestKv > LiveShare * baseKv
            && voltages.Kv(bus, node)?.Size() > LiveShare * highestKv);
        Complex[] pu = [.. live.Select(node => voltages.Kv(bus, node)!.Value / baseKv)];
        Complex centre = pu.Length == 3 ? (pu[0] + pu[1] + pu[2]) / 3 : 0;
        isEarthed &= centre.Size() < OffCentre;
        static Complex Unit(Complex value) => value == 0 ? 1 : value / value.Size();

        // Taps that differ by phase skew the angles a little, which must not move a nominal voltage.
        Complex[] phasors = pu switch
        {
            [var a, var b, _] when Unit(b - centre) * Complex.Conjugate(Unit(a - centre)) is { Real: < -0.3 and > -0.7 } turn =>
                [.. live.Select((_, at) => Unit(a - centre) * Phasors.At(Math.Sign(turn.Imaginary) * 120 * at))],
            [var a, var b] when !isEarthed => (a - b).Size() < 1 + (Math.Sqrt(3) / 2)
                ? [Unit(a - b) * Phasors.At(-30), Unit(a - b) * Phasors.At(-150)]
                : [Unit(a - b), Unit(b - a)],
            _ => Array.ConvertAll(pu, Unit),
        };
        return new(nodes, [.. live.Zip(phasors, (node, phasor) => new Phase(node, phasor))], isEarthed);
    }

    /// <summary>
    /// A leg draws nothing unless it has a voltage: between a phase and a supplied node, the earth or its own star.
    /// </summary>
    private static void LeaveOutDeadLegs(NetworkDraft draft, NoLoadVoltages voltages)
    {
        const string Cause = "what stands on conductors that nothing supplies is left out, at buses";
        HashSet<int> joined = draft.JoinedToSources(_ => true);
        foreach (int bus in joined.Order().Where(bus => draft.Buses[bus].Item.IsDead))
            draft.Assume(draft.Buses[bus].Item.Id, "no phase reaches these buses", "Check the nodes of the branches to them");

        // What no branch leads to is for the check of supply.
        (LoadWiring? Wiring, double Share) Live(int bus, LoadWiring? wiring, Func<double, Extent> extent)
        {
            BusPhases phases = draft.Buses[bus].Item.Phases!;
            bool IsHeld(int node) => node == 0 || voltages.Kv(bus, node) is not null || node > 3;
            Leg[] legs = Array.FindAll(wiring?.Legs ?? [], leg => IsHeld(leg.From) && IsHeld(leg.To)
                && phases.NominalPu(leg) > 0);
            if (wiring is null || legs.Length == wiring.Legs.Length || !joined.Contains(bus))
                return (wiring, 1);
            double share = (double)legs.Length / wiring.Legs.Length;
            draft.LeaveOut(draft.Buses[bus].Item.Id, extent(1 - share), Cause, "Check the nodes that it is connected to");
            return (wiring with { Legs = legs }, share);
        }

        Change(draft.Loads, (load, _) => Live(load.Bus, load.Wiring, part => Extent.Load(part * load.PKw)) is var (wiring, share)
            ? load with { Wiring = wiring, PKw = share * load.PKw, QKvar = share * load.QKvar }
            : load);
        Change(draft.Generators, (unit, _) =>
            Live(unit.Bus, unit.Wiring, part => Extent.Generator(part * unit.PKw)) is var (wiring, share)
            ? unit with
            {
                Wiring = wiring,
                PKw = share * unit.PKw,
                QKvar = share * unit.QKvar,
                Unscaled = share < 1 ? null : unit.Unscaled
            }
            : unit);
    }
}
