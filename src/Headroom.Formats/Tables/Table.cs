using System.Globalization;
using Headroom.Formats.Inputs;

namespace Headroom.Formats.Tables;

/// <summary>A row that is not empty. Cells are trimmed; a workbook's dates read as yyyy-MM-dd HH:mm:ss.</summary>
/// <param name="Number">The line of a text file, or the row of a sheet, from 1.</param>
/// <param name="Cells">May be fewer than the table's columns.</param>
/// <param name="Stored">In a workbook, the cells that hold a number rather than text.</param>
internal sealed record TableRow(int Number, string[] Cells, double?[]? Stored = null)
{
    /// <summary>Empty for a cell that the row lacks, and for the column -1.</summary>
    public string this[int column] => (uint)column < (uint)Cells.Length ? Cells[column] : "";

    public double? StoredNumber(int column) => Stored is not null && (uint)column < (uint)Stored.Length ? Stored[column] : null;
}

/// <summary>The rows under a header, from a text file or one sheet of a workbook.</summary>
/// <param name="file">As the user named it.</param>
/// <param name="sheet">Null for a text file.</param>
/// <param name="header">The names of the columns, as written.</param>
/// <param name="rows">In the file's order.</param>
/// <param name="usualMark">What settles 1.234 when no other number in the table does.</param>
internal sealed class Table(string file, string? sheet, TableRow header, IReadOnlyList<TableRow> rows, DecimalMarks usualMark)
{
    private DecimalMarks[]? marksByColumn;

    public string File => file;

    public IReadOnlyList<string> Header => header.Cells;

    /// <summary>A row of units right under the header, where there is one.</summary>
    public TableRow? Units { get; init; }

    public IReadOnlyList<TableRow> Rows => rows;

    public IReadOnlyList<Fault> Assumptions { get; init; } = [];

    public string HeaderPlace => Place(header);

    /// <summary>A name reduced to its letters and digits in lower case, so that "P (kW)" and "p_kw" are the same.</summary>
    public static string Key(string name) =>
        string.Concat(name.Replace("\u03A9", "ohm").Replace("\u2126", "ohm").Replace('\u00B5', 'u').Replace('\u03BC', 'u')
            .Where(char.IsLetterOrDigit).Select(char.ToLowerInvariant));

    /// <summary>The first column with this name, or failing that with its <see cref="Key"/>; -1 where there is none.</summary>
    public int Column(string name)
    {
        int exact = Array.IndexOf(header.Cells, name);
        string key = Key(name);
        return exact >= 0 || key.Length == 0 ? exact : Array.FindIndex(header.Cells, cell => Key(cell) == key);
    }

    public string Place(TableRow row) => sheet is null ? $"row {row.Number}" : $"sheet {sheet}, row {row.Number}";

    public string Place(TableRow row, int column) =>
        $"{Place(row)}, column {(header[column].Length > 0 ? header[column] : column + 1)}";

    public Fault Fault(TableRow row, int column, string cause, string remedy) => new(file, Place(row, column), cause, remedy);

    /// <summary>A cell's finite number. Where it is blank, not a number or ambiguous, it adds a fault and gives null.</summary>
    public double? Number(TableRow row, int column, ICollection<Fault> faults)
    {
        if (row.StoredNumber(column) is { } stored)
            return stored;
        string text = row[column];
        bool byPoint = NumberText.TryParse(text, DecimalMarks.Point, out double pointValue);
        bool byComma = NumberText.TryParse(text, DecimalMarks.Comma, out double commaValue);
        if (byPoint != byComma || (byPoint && pointValue == commaValue))
            return byPoint ? pointValue : commaValue;
        if (!byPoint)
        {
            faults.Add(text.Length == 0
                ? Fault(row, column, "the cell is blank", "Give a number, or 0 for none")
                : Fault(row, column, $"'{(text.Length > 40 ? text[..40] + "..." : text)}' is not a number", "Give a number"));
            return null;
        }
        DecimalMarks marks = MarksFor(column);
        if (marks == DecimalMarks.None && text.Contains('.'))
            marks = usualMark;
        if (marks is DecimalMarks.Point or DecimalMarks.Comma)
            return marks == DecimalMarks.Point ? pointValue : commaValue;
        faults.Add(Fault(
            row,
            column,
            string.Create(
                CultureInfo.InvariantCulture,
                $"'{text}' is ambiguous: its mark may be decimal or group thousands ({pointValue} or {commaValue})"),
            "Write it with no thousands separator, or with a fourth decimal"));
        return null;
    }

    /// <summary>The decimal marks that the column's other numbers show beyond doubt, or else the whole table's.</summary>
    private DecimalMarks MarksFor(int column)
    {
        if (marksByColumn is null)
        {
            marksByColumn = new DecimalMarks[header.Cells.Length];
            foreach (TableRow row in rows)
            {
                for (int at = 0; at < Math.Min(row.Cells.Length, marksByColumn.Length); at++)
                {
                    if (row.StoredNumber(at) is null && NumberText.Readings(row[at]) is var marks and not DecimalMarks.Both)
                        marksByColumn[at] |= marks;
                }
            }
        }
        return marksByColumn[column] != DecimalMarks.None ? marksByColumn[column] : marksByColumn.Aggregate((a, b) => a | b);
    }
}
