using Headroom.Formats.Inputs;
using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Tables;
using static Headroom.Formats.Networks.Tabular.Column;

namespace Headroom.Formats.Networks.Tabular;

/// <summary>A kind of table: the names of its file or sheet, ours first, and the columns that it may have.</summary>
internal sealed record TableKind(string[] Names, Column[] Columns)
{
    public string FileName => $"{Names[0]}.csv";

    public IEnumerable<string> Headers => Columns.SelectMany(column => column.Factors.Keys);
}

/// <summary>Finds a network's tables among the files of a folder, or the sheets of a workbook.</summary>
internal static class NetworkTables
{
    public static readonly TableKind Buses = new(
        ["buses", "bus", "busses", "nodes"],
        [
            Bus, Kv, PKw, QKvar, SourcePu, MinPu, MaxPu, ShuntKvar, Profile, QProfile, X, Y, ShuntKw, SourceROhm, SourceXOhm,
            SourceMva, SourceRx, SourceAngleDegrees, KvAssumed, Internal, Label,
        ]);

    public static readonly TableKind Branches = new(
        ["branches", "branch", "lines"],
        [
            Branch, From, To, ROhm, XOhm, State, MaxA, BUs, Switchable, MaxKva, GUs, OpensAt, Kind, Ratio,
            ROhmPerKm, XOhmPerKm, LengthKm, FromMaxA, FromSwitchA, ToSwitchA, MaxLoadingPercent, InService, TapPosition, Label,
            PlateKva, PlateRatio, PlateOhmFactor, ShiftDegrees, PhaseColumns.FromNodes, PhaseColumns.ToNodes,
        ]);

    public static readonly TableKind Transformers = new(
        ["transformers"],
        [
            Branch, From, To, RatedKva, UkPercent, CopperKw, FromKv, ToKv, IronKw, I0Percent, TapPercent, TapStepPercent, TapMin,
            TapMax, TapPosition, TapNeutral, TapSide, MaxLoadingPercent, FromSwitchA, ToSwitchA, State, Switchable, InService,
            ShiftDegrees, Label,
        ]);

    public static readonly TableKind TapPositions = new(["tap_positions"], [Branch, Position, Ratio, ROhm, XOhm, GUs, BUs]);

    public static readonly TableKind Regulators = new(
        ["regulators"],
        [Branch, MinPu, MaxPu, HoldPu, BandPu, Watches, CompensationROhm, CompensationXOhm, WaitsForUpstream, Acts]);

    public static readonly TableKind Loads =
        new(["loads"], [AtBus, PKw, QKvar, Profile, QProfile, PhaseColumns.Legs, PhaseColumns.LegKv, PhaseColumns.Law]);

    public static readonly TableKind Generators = new(
        ["generators"],
        [AtBus, PKw, QKvar, Profile, UnscaledPKw, UnscaledQKvar, PhaseColumns.Legs, PhaseColumns.LegKv, PhaseColumns.Law]);

    /// <summary>Those that any network may have.</summary>
    public static readonly TableKind[] Common = [Buses, Branches, Transformers, TapPositions, Regulators, Loads, Generators];

    public static readonly TableKind[] Kinds = [.. Common, PhaseTables.Layout, .. PhaseTables.Kinds];

    /// <summary>Tables that other tools have, and whose elements a user may expect us to read.</summary>
    private static readonly TableKind Unread = new(
        ["switches", "fuses", "capacitors", "shunts", "storage", "sources", "cables", "trafos", "sgens", "pv_systems"], []);

    private static string TableNames => Words.List(Common.Select(kind => kind.Names[0]));

    public static bool IsTableFile(string fileName) => Kinds.Any(kind => Holds(fileName, kind));

    public static string PathIn(string folder, string name) =>
        InputPath.Normalize(folder.Length > 0 ? $"{folder.TrimEnd('/')}/{name}" : name);

    public static Dictionary<TableKind, NetworkTable> InFolder(IInputFiles files, string folder, NetworkDraft draft)
    {
        IReadOnlyList<string> names = files.List(folder) ?? [];
        draft.Series.AddRange(
            names.Where(NetworkSeries.IsFile).OrderBy(name => name.Length)
                .Select(name => NetworkSeries.InFile(files, PathIn(folder, name))));
        // Each is read, so that a study's record of its files gives the same warning.
        foreach (string name in names.Where(name => Holds(name, Unread) && files.Read(PathIn(folder, name)) is { Length: > 0 }))
            draft.Assume(name, "these files are not part of the network", $"Its tables are {TableNames}");
        return Collect(
            draft,
            kind => [.. names.Where(name => Holds(name, kind))],
            (kind, name) => TableReader.Read(files.Read(PathIn(folder, name)) ?? [], PathIn(folder, name), kind.Headers),
            kind => $"file {kind.FileName}");
    }

    public static Dictionary<TableKind, NetworkTable> InWorkbook(IReadOnlyList<Sheet> sheets, NetworkDraft draft)
    {
        foreach (Sheet sheet in sheets.Where(sheet => !Kinds.Any(kind => IsSheetOf(sheet, kind))))
        {
            if (NetworkSeries.IsSheet(sheet))
                draft.Series.Add(new StoredSeries($"{draft.File}, sheet {sheet.Name}", () => NetworkSeries.Csv(sheet)));
            else
                draft.Assume(
                    $"'{sheet.Name}' ({Words.Count(sheet.Rows.Count, "row")})", "these sheets are not part of the network");
        }
        return Collect(
            draft,
            kind => [.. sheets.Where(sheet => IsSheetOf(sheet, kind)).Select(sheet => sheet.Name)],
            (kind, name) => TableReader.Read(sheets.First(sheet => sheet.Name == name), draft.File, kind.Headers),
            kind => $"sheet '{kind.Names[0]}' among {NetworkDraft.Some([.. sheets.Select(sheet => $"'{sheet.Name}'")])}");
    }

    private static bool Holds(string fileName, TableKind kind) =>
        Path.GetExtension(fileName).ToLowerInvariant() is ".csv" or ".tsv" or ".txt"
        && kind.Names.Contains(Path.GetFileNameWithoutExtension(fileName).ToLowerInvariant());

    /// <summary>A sheet that was imported from a file may still carry its extension.</summary>
    private static bool IsSheetOf(Sheet sheet, TableKind kind) =>
        kind.Names.Select(Table.Key).Contains(Table.Key(sheet.Name)) || Holds(sheet.Name, kind);

    private static Dictionary<TableKind, NetworkTable> Collect(
        NetworkDraft draft, Func<TableKind, string[]> find, Func<TableKind, string, Table> read, Func<TableKind, string> describe)
    {
        Dictionary<TableKind, NetworkTable> tables = [];
        Origin whole = new(draft.File, "");
        foreach (TableKind kind in Kinds)
        {
            string[] names = find(kind);
            if (names.Length == 0 && (kind == Buses || kind == Branches))
                draft.Refuse(
                    whole,
                    $"there is no {describe(kind)}",
                    "A network needs a table of buses and one of branches; for another format, name its file");
            if (names.Length > 1)
                draft.Refuse(whole, $"{string.Join(" and ", names)} each hold the {kind.Names[0]}", "Keep one");
            if (names.Length != 1)
                continue;
            Table table;
            try
            {
                table = read(kind, names[0]);
            }
            catch (InputException exception)
            {
                exception.Faults.ToList().ForEach(draft.Refuse);
                continue;
            }
            tables[kind] = new NetworkTable(table, kind.Columns, draft);
        }
        return tables;
    }
}
