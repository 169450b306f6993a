using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Tables;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks.Tabular;

/// <summary>Reads our own layout of a network, from CSV files or sheets.</summary>
internal sealed class TabularReader(Dictionary<TableKind, NetworkTable> tables, NetworkDraft draft)
{
    private static readonly Column[] Power = [Column.PKw, Column.QKvar];
    private static readonly Column[] Ends = [Column.Branch, Column.From, Column.To];

    public void Read()
    {
        ReadLayout();
        bool loadsApart = tables.ContainsKey(NetworkTables.Loads)
            && tables.GetValueOrDefault(NetworkTables.Buses) is { } given && !Power.Any(given.Has);
        Column[] impedance = TabularBranches.Impedance(tables.GetValueOrDefault(NetworkTables.Branches));
        NetworkTable? buses = Usable(NetworkTables.Buses, [Column.Bus, Column.Kv, Column.SourcePu, .. loadsApart ? [] : Power]);
        NetworkTable? branches = Usable(NetworkTables.Branches, [.. Ends, .. impedance, Column.State]);
        NetworkTable? transformers =
            Usable(NetworkTables.Transformers, [.. Ends, Column.RatedKva, Column.UkPercent, Column.CopperKw]);
        NetworkTable? loads = Usable(NetworkTables.Loads, [Column.AtBus, .. Power]);
        NetworkTable? generators = Usable(NetworkTables.Generators, Column.AtBus, Column.PKw);
        NetworkTable? positions = Usable(NetworkTables.TapPositions, Column.Branch, Column.Position, Column.Ratio);
        NetworkTable? regulators = Usable(NetworkTables.Regulators, Column.Branch);
        if (buses is null || !buses.RequireRows())
            return;

        if (loadsApart)
            buses.NameUnused("the loads have their own table", Column.Profile, Column.QProfile);
        if (impedance[0] == Column.ROhm)
            branches?.NameUnused("r_ohm and x_ohm give the impedance", Column.ROhmPerKm, Column.XOhmPerKm);
        else
            branches?.NameUnused("the figures per km give the impedance", Column.XOhm);
        ReadBuses(buses, [.. new[] { branches, transformers }.OfType<NetworkTable>()]);
        TabularWirings wirings = new(Usable, draft);
        if (branches is not null)
            ReadBranches(branches, positions, wirings);
        foreach (TableRow row in OnBuses(transformers, [Column.RatedKva], Column.From, Column.To))
            draft.Branches.Add(
                (new TabularBranches(transformers!, draft).ReadTransformer(row), transformers!.At(row, Column.Branch)));
        if (regulators is not null && branches is not null)
            TabularTaps.ReadRegulators(regulators, draft);
        TabularRelays.Read(Usable(PhaseTables.Relays, Column.Branch), draft);
        TabularShunts.Read(
            Usable(PhaseTables.Shunts, PhaseColumns.Shunt, Column.AtBus, Column.QKvar),
            Usable(PhaseTables.CapacitorControls, PhaseColumns.Shunt, PhaseColumns.Senses, PhaseColumns.OnSetting,
                PhaseColumns.OffSetting),
            draft);
        TabularLaws laws = new(Usable(PhaseTables.Laws, PhaseColumns.Law), draft);
        foreach (TableRow row in OnBuses(loads, Power, Column.AtBus))
        {
            Load load = ReadLoad(loads!, row, loads!.Bus(row, Column.AtBus));
            draft.Loads.Add((load with { Wiring = laws.WiringOf(loads, row, load.Bus) }, loads.At(row)));
        }
        foreach (TableRow row in OnBuses(generators, Power, Column.AtBus))
        {
            ExistingGenerator unit = ReadGenerator(generators!, row);
            draft.Generators.Add((unit with { Wiring = laws.WiringOf(generators!, row, unit.Bus) }, generators!.At(row)));
        }
    }

    private static Load ReadLoad(NetworkTable table, TableRow row, int bus) =>
        new(bus, table.Number(row, Column.PKw), table.Number(row, Column.QKvar),
            Profile(table, row, Column.Profile) ?? Load.DefaultProfile)
        {
            QProfile = Profile(table, row, Column.QProfile),
        };

    private static ExistingGenerator ReadGenerator(NetworkTable table, TableRow row)
    {
        (double kw, double kvar) = (table.Number(row, Column.PKw), table.Optional(row, Column.QKvar) ?? 0);
        (double? wholeKw, double? wholeKvar) =
            (table.Optional(row, Column.UnscaledPKw), table.Optional(row, Column.UnscaledQKvar));
        return new ExistingGenerator(table.Bus(row, Column.AtBus), kw, kvar, Profile(table, row, Column.Profile))
        {
            // Left blank, the reactive power has the scaling of the active.
            Unscaled = (wholeKw ?? wholeKvar) is null
                ? null
                : (wholeKw ?? kw, wholeKvar ?? (kw == 0 ? kvar : kvar * wholeKw!.Value / kw)),
        };
    }

    private static string? Profile(NetworkTable table, TableRow row, Column column) =>
        table.Text(row, column, refuseNaN: true);

    /// <summary>Nothing else is read of a layout that is in doubt, since every fault would follow from that.</summary>
    private void ReadLayout()
    {
        long before = draft.FaultCount;
        if (Usable(PhaseTables.Layout, PhaseColumns.Format, PhaseColumns.Phases) is { } layout && layout.RequireRows())
        {
            TableRow row = layout.Rows[0];
            if (layout.Whole(row, PhaseColumns.Format, 1, int.MaxValue) is > PhaseTables.Version and int later)
                layout.Refuse(
                    row, PhaseColumns.Format, $"the tables have format {later}, of a later release", "Use that release");
            draft.HasPhases = layout.Choice(row, PhaseColumns.Phases, "balanced", "3") == 1;
        }
        const string Cause = "network_format.csv does not say that the network has 3 phases";
        if (!draft.HasPhases && draft.FaultCount == before && Array.Find(PhaseTables.Kinds, tables.ContainsKey) is { } kind)
            draft.Refuse(
                new Origin(draft.File, ""), $"there is a table {kind.Names[0]}, but {Cause}",
                $"Give that file the columns format and phases, with {PhaseTables.Version} and 3");
        if (draft.FaultCount > before)
            draft.ThrowIfFaulty();
        foreach (NetworkTable table in tables.Values.Where(_ => !draft.HasPhases))
            table.NameUnused(
                Cause, PhaseColumns.FromNodes, PhaseColumns.ToNodes, PhaseColumns.Legs, PhaseColumns.LegKv, PhaseColumns.Law);
    }

    private NetworkTable? Usable(TableKind kind, params Column[] required) =>
        tables.TryGetValue(kind, out NetworkTable? table) && table.Require(required) ? table : null;

    /// <summary>The rows of a table whose elements name buses.</summary>
    private IReadOnlyList<TableRow> OnBuses(NetworkTable? table, Column[] summed, params Column[] buses) =>
        table?.RowsWithoutSums(
            summed, row => buses.All(column => draft.HasBus(table.Written(row, column))) && !table.SumsIds(row, buses)) ?? [];

    private void ReadBuses(NetworkTable table, NetworkTable[] branchTables)
    {
        HashSet<string> joined =
        [
            .. from branches in branchTables
            from row in branches.Rows
            let ends = new[] { branches.Written(row, Column.From), branches.Written(row, Column.To) }
            where !ends.Contains("")
            from end in ends
            select end,
        ];
        // Without a table of branches there is a fault already, and every bus would seem loose.
        foreach (TableRow row in table.RowsWithoutSums(
            [.. Power, Column.Kv], row => joined.Count == 0 || joined.Contains(table.Written(row, Column.Bus))))
            ReadBus(table, row);
    }

    private void ReadBus(NetworkTable table, TableRow row)
    {
        Bus given = new(table.Text(row, Column.Bus) ?? "", table.Number(row, Column.Kv))
        {
            Label = table.Text(row, Column.Label),
            IsInternal = table.Flag(row, Column.Internal) ?? false,
            ShuntKw = table.Optional(row, Column.ShuntKw) ?? 0,
            ShuntKvar = table.Optional(row, Column.ShuntKvar) ?? 0,
            Position = (table.Optional(row, Column.X), table.Optional(row, Column.Y)) is ({ } x, { } y) ? (x, y) : null,
        };
        int bus = draft.AddBus(
            given.Within(table.Optional(row, Column.MinPu), table.Optional(row, Column.MaxPu)), table.At(row, Column.Bus));
        draft.HasVoltageBase &= table.Flag(row, Column.KvAssumed) != true;
        if (table.Has(Column.PKw))
            draft.Loads.Add((ReadLoad(table, row, bus), table.At(row)));
        (double rOhm, double xOhm) = (table.Optional(row, Column.SourceROhm) ?? 0, table.Optional(row, Column.SourceXOhm) ?? 0);
        // People fill a column of numbers with 0 where they mean none.
        double rx = Math.Abs(table.Optional(row, Column.SourceRx) ?? FaultPower.UsualRx);
        FaultPower? fault = table.Optional(row, Column.SourceMva) is > 0 and var mva ? new(mva, rx) : null;
        double degrees = table.Optional(row, Column.SourceAngleDegrees) ?? 0;
        if (table.Optional(row, Column.SourcePu) is { } voltagePu and not 0)
            draft.Sources.Add(
                (new Source(bus, voltagePu, rOhm, xOhm) { Fault = fault, AngleDegrees = degrees },
                    table.At(row, Column.SourcePu)));
        else if ((rOhm, xOhm) != (0, 0) || fault is not null)
            draft.Assume(given.Id, "these buses have no source_pu, so the impedance of their source is not used");
    }

    private void ReadBranches(NetworkTable table, NetworkTable? positions, TabularWirings wirings)
    {
        TabularTaps taps = new(positions, draft);
        foreach (TableRow row in OnBuses(table, [Column.ROhm, Column.LengthKm], Column.From, Column.To))
            draft.Branches.Add((wirings.ReadBranch(table, row, taps), table.At(row, Column.Branch)));
        taps.RefuseRest();
        wirings.Finish();
    }
}
