using System.Globalization;
using Headroom.Formats.Inputs;
using Headroom.Formats.Tables;

namespace Headroom.Formats.Series;

/// <summary>When each row of a series is.</summary>
/// <param name="Columns">The column of the stamps; or that of the dates or hours, then those of the other parts.</param>
/// <param name="Local">As the clock showed it, which decides a row's day.</param>
/// <param name="Utc">Null unless every row gives its offset.</param>
internal sealed record TimeAxis(int[] Columns, DateTime[] Local, DateTime[]? Utc)
{
    private const int UndatedLeapYear = 2004;

    private static readonly string[] UsualNames = ["time", "timestamp", "datetime", "date", "hour", "hourending"];
    private static readonly DateTime UndatedStart = new(2001, 1, 1);

    /// <summary>The first column of dates, or else one with a usual name; -1 where there is none.</summary>
    public static int Find(Table table)
    {
        int[] named = [.. UsualNames.Select(table.Column).Where(column => column >= 0)];
        IEnumerable<int> unnamed =
            Enumerable.Range(0, table.Header.Count).Where(column => !IsNumber(table.Rows[0][column]) || column == 0);
        return named.Concat(unnamed).Where(column => HoldsDates(table, column)).Concat(named).FirstOrDefault(-1);
    }

    /// <exception cref="InputException">A stamp cannot be read, or the order of day and month is in doubt.</exception>
    public static TimeAxis Read(Table table, int column, DateOrder? order, ICollection<Fault> warnings)
    {
        List<Fault> faults = [];
        TimeAxis axis = HoldsDates(table, column) ? Dated(table, column, order, warnings, faults)
            : table.Column("month") >= 0 && table.Column("day") >= 0 ? InParts(table, column, faults)
            : IsNumber(table.Rows[0][column]) ? Counted(table, column, warnings, faults)
            : Undated(table, column, faults);
        return faults.Count > 0 ? throw new InputException(ScenarioFile.Abridged(faults)) : axis;
    }

    private static bool IsNumber(string cell) => NumberText.Readings(cell) != DecimalMarks.None;

    private static bool HoldsDates(Table table, int column) =>
        table.Rows.Take(3).Any(row => TimeStamp.Parse(row[column]) is { Year: >= 1900 } stamp
            && (stamp.Local(DateOrder.DayFirst) ?? stamp.Local(DateOrder.MonthFirst)) is not null);

    private static TimeAxis Dated(Table table, int column, DateOrder? given, ICollection<Fault> warnings, List<Fault> faults)
    {
        TimeStamp?[] stamps = [.. table.Rows.Select(row => TimeStamp.Parse(row[column]))];
        DateOrder order = given ?? Order(table, column, stamps, warnings);
        int clockColumn = stamps.All(stamp => stamp is null || stamp.Value.Clock == TimeSpan.Zero)
            ? ClockColumn(table, column)
            : -1;
        TimeSpan[]? clocks = clockColumn >= 0 ? Clocks(table, clockColumn, faults) : null;
        DateTime[] local = new DateTime[stamps.Length];
        for (int row = 0; row < local.Length; row++)
        {
            if (stamps[row]?.Local(order) is { } time)
                local[row] = time + (clocks?[row] ?? TimeSpan.Zero);
            else
                faults.Add(Unreadable(table, table.Rows[row], column, stamps[row] is { OpenOrderMark: not null } ? order : null));
        }
        DateTime[]? utc = faults.Count == 0 && stamps.All(stamp => stamp?.Offset is not null)
            ? [.. local.Select((time, row) => time - stamps[row]!.Value.Offset!.Value)]
            : null;
        return new TimeAxis(clocks is null ? [column] : [column, clockColumn], local, utc);
    }

    private static DateOrder Order(Table table, int column, TimeStamp?[] stamps, ICollection<Fault> warnings)
    {
        (TimeStamp Stamp, int Row)[] open =
            [
                .. stamps.Select((stamp, row) => (stamp.GetValueOrDefault(), row))
                .Where(item => item.Item1.OpenOrderMark is not null),
            ];
        (int dayFirst, int monthFirst) = (open.Count(item => item.Stamp.First > 12), open.Count(item => item.Stamp.Second > 12));
        if (monthFirst > dayFirst)
            return DateOrder.MonthFirst;
        // Wherever dates are written with points, the day comes first.
        (TimeStamp Stamp, int Row)[] doubtful =
            [.. open.Where(item => item.Stamp.OpenOrderMark != '.' && item.Stamp.First != item.Stamp.Second)];
        if (dayFirst > 0 || doubtful.Length == 0)
            return DateOrder.DayFirst;
        TableRow shown = table.Rows[doubtful[0].Row];
        Fault doubt = table.Fault(
            shown,
            column,
            $"the order of day and month in '{shown[column]}' is ambiguous",
            "Set scenarios.date_order (or --date-order) to day-first or month-first");
        // Within one day, the order changes no weight and no day's bounds.
        if (open.DistinctBy(item => (item.Stamp.First, item.Stamp.Second)).Count() > 1)
            throw new InputException([doubt]);
        warnings.Add(doubt with { Cause = $"{doubt.Cause}, and was taken as day first" });
        return DateOrder.DayFirst;
    }

    private static int ClockColumn(Table table, int dateColumn)
    {
        int[] candidates = [dateColumn + 1, table.Column("time"), table.Column("hour"), dateColumn - 1];
        return candidates.FirstOrDefault(
            column => column != dateColumn && TimeStamp.ParseClock(table.Rows[0][column]) is not null
                && (table.Rows[0][column].Contains(':') || UsualNames.Contains(Table.Key(table.Header[column]))),
            -1);
    }

    private static TimeSpan[] Clocks(Table table, int column, List<Fault> faults)
    {
        TimeSpan?[] clocks = [.. table.Rows.Select(row => TimeStamp.ParseClock(row[column]))];
        faults.AddRange(table.Rows.Where((_, row) => clocks[row] is null).Select(row => Unreadable(table, row, column, null)));
        // Hours that are numbered 1 to 24 are named by their end.
        bool fromOne =
            table.Rows.All(row => row[column].Length <= 2) && clocks.Min()?.TotalHours == 1 && clocks.Max()?.TotalHours == 24;
        return [.. clocks.Select(clock => clock.GetValueOrDefault() - TimeSpan.FromHours(fromOne ? 1 : 0))];
    }

    /// <summary>Columns of months, days and hours, and perhaps of years and minutes, as weather files have them.</summary>
    private static TimeAxis InParts(Table table, int hourColumn, List<Fault> faults)
    {
        (int years, int months, int days, int minutes) =
            (table.Column("year"), table.Column("month"), table.Column("day"), table.Column("minute"));
        TimeSpan[] clocks = Clocks(table, hourColumn, faults);
        int usualYear = table.Rows.Any(row => (Part(row, months), Part(row, days)) == (2, 29))
            ? UndatedLeapYear
            : UndatedStart.Year;
        DateTime[] local = new DateTime[clocks.Length];
        foreach ((int at, TableRow row) in table.Rows.Index())
        {
            int minute = minutes < 0 ? 0 : Part(row, minutes);
            TimeStamp stamp =
                new(years < 0 ? usualYear : Part(row, years), Part(row, days), Part(row, months), null, clocks[at], null);
            if (minute is >= 0 and <= 60 && stamp.Local(DateOrder.DayFirst) is { } time)
                local[at] = time.AddMinutes(minute);
            else
                faults.Add(
                    table.Fault(
                        row,
                        days,
                        "the calendar has no such year, month, day and minute",
                        "Give each as a whole number, or remove the row"));
        }
        return new TimeAxis([hourColumn, years, months, days, minutes], local, null);

        static int Part(TableRow row, int column) =>
            int.TryParse(row[column], CultureInfo.InvariantCulture, out int part) ? part : -1;
    }

    /// <summary>Times of day alone. A new day starts when the clock falls back by more than a change of clocks would.</summary>
    private static TimeAxis Undated(Table table, int column, List<Fault> faults)
    {
        TimeSpan[] clocks = Clocks(table, column, faults);
        DateTime[] local = new DateTime[clocks.Length];
        for (int row = 0, day = 0; row < clocks.Length && faults.Count == 0; row++)
        {
            if (row > 0 && clocks[row - 1] - clocks[row] > TimeSpan.FromHours(1))
                day++;
            local[row] = UndatedStart.AddDays(day) + clocks[row];
        }
        return new TimeAxis([column], local, null);
    }

    /// <summary>Plain numbers, whose size tells what they count.</summary>
    private static TimeAxis Counted(Table table, int column, ICollection<Fault> warnings, List<Fault> faults)
    {
        double[] counts = [.. table.Rows.Select(row => table.Number(row, column, faults) ?? 0)];
        (DateTime zero, double unitSeconds, string meaning) = counts[0] switch
        {
            >= 1e11 => (DateTime.UnixEpoch, 0.001, "milliseconds since 1970"),
            >= 1e8 => (DateTime.UnixEpoch, 1, "seconds since 1970"),
            >= 20_000 => (DateTime.FromOADate(0), 86_400, "a spreadsheet's days"),
            _ => (UndatedStart.AddHours(counts[0] == 1 ? -1 : 0), 3600, "hours from the start of a day"),
        };
        warnings.Add(table.Fault(table.Rows[0], column, $"the times are plain numbers, and were read as {meaning}", ""));
        DateTime[] local = new DateTime[counts.Length];
        for (int row = 0; row < counts.Length; row++)
        {
            double seconds = Math.Round(counts[row] * unitSeconds);
            if (seconds is >= 0 and < 1e11)
                local[row] = zero.AddSeconds(seconds);
            else
                faults.Add(Unreadable(table, table.Rows[row], column, null));
        }
        return new TimeAxis([column], local, null);
    }

    private static Fault Unreadable(Table table, TableRow row, int column, DateOrder? order) => table.Fault(
        row,
        column,
        row[column].Length == 0 ? "the time is blank"
        : order is null ? $"'{Wording.Short(row[column])}' is not a date or time"
        : $"'{row[column]}' is not a date when read with the {(order == DateOrder.DayFirst ? "day" : "month")} first",
        "Write it as 2025-06-30 13:15, or remove the row");
}
