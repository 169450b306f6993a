using Headroom.Formats.Inputs;
using Headroom.Formats.Tables;

namespace Headroom.Formats.Series;

/// <summary>When each row of a series is.</summary>
/// <param name="Columns">The column of the stamps; or that of the dates or hours, then those of the other parts.</param>
/// <param name="Local">As the clock showed it, which decides a row's day.</param>
/// <param name="Utc">Null unless every row gives its offset, or the clock is known.</param>
internal sealed record TimeAxis(int[] Columns, DateTime[] Local, DateTime[]? Utc)
{
    /// <summary>Whether the rows were numbered, so that their times are starts whatever the column is called.</summary>
    public bool AreStarts { get; init; }

    /// <summary>Whether the times themselves show that each is the end of its interval.</summary>
    public bool ShowsEnds { get; init; }

    public bool HasDottedDates { get; init; }

    /// <summary>The clock that the user or the header names, for times that give no offset.</summary>
    public Clock? Clock { get; init; }

    /// <summary>The start of each row, and the table less the rows that its clock or its new year does not have.</summary>
    /// <exception cref="InputException">A time cannot be read, is ambiguous, or does not exist.</exception>
    public static (Table Table, TimeAxis Axis) Read(Table table, int column, SeriesLayout layout, List<Fault> warnings)
    {
        TimeAxis axis = TimeColumns.Read(table, column, layout, warnings);
        warnings.AddRange(SecondClocks.Disagreeing(table, axis, layout));
        TimeSpan stampedLater = axis.NamesEnds(table, layout, warnings) ? StepWeights.UsualStep(axis.Local) : TimeSpan.Zero;
        axis = axis.Moved(-stampedLater);
        Clock? stated = axis.Columns.Select(each => Clock.StatedFor(table, each)).FirstOrDefault(clock => clock is not null);
        axis = axis with { Clock = layout.Clock ?? (axis.Utc is null ? stated : null) ?? layout.UsualClock };
        if (axis is { Utc: null, Clock.Zone: not null })
            (table, axis) = axis.OnItsClock(table, stampedLater);
        return layout.Year is { } year ? axis.InYear(table, year, warnings) : (table, axis);
    }

    private bool NamesEnds(Table table, SeriesLayout layout, List<Fault> warnings)
    {
        if (AreStarts || layout.Stamps is not null)
            return !AreStarts && layout.Stamps == Stamps.End;
        if (ShowsEnds || Columns.Any(column => TimeNames.IsEnd(table.Header[column])))
            return true;
        (DateTime first, DateTime last, TimeSpan step) = (Local.Min(), Local.Max(), StepWeights.UsualStep(Local));
        if (step.TotalHours <= 1 && first.TimeOfDay == step && last.TimeOfDay == TimeSpan.Zero)
            warnings.Add(table.Fault(
                table.Rows[Array.IndexOf(Local, first)],
                Columns[0],
                $"the times run from {first:HH:mm} to midnight, as if each were the end of its {Wording.Duration(step)}, "
                + "and were taken as starts",
                "Set scenarios.stamps (or --stamps) to end or start"));
        return false;
    }

    private (Table, TimeAxis) OnItsClock(Table table, TimeSpan stampedLater)
    {
        DateTime?[] utc = Clock!.ToUtc(Local, stampedLater);
        int[] others = [.. Enumerable.Range(0, table.Header.Count).Except(Columns)];
        IReadOnlyList<Fault> skipped = table.Rows
            .Where((row, at) => utc[at] is null && (others.Any(row.HoldsNumber) || utc.Length == 1))
            .Select(row => table.Fault(
                row,
                Columns[0],
                $"the clocks of {Clock.Name} skip the time of this row, '{Wording.Short(row[Columns[0]])}'",
                "If the file's clock never changes, give its offset as its clock, such as UTC+1"))
            .AsOne("row");
        return skipped.Count > 0
            ? throw new InputException(skipped)
            : (this with { Utc = [.. utc.Select(time => time.GetValueOrDefault())] }).Only(table, row => utc[row] is not null);
    }

    /// <summary>Moves by whole years. A typical year, whose months come from many, has each month moved on its own.</summary>
    private (Table, TimeAxis) InYear(Table table, int year, List<Fault> warnings)
    {
        int usualYear = Local.CountBy(time => time.Year).MaxBy(count => count.Value).Key;
        bool isTypical = Local.Zip(Local.Skip(1))
            .Any(pair => pair.First.Year != pair.Second.Year && pair.First.Month + 1 == pair.Second.Month);
        int NewYear(DateTime time) => isTypical ? year : Math.Clamp(time.Year + year - usualYear, 1000, 9000);
        DateTime[] local = [.. Local.Select(time => time.AddYears(NewYear(time) - time.Year))];
        bool Exists(int row) => local[row].Day == Local[row].Day;
        int[] lost = [.. Enumerable.Range(0, local.Length).Where(row => !Exists(row))];
        if (lost.Length > 0)
        {
            string cause = $"{year} has no 29 February, which leaves out {Words.Count(lost.Length, "row")}";
            Fault leapDay = table.Fault(table.Rows[lost[0]], Columns[0], cause, "");
            warnings.Add(lost.Length < local.Length ? leapDay : throw new InputException([leapDay]));
        }
        return (this with { Local = local, Utc = Utc?.Select((time, row) => time + (local[row] - Local[row])).ToArray() })
            .Only(table, Exists);
    }

    private TimeAxis Moved(TimeSpan by) =>
        this with { Local = [.. Local.Select(time => time + by)], Utc = Utc?.Select(time => time + by).ToArray() };

    private (Table, TimeAxis) Only(Table table, Func<int, bool> keeps)
    {
        T[] Kept<T>(IEnumerable<T> all) => [.. all.Where((_, row) => keeps(row))];
        return (table.With(Kept(table.Rows)), this with { Local = Kept(Local), Utc = Utc is null ? null : Kept(Utc) });
    }
}
