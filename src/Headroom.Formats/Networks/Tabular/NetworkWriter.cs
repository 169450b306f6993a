using Headroom.Formats.Networks.Checking;
using Headroom.Grid.Networks;
using static Headroom.Formats.Networks.Tabular.TableWriter;

namespace Headroom.Formats.Networks.Tabular;

/// <summary>Writes a network as a CSV folder that reads back with the same figures. Unneeded columns are left out.</summary>
internal static class NetworkWriter
{
    /// <summary>The name and content of each file.</summary>
    public static IReadOnlyList<(string Name, byte[] Content)> Files(Network network, IReadOnlyList<StoredSeries>? series = null)
    {
        Branch[] lines = [.. network.Branches.SelectMany(branch => branch.Members()).Select(member => member.Line)];
        // Sampled scenarios draw for each load in turn, so loads move into the bus table only if that keeps their order.
        bool loadsOnBuses = network.Loads.All(load => load.Wiring is null)
            && network.Loads.Zip(network.Loads.Skip(1)).All(pair => pair.First.Bus < pair.Second.Bus);
        PhaseWriter phases = new(network, lines);
        List<(string, byte[])> files = [Buses(network, loadsOnBuses ? network.Loads : []), Branches(network, lines)];
        if (!loadsOnBuses)
            files.Add(Loads(network, phases));
        if (network.Generators.Count > 0)
            files.Add(Generators(network, phases));
        if (Array.FindAll(lines, line => line.Taps is not null && HasFigures(line)) is [_, ..] tapped)
            files.Add(TapPositions(tapped));
        if (lines.Any(line => line.Taps?.Regulator is not null))
            files.Add(Regulators(lines));
        return [.. files, .. phases.Files(), .. (series ?? [])
            .Select((table, index) => (NetworkSeries.FileName(index), table.Csv()))];
    }

    private static (string, byte[]) Buses(Network network, IReadOnlyList<Load> loads)
    {
        Dictionary<int, Load> loadAt = loads.ToDictionary(load => load.Bus);
        Dictionary<int, Source> sourceAt = network.Sources.ToDictionary(source => source.Bus);
        return Write(
            NetworkTables.Buses,
            [
                .. network.Buses.Select(
                    (bus, index) => (Bus: bus, Load: loadAt.GetValueOrDefault(index), Source: sourceAt.GetValueOrDefault(index))),
            ],
            required: 5, (Column.Bus, row => row.Bus.Id), (Column.Kv, row => row.Bus.Kv), (Column.PKw, row => row.Load?.PKw ?? 0),
            (Column.QKvar, row => row.Load?.QKvar ?? 0), (Column.SourcePu, row => row.Source?.VoltagePu),
            (Column.ShuntKvar, row => Unless(0, row.Bus.ShuntKvar)), (Column.Profile, row => ProfileOf(row.Load)),
            (Column.X, row => row.Bus.Position?.X), (Column.Y, row => row.Bus.Position?.Y),
            (Column.ShuntKw, row => Unless(0, row.Bus.ShuntKw)),
            (Column.SourceROhm, row => network.HasPhases ? null : Unless(0, row.Source?.ROhm)),
            (Column.SourceXOhm, row => network.HasPhases ? null : Unless(0, row.Source?.XOhm)),
            (Column.KvAssumed, _ => network.HasVoltageBase ? null : "yes"), (Column.Label, row => Label(row.Bus.Label)),
            (Column.MinPu, row => row.Bus.MinPu), (Column.MaxPu, row => row.Bus.MaxPu),
            (Column.QProfile, row => row.Load?.QProfile), (Column.SourceMva, row => row.Source?.Fault?.Mva),
            (Column.SourceRx, row => row.Source?.Fault?.Rx),
            (Column.SourceAngleDegrees, row => Unless(0, row.Source?.AngleDegrees)),
            (Column.Internal, row => Yes(row.Bus.IsInternal)));
    }

    private static (string, byte[]) Branches(Network network, Branch[] lines) => Write(
        NetworkTables.Branches,
        lines,
        required: 6,
        (Column.Branch, line => line.Id),
        (Column.From, line => network.Buses[line.From].Id),
        (Column.To, line => network.Buses[line.To].Id),
        (Column.ROhm, line => Figure(line, line.ROhm)),
        (Column.XOhm, line => Figure(line, line.XOhm)),
        (Column.State, line => line.Closed ? "closed" : "open"),
        (Column.MaxA, line => line.MaxA),
        (Column.BUs, line => Figure(line, Unless(0, line.BUs))),
        (Column.Switchable, line => line.Switchable ? null : "no"),
        (Column.MaxKva, line => line.MaxKva),
        (Column.GUs, line => Figure(line, Unless(0, line.GUs))),
        (Column.OpensAt, line => line.OpensAt switch { BranchEnds.From => "from", BranchEnds.To => "to", _ => null }),
        (Column.Kind, line => line.IsTransformer ? "transformer" : null),
        (Column.Ratio, line => Figure(line, Unless(1, line.Ratio))),
        (Column.Label, line => Label(line.Label)),
        (Column.LengthKm, line => line.LengthKm),
        (Column.FromMaxA, line => line.FromMaxA),
        (Column.FromSwitchA, line => line.FromSwitchA),
        (Column.ToSwitchA, line => line.ToSwitchA),
        (Column.InService, line => line.InService ? null : "no"),
        (Column.TapPosition, line => Figure(line, line.Taps?.Positions[line.Taps.Present].Step)),
        (Column.PlateKva, line => Figure(line, line.Plate?.Kva)),
        (Column.PlateRatio, line => Figure(line, Unless(1, line.Plate?.Ratio))),
        (Column.PlateOhmFactor, line => Figure(line, Unless(1, line.Plate?.OhmFactor))),
        (Column.ShiftDegrees, line => Figure(line, Unless(0, line.ShiftDegrees))),
        (PhaseColumns.FromNodes, line =>
            line.Wiring is null or TransformerWiring ? null : PhaseCells.Text(line.Wiring.FromNodes)),
        (PhaseColumns.ToNodes, line => line.Wiring is null or TransformerWiring ? null : PhaseCells.Text(line.Wiring.ToNodes)));

    /// <summary>Those of a line with conductors or windings follow from them.</summary>
    private static bool HasFigures(Branch line) => line.Wiring is null or MatrixWiring;

    private static double? Figure(Branch line, double? value) => HasFigures(line) ? value : null;

    private static (string, byte[]) Loads(Network network, PhaseWriter phases) => Write<Load>(
        NetworkTables.Loads,
        [.. network.Loads],
        required: 3,
        [
            (Column.AtBus, load => network.Buses[load.Bus].Id), (Column.PKw, load => load.PKw),
                (Column.QKvar, load => load.QKvar),
            (Column.Profile, ProfileOf), (Column.QProfile, load => load.QProfile), .. phases.ColumnsOf<Load>(load => load.Wiring),
        ]);

    private static (string, byte[]) Generators(Network network, PhaseWriter phases) => Write<ExistingGenerator>(
        NetworkTables.Generators,
        [.. network.Generators],
        required: 3,
        [
            (Column.AtBus, unit => network.Buses[unit.Bus].Id), (Column.PKw, unit => unit.PKw),
                (Column.QKvar, unit => unit.QKvar),
            (Column.Profile, unit => unit.Profile), (Column.UnscaledPKw, unit => unit.Unscaled?.PKw),
            (Column.UnscaledQKvar, unit => unit.Unscaled?.QKvar), .. phases.ColumnsOf<ExistingGenerator>(unit => unit.Wiring),
        ]);

    /// <summary>A figure that no step changes is left to the branch's own row.</summary>
    private static (string, byte[]) TapPositions(Branch[] lines) => Write(
        NetworkTables.TapPositions,
        [.. lines.SelectMany(line => line.Taps?.Positions ?? [], (line, tap) => (Line: line, Tap: tap))],
        required: 3,
        (Column.Branch, row => row.Line.Id),
        (Column.Position, row => row.Tap.Step),
        (Column.Ratio, row => row.Tap.Ratio),
        (Column.ROhm, row => Unless(row.Line.ROhm, row.Tap.ROhm)),
        (Column.XOhm, row => Unless(row.Line.XOhm, row.Tap.XOhm)),
        (Column.GUs, row => Unless(row.Line.GUs, row.Tap.GUs)),
        (Column.BUs, row => Unless(row.Line.BUs, row.Tap.BUs)));

    private static (string, byte[]) Regulators(Branch[] lines) => Write(
        NetworkTables.Regulators,
        [.. lines.Where(line => line.Taps?.Regulator is not null).Select(line => (line.Id, Regulator: line.Taps!.Regulator!))],
        required: 4,
        (Column.Branch, row => row.Id),
        (Column.MinPu, row => row.Regulator.MinPu),
        (Column.MaxPu, row => row.Regulator.MaxPu),
        (Column.Acts, row => row.Regulator.Acts ? "yes" : "no"),
        (Column.Watches, row => row.Regulator.WatchesFrom ? "from" : null),
        (Column.CompensationROhm, row => Unless(0, row.Regulator.CompensationROhm)),
        (Column.CompensationXOhm, row => Unless(0, row.Regulator.CompensationXOhm)),
        (Column.WaitsForUpstream, row => Yes(row.Regulator.WaitsForUpstream)));

    /// <summary>A formula's error that has found its way into a name would be refused in a table.</summary>
    private static string? Label(string? label) => label is not null && ErrorText.IsFormulaError(label) ? null : label;

    private static string? ProfileOf(Load? load) => load?.Profile is Load.DefaultProfile ? null : load?.Profile;
}
