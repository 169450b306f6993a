using System.Text.RegularExpressions;
using Headroom.Formats.Tables;

namespace Headroom.Formats.Series;

/// <summary>What the name of a column says about the times in it.</summary>
internal static partial class TimeNames
{
    public static readonly string[] Usual = ["time", "timestamp", "datetime", "date", "hour", "hourending"];

    private static readonly string[] OfHours =
        [.. "he hr hours hourend hourbeginning deliveryhour tradinghour oprhr stunde heure hora ora uur".Split(' ')];

    private static readonly string[] OfPeriods =
    [
        .. "period periodo periode settlementperiod interval deliveryinterval".Split(' '),
        .. "quarter quarterhour viertelstunde ptu isp".Split(' '),
    ];

    public static bool IsHour(string name) => Usual.Contains(Table.Key(name)) || OfHours.Contains(Table.Key(name));

    /// <summary>A part of the day or of the hour, numbered from 1.</summary>
    public static bool IsPeriod(string name) => OfPeriods.Contains(Table.Key(name));

    /// <summary>Whether digits under this name, such as 2025063013, may be a date.</summary>
    public static bool IsDate(string name) => DateRegex().IsMatch(name);

    /// <summary>Whether it names the end of each interval, as "Hour Ending" does and "Start - End" does not.</summary>
    public static bool IsEnd(string name) => EndRegex().IsMatch(name) && !StartRegex().IsMatch(name);

    [GeneratedRegex("date|datum|time|zeit|fecha", RegexOptions.IgnoreCase)]
    private static partial Regex DateRegex();

    [GeneratedRegex(
        @"(?<![a-z])(hour|interval|period|time|date)?(end|ending|ende|endzeit|bis|fin|until)(time|date)?(?![a-z])|^(he|to)$",
        RegexOptions.IgnoreCase)]
    private static partial Regex EndRegex();

    [GeneratedRegex("start|begin|from|von|d.but", RegexOptions.IgnoreCase)]
    private static partial Regex StartRegex();
}
