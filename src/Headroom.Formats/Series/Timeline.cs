namespace Headroom.Formats.Series;

/// <summary>The rows of one series as intervals, on the clock on which it is joined to others.</summary>
internal sealed class Timeline
{
    /// <summary>The rows by their start; those of an hour that repeats stay in their order.</summary>
    private readonly int[] sorted;

    private readonly DateTime[] sortedStarts;

    /// <summary>For each row, how many before it have the same start.</summary>
    private readonly int[] repeat;

    public Timeline(ScenarioFile file, bool[] lacking, bool onUtc)
    {
        (File, Lacking, Hours) = (file, lacking, file.Hours());
        TimeAxis axis = file.Axis!;
        DateTime[] times = onUtc ? axis.Utc! : axis.Local;
        Step = StepWeights.UsualStep(times);
        long[] phases = [.. axis.Local.Select(time => time.TimeOfDay.Ticks % Step.Ticks)];
        Lateness = Step.TotalHours <= 1 && phases.All(phase => phase == phases[0]) ? new TimeSpan(phases[0]) : TimeSpan.Zero;
        Starts = [.. times.Select(time => time - Lateness)];
        sorted = [.. StepWeights.OldestFirst(Starts).OrderBy(row => Starts[row])];
        sortedStarts = [.. sorted.Select(row => Starts[row])];
        repeat = new int[sorted.Length];
        for (int at = 1; at < sorted.Length; at++)
            repeat[sorted[at]] = sortedStarts[at] == sortedStarts[at - 1] ? repeat[sorted[at - 1]] + 1 : 0;
    }

    public ScenarioFile File { get; }

    /// <summary>For each row, whether a reading is missing.</summary>
    public bool[] Lacking { get; }

    public DateTime[] Starts { get; }

    public double[] Hours { get; }

    public TimeSpan Step { get; }

    /// <summary>How far into its step every row is stamped, as weather services do with the moment of observation.</summary>
    public TimeSpan Lateness { get; }

    public DateTime First => sortedStarts[0];

    public DateTime Last => sortedStarts[^1];

    /// <summary>The row in which the middle of another series' row lies; -1 where there is none.</summary>
    public int RowAt(Timeline other, int otherRow)
    {
        DateTime middle = other.Starts[otherRow].AddHours(other.Hours[otherRow] / 2);
        int found = Array.BinarySearch(sortedStarts, middle), at = found >= 0 ? found : ~found - 1;
        if (at < 0)
            return -1;
        // Of an hour that repeats, each pass meets its own.
        at += other.repeat[otherRow] - repeat[sorted[at]];
        return at < sorted.Length && sortedStarts[at] <= middle && middle < sortedStarts[at].AddHours(Hours[sorted[at]])
            ? sorted[at]
            : -1;
    }

    /// <summary>The days on which its local times skip or repeat an hour, as clocks do on a Sunday night.</summary>
    public IEnumerable<DateTime> ClockChanges()
    {
        DateTime[] local = File.Axis!.Local;
        int[] rows = StepWeights.OldestFirst(local);
        return rows.Zip(rows.Skip(1))
            .Where(pair => StepWeights.ClocksChange(local[pair.First], local[pair.Second] - local[pair.First], Step))
            .Select(pair => local[pair.First].Date).Where(day => day.DayOfWeek == DayOfWeek.Sunday).Distinct();
    }

    /// <summary>Whether it has readings all through the first hours of a day, with none skipped or repeated.</summary>
    public bool RunsEvenlyThrough(DateTime day)
    {
        const int NightHours = 5;
        int[] night = [.. sorted.Where(row => !Lacking[row] && Starts[row] >= day && Starts[row] < day.AddHours(NightHours))];
        return Step.TotalHours <= 1 && night.Length * Step == TimeSpan.FromHours(NightHours)
            && night.All(row => repeat[row] == 0);
    }
}
