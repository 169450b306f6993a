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
    /// <exception cref="InputException">There is no header, or rows do not fit under it.</exception>
    public static Table Read(byte[] content, string file, IEnumerable<string>? expected = null, string? sheet = null)
    {
        if (!Workbook.Recognises(content))
            return ReadText(content, file, Keys(expected));
        IReadOnlyList<Sheet> sheets = Workbook.Read(content, file);
        Sheet[] chosen = [.. sheets.Where(candidate => sheet is null || Table.Key(candidate.Name) == Table.Key(sheet))];
        if (chosen.Length == 1)
            return Read(chosen[0], file, expected);
        string names = string.Join(", ", sheets.Select(candidate => $"'{candidate.Name}'"));
        throw sheets.Count == 0 ? new InputException(file, "", "the workbook is empty", "")
            : sheet is null ? new InputException(file, "", $"the workbook has several sheets: {names}", "Name the one to read")
            : new InputException(file, "", $"no single sheet is named '{sheet}'", $"Its sheets are {names}");
    }

    public static Table Read(Sheet sheet, string file, IEnumerable<string>? expected = null) =>
        Assemble(file, sheet.Name, sheet.Rows, Keys(expected), separator: null, []);

    private static HashSet<string> Keys(IEnumerable<string>? names) => [.. (names ?? []).Select(Table.Key)];

    private static Table ReadText(byte[] content, string file, HashSet<string> expectedKeys)
    {
        List<Fault> assumptions = [];
        string text = TextFile.Decode(content, file, assumptions);
        char separator;
        if (text.StartsWith("sep=", StringComparison.OrdinalIgnoreCase) && text.Length > 4
            && DelimitedText.Separators.Contains(text[4]))
            (separator, text) = (text[4], text[5..]);
        else
            separator = DelimitedText.Separators.Where(text.Contains).DefaultIfEmpty(',').Append('\t').MaxBy(Score);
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
        TableRow header = rows[at];
        TableRow? units = at + 1 < rows.Count && HeaderFinder.IsUnits(rows[at + 1]) ? rows[++at] : null;
        List<TableRow> body = [.. rows.Skip(at + 1).Where(row => !IsComment(row) && !row.Cells.SequenceEqual(header.Cells))];
        // Where semicolons separate, a point is as likely to group thousands as to be decimal.
        Table table = new(file, sheet, header, body, separator == ';' ? DecimalMarks.None : DecimalMarks.Point)
        {
            Units = units,
            Assumptions = assumptions,
        };
        // Beside a workbook's table, people keep notes. In text, a surplus cell means that the others may have shifted.
        if (separator is not null)
            RefuseSurplusCells(table, separator == ',');
        return table;
    }

    private static bool IsComment(TableRow row) => row[0].StartsWith('#') && row.Cells.Skip(1).All(cell => cell.Length == 0);

    private static void RefuseSurplusCells(Table table, bool commas)
    {
        int width = table.Header.Count;
        // An unquoted decimal comma pushes a blank last cell past the header, so blanks pass only if every row has as many.
        bool blanksPass = !commas || table.Rows.All(row => row.Cells.Length == table.Rows[0].Cells.Length);
        Fault[] faults =
        [
            .. table.Rows
                .Where(row => row.Cells.Skip(width).Any(cell => cell.Length > 0 || !blanksPass))
                .Select(row => new Fault(
                    table.File, table.Place(row),
                    $"the row has {row.Cells.Length} cells, and the header {width}",
                    commas
                        ? "Quote a cell that holds a comma, a decimal comma too, or separate cells with ';'"
                        : "Remove the surplus, or name its column")),
        ];
        if (faults.Length > 0)
            throw new InputException(faults);
    }
}
