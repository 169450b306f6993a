using Headroom.Formats.Inputs;
using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Networks.Tabular;
using Headroom.Formats.Tables;

namespace Headroom.Formats.Networks.SimBench;

/// <summary>A row of one of SimBench's tables, by the names of its columns. NULL is how they say that a cell is blank.</summary>
internal sealed record SimBenchRow(NetworkTable Table, TableRow Row, IReadOnlyDictionary<string, Column> Columns)
{
    public string Id => Text("id") ?? "";

    public Origin Origin => Table.At(Row);

    public Origin At(string column) => Table.At(Row, Columns[column]);

    public string? Text(string column) => Table.Text(Row, Columns[column]) is not "NULL" and var text ? text : null;

    public int Bus(string column) => Table.Bus(Row, Columns[column]);

    public double Number(string column) => Table.Has(Columns[column]) ? Table.Number(Row, Columns[column]) : double.NaN;

    public double? Optional(string column) => Table.Optional(Row, Columns[column]);
}

/// <summary>The files of a SimBench folder.</summary>
internal sealed class SimBenchTables(IInputFiles files, string folder, NetworkDraft draft)
{
    /// <summary>By table: the columns that it needs, those that are read where given, and those that change no answer.</summary>
    public static readonly Dictionary<string, (string Needed, string Read, string Inert)> Layouts = new()
    {
        ["Node"] = ("id vmR", "vmSetp vaSetp vmMin vmMax coordID", "type substation"),
        ["Coordinates"] = ("id x y", "", ""),
        ["Line"] = ("id nodeA nodeB type length", "loadingMax", ""),
        ["LineType"] = ("id r x b iMax", "", "type"),
        ["DCLineType"] = ("id", "", "pDCLine relPLosses fixPLosses pMax qMinA qMinB qMaxA qMaxB"),
        ["Transformer"] = ("id nodeHV nodeLV type", "tappos autoTap autoTapSide loadingMax", "substation"),
        ["TransformerType"] = ("id sR vmHV vmLV vmImp pCu pFe iNoLoad", "va0 tapable tapside dVm dVa tapNeutr tapMin tapMax", ""),
        ["Switch"] = ("id nodeA nodeB cond", "", "type substation"),
        ["ExternalNet"] = ("id node calc_type", "pExtNet qExtNet pWardShunt qWardShunt", "dspf rXWard xXWard vmXWard"),
        ["Load"] = ("id node pLoad qLoad", "profile", "sR"),
        ["RES"] = ("id node calc_type pRES", "qRES profile", "type sR"),
        ["PowerPlant"] = ("id node calc_type pPP", "qPP profile pMin pMax qMin qMax", "type dspf sR"),
        ["Storage"] = ("id node pStor qStor", "profile", "type chargeLevel sR eStore etaStore sdStore pMin pMax qMin qMax"),
        ["Shunt"] = ("id node p0 q0", "vmR step", ""),
    };

    private readonly IReadOnlyList<string> names = files.List(folder) ?? [];

    public static bool IsNodeFile(string fileName) => Holds(fileName, "Node");

    /// <summary>Null where the folder has no such table.</summary>
    public string? Path(string table) => names.FirstOrDefault(name => Holds(name, table)) is { } name
        ? NetworkTables.PathIn(folder, name)
        : null;

    /// <summary>Makes a table of profiles one of the network's series, if there is such a file.</summary>
    public void AddSeries(string table)
    {
        if (Path(table) is { } path)
            draft.Series.Add(NetworkSeries.InFile(files, path));
    }

    /// <summary>The rows of a table that is only counted.</summary>
    public IReadOnlyList<TableRow> Plain(string table) =>
        Path(table) is { } path ? TableReader.Read(files.Read(path) ?? [], path).Rows : [];

    /// <summary>None where there is no such file.</summary>
    /// <exception cref="InputException">The table cannot be read, or lacks a column.</exception>
    public SimBenchRow[] Rows(string table)
    {
        if (Path(table) is not { } path)
            return [];
        (string needed, string read, string inert) = Layouts[table];
        Dictionary<string, Column> columns = $"{needed} {read} {inert} subnet voltLvl"
            .Split(' ', StringSplitOptions.RemoveEmptyEntries).ToDictionary(name => name, name => new Column(name));
        NetworkTable found = new(TableReader.Read(files.Read(path) ?? [], path, columns.Keys), [.. columns.Values], draft)
        {
            HasDecimalPoints = true,
        };
        if (!found.Require([.. needed.Split(' ').Select(name => columns[name])]))
            draft.ThrowIfFaulty();
        return [.. found.Rows.Select(row => new SimBenchRow(found, row, columns))];
    }

    /// <summary>A table that others refer to, by its ids.</summary>
    public Dictionary<string, SimBenchRow> ById(string table)
    {
        Dictionary<string, SimBenchRow> rows = [];
        foreach (SimBenchRow row in Rows(table))
        {
            if (!rows.TryAdd(row.Id, row) && !rows[row.Id].Row.Cells.SequenceEqual(row.Row.Cells))
                draft.Refuse(row.Origin, $"'{row.Id}' is given twice, first at {rows[row.Id].Origin.Place}", "Keep one");
        }
        return rows;
    }

    private static bool Holds(string fileName, string table) =>
        fileName.Equals($"{table}.csv", StringComparison.OrdinalIgnoreCase);
}
