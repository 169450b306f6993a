using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Tables;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks.Tabular;

/// <summary>Reads our own layout of a network, from CSV files or sheets.</summary>
internal static class TabularReader
{
    public static void Read(Dictionary<TableKind, NetworkTable> tables, NetworkDraft draft)
    {
        NetworkTable? Usable(TableKind kind, params Column[] required) =>
            tables.TryGetValue(kind, out NetworkTable? table) && table.Require(required) ? table : null;

        bool loadsApart = tables.ContainsKey(NetworkTables.Loads)
            && tables.GetValueOrDefault(NetworkTables.Buses) is { } given && !given.Has(Column.PKw) && !given.Has(Column.QKvar);
        Column[] power = [Column.PKw, Column.QKvar];
        Column[] ends = [Column.Branch, Column.From, Column.To];
        Column[] impedance = tables.GetValueOrDefault(NetworkTables.Branches) is { } lines && IsPerKm(lines)
            ? [Column.ROhmPerKm, Column.XOhmPerKm, Column.LengthKm]
            : [Column.ROhm, Column.XOhm];
        NetworkTable? buses = Usable(NetworkTables.Buses, [Column.Bus, Column.Kv, Column.SourcePu, .. loadsApart ? [] : power]);
        NetworkTable? branches = Usable(NetworkTables.Branches, [.. ends, .. impedance, Column.State]);
        NetworkTable? transformers =
            Usable(NetworkTables.Transformers, [.. ends, Column.RatedKva, Column.UkPercent, Column.CopperKw]);
        NetworkTable? loads = Usable(NetworkTables.Loads, [Column.AtBus, .. power]);
        NetworkTable? generators = Usable(NetworkTables.Generators, Column.AtBus, Column.PKw);
        if (buses is null)
            return;

        foreach (TableRow row in buses.Rows)
            ReadBus(buses, row, draft);
        foreach (TableRow row in branches?.Rows ?? [])
            draft.Branches.Add((ReadBranch(branches!, row, draft), branches!.At(row, Column.Branch)));
        foreach (TableRow row in transformers?.Rows ?? [])
            draft.Branches.Add((ReadTransformer(transformers!, row, draft), transformers!.At(row, Column.Branch)));
        foreach (TableRow row in loads?.Rows ?? [])
            ReadLoad(loads!, row, loads!.Bus(row, Column.AtBus), draft);
        foreach (TableRow row in generators?.Rows ?? [])
            draft.Generators.Add((ReadGenerator(generators!, row), generators!.At(row)));
    }

    private static bool IsPerKm(NetworkTable table) => !table.Has(Column.ROhm) && table.Has(Column.ROhmPerKm);

    private static void ReadBus(NetworkTable table, TableRow row, NetworkDraft draft)
    {
        int bus = draft.AddBus(
            new Bus(table.Text(row, Column.Bus) ?? "", table.Number(row, Column.Kv))
            {
                Label = table.Text(row, Column.Label),
                ShuntKw = table.Optional(row, Column.ShuntKw) ?? 0,
                ShuntKvar = table.Optional(row, Column.ShuntKvar) ?? 0,
                Position = (table.Optional(row, Column.X), table.Optional(row, Column.Y)) is ({ } x, { } y) ? (x, y) : null,
            },
            table.At(row, Column.Bus));
        draft.HasVoltageBase &= table.Flag(row, Column.KvAssumed) != true;
        if (table.Has(Column.PKw))
            ReadLoad(table, row, bus, draft);
        // People fill a column of numbers with 0 where they mean none.
        if (table.Optional(row, Column.SourcePu) is { } voltagePu and not 0)
        {
            Source source =
                new(bus, voltagePu, table.Optional(row, Column.SourceROhm) ?? 0, table.Optional(row, Column.SourceXOhm) ?? 0);
            draft.Sources.Add((source, table.At(row, Column.SourcePu)));
        }
    }

    private static void ReadLoad(NetworkTable table, TableRow row, int bus, NetworkDraft draft)
    {
        string profile = table.Text(row, Column.Profile) ?? Load.DefaultProfile;
        draft.Loads.Add((new Load(bus, table.Number(row, Column.PKw), table.Number(row, Column.QKvar), profile), table.At(row)));
    }

    private static ExistingGenerator ReadGenerator(NetworkTable table, TableRow row) => new(
        table.Bus(row, Column.AtBus), table.Number(row, Column.PKw), table.Optional(row, Column.QKvar) ?? 0,
        table.Text(row, Column.Profile));

    private static Branch ReadEnds(NetworkTable table, TableRow row, bool switchable) =>
        new(
            table.Text(row, Column.Branch) ?? "", table.Bus(row, Column.From), table.Bus(row, Column.To), 0, 0,
            !table.Has(Column.State) || table.IsClosed(row))
        {
            Label = table.Text(row, Column.Label),
            Switchable = table.Flag(row, Column.Switchable) ?? switchable,
        };

    private static Branch ReadBranch(NetworkTable table, TableRow row, NetworkDraft draft)
    {
        Branch branch = ReadEnds(table, row, switchable: true);
        double? ratio = table.Optional(row, Column.Ratio);
        double? maxA = table.Optional(row, Column.MaxA) is { } amperes and not 0 ? amperes : null;
        if (maxA is not null && !draft.HasVoltageBase)
            draft.Refuse(
                table.At(row, Column.MaxA), "amperes mean nothing where the kV is assumed", "Give max_kva, or the true kV");
        if (maxA is null && table.Optional(row, Column.MaxKva) is { } kva and not 0)
            maxA = Nameplate.Amperes(kva, draft.Kv(branch.To));
        bool perKm = IsPerKm(table);
        double length = perKm ? table.Number(row, Column.LengthKm) : 1;
        return branch with
        {
            ROhm = length * table.Number(row, perKm ? Column.ROhmPerKm : Column.ROhm),
            XOhm = length * table.Number(row, perKm ? Column.XOhmPerKm : Column.XOhm),
            MaxA = maxA,
            BUs = table.Optional(row, Column.BUs) ?? 0,
            GUs = table.Optional(row, Column.GUs) ?? 0,
            Ratio = ratio ?? 1,
            IsTransformer = table.Choice(row, Column.Kind, "line", "transformer", "cable", "switch") == 1
                || ratio is not (null or 1),
            OpensAt = (BranchEnds)table.Choice(row, Column.OpensAt, "both", "from", "to"),
        };
    }

    private static Branch ReadTransformer(NetworkTable table, TableRow row, NetworkDraft draft)
    {
        Branch branch = ReadEnds(table, row, switchable: false);
        double kva = table.Number(row, Column.RatedKva);
        Nameplate nameplate = new(
            kva,
            table.Optional(row, Column.FromKv) ?? draft.Kv(branch.From),
            table.Optional(row, Column.ToKv) ?? draft.Kv(branch.To),
            table.Number(row, Column.UkPercent),
            100 * table.Number(row, Column.CopperKw) / kva)
        {
            IronKw = table.Optional(row, Column.IronKw) ?? 0,
            I0Percent = table.Optional(row, Column.I0Percent) ?? 0,
            FromTap = 1 + ((table.Optional(row, Column.TapPercent) ?? 0) / 100),
        };
        return draft.Transformer(branch, nameplate, table.At(row));
    }
}
