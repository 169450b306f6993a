using System.Globalization;
using Headroom.Formats.Inputs;
using Headroom.Formats.Tables;

namespace Headroom.Formats.Series;

/// <summary>Reads the times of a table's rows as they are written, in one column or several.</summary>
internal sealed class TimeColumns
{
    private const int UndatedLeapYear = 2004;

    public static readonly DateTime UndatedStart = new(2001, 1, 1);

    private readonly Table table;
    private readonly SeriesLayout layout;
    private readonly List<Fault> warnings, faults = [];

    private TimeColumns(Table table, SeriesLayout layout, List<Fault> warnings) =>
        (this.table, this.layout, this.warnings) = (table, layout, warnings);

    /// <summary>The first column of dates, or else one with a usual name; -1 where there is none.</summary>
    public static int Find(Table table)
    {
        int[] named = TimeNames.Named(table);
        return named.Where(column => HoldsDates(table, column)).Concat(WithDates(table)).Concat(named).FirstOrDefault(-1);
    }

    /// <summary>The columns of dates. Digits alone count as one only in the first column, or under a name that says so.</summary>
    public static IEnumerable<int> WithDates(Table table) => Enumerable.Range(0, table.Header.Count)
        .Where(column => !table.Rows[0].HoldsNumber(column) || column == 0 || TimeNames.IsDate(table.Header[column]))
        .Where(column => HoldsDates(table, column));

    /// <exception cref="InputException">A stamp cannot be read, or the order of day and month is in doubt.</exception>
    public static TimeAxis Read(Table table, int column, SeriesLayout layout, List<Fault> warnings)
    {
        TimeColumns reader = new(table, layout, warnings);
        TimeAxis axis = HoldsDates(table, column) ? reader.Dated(column)
            : TimeNames.DateParts(table) is (_, >= 0, >= 0) ? reader.InParts(column)
            : table.Rows[0].HoldsNumber(column) ? reader.Counted(column)
            : reader.Undated(column);
        return reader.faults.Count > 0 ? throw new InputException(reader.faults.AsOne("cell")) : axis;
    }

    public static Fault Unreadable(Table table, TableRow row, int column, DateOrder? order = null) => table.Fault(
        row,
        column,
        row[column].Length == 0 ? "the time is blank"
        : order is null ? $"'{Wording.Short(row[column])}' is not a date or time"
        : $"'{row[column]}' is not a date when read with the {(order == DateOrder.DayFirst ? "day" : "month")} first",
        "Write it as 2025-06-30 13:15, or remove the row");

    private static bool HoldsDates(Table table, int column) =>
        table.Rows.Take(3).Any(row => TimeStamp.Parse(row[column]) is { Year: >= 1900 } stamp
            && (stamp.Local(DateOrder.DayFirst) ?? stamp.Local(DateOrder.MonthFirst)) is not null);

    private static int Part(TableRow row, int column) =>
        int.TryParse(row[column], CultureInfo.InvariantCulture, out int part) ? part : -1;

    /// <summary>Days that run to 24:00, and never from 00:00, are stamped at the end of each interval.</summary>
    private static bool EndAtMidnight(IEnumerable<TimeSpan> clocks) =>
        clocks.Contains(TimeSpan.FromDays(1)) && !clocks.Contains(TimeSpan.Zero);

    /// <summary>Some exports close each day with 00:00 under that same day's date, which means 24:00.</summary>
    private static TimeAxis WithClosingMidnights(TimeAxis axis)
    {
        DateTime[] local = axis.Local;
        int[] midnights = [.. Enumerable.Range(0, local.Length).Where(row => local[row].TimeOfDay == TimeSpan.Zero)];
        bool Closes(int row) => row > 0 && local[row - 1].Date == local[row] && local[row - 1].Hour == 23;
        return midnights.Length > 0 && midnights.All(Closes)
            ? axis with { Local = [.. local.Select(time => time == time.Date ? time.AddDays(1) : time)], ShowsEnds = true }
            : axis;
    }

    private TimeAxis Dated(int column)
    {
        TimeStamp?[] stamps = [.. table.Rows.Select(row => TimeStamp.Parse(row[column]))];
        DateOrder order = layout.DateOrder ?? Order(column, stamps);
        DateTime[] local = new DateTime[stamps.Length];
        for (int row = 0; row < local.Length; row++)
        {
            if (stamps[row]?.Local(order) is { } time)
                local[row] = time;
            else
                faults.Add(Unreadable(table, table.Rows[row], column, stamps[row] is { OpenOrderMark: not null } ? order : null));
        }
        TimeSpan[] clocks = [.. stamps.Select(stamp => stamp.GetValueOrDefault().Clock)];
        TimeAxis axis = clocks.All(clock => clock == TimeSpan.Zero) && TimesOfDay.Beside(table, column) is >= 0 and int beside
            ? WithTimesOfDay([column], local, beside)
            : new TimeAxis([column], local, null) { ShowsEnds = EndAtMidnight(clocks) };
        axis = faults.Count == 0 ? WithClosingMidnights(axis) : axis;
        return axis with
        {
            Utc = faults.Count == 0 && stamps.All(stamp => stamp?.Offset is not null)
                ? [.. axis.Local.Select((time, row) => time - stamps[row]!.Value.Offset!.Value)]
                : null,
            HasDottedDates = stamps[0]?.OpenOrderMark == '.',
        };
    }

    /// <summary>Adds a column of times of day to the days, and one of minutes or quarters where hours have it.</summary>
    private TimeAxis WithTimesOfDay(int[] dateColumns, DateTime[] days, int column)
    {
        var times = TimesOfDay.Read(table, column, days, layout.Stamps, faults);
        bool wholeHours = times.Clocks.All(clock => clock.Ticks % TimeSpan.TicksPerHour == 0);
        int quarters = wholeHours && column + 1 < table.Header.Count && TimeNames.IsPeriod(table.Header[column + 1])
            && table.Rows.All(row => Part(row, column + 1) is >= 1 and <= 4) ? column + 1 : -1;
        int minutes = wholeHours ? table.Column("minute") : -1;
        // Weather files that number their hours give 60 as the minute of each.
        bool toTheFullHour = times.AreStarts && table.Rows.All(row => Part(row, minutes) == 60);
        DateTime[] local = new DateTime[days.Length];
        foreach ((int at, TableRow row) in table.Rows.Index())
        {
            int minute = quarters >= 0 ? 15 * (Part(row, quarters) - 1) : minutes < 0 || toTheFullHour ? 0 : Part(row, minutes);
            if (minute is >= 0 and <= 60)
                local[at] = days[at] + times.Clocks[at] + TimeSpan.FromMinutes(minute);
            else
                faults.Add(Unreadable(table, row, minutes));
        }
        int[] columns = [.. dateColumns, column, quarters, minutes];
        return new TimeAxis([.. columns.Where(each => each >= 0)], local, null)
        {
            AreStarts = times.AreStarts,
            ShowsEnds = EndAtMidnight(times.Clocks),
        };
    }

    private DateOrder Order(int column, TimeStamp?[] stamps)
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
        if (TimeNames.OrderIn(table.Header[column]) is { } named)
            return named;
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

    /// <summary>Columns of months, days and hours, and perhaps of years and minutes, as weather files have them.</summary>
    private TimeAxis InParts(int hourColumn)
    {
        (int years, int months, int days) = TimeNames.DateParts(table);
        int usualYear = table.Rows.Any(row => (Part(row, months), Part(row, days)) == (2, 29))
            ? UndatedLeapYear
            : UndatedStart.Year;
        DateTime[] dates = new DateTime[table.Rows.Count];
        foreach ((int at, TableRow row) in table.Rows.Index())
        {
            TimeStamp stamp =
                new(years < 0 ? usualYear : Part(row, years), Part(row, days), Part(row, months), null, default, null);
            if (stamp.Local(DateOrder.DayFirst) is { } date)
                dates[at] = date;
            else
                faults.Add(table.Fault(
                    row,
                    days,
                    $"the calendar has no day '{Wording.Short(row[days])}' in month '{Wording.Short(row[months])}' of that year",
                    "Give each as a whole number, or remove the row"));
        }
        TimeAxis axis = WithTimesOfDay([years, months, days], dates, hourColumn);
        return axis with { Columns = [.. axis.Columns.Prepend(hourColumn).Distinct()] };
    }

    /// <summary>Times of day alone. A new day starts when the clock falls back by more than a change of clocks would.</summary>
    private TimeAxis Undated(int column)
    {
        TimeSpan[] clocks = TimesOfDay.Read(table, column, null, layout.Stamps, faults).Clocks;
        DateTime[] local = new DateTime[clocks.Length];
        for (int row = 0, day = 0; row < clocks.Length && faults.Count == 0; row++)
        {
            if (row > 0 && clocks[row - 1] - clocks[row] > TimeSpan.FromHours(1))
                day++;
            local[row] = UndatedStart.AddDays(day) + clocks[row];
        }
        return new TimeAxis([column], local, null) { ShowsEnds = EndAtMidnight(clocks) };
    }

    /// <summary>Plain numbers, whose size tells what they count.</summary>
    private TimeAxis Counted(int column)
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
                faults.Add(Unreadable(table, table.Rows[row], column));
        }
        return new TimeAxis([column], local, zero == DateTime.UnixEpoch ? local : null)
        {
            AreStarts = counts[0] == 1,
        };
    }
}
