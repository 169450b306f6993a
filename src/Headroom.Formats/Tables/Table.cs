using System.Globalization;
using Headroom.Formats.Inputs;

namespace Headroom.Formats.Tables;

/// <summary>The rows under a header, from a text file or one sheet of a workbook.</summary>
/// <param name="file">As the user named it.</param>
/// <param name="sheet">Null for a text file.</param>
/// <param name="header">The names of the columns, as written.</param>
/// <param name="rows">In the file's order.</param>
/// <param name="usualMark">What settles 1.234 when no other number in the table does.</param>
internal sealed class Table(string file, string? sheet, TableRow header, IReadOnlyList<TableRow> rows, DecimalMarks usualMark)
{
    private readonly DecimalMarkFinder marks = new(rows, header.Count, usualMark);
    private Dictionary<string, int>? columnsByKey;

    public string File => file;

    public IReadOnlyList<string> Header => header.Cells;

    /// <summary>The titles, facts and comments above the header.</summary>
    public IReadOnlyList<TableRow> Above { get; init; } = [];

    /// <summary>A row of units right under the header, where there is one.</summary>
    public TableRow? Units { get; init; }

    /// <summary>Null in a workbook.</summary>
    public char? Separator { get; init; }

    public IReadOnlyList<TableRow> Rows => rows;

    public IReadOnlyList<Fault> Assumptions { get; init; } = [];

    public string HeaderPlace => Place(header);

    /// <summary>A name reduced to its letters and digits in lower case, so that "P (kW)" and "p_kw" are the same.</summary>
    public static string Key(string name) =>
        string.Concat(name.Replace("\u03A9", "ohm").Replace("\u2126", "ohm").Replace('\u00B5', 'u').Replace('\u03BC', 'u')
            .Where(char.IsLetterOrDigit).Select(char.ToLowerInvariant));

    /// <summary>The same table with other rows, and perhaps other names for its columns.</summary>
    public Table With(IReadOnlyList<TableRow> others, string[]? names = null) =>
        new(file, sheet, names is null ? header : new TableRow(header.Number, names), others, usualMark)
        {
            Above = Above,
            Units = Units,
            Separator = Separator,
            Assumptions = Assumptions,
        };

    /// <summary>The first column with this name, or failing that with its <see cref="Key"/>; -1 where there is none.</summary>
    public int Column(string name)
    {
        int exact = Array.IndexOf(header.Cells, name);
        string key = Key(name);
        if (exact >= 0 || key.Length == 0)
            return exact;
        columnsByKey ??= header.Cells.Select((cell, at) => (Key: Key(cell), at)).DistinctBy(each => each.Key).ToDictionary();
        return columnsByKey.GetValueOrDefault(key, -1);
    }

    public string Place(TableRow row) => sheet is null ? $"row {row.Number}" : $"sheet {sheet}, row {row.Number}";

    public string Place(TableRow row, int column) =>
        $"{Place(row)}, column {(header[column].Length > 0 ? header[column] : column + 1)}";

    public Fault Fault(TableRow row, int column, string cause, string remedy) => new(file, Place(row, column), cause, remedy);

    /// <summary>A cell's finite number. Where it is blank, not a number or ambiguous, it adds a fault and gives null.</summary>
    public double? Number(TableRow row, int column, ICollection<Fault> faults)
    {
        double? number = row.StoredNumber(column) ?? row.Reading(column) switch
        {
            { IsAmbiguous: true } reading => reading.Under(MarkOf(column, reading).Mark),
            var reading => reading.Value,
        };
        if (number is null)
            faults.Add(NoNumber(row, column));
        return number;
    }

    /// <summary>The mark that settles an ambiguous number in a column, if any, and whether it is only the usual one.</summary>
    public (DecimalMarks Mark, bool IsUsual) MarkOf(int column, NumberReading reading) => marks.For(column, reading);

    /// <summary>Why a cell gives no number.</summary>
    public Fault NoNumber(TableRow row, int column)
    {
        string text = row[column];
        if (row.Reading(column) is not { IsAmbiguous: true } reading)
            return text.Length == 0
                ? Fault(row, column, "the cell is blank", "Give its value")
                : Fault(row, column, $"'{(text.Length > 40 ? text[..40] + "..." : text)}' is not a number", "Give a number");
        return Fault(
            row,
            column,
            string.Create(
                CultureInfo.InvariantCulture,
                $"'{text}' is ambiguous: its mark may be decimal or group thousands ({reading.ByPoint} or {reading.ByComma})"),
            "Write it with no thousands separator, or with a fourth decimal");
    }
}
