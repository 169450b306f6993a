using Headroom.Formats.Tables;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks.Tabular;

/// <summary>Writes a network as a CSV folder that reads back with the same figures. Unneeded columns are left out.</summary>
internal static class NetworkWriter
{
    /// <summary>The name and content of each file.</summary>
    public static IReadOnlyList<(string Name, byte[] Content)> Files(Network network)
    {
        // Sampled scenarios draw for each load in turn, so loads move into the bus table only if that keeps their order.
        bool loadsOnBuses = network.Loads.Zip(network.Loads.Skip(1)).All(pair => pair.First.Bus < pair.Second.Bus);
        List<(string, byte[])> files = [Buses(network, loadsOnBuses ? network.Loads : []), Branches(network)];
        if (!loadsOnBuses)
            files.Add(
                Powers(
                    NetworkTables.Loads,
                    network,
                    network.Loads.Select(load => (load.Bus, load.PKw, load.QKvar, ProfileOf(load)))));
        if (network.Generators.Count > 0)
            files.Add(
                Powers(
                    NetworkTables.Generators,
                    network,
                    network.Generators.Select(unit => (unit.Bus, unit.PKw, unit.QKvar, unit.Profile))));
        return files;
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
            (Column.ShuntKw, row => Unless(0, row.Bus.ShuntKw)), (Column.SourceROhm, row => Unless(0, row.Source?.ROhm)),
            (Column.SourceXOhm, row => Unless(0, row.Source?.XOhm)),
            (Column.KvAssumed, _ => network.HasVoltageBase ? null : "yes"), (Column.Label, row => row.Bus.Label));
    }

    private static (string, byte[]) Branches(Network network) => Write(
        NetworkTables.Branches,
        [.. network.Branches.SelectMany(branch => branch.Members()).Select(member => member.Line)],
        required: 6,
        (Column.Branch, line => line.Id),
        (Column.From, line => network.Buses[line.From].Id),
        (Column.To, line => network.Buses[line.To].Id),
        (Column.ROhm, line => line.ROhm),
        (Column.XOhm, line => line.XOhm),
        (Column.State, line => line.Closed ? "closed" : "open"),
        (Column.MaxA, line => network.HasVoltageBase ? line.MaxA : null),
        (Column.BUs, line => Unless(0, line.BUs)),
        (Column.Switchable, line => line.Switchable ? null : "no"),
        (Column.MaxKva, line => network.HasVoltageBase ? null : line.MaxA / Nameplate.Amperes(1, network.Buses[line.To].Kv)),
        (Column.GUs, line => Unless(0, line.GUs)),
        (Column.OpensAt, line => line.OpensAt switch { BranchEnds.From => "from", BranchEnds.To => "to", _ => null }),
        (Column.Kind, line => line.IsTransformer ? "transformer" : null),
        (Column.Ratio, line => Unless(1, line.Ratio)),
        (Column.Label, line => line.Label));

    private static (string, byte[]) Powers(
        TableKind kind, Network network, IEnumerable<(int Bus, double PKw, double QKvar, string? Profile)> rows) => Write(
        kind,
        [.. rows],
        required: 3,
        (Column.AtBus, row => network.Buses[row.Bus].Id),
        (Column.PKw, row => row.PKw),
        (Column.QKvar, row => row.QKvar),
        (Column.Profile, row => row.Profile));

    private static string? ProfileOf(Load? load) => load?.Profile is Load.DefaultProfile ? null : load?.Profile;

    private static double? Unless(double usual, double? value) => value == usual ? null : value;

    private static (string, byte[]) Write<TRow>(
        TableKind kind, TRow[] rows, int required, params (Column Column, Func<TRow, object?> Value)[] columns)
    {
        columns = [.. columns.Where((column, index) => index < required || rows.Any(row => column.Value(row) is not null))];
        using MemoryStream content = new();
        using (CsvWriter csv = new(content))
        {
            csv.Row(columns.Select(column => column.Column.Name));
            foreach (TRow row in rows)
            {
                foreach (object? value in columns.Select(column => column.Value(row)))
                    _ = value is double number ? csv.Number(number) : csv.Text((string?)value);
                csv.EndRow();
            }
        }
        return (kind.FileName, content.ToArray());
    }
}
