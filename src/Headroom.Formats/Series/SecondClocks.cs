using Headroom.Formats.Inputs;
using Headroom.Formats.Tables;

namespace Headroom.Formats.Series;

/// <summary>Holds a series' other columns of times against its own. Exports that are pasted side by side may differ.</summary>
internal static class SecondClocks
{
    /// <summary>One warning, if any column disagrees.</summary>
    public static IReadOnlyList<Fault> Disagreeing(Table table, TimeAxis axis, SeriesLayout layout) =>
        TimeColumns.WithDates(table).Except(axis.Columns).Select(column => Disagreement(table, axis, layout, column))
            .OfType<Fault>().AsOne("column");

    private static Fault? Disagreement(Table table, TimeAxis axis, SeriesLayout layout, int column)
    {
        // A column that never changes is a fact about the export, such as its date.
        if (table.Rows.Count > 1 && table.Rows.All(row => row[column] == table.Rows[0][column]))
            return null;
        string name = table.Header[axis.Columns[0]];
        List<Fault> unreadable = [];
        if (unreadable.Collect(() => TimeColumns.Read(table, column, layout, [])) is not { } other)
            return unreadable[0] with
            {
                Cause = $"this second column of times cannot be held against '{name}', which is used: {unreadable[0].Cause}",
                Remedy = "Check that the columns beside it belong to the same times",
            };
        bool datesOnly = other.Local.All(time => time.TimeOfDay == TimeSpan.Zero);
        TimeSpan[] apart = axis.Utc is not null && other.Utc is not null
            ? [.. other.Utc.Zip(axis.Utc, (theirs, ours) => theirs - ours)]
            : [.. other.Local.Zip(axis.Local, (theirs, ours) => theirs - (datesOnly ? ours.Date : ours))];
        int[] rows = [.. Enumerable.Range(0, apart.Length).Where(row => apart[row] != TimeSpan.Zero)];
        TimeSpan step = StepWeights.UsualStep(axis.Local);
        bool isOtherEnd = TimeNames.IsEnd(table.Header[column]) != TimeNames.IsEnd(name)
            && 2 * apart.Count(span => StepWeights.Alike(span.Duration(), step)) > apart.Length;
        if (rows.Length == 0 || isOtherEnd)
            return null;
        TableRow first = table.Rows[rows[0]];
        return table.Fault(
            first,
            column,
            $"this second column of times has '{first[column]}' where '{name}' has '{first[axis.Columns[0]]}'; they disagree in "
            + $"{Wording.Share(rows.Length, apart.Length, "row")}, by up to "
            + $"{Wording.Duration(apart.Max(span => span.Duration()))}, and every profile is read at the times of '{name}'",
            "Choose one with scenarios.time_column. For profiles on two clocks, list the file twice under scenarios.series");
    }
}
