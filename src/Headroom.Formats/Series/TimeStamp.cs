using System.Globalization;
using System.Text.RegularExpressions;

namespace Headroom.Formats.Series;

/// <summary>
/// A date and time in any usual spelling, before the order of day and month is settled. That takes the whole
/// column, which is why <see cref="DateTime.TryParse(string, out DateTime)"/>, deciding cell by cell, will not do.
/// </summary>
/// <param name="Year">With its century.</param>
/// <param name="First">The day, unless the order is open and turns out month first.</param>
/// <param name="Second">The month, likewise.</param>
/// <param name="OpenOrderMark">Where the order is open, the mark between the numbers; otherwise null.</param>
/// <param name="Clock">Up to 24:00, and zero for a date alone.</param>
/// <param name="Offset">From UTC, where it is given in figures or as UTC itself.</param>
internal readonly partial record struct TimeStamp(
    int Year, int First, int Second, char? OpenOrderMark, TimeSpan Clock, TimeSpan? Offset)
{
    private const int MaxLength = 100;

    private const string DatePattern = """
        (?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,\ ]+)?
        (?: (?<year>\d{4}) [-/.] (?<month>\d\d?) [-/.] (?<day>\d\d?)
          | (?<year>(?:19|20)\d\d) (?<month>\d\d) (?<day>\d\d)
          | (?<day>\d\d?) (?<mark>[-/.]) \ ? (?<month>\d\d?) \k<mark> \ ? (?<year>\d{4}|\d\d(?!\d))
          | (?<day>\d\d?) (?:st|nd|rd|th)? [-./\ ]* (?<name>[a-z]{3,9}) [-./,\ ]* (?<year>\d{4}|\d\d(?!\d))
          | (?<name>[a-z]{3,9}) \.? \ (?<day>\d\d?) (?:st|nd|rd|th)? ,? \ (?<year>\d{4}) )
        """;

    private const string ClockPattern = """
        (?<hour>\d\d?) (?: [:.h]? (?<minute>\d\d) (?: [:.]? (?<second>\d\d) (?:[.,]\d+)? )? )? \s* (?: (?<half>[ap]) \.?m\.? )?
        """;

    // A zone's name says nothing certain about its offset. Of an interval, the start counts.
    private const string ZonePattern = """
        \s* (?<utc>z|utc|gmt)? \s* (?: (?<sign>[-+]) (?<zoneHour>\d\d?) :? (?<zoneMinute>\d\d)? )?
        \s* (?: \(? [a-z/]{2,9} \)? )? (?: (?: \s[-–]\s | / ) .* )?
        """;

    private const RegexOptions Options =
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.CultureInvariant;

    public static TimeStamp? Parse(string text)
    {
        if (Match(StampRegex(), text) is not { } match || ClockOf(match) is not { } clock)
            return null;
        int year = Number(match, "year");
        if (match.Groups["year"].Length == 2)
            year = CultureInfo.InvariantCulture.Calendar.ToFourDigitYear(year);
        int month = match.Groups["name"] is { Success: true } name ? MonthNamed(name.Value) : Number(match, "month");
        char? mark = match.Groups["mark"] is { Success: true } between ? between.Value[0] : null;
        TimeSpan offset = new(Number(match, "zoneHour"), Number(match, "zoneMinute"), 0);
        bool zoned = match.Groups["utc"].Success || match.Groups["sign"].Success;
        return new TimeStamp(
            year, Number(match, "day"), month, mark, clock, !zoned ? null : match.Groups["sign"].Value == "-" ? -offset : offset);
    }

    /// <summary>A time of day alone, such as 13:15, 1:15 PM or 13:15-13:30.</summary>
    public static TimeSpan? ParseClock(string text) =>
        // These are how a workbook keeps 24:00.
        text is "1900-01-01 00:00:00" or "1.00:00:00" ? TimeSpan.FromDays(1)
        : Match(ClockRegex(), text) is { } match ? ClockOf(match)
        : null;

    /// <summary>The local time; null where the calendar has no such day.</summary>
    public DateTime? Local(DateOrder order)
    {
        (int day, int month) = OpenOrderMark is not null && order == DateOrder.MonthFirst ? (Second, First) : (First, Second);
        bool exists =
            Year is >= 1000 and <= 9000 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(Year, month);
        return exists ? new DateTime(Year, month, day) + Clock : null;
    }

    private static Match? Match(Regex regex, string text)
    {
        if (text.Length > MaxLength || text.Any(c => char.IsDigit(c) && !char.IsAsciiDigit(c)))
            return null;
        return regex.Match(text.Replace('\u00A0', ' ')) is { Success: true } match ? match : null;
    }

    private static TimeSpan? ClockOf(Match match)
    {
        (int hour, int minute, int second) = (Number(match, "hour"), Number(match, "minute"), Number(match, "second"));
        if (match.Groups["half"] is { Success: true } half && hour <= 12)
            hour = (hour % 12) + (half.Value is "p" or "P" ? 12 : 0);
        TimeSpan clock = new(hour, minute, second);
        return minute < 60 && second <= 60 && clock.TotalHours <= 24 ? clock : null;
    }

    private static int Number(Match match, string group) =>
        match.Groups[group] is { Success: true } digits ? int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture) : 0;

    private static int MonthNamed(string name) =>
        1 + Array.FindIndex(
            DateTimeFormatInfo.InvariantInfo.MonthNames, month => month.StartsWith(name, StringComparison.OrdinalIgnoreCase));

    // Only a date of eight digits may run into its time.
    [GeneratedRegex($@"^{DatePattern} (?: (?: [T\s,:_]+ | (?<=\d{{8}}) ) {ClockPattern} )? {ZonePattern} $", Options)]
    private static partial Regex StampRegex();

    // A workbook keeps a time of day as a moment of its day zero.
    [GeneratedRegex($@"^(?:1899-12-3\d\ )? {ClockPattern} (?: \s*[-–].* | \s*(?:\*|dst|uhr) )? $", Options)]
    private static partial Regex ClockRegex();
}
