using Headroom.Formats.Inputs;
using Headroom.Formats.Tables;

namespace Headroom.Formats.Series;

/// <summary>
/// Weighs each row of a series by its step: the time to the next row. Where that time is no step (a gap, a change of
/// clocks, a repeat, the end), the row gets the step that prevails there, and a warning names the place.
/// </summary>
internal static class StepWeights
{
    /// <summary>Steps within this ratio are the same one: months differ in length, and loggers jitter.</summary>
    private const double SameStep = 1.25;

    private static readonly TimeSpan Hour = TimeSpan.FromHours(1);

    /// <summary>In hours. The series may also run from the newest row to the oldest.</summary>
    /// <exception cref="InputException">The rows are in no order of time.</exception>
    public static double[] Of(Table table, TimeAxis axis, List<Fault> warnings)
    {
        DateTime[] times = axis.Utc ?? axis.Local;
        if (times.Length == 1)
            return [1];
        int[] rows = OldestFirst(times);
        TimeSpan[] spans = [.. rows.Zip(rows.Skip(1), (row, next) => times[next] - times[row])];
        int backward = spans.Count(span => span <= TimeSpan.Zero);
        if (backward == spans.Length || backward > 4 + (spans.Length / 10))
        {
            Fault disorder = At(
                Array.FindIndex(spans, span => span <= TimeSpan.Zero),
                $"the time repeats or runs back in {backward} rows",
                "Sort the rows by time, with a column for each profile, or give a weight column and use the file as a table");
            throw new InputException([disorder]);
        }

        TimeSpan usual = UsualStep(times), step = OpeningStep(spans, usual);
        double[] hours = new double[times.Length];
        List<Fault> changes = [], clocks = [], repeats = [];
        List<(int At, TimeSpan Length)> gaps = [];
        for (int at = 0; at < spans.Length; at++)
        {
            TimeSpan span = spans[at];
            if (span > TimeSpan.Zero && !Alike(span, step) && Run(spans, at) > 1 && (span < step || IsStep(spans, at, usual)))
            {
                string change = $"from {Wording.Duration(step)} to {Wording.Duration(span)}";
                changes.Add(At(at, $"the step changes {change}; each row is weighted by its step", ""));
                step = span;
            }
            bool clocksChange = axis.Utc is null && ClocksChange(times[rows[at]], span, step);
            bool isStep = span > TimeSpan.Zero && span < step * SameStep && !clocksChange;
            hours[rows[at]] = (isStep ? span : step).TotalHours;
            if (clocksChange && !(at > 1 && spans[at - 2] == span))
                clocks.Add(At(at, ClockNote(span, step), ""));
            else if (!isStep && !clocksChange && span > TimeSpan.Zero)
                gaps.Add((at, span - step));
            else if (!isStep && !clocksChange)
                repeats.Add(At(at, RepeatNote(span), ""));
        }
        hours[rows[^1]] = step.TotalHours;
        warnings.AddRange([.. changes.AsOne("change"), .. clocks.AsOne("change"), .. repeats.AsOne("row")]);
        if (gaps.Count > 0)
            warnings.Add(At(gaps.MaxBy(gap => gap.Length).At, GapNote([.. gaps.Select(gap => gap.Length)], hours.Sum()), ""));
        return hours;

        Fault At(int span, string cause, string remedy) =>
            table.Fault(table.Rows[rows[span + 1]], axis.Columns[0], cause, remedy);
    }

    /// <summary>The rows in the file's order, or in the reverse where it mostly runs back.</summary>
    public static int[] OldestFirst(DateTime[] times)
    {
        int[] rows = [.. Enumerable.Range(0, times.Length)];
        if (2 * rows.Skip(1).Count(row => times[row] < times[row - 1]) >= times.Length)
            Array.Reverse(rows);
        return rows;
    }

    /// <summary>The median time between rows; an hour where there is none.</summary>
    public static TimeSpan UsualStep(DateTime[] times) =>
        Median(times.Zip(times.Skip(1), (time, next) => (next - time).Duration()).Where(span => span > TimeSpan.Zero));

    public static bool Alike(TimeSpan a, TimeSpan b) => a < b * SameStep && b < a * SameStep;

    /// <summary>An hour too many or too few, in the small hours of spring or autumn. Sorted exports repeat each stamp.</summary>
    public static bool ClocksChange(DateTime before, TimeSpan span, TimeSpan step) =>
        step <= Hour && before.Month is 3 or 4 or 9 or 10 or 11 && before.Hour <= 3
        && ((span - step).Duration() == Hour || span == TimeSpan.Zero);

    /// <summary>Whether a time lies in the hour that Europe or North America skips.</summary>
    public static bool IsSkippedInSpring(DateTime time) =>
        time is { Month: 3, DayOfWeek: DayOfWeek.Sunday }
            and ({ Day: >= 25, Hour: >= 1 and <= 3 } or { Day: >= 8 and <= 14, Hour: 2 });

    private static TimeSpan Median(IEnumerable<TimeSpan> spans) =>
        spans.Order().ToArray() is [_, ..] sorted ? sorted[(sorted.Length - 1) / 2] : Hour;

    private static TimeSpan OpeningStep(TimeSpan[] spans, TimeSpan usual)
    {
        TimeSpan opening = Median(spans.Where(span => span > TimeSpan.Zero).Take(3));
        return opening < usual || IsStep(spans, Array.FindIndex(spans, span => Alike(span, opening)), usual) ? opening : usual;
    }

    /// <summary>Tells a longer step from gaps with lone readings between them: the longer it is, the more it must last.</summary>
    private static bool IsStep(TimeSpan[] spans, int at, TimeSpan usual)
    {
        (TimeSpan span, int run) = (spans[at], Run(spans, at));
        bool atAnEnd = at == 0 || at + run == spans.Length;
        return span < usual * SameStep || run >= 12 || (run >= 4 && span.TotalHours <= 25)
            || (run >= 2 && atAnEnd && span <= Hour);
    }

    /// <summary>How many spans from this one on are like it.</summary>
    private static int Run(TimeSpan[] spans, int at)
    {
        int end = at + 1;
        while (end < spans.Length && Alike(spans[at], spans[end]))
            end++;
        return end - at;
    }

    private static string ClockNote(TimeSpan span, TimeSpan step) =>
        (span > step ? "there is a gap of 1 h before this row" : "an hour repeats here")
        + ", as when the clocks change; every row counts for its step";

    private static string RepeatNote(TimeSpan span) => span == TimeSpan.Zero
        ? "the time repeats; both rows count"
        : $"the time runs back by {Wording.Duration(-span)}; every row counts for its step";

    private static string GapNote(TimeSpan[] gaps, double countedHours)
    {
        double hours = gaps.Sum(gap => gap.TotalHours);
        string share = $"{Words.Percent(hours / (hours + countedHours))} of the period";
        string longest = $"there is a gap of {Wording.Duration(gaps.Max())} before this row";
        return gaps.Length == 1
            ? $"{longest} ({share}), which no weight includes"
            : $"{longest}, the longest of {Words.Count(gaps.Length, "gap")} that last "
                + $"{Wording.Duration(TimeSpan.FromHours(hours))} in all ({share}), which no weight includes";
    }
}
