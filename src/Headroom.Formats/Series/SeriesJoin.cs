using Headroom.Formats.Inputs;

namespace Headroom.Formats.Series;

/// <summary>Which step the scenarios take, where files differ in theirs.</summary>
internal enum JoinStep
{
    /// <summary>A longer row holds its value through the shorter ones in it.</summary>
    Shortest,

    /// <summary>Shorter rows give their mean.</summary>
    Longest,
}

/// <summary>Joins series on time. A scenario is a time at which every file has its readings, and all else is named.</summary>
internal static class SeriesJoin
{
    /// <summary>Shorter rows must fill this much of a longer one to give its mean.</summary>
    private const double Filled = 0.99;

    private const string ClockRemedy =
        "Give each file its clock under scenarios.series, such as {file: ..., clock: Europe/Berlin}, or utc, or UTC+1";

    /// <param name="files">Each with the rows that lack a reading. The first gives the local times.</param>
    /// <param name="step">Null takes the shortest, with a warning.</param>
    /// <param name="warnings">Takes all that was assumed or left out.</param>
    /// <exception cref="InputException">The clocks differ in a way that is not known, or the files share no time.</exception>
    public static JoinedRows Of(IReadOnlyList<(ScenarioFile File, bool[] Lacking)> files, JoinStep? step, List<Fault> warnings)
    {
        if (files is [var only])
            return JoinedRows.Of(only.File, only.Lacking);
        bool onUtc = files.All(each => each.File.Axis!.Utc is not null);
        Timeline[] lines = [.. files.Select(each => new Timeline(each.File, each.Lacking, onUtc))];
        if (!onUtc)
            CheckClocks(lines, warnings);
        TimeSpan wanted = step == JoinStep.Longest ? lines.Max(line => line.Step) : lines.Min(line => line.Step);
        Timeline grid = lines.First(line => StepWeights.Alike(line.Step, wanted));
        warnings.AddRange(lines.SelectMany(line => Differences(line, grid, step)));

        RowShare[][][] sources = [.. lines.Select(line => Sources(line, grid))];
        int[] kept = [.. Enumerable.Range(0, grid.Starts.Length).Where(row => sources.All(file => file[row].Length > 0))];
        if (kept.Length == 0)
            throw NothingShared(lines);
        RowShare[][][] used = [.. sources.Select(file => kept.Select(row => file[row]).ToArray())];
        warnings.AddRange(lines.SelectMany((line, at) => Unshared(line, used[at], lines)));
        Timeline first = lines[0];
        DateTime[] times = [.. kept.Select((row, at) =>
            first.File.Axis!.Local[used[0][at][0].Row] + (grid.Starts[row] - first.Starts[used[0][at][0].Row]))];
        return JoinedRows.Of(grid.File, kept, times, used);
    }

    /// <summary>Where some file's offset from UTC is unknown, times are joined as written, if nothing forbids it.</summary>
    private static void CheckClocks(Timeline[] lines, List<Fault> warnings)
    {
        ScenarioFile[] unknown = [.. lines.Select(line => line.File).Where(file => file.Axis!.Utc is null)];
        ScenarioFile[] unsaid = [.. unknown.Where(file => file.Axis!.Clock is null)];
        foreach (ScenarioFile known in lines.Select(line => line.File).Except(unknown))
        {
            TimeAxis axis = known.Axis!;
            bool isUtc = axis.Local.SequenceEqual(axis.Utc!);
            // A file that gives its offsets is on the local clock too, if the study says so of all.
            if (axis.Clock is not { Zone: null } || isUtc || unsaid.Length > 0)
                throw new InputException(
                    unknown[0].Name,
                    "",
                    $"its offset from UTC is not known, and the times of {known.Name} "
                    + $"{(isUtc ? "are in UTC" : "have theirs")}, so the two may be hours apart",
                    ClockRemedy);
        }
        foreach ((Timeline changing, DateTime day) in lines.SelectMany(line => line.ClockChanges().Select(day => (line, day))))
        {
            if (Array.Find(lines, line => line.RunsEvenlyThrough(day)) is not { } steady)
                continue;
            Fault apart = new(
                changing.File.Name,
                "",
                $"its clock changes on {day:yyyy-MM-dd}, and that of {steady.File.Name} does not, so the two are an hour "
                + "apart for part of the year",
                ClockRemedy);
            warnings.Add(unsaid.Length == 0 ? apart : throw new InputException([apart]));
            return;
        }
        if (unsaid.Length > 0)
            warnings.Add(new Fault(
                unsaid[0].Name,
                "",
                $"it does not say which clock it is on, and is taken to share that of {Others(lines, unsaid[0])}",
                $"If so, set scenarios.clock to local. If not, g{ClockRemedy[1..]}"));
    }

    private static IEnumerable<Fault> Differences(Timeline line, Timeline grid, JoinStep? step)
    {
        (string name, string own) = (line.File.Name, Wording.Duration(line.Step));
        if (step is null && !StepWeights.Alike(line.Step, grid.Step))
            yield return new Fault(
                name,
                "",
                $"its step is {own}, and that of {grid.File.Name} {Wording.Duration(grid.Step)}, so each of its readings "
                + "holds through the shorter rows",
                "Set scenarios.step to shortest to keep this, or to longest for the means over the longer rows");
        if (line.Lateness != TimeSpan.Zero)
            yield return new Fault(
                name, "", $"its times lie {Wording.Duration(line.Lateness)} into each {own}, and stand for the whole of it", "");
        if (line != grid && line.File.HasOwnWeights)
            yield return new Fault(name, "", $"its weights are not used: the rows have those of {grid.File.Name}", "");
    }

    /// <summary>For each row of the grid, the rows of a file that give its value; none where it has no whole reading.</summary>
    private static RowShare[][] Sources(Timeline line, Timeline grid)
    {
        IEnumerable<int> gridRows = Enumerable.Range(0, grid.Starts.Length);
        if (line.Step > grid.Step || StepWeights.Alike(line.Step, grid.Step))
            return [.. gridRows.Select(row => line == grid ? row : line.RowAt(grid, row))
                .Select(row => row < 0 || line.Lacking[row] ? [] : new[] { new RowShare(row, 1) })];
        ILookup<int, int> within =
            Enumerable.Range(0, line.Starts.Length).Where(row => !line.Lacking[row]).ToLookup(row => grid.RowAt(line, row));
        return [.. gridRows.Select(Mean)];

        RowShare[] Mean(int row)
        {
            double hours = within[row].Sum(each => line.Hours[each]);
            return hours < Filled * grid.Hours[row]
                ? []
                : [.. within[row].Select(at => new RowShare(at, line.Hours[at] / hours))];
        }
    }

    private static IEnumerable<Fault> Unshared(Timeline line, RowShare[][] used, Timeline[] lines)
    {
        HashSet<int> taken = [.. used.SelectMany(shares => shares).Select(share => share.Row)];
        int[] left = [.. Enumerable.Range(0, line.Starts.Length).Where(row => !line.Lacking[row] && !taken.Contains(row))];
        if (left.Length > 0)
            yield return line.File.Fault(
                left[0],
                line.File.Axis!.Columns[0],
                $"{Wording.Share(left.Length, line.Starts.Length, "row")}, of which this is the first, "
                + $"{(left.Length == 1 ? "is" : "are")} left out for want of a reading in {Others(lines, line.File)}",
                "");
    }

    private static InputException NothingShared(Timeline[] lines)
    {
        Timeline first = lines[0];
        Timeline other = lines.Skip(1).FirstOrDefault(line => line.First > first.Last || line.Last < first.First, lines[1]);
        int year = first.Starts[first.Starts.Length / 2].Year;
        return new InputException(
            other.File.Name,
            "",
            $"it runs {Span(other)}, and {first.File.Name} {Span(first)}, and there is no time at which all files have a reading",
            other.Starts[other.Starts.Length / 2].Year == year
                ? "Give files of the same period, and check their clocks"
                : $"To move its dates to {year}, list it as {{file: {other.File.Name}, year: {year}}} under scenarios.series");

        static string Span(Timeline line) =>
            $"from {line.File.Axis!.Local.Min():yyyy-MM-dd HH:mm} to {line.File.Axis.Local.Max():yyyy-MM-dd HH:mm}";
    }

    private static string Others(Timeline[] lines, ScenarioFile file) =>
        lines.Where(line => line.File != file).ToArray() is [var only] ? only.File.Name : "the other files";
}
