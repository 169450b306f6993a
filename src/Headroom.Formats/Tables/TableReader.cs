using System.Text;
using Headroom.Formats.Inputs;

namespace Headroom.Formats.Tables;

/// <summary>Reads a table as people save it: any usual encoding, separator and line end, under titles or in a workbook.</summary>
internal static class TableReader
{
    public const int MaxColumns = 16_384;

    /// <param name="content">Delimited text, or a workbook.</param>
    /// <param name="file">The name for faults.</param>
    /// <param name="expected">Names that the header may hold. Two in a row mark it; otherwise it is found by its shape.</param>
    /// <param name="sheet">Of a workbook; it may be left out where only one sheet is filled.</param>
    /// <param name="trim">Takes off what stands below the table, before the rows are held against the header.</param>
    /// <exception cref="InputException">There is no header, or rows do not fit under it.</exception>
    public static Table Read(
        byte[] content, string file, IEnumerable<string>? expected = null, string? sheet = null, Func<Table, Table>? trim = null)
    {
        Table table = Workbook.Recognises(content)
            ? Read(Chosen(Workbook.Read(content, file), file, sheet), file, expected)
            : ReadText(content, file, Keys(expected));
        table = trim?.Invoke(table) ?? table;
        // Beside a workbook's table, people keep notes. In text, a surplus cell means that the others may have shifted.
        if (table.Separator is { } separator)
            RefuseSurplusCells(table, separator == ',');
        return table;
    }

    public static Table Read(Sheet sheet, string file, IEnumerable<string>? expected = null) =>
        Assemble(file, sheet.Name, sheet.Rows, Keys(expected), separator: null, []);

    private static Sheet Chosen(IReadOnlyList<Sheet> sheets, string file, string? sheet)
    {
        Sheet[] chosen = [.. sheets.Where(candidate => sheet is null || Table.Key(candidate.Name) == Table.Key(sheet))];
        if (chosen.Length == 1)
            return chosen[0];
        string names = string.Join(", ", sheets.Select(candidate => $"'{candidate.Name}'"));
        throw sheets.Count == 0 ? new InputException(file, "", "the workbook is empty", "")
            : sheet is null ? new InputException(file, "", $"the workbook has several sheets: {names}", "Name the one to read")
            : new InputException(file, "", $"no single sheet is named '{sheet}'", $"Its sheets are {names}");
    }

    private static HashSet<string> Keys(IEnumerable<string>? names) => [.. (names ?? []).Select(Table.Key)];

    private static Table ReadText(byte[] content, string file, HashSet<string> expectedKeys)
    {
        List<Fault> assumptions = [];
        ReadOnlyMemory<byte> text = TextFile.AsUtf8(content, file, assumptions);
        char separator;
        if (text.Length > 4 && Ascii.EqualsIgnoreCase(text.Span[..4], "sep=")
            && DelimitedText.Separators.Contains((char)text.Span[4]))
            (separator, text) = ((char)text.Span[4], text[5..]);
        else
            separator = DelimitedText.SeparatorsIn(text.Span, 2 * HeaderFinder.Reach).DefaultIfEmpty(',').Append('\t')
                .MaxBy(Score);
        List<Fault> faults = [];
        List<TableRow> rows = [.. DelimitedText.Rows(text, separator, file, faults)];
        return faults.Count > 0
            ? throw new InputException(faults)
            : Assemble(file, null, rows, expectedKeys, separator, assumptions);

        int Score(char candidate) =>
            HeaderFinder.Find([.. DelimitedText.Rows(text, candidate, file, []).Take(2 * HeaderFinder.Reach)], expectedKeys)
                .Score;
    }

    private static Table Assemble(
        string file, string? sheet, IReadOnlyList<TableRow> rows, HashSet<string> expectedKeys, char? separator,
        List<Fault> assumptions)
    {
        int at = HeaderFinder.Find(rows, expectedKeys).Index;
        if (at < 0)
        {
            string cause = rows.Count == 0 ? "the file is empty" : "no row names all the columns";
            throw new InputException(
                file, sheet is null ? "" : $"sheet {sheet}", cause, "Put a header above the values, with the same separator");
        }
        (TableRow header, TableRow[] above) = (rows[at], [.. rows.Take(at)]);
        TableRow? units = at + 1 < rows.Count && HeaderFinder.IsUnits(rows[at + 1]) ? rows[++at] : null;
        List<TableRow> body = [.. rows.Skip(at + 1).Where(row => !IsComment(row) && !Repeats(row, header))];
        // Where semicolons separate, a point is as likely to group thousands as to be decimal.
        return new Table(file, sheet, header, body, separator == ';' ? DecimalMarks.None : DecimalMarks.Point)
        {
            Above = above,
            Units = units,
            Separator = separator,
            Assumptions = assumptions,
        };
    }

    private static bool IsComment(TableRow row) => row[0].StartsWith('#') && !row.IsFilledFrom(1);

    private static bool Repeats(TableRow row, TableRow header) =>
        row.Count == header.Count && Enumerable.Range(0, row.Count).All(column => row[column] == header[column]);

    private static void RefuseSurplusCells(Table table, bool commas)
    {
        int width = table.Header.Count;
        // An unquoted decimal comma pushes a blank last cell past the header, so blanks pass only if every row has as many.
        bool blanksPass = !commas || table.Rows.All(row => row.Count == table.Rows[0].Count);
        Fault[] faults =
        [
            .. table.Rows
                .Where(row => row.Count > width && (!blanksPass || row.IsFilledFrom(width)))
                .Select(row => new Fault(
                    table.File, table.Place(row),
                    $"the row has {row.Count} cells, and the header {width}",
                    commas
                        ? "Quote a cell that holds a comma, a decimal comma too, or separate cells with ';'"
                        : "Remove the surplus, or name its column")),
        ];
        if (faults.Length > 0)
            throw new InputException(faults.AsOne("row"));
    }
}
