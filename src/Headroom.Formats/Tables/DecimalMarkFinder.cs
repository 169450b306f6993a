namespace Headroom.Formats.Tables;

/// <summary>The decimal mark of an ambiguous number.</summary>
/// <param name="Mark">None or both leave it open.</param>
/// <param name="IsUsual">Whether nothing in the table shows it.</param>
/// <param name="IsOutOfLine">Whether only other columns show it, and it leaves the number far below those of its own.</param>
internal readonly record struct SettledMark(DecimalMarks Mark, bool IsUsual = false, bool IsOutOfLine = false);

/// <summary>Settles numbers such as 1.234 and 1,234 by the other numbers of their table.</summary>
/// <param name="rows">Of the table.</param>
/// <param name="columns">How many it has.</param>
/// <param name="usualMark">What settles 1.234 when nothing speaks for or against it.</param>
internal sealed class DecimalMarkFinder(IReadOnlyList<TableRow> rows, int columns, DecimalMarks usualMark)
{
    private readonly Evidence?[] evidence = new Evidence?[columns];
    private DecimalMarks? ofTable;

    /// <summary>The mark that the column shows, or else the table, or else the usual one.</summary>
    public SettledMark For(int column, NumberReading reading)
    {
        Evidence own = Of(column);
        if (own.Marks != DecimalMarks.None)
            return new(own.Marks);
        ofTable ??= Enumerable.Range(0, columns).Aggregate(DecimalMarks.None, (marks, other) => marks | Of(other).Marks);
        DecimalMarks written = Math.Abs(reading.ByPoint) < Math.Abs(reading.ByComma) ? DecimalMarks.Point : DecimalMarks.Comma;
        return ofTable != DecimalMarks.None
            ? new(ofTable.Value, IsOutOfLine: own.LooksGrouped && ofTable == written)
            : new(written == usualMark && !own.LooksGrouped ? usualMark : DecimalMarks.None, IsUsual: true);
    }

    private Evidence Of(int column) => evidence[column] ??= Gather(column);

    private Evidence Gather(int column)
    {
        DecimalMarks marks = DecimalMarks.None;
        (double largestWhole, double leastOpen) = (0, double.PositiveInfinity);
        foreach (TableRow row in rows)
        {
            NumberReading reading = row.StoredNumber(column) is { } stored
                ? new(DecimalMarks.Both, stored, stored)
                : row.Reading(column);
            if (reading.IsAmbiguous)
                leastOpen = Math.Min(leastOpen, Math.Min(Math.Abs(reading.ByPoint), Math.Abs(reading.ByComma)));
            else if (reading.Marks == DecimalMarks.Both)
                largestWhole = Math.Max(largestWhole, Math.Abs(reading.ByPoint));
            else
                marks |= reading.Marks;
        }
        return new Evidence(marks, largestWhole > Math.Sqrt(1000) * leastOpen);
    }

    /// <param name="Marks">The decimal marks that a column's numbers show beyond doubt.</param>
    /// <param name="LooksGrouped">Whether its whole numbers lie nearer to the larger reading, as 950 does to 1.200.</param>
    private readonly record struct Evidence(DecimalMarks Marks, bool LooksGrouped);
}
