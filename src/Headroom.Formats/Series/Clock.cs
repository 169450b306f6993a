using System.Globalization;
using System.Text.RegularExpressions;
using Headroom.Formats.Tables;

namespace Headroom.Formats.Series;

/// <summary>What a series' times are read from: UTC, a fixed offset from it, or the changing clocks of a place.</summary>
/// <param name="Name">As it was given.</param>
/// <param name="Zone">Null for <c>local</c>: a clock that the study's files share, whichever it is.</param>
internal sealed partial record Clock(string Name, TimeZoneInfo? Zone)
{
    private const int LargestOffsetHours = 14;

    private static readonly TimeSpan Day = TimeSpan.FromDays(1);

    /// <summary>Reads <c>local</c>, <c>utc</c>, <c>UTC+1</c>, <c>-05:00</c> or <c>Europe/Berlin</c>; null for all else.</summary>
    public static Clock? Parse(string text)
    {
        if (text.Equals("local", StringComparison.OrdinalIgnoreCase))
            return new Clock(text, null);
        if (OffsetRegex().Match(text) is { Success: true } match && match.Length == text.Length)
            return Fixed(match);
        // A short name such as CET or EST leaves open whether the clocks change.
        return PlaceRegex().IsMatch(text) && TimeZoneInfo.TryFindSystemTimeZoneById(text, out TimeZoneInfo? zone)
            ? new Clock(text, zone)
            : null;
    }

    /// <summary>The clock that a column's name or unit, or a note above the header, gives; null where none does.</summary>
    public static Clock? StatedFor(Table table, int column)
    {
        string name = table.Header[column];
        IEnumerable<string> notes = table.Above.SelectMany(row => row.Cells);
        IEnumerable<string> statements = notes.Select(note => note.Split($" {name} in ")).Where(parts => parts.Length == 2)
            .Select(parts => parts[1]).Prepend(table.Units?[column] ?? "").Prepend(name);
        Match? stated = statements.SelectMany(text => OffsetRegex().Matches(text))
            .FirstOrDefault(match => match.Groups["utc"].Success);
        // PVGIS gives all its hours in UTC, and says so only in its manual.
        return stated is not null ? Fixed(stated)
            : name == "time" && notes.Any(note => note.Contains("PVGIS-", StringComparison.Ordinal)) ? Parse("UTC")
            : null;
    }

    /// <summary>Each time in UTC; null for one that this clock skips. An hour that repeats is taken in the rows' order.</summary>
    /// <param name="local">The start of each row.</param>
    /// <param name="stampedLater">How long after its start a row was stamped, perhaps when the clocks had changed.</param>
    public DateTime?[] ToUtc(DateTime[] local, TimeSpan stampedLater)
    {
        TimeZoneInfo zone = Zone!;
        DateTime?[] utc = new DateTime?[local.Length];
        HashSet<DateTime> taken = [];
        DateTime previous = DateTime.MinValue;
        foreach (int row in StepWeights.OldestFirst(local))
        {
            (DateTime start, DateTime stamp) = (local[row], local[row] + stampedLater);
            bool atChange = zone.IsAmbiguousTime(start) || zone.IsAmbiguousTime(stamp);
            if (atChange)
            {
                DateTime summer = start - zone.GetUtcOffset(start - Day);
                bool isPast = !taken.Add(summer) || (stampedLater > TimeSpan.Zero && summer <= previous);
                utc[row] = isPast ? start - zone.GetUtcOffset(start + Day) : summer;
            }
            else if (!zone.IsInvalidTime(start))
            {
                utc[row] = start - zone.GetUtcOffset(start);
            }
            else if (!zone.IsInvalidTime(stamp) && start - zone.GetUtcOffset(stamp) > previous)
            {
                utc[row] = start - zone.GetUtcOffset(stamp);
            }
            previous = utc[row] ?? previous;
        }
        return utc;
    }

    private static Clock? Fixed(Match match)
    {
        int Part(string name) =>
            match.Groups[name].Success ? int.Parse(match.Groups[name].Value, CultureInfo.InvariantCulture) : 0;
        TimeSpan offset = new TimeSpan(Part("hours"), Part("minutes"), 0) * (match.Groups["sign"].Value == "-" ? -1 : 1);
        return offset.Duration().TotalHours > LargestOffsetHours
            ? null
            : new Clock(match.Value, TimeZoneInfo.CreateCustomTimeZone(match.Value, offset, null, null));
    }

    [GeneratedRegex(
        """
        (?<![a-z]) (?: (?<utc>utc|gmt) (?![a-z]) | (?=[-+][0-9]) )
        (?: \ ? (?<sign>[-+]) \ ? (?<hours>[0-9][0-9]?) (?: :? (?<minutes>[0-5][0-9]) )? )?
        """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.CultureInvariant)]
    private static partial Regex OffsetRegex();

    [GeneratedRegex("^[A-Za-z]+(/[A-Za-z0-9_+-]+){1,2}$")]
    private static partial Regex PlaceRegex();
}
