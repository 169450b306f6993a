using System.Numerics;
using Headroom.Grid.Networks;
using Headroom.Grid.PowerFlow;
using Headroom.Numerics;

namespace Headroom.Formats.Networks.Checking;

/// <summary>A three-phase network with every line transposed, and every power spread evenly over three phases.</summary>
internal sealed class BalancedEquivalent
{
    /// <summary>A source with less is an ideal one, which a matrix could not hold.</summary>
    private const double IdealOhm = 2e-7;

    private readonly Network network;
    private readonly GroupedWarnings warnings;

    private BalancedEquivalent(Network network, GroupedWarnings warnings) => (this.network, this.warnings) = (network, warnings);

    /// <summary>A balanced one as it is.</summary>
    public static NetworkFile Of(NetworkFile file, string name)
    {
        GroupedWarnings warnings = new(name);
        return file with { Network = Of(file.Network, name, warnings), Assumptions = [.. file.Assumptions, .. warnings.All()] };
    }

    /// <summary>It keeps the buses in their order, and the loads that have power.</summary>
    public static Network Of(Network network, string name, GroupedWarnings warnings) =>
        network.HasPhases ? new BalancedEquivalent(network, warnings).Build(name) : network;

    /// <summary>
    /// What the exact method works on: the equivalent, with its regulators held, where that stands for the file unasked.
    /// Otherwise the file as it is.
    /// </summary>
    public static NetworkFile ForExact(NetworkFile file, string name) =>
        file.Network.HasPhases && (file.IsUsuallyBalanced || HasLikePhases(file.Network)) && Of(file, name) is var balanced
            ? balanced with { Network = balanced.Network.WithControls(acting: false) }
            : file;

    /// <summary>Whether every element has all the phases of the source, or has its like on each of the others.</summary>
    private static bool HasLikePhases(Network network)
    {
        int count = network.Buses[network.Sources[0].Bus].Phases!.Phases.Length;
        bool Spans(int bus, int[] nodes) =>
            PhasesAmong(network.Buses[bus], nodes).Length is var own && (own == count || own == 0);
        return network.Branches.SelectMany(branch => branch.Members(), (_, member) => member.Line)
                .All(line => Spans(line.From, line.Wiring!.FromNodes) && Spans(line.To, line.Wiring.ToNodes))
            && network.Shunts.All(shunt => shunt.Legs.Length == count)
            && network.Elements().Where(each => each.Wiring?.Legs.Length < count).GroupBy(each => each.Bus).All(onBus =>
                onBus.SelectMany(each => each.Wiring!.Legs, (each, leg) =>
                    (leg, Kva: new Complex(each.PKw, each.QKvar) / each.Wiring!.Legs.Length))
                    .AggregateBy(each => each.leg, Complex.Zero, (sum, each) => sum + each.Kva).CountBy(each => each.Value)
                    .All(alike => alike.Value % count == 0));
    }

    private static int[] PhasesAmong(Bus bus, int[] nodes) =>
        [.. nodes.Distinct().Where(node => bus.Phases!.PhasorOf(node) != 0)];

    /// <summary>An exponent becomes the shares that have its slope and its curvature at rated voltage.</summary>
    private static (double Impedance, double Current) SharesOf(PowerLaw law) =>
        law.Exponent is { } power ? (power * (power - 1) / 2, power * (2 - power)) : (law.Impedance, law.Current);

    private static string? RangeOf(Network network) =>
        NetworkFlow.AsSwitched(network) is { } flow && network.Buses.Select((bus, at) => bus.IsInternal ? null : flow.RangeOf(at))
            .OfType<(double Low, double High)>().ToArray() is [_, ..] ranges
            ? $"{ranges.Min(range => range.Low):F3} to {ranges.Max(range => range.High):F3} pu"
            : null;

    private Network Build(string name)
    {
        (NetworkDraft draft, Origin origin) = (new(name) { HasVoltageBase = network.HasVoltageBase }, new(name, ""));
        foreach (Bus bus in network.Buses)
            draft.AddBus(bus with { Phases = null }, origin);
        draft.Branches.AddRange(network.Branches.SelectMany(LinesOf, (_, line) => (line, origin)));
        draft.Sources.AddRange(network.Sources.Select(source => (Plain(source), origin)));
        foreach (Load load in network.Loads)
        {
            if (ResponseOf(load.Bus, load.Wiring, Extent.Load(load.PKw)) is { } response)
                draft.LoadResponses[draft.Loads.Count] = response;
            draft.Loads.Add((load with { Wiring = null }, origin));
        }
        foreach (ExistingGenerator unit in network.Generators)
        {
            if (ResponseOf(unit.Bus, unit.Wiring, Extent.Generator(unit.PKw)) is { } response)
                draft.GeneratorResponses[draft.Generators.Count] = response;
            draft.Generators.Add((unit with { Wiring = null }, origin));
        }
        foreach (Shunt shunt in network.Shunts)
        {
            Bus bus = network.Buses[shunt.Bus];
            Complex kva = 1000 * bus.Kv * bus.Kv / 3 * shunt.Legs.Sum(
                leg => bus.Phases!.NominalPu(leg) * bus.Phases.NominalPu(leg))
                * shunt.SiemensAt(shunt.StepsIn);
            draft.AddShunt(shunt.Bus, kva.Real, kva.Imaginary);
            warnings.Add(
                shunt.Id,
                "in the balanced equivalent, capacitors and reactors become shunts of their buses"
                    + (shunt.Control is null ? "" : ", and their controls are left out"),
                extent: Extent.Shunt(kva.Imaginary));
        }

        Network balanced = NetworkCheck.Finish(draft, network.Name).Network;
        warnings.Add(
            (RangeOf(network), RangeOf(balanced)) is ({ } own, { } even)
                ? $"as given, the phases have {own}, and it has {even}"
                : "all buses",
            "the balanced equivalent has transposed lines, and spreads every power evenly over three phases. It hides unbalance, "
                + "the loss in neutrals and earth, and the voltage and current of each phase");
        return balanced;
    }

    private VoltageResponse? ResponseOf(int bus, LoadWiring? wiring, Extent extent)
    {
        if (wiring is null || wiring.Law is { Active.IsConstant: true, Reactive.IsConstant: true, MinPu: <= 0.5, MaxPu: >= 1.5 })
            return null;
        warnings.Add(network.Buses[bus].Id, "in the balanced equivalent, what follows its voltage has constant power, at buses",
            extent: extent);
        ((double zP, double iP), (double zQ, double iQ)) = (SharesOf(wiring.Law.Active), SharesOf(wiring.Law.Reactive));
        return (zP, iP, zQ, iQ) == default
            ? null
            : new(zP, iP, zQ, iQ) { RatedPu = wiring.RatedKv / network.RatedKv(bus, wiring.Legs[0]) };
    }

    /// <summary>
    /// The equivalents of wound transformers have no shift, so what windings can make up for is taken off its angle.
    /// </summary>
    private Source Plain(Source source)
    {
        Complex[] phasors = source.Wiring!.Phasors;
        double degrees = LibraryMath.Degrees(phasors[0] * Complex.Conjugate(network.Sources[0].Wiring!.Phasors[0]));
        bool isWound = network.Branches.Any(branch => branch.Members().Any(member => member.Line.Wiring is TransformerWiring));
        return (new Complex(source.ROhm, source.XOhm).Size() < IdealOhm ? source with { ROhm = 0, XOhm = 0 } : source) with
        {
            VoltagePu = source.VoltagePu * LibraryMath.Steady(phasors.Average(phasor => phasor.Size())),
            AngleDegrees = isWound ? degrees - (30 * Math.Round(degrees / 30)) : degrees,
            Wiring = null,
        };
    }

    /// <summary>The transformers of a bank, each on phases of its own, become alike, so that they step as one.</summary>
    private Branch[] LinesOf(Branch branch)
    {
        Branch[] given = [.. branch.Members().Select(member => member.Line)];
        Branch[] units = [.. given.Where(line => line.IsTransformer && line.From == branch.From).Select(Plain)];
        if (units.Length == 0 || given.All(line => line.Wiring!.ToNodes.SequenceEqual(given[0].Wiring!.ToNodes)))
            return [.. given.Select(Plain)];
        warnings.Add(
            string.Join(" + ", units.Select(unit => unit.Id)),
            "in the balanced equivalent, a bank has one ratio, the mean, and at most one regulator, the first");
        foreach (string id in given.Select(line => line.Id).Except(units.Select(unit => unit.Id)))
            warnings.Add(id, "in the balanced equivalent, the lines that bypass a bank of transformers are left out");
        double ratio = units.Average(unit => unit.Ratio);
        if ((Array.Find(units, unit => unit.Taps?.Regulator is not null) ?? Array.Find(
            units, unit => unit.Taps is not null)) is not { Taps: { } taps } lead)
            return [.. units.Select(unit => unit with { Ratio = ratio })];
        int position = taps.Positions.Index().MinBy(each => Math.Abs(each.Item.Ratio - ratio)).Index;
        return [.. units.Select(unit =>
            lead.OnTap(position) with { Id = unit.Id, Label = unit.Label, Taps = taps with { Present = position } })];
    }

    private Branch Plain(Branch line)
    {
        (double from, double to) = (Width(line, line.From, line.Wiring!.FromNodes), Width(line, line.To, line.Wiring.ToNodes));
        return line with
        {
            Wiring = null,
            IsInLoop = false,
            ShiftDegrees = line.Wiring is TransformerWiring ? 0 : line.ShiftDegrees,
            MaxA = to * line.MaxA,
            FromMaxA = from * line.FromMaxA,
            FromSwitchA = from * line.FromSwitchA,
            ToSwitchA = to * line.ToSwitchA,
            Taps = line.Taps is { Regulator: { } regulator } taps ? taps with { Regulator = Plain(line, regulator) } : line.Taps,
        };
    }

    /// <summary>What a terminal carries for an ampere in its conductors, over what three phases would.</summary>
    private double Width(Branch line, int bus, int[] nodes) => PhasesAmong(network.Buses[bus], nodes) switch
    {
        [int a, int b] when (line.Wiring is TransformerWiring ? nodes.Length == 2 : !network.Buses[bus].Phases!.IsEarthed) =>
            network.Buses[bus].Phases!.NominalPu(new(a, b)) / 3,
        [] => 1,
        var phases => phases.Length / 3.0,
    };

    /// <summary>A relay's band is in pu of its coil, and its compensation takes the current of one conductor.</summary>
    private Regulator Plain(Branch line, Regulator regulator)
    {
        if (regulator.Relay is not { } relay || line.Wiring is not TransformerWiring wiring)
            return regulator;
        if (relay is not { Remote: null, Reverse: null, CeilingPu: null, CompensationZOhm: 0 })
            warnings.Add(
                relay.Id,
                "in the balanced equivalent, regulators lose their remote bus, reverse mode, ceiling and compensation by Z");
        Winding winding = wiring.Windings[relay.Winding];
        (int bus, Leg coil) = (winding.IsAtTo ? line.To : line.From, winding.Coils[0]);
        double pu = relay.Remote is { } far
            ? far.RatedKv / network.RatedKv(far.Bus, far.Legs[0])
            : winding.CoilKv / network.RatedKv(bus, coil);
        (Complex start, Complex end) =
            (network.Buses[bus].Phases!.PhasorOf(coil.From), network.Buses[bus].Phases!.PhasorOf(coil.To));
        Complex ohm = relay.Remote is not null || start == end ? 0
            : 3.0 / wiring.Limbs * new Complex(regulator.CompensationROhm, regulator.CompensationXOhm) * start * (start - end)
                .Inverse();
        return new(pu * regulator.MinPu, pu * regulator.MaxPu)
        {
            WatchesFrom = !winding.IsAtTo,
            CompensationROhm = ohm.Real,
            CompensationXOhm = ohm.Imaginary,
            WaitsForUpstream = true,
            Acts = regulator.Acts && relay.MostSteps > 0,
        };
    }
}
