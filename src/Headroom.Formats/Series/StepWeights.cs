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
    public static double[] Of(Table table, TimeAxis axis, ICollection<Fault> warnings)
    {
        DateTime[] times = axis.Utc ?? axis.Local;
        if (times.Length == 1)
            return [1];
        int[] rows = [.. Enumerable.Range(0, times.Length)];
        if (2 * rows.Skip(1).Count(row => times[row] < times[row - 1]) >= times.Length)
            Array.Reverse(rows);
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

        TimeSpan[] opening = [.. spans.Where(span => span > TimeSpan.Zero).Take(3).Order()];
        TimeSpan step = opening[(opening.Length - 1) / 2];
        double[] hours = new double[times.Length];
        List<Fault> notes = [];
        for (int at = 0; at < spans.Length; at++)
        {
            TimeSpan span = spans[at];
            if (span > TimeSpan.Zero && !Alike(span, step) && at + 1 < spans.Length && Alike(span, spans[at + 1]))
            {
                string change = $"from {Wording.Duration(step)} to {Wording.Duration(span)}";
                notes.Add(At(at, $"the step changes {change}; each row is weighted by its step", ""));
                step = span;
            }
            bool clocksChange = axis.Utc is null && ClocksChange(times[rows[at]], span, step);
            bool isStep = span > TimeSpan.Zero && span < step * SameStep && !clocksChange;
            hours[rows[at]] = (isStep ? span : step).TotalHours;
            if (!isStep && !(clocksChange && at > 1 && spans[at - 2] == span))
                notes.Add(At(at, clocksChange ? ClockNote(span, step) : BreakNote(span, step), ""));
        }
        hours[rows[^1]] = step.TotalHours;
        foreach (Fault note in ScenarioFile.Abridged(notes))
            warnings.Add(note);
        return hours;

        Fault At(int span, string cause, string remedy) =>
            table.Fault(table.Rows[rows[span + 1]], axis.Columns[0], cause, remedy);
    }

    private static bool Alike(TimeSpan a, TimeSpan b) => a < b * SameStep && b < a * SameStep;

    /// <summary>An hour too many or too few, in the small hours of spring or autumn. Sorted exports repeat each stamp.</summary>
    private static bool ClocksChange(DateTime before, TimeSpan span, TimeSpan step) =>
        step <= Hour && before.Month is 3 or 4 or 9 or 10 or 11 && before.Hour <= 3
        && ((span - step).Duration() == Hour || span == TimeSpan.Zero);

    private static string ClockNote(TimeSpan span, TimeSpan step) =>
        (span > step ? "there is a gap of 1 h before this row" : "an hour repeats here")
        + ", as when the clocks change; every row counts for its step";

    private static string BreakNote(TimeSpan span, TimeSpan step) =>
        span > TimeSpan.Zero ? $"there is a gap of {Wording.Duration(span - step)} before this row, which no weight includes"
        : span == TimeSpan.Zero ? "the time repeats; both rows count"
        : $"the time runs back by {Wording.Duration(-span)}; every row counts for its step";
}
