using System.Numerics;
using Headroom.Formats.Inputs;
using Headroom.Grid.Networks;
using Headroom.Numerics;
using static Headroom.Formats.Networks.Tabular.PhaseColumns;
using static Headroom.Formats.Networks.Tabular.TableWriter;

namespace Headroom.Formats.Networks.Tabular;

/// <summary>Writes the tables that only a three-phase network has.</summary>
internal sealed class PhaseWriter
{
    private readonly OrderedDictionary<VoltageLaw, string> laws =
        new(PhaseTables.PlainLaws.ToDictionary(each => each.Law, each => each.Name));
    private readonly Network network;
    private readonly Branch[] lines;

    /// <param name="network">Which may be balanced.</param>
    /// <param name="lines">Its branches, each of those in parallel by itself.</param>
    public PhaseWriter(Network network, Branch[] lines)
    {
        (this.network, this.lines) = (network, lines);
        foreach (LoadWiring wiring in network.Elements().Select(each => each.Wiring).OfType<LoadWiring>())
            laws.TryAdd(wiring.Law, $"law{laws.Count - PhaseTables.PlainLaws.Count + 1}");
    }

    /// <summary>Those of a table of loads or generators.</summary>
    public (Column, Func<TRow, object?>)[] ColumnsOf<TRow>(Func<TRow, LoadWiring?> wiring) =>
    [
        (Legs, row => wiring(row) is { } own ? PhaseCells.Text(own.Legs) : null), (LegKv, row => wiring(row)?.RatedKv),
        (Law, row => wiring(row) is { } own ? laws[own.Law] : null),
    ];

    public IEnumerable<(string, byte[])> Files()
    {
        if (!network.HasPhases)
            return [];
        (bool IsNeeded, Func<(string, byte[])> Table)[] all =
        [
            (true, () => Write<int>(
                PhaseTables.Layout, [PhaseTables.Version], required: 2, (Format, version => version), (Phases, _ => 3))),
            (true, Sources), (lines.Any(line => line.Wiring is LineWiring), Lines),
            (lines.Any(line => line.Wiring is TransformerWiring), Windings),
            (lines.Any(line => line.Wiring is MatrixWiring), Admittances),
            (laws.Count > PhaseTables.PlainLaws.Count, Laws), (network.Shunts.Count > 0, Shunts),
            (network.Shunts.Any(shunt => shunt.Control is not null), CapacitorControls),
            (lines.Any(line => line.Taps?.Regulator?.Relay is not null), Relays),
        ];
        return all.Where(each => each.IsNeeded).Select(each => each.Table());
    }

    private static double Tidy(double value) => LibraryMath.Steady(Math.Round(value, 11)) + 0;

    private static IEnumerable<(Column, Func<(string Name, VoltageLaw Law), object?>)> LawCells(
        LawColumns columns, Func<VoltageLaw, PowerLaw> of) =>
    [
        (columns.Impedance, row => Unless(0, of(row.Law).Impedance)), (columns.Current, row => Unless(0, of(row.Law).Current)),
        (columns.Power, row => Unless(1 - of(row.Law).Impedance - of(row.Law).Current, of(row.Law).Power)),
        (columns.Exponent, row => of(row.Law).Exponent), (columns.Above, row => Unless(1, of(row.Law).Above)),
        (columns.Below, row => Unless(1, of(row.Law).Below)), (columns.Lowest, row => Unless(1, of(row.Law).Lowest)),
    ];

    /// <summary>Of the winding whose tap can move, its size of a step and the position of its rated voltage.</summary>
    private static (TapChanger Taps, double Size, double Neutral)? StepsOf(Branch line, TransformerWiring wiring, int winding)
    {
        if (line.Taps is not { Positions.Count: > 1 } taps || winding != wiring.TappedWinding)
            return null;
        double size = (line.WindingTapAt(taps.Positions.Count - 1) - line.WindingTapAt(0)) / (taps.Positions.Count - 1);
        return (taps, size, taps.Positions[taps.Present].Step - ((wiring.Windings[winding].Tap - 1) / size));
    }

    private (string, byte[]) Lines() => Write(
        PhaseTables.Lines,
        [
            .. from line in lines
               where line.Wiring is LineWiring
               let pi = (LineWiring)line.Wiring!
               from at in MatrixRows.Needed(pi.Ohm, pi.Microsiemens)
               select (line.Id, at.Own, at.Other, Ohm: pi.Ohm[at.Own, at.Other], Shunt: pi.Microsiemens[at.Own, at.Other]),
        ],
        required: 5, (Column.Branch, row => row.Id), (Conductor, row => row.Own + 1),
        (WithConductor, row => Unless(row.Own + 1, row.Other + 1)),
        (Column.ROhm, row => row.Ohm.Real), (Column.XOhm, row => row.Ohm.Imaginary),
        (Column.GUs, row => Unless(0, row.Shunt.Real)),
        (Column.BUs, row => Unless(0, row.Shunt.Imaginary)));

    private (string, byte[]) Admittances() => Write(
        PhaseTables.Admittances,
        [
            .. from line in lines
               where line.Wiring is MatrixWiring
               let siemens = line.Wiring!.Siemens()
               from at in MatrixRows.Needed(siemens)
               select (line.Id, at.Own, at.Other, Value: 1e6 * siemens[at.Own, at.Other]),
        ],
        required: 5, (Column.Branch, row => row.Id), (Conductor, row => row.Own + 1),
        (WithConductor, row => Unless(row.Own + 1, row.Other + 1)),
        (Column.GUs, row => row.Value.Real), (Column.BUs, row => row.Value.Imaginary));

    private (string, byte[]) Windings() => Write(
        PhaseTables.Windings,
        [
            .. from line in lines
               where line.Wiring is TransformerWiring
               let wiring = (TransformerWiring)line.Wiring!
               from each in wiring.Windings.Index()
               select (
                   line.Id, Own: each.Item, First: each.Index == 0 ? wiring : null, Steps: StepsOf(line, wiring, each.Index),
                   X: Enumerable.Range(0, each.Index).Select(other => wiring.XPercentBetween(other, each.Index)).ToArray()),
        ],
        required: 7, (Column.Branch, row => row.Id), (Side, row => row.Own.IsAtTo ? "to" : "from"),
        (Coils, row => PhaseCells.Text(row.Own.Coils)),
        (CoilKv, row => row.Own.CoilKv), (RPercent, row => row.Own.RPercent), (XPercent, row => PhaseCells.Cell(row.X)),
        (Column.RatedKva, row => row.First?.Kva), (IronPercent, row => Unless(0, row.First?.NoLoadLossPercent)),
        (MagnetisingPercent, row => Unless(0, row.First?.MagnetisingPercent)),
        (StrayPpm, row => Unless(1, row.First?.AntiFloatPpm)),
        (NeutralROhm, row => row.Own.NeutralOhm?.Real), (NeutralXOhm, row => row.Own.NeutralOhm?.Imaginary),
        (Column.TapPercent, row => row.Steps is null ? Unless(0, Tidy(100 * (row.Own.Tap - 1))) : null),
        (Column.TapStepPercent, row => row.Steps is { } steps ? Tidy(100 * steps.Size) : null),
        (Column.TapMin, row => row.Steps?.Taps.Positions[0].Step), (Column.TapMax, row => row.Steps?.Taps.Positions[^1].Step),
        (Column.TapPosition, row => row.Steps?.Taps is { } taps ? taps.Positions[taps.Present].Step : null),
        (Column.TapNeutral, row => row.Steps is { } steps ? Unless(0, Tidy(steps.Neutral)) : null));

    private (string, byte[]) Sources() => Write(
        PhaseTables.Sources,
        [
            .. from source in network.Sources
               let wiring = source.Wiring!
               from at in MatrixRows.Needed(wiring.Ohm)
               select (
                   network.Buses[source.Bus].Id, Own: wiring.Nodes[at.Own], Other: wiring.Nodes[at.Other],
                   Ohm: wiring.Ohm[at.Own, at.Other],
                   Phasor: at.Own == at.Other ? wiring.Phasors[at.Own] * Phasors.At(-source.AngleDegrees) : (Complex?)null),
        ],
        required: 6, (Column.AtBus, row => row.Id), (Node, row => row.Own), (WithNode, row => Unless(row.Own, row.Other)),
        (Column.ROhm, row => row.Ohm.Real), (Column.XOhm, row => row.Ohm.Imaginary),
        (AngleDegrees, row => row.Phasor is { } own ? LibraryMath.Degrees(own) : null),
        (VoltageFactor, row => row.Phasor is { } own ? Unless(1, Tidy(own.Size())) : null));

    private (string, byte[]) Laws() => Write<(string Name, VoltageLaw Law)>(
        PhaseTables.Laws, [.. laws.Skip(PhaseTables.PlainLaws.Count).Select(each => (each.Value, each.Key))], required: 3,
        [
            (Law, row => row.Name), (LowPu, row => row.Law.LowPu), (Column.MinPu, row => row.Law.MinPu),
            (Column.MaxPu, row => Unless(VoltageLaw.ConstantPower.MaxPu, row.Law.MaxPu)), .. LawCells(Active, law => law.Active),
            .. LawCells(Reactive, law => law.Reactive),
        ]);

    private (string, byte[]) Shunts()
    {
        double Kv(Shunt shunt) => LibraryMath.Steady(network.RatedKv(shunt.Bus, shunt.Legs[0]));
        object? BySteps(Shunt shunt, Func<Complex, double> part) => shunt.StepSiemens
            .Select(step => LibraryMath.Steady(1000 * Kv(shunt) * Kv(shunt) * shunt.Legs.Length * part(step)))
            .ToArray() is var values
            && values.Distinct().Count() == 1 ? Unless(0, values[0]) : PhaseCells.Cell(values);
        return Write<Shunt>(
            PhaseTables.Shunts, [.. network.Shunts], required: 7, (PhaseColumns.Shunt, shunt => shunt.Id),
            (Column.AtBus, shunt => network.Buses[shunt.Bus].Id), (Legs, shunt => PhaseCells.Text(shunt.Legs)),
            (LegKv, shunt => Kv(shunt)),
            (Column.QKvar, shunt => BySteps(shunt, step => step.Imaginary)), (Steps, shunt => shunt.StepSiemens.Length),
            (StepsClosed, shunt => shunt.StepsIn), (Column.PKw, shunt => BySteps(shunt, step => step.Real)));
    }

    private (string, byte[]) CapacitorControls() => Write(
        PhaseTables.CapacitorControls,
        [.. network.Shunts.Where(shunt => shunt.Control is not null).Select(shunt => (shunt.Id, Own: shunt.Control!))],
        required: 4, (PhaseColumns.Shunt, row => row.Id), (Senses, row => row.Own.Senses.Word()), (OnSetting, row => row.Own.On),
        (OffSetting, row => row.Own.Off), (Column.Branch, row => row.Own.Branch),
        (SensedEnd, row => row.Own.IsAtTo ? "to" : null),
        (VoltagePhase, row => PhaseCells.Text(row.Own.VoltagePhase)),
        (CurrentPhase, row => PhaseCells.Text(row.Own.CurrentPhase)),
        (BetweenPhases, row => Yes(row.Own.IsBetweenPhases)), (OverrideMinV, row => row.Own.OverrideV?.Min),
        (OverrideMaxV, row => row.Own.OverrideV?.Max),
        (OverrideBus, row => row.Own.OverrideBus is { } bus ? network.Buses[bus].Id : null),
        (LeastKvar, row => Unless(0, row.Own.LeastKvar)), (OnDelayS, row => row.Own.OnDelayS),
        (OffDelayS, row => row.Own.OffDelayS),
        (DeadTimeS, row => row.Own.DeadTimeS), (Column.Acts, row => row.Own.Acts ? "yes" : "no"));

    private (string, byte[]) Relays() => Write(
        PhaseTables.Relays,
        [.. lines.Where(line => line.Taps?.Regulator?.Relay is not null)
            .Select(line => (line.Id, Own: line.Taps!.Regulator!.Relay!))],
        required: 5, (Column.Branch, row => row.Id), (PhaseColumns.Relay, row => row.Own.Id),
        (PhaseColumns.Winding, row => row.Own.Winding + 1),
        (DelayS, row => row.Own.DelayS), (MostSteps, row => row.Own.MostSteps), (Limb, row => PhaseCells.Text(row.Own.Phase)),
        (InverseTime, row => Yes(row.Own.IsInverseTime)), (CeilingPu, row => row.Own.CeilingPu),
        (CompensationZOhm, row => Unless(0, row.Own.CompensationZOhm)),
        (RemoteBus, row => row.Own.Remote is { } far ? network.Buses[far.Bus].Id : null),
        (RemoteLegs, row => row.Own.Remote is { } far ? PhaseCells.Text(far.Legs) : null),
        (RemoteKv, row => row.Own.Remote?.RatedKv),
        (ReverseKw, row => row.Own.Reverse?.ThresholdKw), (ReverseMinPu, row => row.Own.Reverse?.Settings.MinPu),
        (ReverseMaxPu, row => row.Own.Reverse?.Settings.MaxPu),
        (ReverseROhm, row => Unless(0, row.Own.Reverse?.Settings.CompensationROhm)),
        (ReverseXOhm, row => Unless(0, row.Own.Reverse?.Settings.CompensationXOhm)),
        (ReverseZOhm, row => Unless(0, row.Own.Reverse?.CompensationZOhm)), (ReverseDelayS, row => row.Own.Reverse?.DelayS),
        (Cogeneration, row => Yes(row.Own.Reverse is { IsCogeneration: true })),
        (NeutralDelayS, row => row.Own.Reverse?.NeutralDelayS));
}
