namespace Headroom.Formats.Tables;

/// <summary>Settles numbers such as 1.234 and 1,234 by the other numbers of their table.</summary>
/// <param name="rows">Of the table.</param>
/// <param name="columns">How many it has.</param>
/// <param name="usualMark">What settles 1.234 when nothing speaks for or against it.</param>
internal sealed class DecimalMarkFinder(IReadOnlyList<TableRow> rows, int columns, DecimalMarks usualMark)
{
    private readonly Evidence?[] evidence = new Evidence?[columns];
    private DecimalMarks? ofTable;

    /// <summary>The mark that the column shows, or else the table, or else the usual one. None or both leave it open.</summary>
    public (DecimalMarks Mark, bool IsUsual) For(int column, NumberReading reading)
    {
        Evidence own = Of(column);
        if (own.Marks != DecimalMarks.None)
            return (own.Marks, false);
        ofTable ??= Enumerable.Range(0, columns).Aggregate(DecimalMarks.None, (marks, other) => marks | Of(other).Marks);
        if (ofTable != DecimalMarks.None)
            return (ofTable.Value, false);
        bool hasPoint = Math.Abs(reading.ByPoint) < Math.Abs(reading.ByComma);
        return (hasPoint && !own.LooksGrouped ? usualMark : DecimalMarks.None, true);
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
