using Headroom.Formats.Inputs;
using Headroom.Formats.Tables;

namespace Headroom.Formats.Series;

/// <summary>The legend, credits or totals below a table of scenarios.</summary>
internal static class Legend
{
    private static readonly string[] Totals = ["total", "totals", "totale", "totaal", "sum", "summe", "gesamt"];

    /// <summary>The table without them. What follows its last row is a legend only if it opens with words.</summary>
    /// <param name="table">With every row below its header.</param>
    /// <param name="timeColumn">-1 where it has none.</param>
    /// <param name="warnings">Takes one that names what is left out.</param>
    public static Table Cut(Table table, int timeColumn, List<Fault> warnings)
    {
        Func<TableRow, bool> isData = timeColumn < 0 ? row => HoldsScenario(table, row)
            : TimeStamp.Parse(table.Rows[0][timeColumn]) is not null ? row => TimeStamp.Parse(row[timeColumn]) is not null
            : row => HeaderFinder.IsFigure(row[timeColumn]) || TimeStamp.ParseClock(row[timeColumn]) is not null;
        int end = table.Rows.Count;
        while (end > 0 && !isData(table.Rows[end - 1]))
            end--;
        if (end == 0 || end == table.Rows.Count)
            return table;
        TableRow first = table.Rows[end];
        string opening = first.Cells.First(cell => cell.Length > 0);
        if (HeaderFinder.IsFigure(opening) || HeaderFinder.IsFigure(first[timeColumn])
            || (opening.Any(char.IsLetter) && MissingWords.Contain(opening)))
            return table;
        int count = table.Rows.Count - end;
        warnings.Add(new Fault(
            table.File,
            table.Place(first),
            $"{Words.Count(count, "row")} below the table, from '{Wording.Short(opening)}' on, "
            + $"{(count == 1 ? "is" : "are")} taken for notes and left out",
            ""));
        return table.With([.. table.Rows.Take(end)]);
    }

    private static bool HoldsScenario(Table table, TableRow row) => !Totals.Contains(Table.Key(row[0]))
        && Enumerable.Range(0, row.Count).Any(column => row.HoldsNumber(column) && table.Rows[0].HoldsNumber(column));
}
