using System.Globalization;
using Headroom.Formats.Inputs;
using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Tables;

namespace Headroom.Formats.Networks.Tabular;

/// <summary>One of a network's tables, read by <see cref="Column"/>. What is wrong with a cell goes to the draft.</summary>
internal sealed class NetworkTable
{
    private static readonly string[] Yes = ["1", "yes", "y", "true", "on"];
    private static readonly string[] No = ["0", "no", "n", "false", "off"];
    private static readonly string[] Closed = [.. Yes, "closed", "close", "nc", "normallyclosed"];
    private static readonly string[] Open = [.. No, "open", "opened", "normallyopen"];

    private readonly Table table;
    private readonly TableRow? units;
    private readonly NetworkDraft draft;
    private readonly Dictionary<Column, (int Index, double Factor)> found = [];
    private readonly List<string> unused = [];

    public NetworkTable(Table table, IReadOnlyList<Column> columns, NetworkDraft draft)
    {
        this.table = table;
        this.draft = draft;
        // A network's row of units may have some that a series does not, such as km.
        (units, Rows) = table is { Units: null, Rows: [TableRow first, ..] } && first.Cells.All(Column.IsUnit)
            ? (first, [.. table.Rows.Skip(1)])
            : (table.Units, table.Rows);
        draft.Assumptions.AddRange(table.Assumptions);
        string[] keys = [.. Enumerable.Range(0, table.Header.Count).Select(KeyWithUnit)];
        for (int index = 0; index < keys.Length; index++)
        {
            Column? column = columns.FirstOrDefault(candidate => candidate.Factors.ContainsKey(keys[index]));
            // A plain 'id' is the row's own number where another column names the element.
            if (column is null || (keys[index] == "id" && keys.Count(column.Factors.ContainsKey) > 1))
            {
                if (Rows.Any(row => row[index].Length > 0))
                    unused.Add(table.Header[index]);
            }
            else if (!found.TryAdd(column, (index, column.Factors[keys[index]])))
            {
                Refuse(
                    $"columns '{table.Header[found[column].Index]}' and '{table.Header[index]}' both give {column.Name}",
                    "Keep one");
            }
        }
        if (unused.Count > 0)
        {
            string others = string.Join(", ", columns.Where(column => !Has(column)).Select(column => column.Name));
            draft.Assumptions.Add(new Fault(
                table.File,
                table.HeaderPlace,
                $"these columns are not used: {NetworkDraft.Some([.. unused.Select(name => $"'{name}'")])}",
                others.Length > 0 ? $"This table can also have {others}" : ""));
        }
    }

    public IReadOnlyList<TableRow> Rows { get; }

    /// <summary>Whether its format fixes the decimal mark, so that 1.025 is never ambiguous.</summary>
    public bool HasDecimalPoints { get; init; }

    /// <summary>Its rows but those of sums and notes, which are named in a warning.</summary>
    /// <param name="summed">The columns in which a sum shows, the first that it has giving the size of the row.</param>
    /// <param name="belongs">Whether a row is tied into the network, and so is an element whatever it is called.</param>
    public IReadOnlyList<TableRow> RowsWithoutSums(Column[] summed, Func<TableRow, bool> belongs)
    {
        int[] indices = [.. summed.Where(Has).Select(column => found[column].Index)];
        HashSet<int> sums = SumRows.Find(table, Rows, indices, belongs);
        if (sums.Count == 0)
            return Rows;
        string[] named = [.. Rows.Where(row => sums.Contains(row.Number)).Select(Describe)];
        draft.Assumptions.Add(
            new Fault(
                table.File, "", $"rows of sums and notes are left out: {NetworkDraft.Some(named)}", ""));
        return [.. Rows.Where(row => !sums.Contains(row.Number))];

        string Describe(TableRow row) => $"{table.Place(row)} ('{Wording.Short(row.Cells.First(cell => cell.Length > 0))}'"
            + (indices is [int first, ..] && row[first].Length > 0
                ? $", with {Wording.Short(row[first])} under {table.Header[first]})"
                : ")");
    }

    public bool SumsIds(TableRow row, Column[] columns) =>
        SumRows.SumsIds(table, row, [.. columns.Select(column => found[column].Index)]);

    /// <summary>Names in a warning those of some columns that hold values.</summary>
    public void NameUnused(string because, params Column[] columns)
    {
        string[] names =
            [.. columns.Where(column => Rows.Any(row => Written(row, column).Length > 0)).Select(column => column.Name)];
        if (names.Length > 0)
            draft.Assumptions.Add(
                new Fault(
                    table.File, table.HeaderPlace, $"{because}, so these columns are not used: {NetworkDraft.Some(names)}", ""));
    }

    public bool Has(Column column) => found.ContainsKey(column);

    /// <summary>Whether it has any rows; a fault if not.</summary>
    public bool RequireRows()
    {
        if (Rows.Count == 0)
            Refuse("the table has no rows below this header", "Check that it was saved whole");
        return Rows.Count > 0;
    }

    /// <summary>Whether the table has all these columns; each that it lacks is a fault.</summary>
    public bool Require(params Column[] columns)
    {
        foreach (Column column in columns.Where(column => !Has(column)))
        {
            string hint = Nearest.To(column.Name, unused) is { } near ? $", or rename '{near}' if that is meant" : "";
            Refuse($"there is no column {column.Name}", $"Add it{hint}");
        }
        return columns.All(Has);
    }

    public Origin At(TableRow row) => new(table.File, table.Place(row));

    public Origin At(TableRow row, Column column) =>
        Has(column) ? new(table.File, table.Place(row, found[column].Index)) : At(row);

    /// <summary>The cell as it stands, whatever it holds; empty where the column is absent.</summary>
    public string Written(TableRow row, Column column) => Has(column) ? row[found[column].Index] : "";

    /// <summary>Null where the cell is blank, or the column absent. A formula's error is a fault; NaN may be a name.</summary>
    public string? Text(TableRow row, Column column, bool refuseNaN = false)
    {
        string text = Written(row, column);
        if (ErrorText.IsFormulaError(text) || (refuseNaN && text is "NaN" or "nan"))
            RefuseError(row, column);
        return text.Length > 0 ? text : null;
    }

    public int Bus(TableRow row, Column column)
    {
        string id = Written(row, column);
        if (!ErrorText.IsError(id) || draft.HasBus(id))
            return draft.FindBus(id, At(row, column));
        RefuseError(row, column);
        return NetworkDraft.NoBus;
    }

    /// <summary>In the unit of the column's own name; NaN after a fault.</summary>
    public double Number(TableRow row, Column column)
    {
        string text = Written(row, column);
        if (ErrorText.IsError(text))
            return RefuseError(row, column);
        List<Fault> faults = [];
        (int index, double factor) = found[column];
        double value = HasDecimalPoints && !text.Contains(',') && NumberText.TryParse(text, DecimalMarks.Point, out double plain)
            ? plain
            : table.Number(row, index, faults) ?? double.NaN;
        faults.ForEach(draft.Refuse);
        // Rounding makes 0.07 MW exactly the 70 kW that the same table in kW has.
        return factor == 1
            ? value
            : double.Parse((value * factor).ToString("G15", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
    }

    /// <summary>Null where the cell is blank, or says in a usual way that it has no value.</summary>
    public double? Optional(TableRow row, Column column) =>
        Written(row, column).ToLowerInvariant() is "" or "-" or "null" or "none" ? null : Number(row, column);

    public bool? Flag(TableRow row, Column column) =>
        Written(row, column).Length == 0 ? null : Either(row, column, Yes, No, "yes or no");

    /// <summary>A spreadsheet's cell that shows 6 % holds 0.06.</summary>
    public double? Plausible(TableRow row, Column column, double? percent, double least)
    {
        if (percent is { } given and not 0 && Math.Abs(given) < least)
            draft.Assume(
                $"{Written(row, Column.Branch)} ({given} %)", $"{column.Name} is so small that it may be a fraction",
                "A cell that shows 6 % holds 0.06: write 6");
        return percent;
    }

    public void Refuse(TableRow row, Column column, string cause, string remedy) => draft.Refuse(At(row, column), cause, remedy);

    public bool IsClosed(TableRow row) => Either(row, Column.State, Closed, Open, "closed or open (or 1/0, yes/no, NC/NO)");

    /// <summary>The index of the cell's word among the choices; 0 where it is blank.</summary>
    public int Choice(TableRow row, Column column, params string[] choices)
    {
        string text = Written(row, column);
        int index = text.Length > 0 ? Array.IndexOf(choices, Table.Key(text)) : 0;
        if (ErrorText.IsError(text))
            RefuseError(row, column);
        else if (index < 0)
            draft.Refuse(At(row, column), $"'{text}' is not known here", $"Write one of {string.Join(", ", choices)}");
        return Math.Max(0, index);
    }

    private bool Either(TableRow row, Column column, string[] yes, string[] no, string expected)
    {
        string text = Written(row, column);
        string word = NumberText.TryParse(text.Replace(',', '.'), DecimalMarks.Point, out double number)
            ? $"{number}"
            : Table.Key(text);
        if (ErrorText.IsError(text))
            RefuseError(row, column);
        else if (!yes.Contains(word) && !no.Contains(word))
            draft.Refuse(
                At(row, column), text.Length == 0 ? "the cell is blank" : $"'{text}' is not known here", $"Write {expected}");
        return yes.Contains(word);
    }

    /// <summary>Gives NaN, which stands for the value.</summary>
    private double RefuseError(TableRow row, Column column)
    {
        draft.Refuse(At(row, column), ErrorText.Cause(Written(row, column)), ErrorText.Remedy);
        return double.NaN;
    }

    private string KeyWithUnit(int index)
    {
        string key = Table.Key(table.Header[index].Replace("%", "percent"));
        string unit = Table.Key(units?[index].Replace("%", "percent") ?? "");
        return key.EndsWith(unit, StringComparison.Ordinal) ? key : key + unit;
    }

    private void Refuse(string cause, string remedy) => draft.Refuse(new Fault(table.File, table.HeaderPlace, cause, remedy));
}
