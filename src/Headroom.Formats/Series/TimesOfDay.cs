using System.Globalization;
using Headroom.Formats.Inputs;
using Headroom.Formats.Tables;

namespace Headroom.Formats.Series;

/// <summary>A column of times of day: clock times, or hours, half-hours or quarter-hours that are numbered from 1.</summary>
/// <param name="Clocks">For each row.</param>
/// <param name="AreStarts">Whether they were numbered, and so are the starts of their intervals already.</param>
internal sealed record TimesOfDay(TimeSpan[] Clocks, bool AreStarts)
{
    private static readonly TimeSpan Hour = TimeSpan.FromHours(1);

    /// <summary>The column of times of day that goes with one of dates; -1 where there is none.</summary>
    public static int Beside(Table table, int dateColumn)
    {
        int[] candidates = [dateColumn + 1, table.Column("time"), table.Column("hour"), dateColumn - 1];
        return candidates.Concat(Enumerable.Range(0, table.Header.Count).Where(IsNamed)).FirstOrDefault(Holds, -1);

        bool IsNamed(int column) => TimeNames.IsHour(table.Header[column]) || TimeNames.IsPeriod(table.Header[column]);

        bool Holds(int column) => column != dateColumn && column >= 0 && column < table.Header.Count
            && table.Rows[0][column] is var cell
            && (cell.Contains(':') ? TimeStamp.ParseClock(cell) is not null
                : IsNamed(column) && (Ordinal(cell) is not null || TimeStamp.ParseClock(cell) is not null));
    }

    /// <param name="table">Of the series.</param>
    /// <param name="column">Of the times of day.</param>
    /// <param name="days">Each row's date, where it has one.</param>
    /// <param name="stamps">What the user says that they name.</param>
    /// <param name="faults">Takes one for each cell that is no time of day.</param>
    public static TimesOfDay Read(Table table, int column, DateTime[]? days, Stamps? stamps, List<Fault> faults)
    {
        int?[] numbers = [.. table.Rows.Select(row => Ordinal(row[column]))];
        if (PeriodOf(table.Header[column], numbers, stamps) is { } period)
            return new TimesOfDay(Numbered(table, column, [.. numbers.Select(each => each!.Value)], period, days, faults), true);
        TimeSpan?[] clocks = [.. table.Rows.Select(row => TimeStamp.ParseClock(row[column]))];
        faults.AddRange(
            table.Rows.Where((_, row) => clocks[row] is null).Select(row => TimeColumns.Unreadable(table, row, column)));
        return new TimesOfDay([.. clocks.Select(clock => clock.GetValueOrDefault())], false);
    }

    /// <summary>A whole number of up to three digits, perhaps marked as the hour that repeats: 2*, 02X or 2B.</summary>
    public static int? Ordinal(string cell) => cell.TrimEnd('*', 'X', 'x', 'A', 'B') is { Length: <= 3 } digits
        && int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : null;

    /// <summary>How long each lasts, where the cells number the parts of a day from 1; otherwise null.</summary>
    private static TimeSpan? PeriodOf(string name, int?[] numbers, Stamps? stamps)
    {
        if (numbers.Contains(null) || numbers.Min() == 0)
            return null;
        return numbers.Max() switch
        {
            24 or 25 when stamps != Stamps.Start => Hour,
            < 24 when stamps == Stamps.End || (stamps is null && TimeNames.IsEnd(name)) => Hour,
            >= 46 and <= 50 => Hour / 2,
            >= 92 and <= 100 => Hour / 4,
            >= 276 and <= 300 when TimeNames.IsPeriod(name) => Hour / 12,
            _ => null,
        };
    }

    /// <summary>A day on which the clocks change has an hour's worth of numbers more, or fewer.</summary>
    private static TimeSpan[] Numbered(
        Table table, int column, int[] numbers, TimeSpan period, DateTime[]? days, List<Fault> faults)
    {
        TimeSpan[] clocks = [.. numbers.Select(number => (number - 1) * period)];
        int perHour = (int)(Hour / period), perDay = 24 * perHour;
        foreach (IGrouping<DateTime?, int> day in Enumerable.Range(0, numbers.Length).GroupBy(row => days?[row]))
        {
            int[] rows = [.. day];
            int last = rows.Max(row => numbers[row]);
            if (last > perDay && day.Key is { Month: not (3 or 4 or 9 or 10 or 11) })
            {
                TableRow row = table.Rows[rows.First(row => numbers[row] > perDay)];
                faults.Add(table.Fault(
                    row,
                    column,
                    $"'{row[column]}' is past the end of a day on which no clocks go back",
                    "Correct it, or remove the row"));
            }
            else if (last > perDay)
            {
                // North America repeats the hour from 01:00 in November, and Europe that from 02:00.
                TimeSpan repeated = day.Key is { Month: 11 } ? Hour : 2 * Hour;
                bool listedInPlace = numbers[rows[0]] != last && numbers[rows[^1]] != last;
                foreach (int row in rows)
                {
                    if (listedInPlace && numbers[row] > perDay)
                        clocks[row] += repeated - (24 * Hour);
                    else if (!listedInPlace && clocks[row] >= repeated + Hour)
                        clocks[row] -= Hour;
                }
            }
            else if (last == perDay - perHour && rows.DistinctBy(row => numbers[row]).Count() == last
                && day.Key is { } date && StepWeights.IsSkippedInSpring(date + (2 * Hour)))
            {
                foreach (int row in rows.Where(row => clocks[row] >= 2 * Hour))
                    clocks[row] += Hour;
            }
        }
        return clocks;
    }
}
