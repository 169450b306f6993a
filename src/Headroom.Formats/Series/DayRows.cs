using Headroom.Formats.Inputs;
using Headroom.Formats.Tables;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Series;

/// <summary>A meter portal's layout, with a row for each day and a column for each hour or quarter-hour.</summary>
internal static class DayRows
{
    private const int FewestColumns = 24;

    /// <summary>Such a table with a row for each reading, in a column named load; any other table as it is.</summary>
    public static Table Unfold(Table table, int dateColumn, List<Fault> warnings)
    {
        (int Column, string Time)[] times = [.. table.Header.Select((name, column) => (column, Time: TimeIn(name)))
            .Where(each => each.Time.Length > 0)];
        if (times.Length < FewestColumns || !AreWholeDay([.. times.Select(each => each.Time)])
            || table.Rows.Any(row => TimeStamp.Parse(row[dateColumn])?.Clock != TimeSpan.Zero)
            || TimesOfDay.Beside(table, dateColumn) >= 0)
            return table;
        warnings.Add(new Fault(
            table.File,
            table.HeaderPlace,
            $"each row is a day, and its {times.Length} columns from '{table.Header[times[0].Column]}' on are read as one "
            + $"profile, '{Load.DefaultProfile}'",
            ""));
        // Only a day on which the clocks go back fills the column of a 25th hour.
        IEnumerable<TableRow> rows =
            from row in table.Rows
            from time in times
            where time.Time != "25" || row.HoldsNumber(time.Column)
            select new TableRow(
                row.Number, [row[dateColumn], time.Time, row[time.Column]], [null, null, row.StoredNumber(time.Column)]);
        return table.With([.. rows], [table.Header[dateColumn], "hour", Load.DefaultProfile]);
    }

    /// <summary>The time of day in a column's name, such as 00:15, or 7 for H7, HE 7 or Hour 7; else empty.</summary>
    private static string TimeIn(string name)
    {
        if (name.Contains(':'))
            return TimeStamp.ParseClock(name) is null ? "" : name;
        string key = Table.Key(name), word = key.TrimEnd("0123456789".ToCharArray());
        return (word == "h" || TimeNames.IsHour(word)) && TimesOfDay.Ordinal(key[word.Length..]) is { } hour ? $"{hour}" : "";
    }

    private static bool AreWholeDay(string[] times) =>
        times.Length is 24 or 25 or 48 or 96 && times.Distinct().Count() == times.Length;
}
