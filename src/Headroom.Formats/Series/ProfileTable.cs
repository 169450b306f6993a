using Headroom.Formats.Inputs;

namespace Headroom.Formats.Series;

/// <summary>Where a profile comes from. A null <paramref name="Factor"/> scales the column to its peak.</summary>
internal sealed record ProfileColumn(string Name, ScenarioFile File, int Column, double? Factor, bool OfNewGenerators);

/// <summary>Some profiles of some files, scaled and joined, with all that was assumed or left out on the way.</summary>
internal sealed record ProfileTable(ScenarioTable Table, IReadOnlyList<Fault> Warnings)
{
    /// <summary>A meter shows a plant's own use at night as a little below 0: up to this share of its peak.</summary>
    private const double StandbyShare = 0.02;

    private enum Doubt
    {
        Large,
        Zero,
        Standby,
    }

    /// <exception cref="InputException">With the faults of every file.</exception>
    public static ProfileTable Of(Request request)
    {
        List<Fault> faults = [], warnings = [];
        List<(Doubt Kind, Fault Fault)> doubts = [];
        double[][] columns = new double[request.Profiles.Count][];
        List<(ScenarioFile File, bool[] Lacking)> files = [];
        foreach (ScenarioFile file in request.Files)
        {
            int[] own = [.. Enumerable.Range(0, columns.Length).Where(at => request.Profiles[at].File == file)];
            if (faults.Collect(() => file.Read([.. own.Select(at => request.Profiles[at].Column)])) is not { } readings)
                continue;
            foreach ((int at, double[] values) in own.Zip(readings.Values))
                columns[at] = values;
            files.Add((file, readings.Lacking));
            warnings.AddRange(readings.Warnings);
        }
        if (faults.Count == 0)
            faults.AddRange(request.Profiles.Select((profile, at) => Scale(profile, columns[at], doubts)).OfType<Fault>());
        if (faults.Count > 0)
            throw new InputException(faults);
        warnings.AddRange(doubts.GroupBy(doubt => doubt.Kind, doubt => doubt.Fault).SelectMany(kind => kind.AsOne("profile")));

        JoinedRows rows = SeriesJoin.Of(files, request.Step, warnings);
        for (int at = 0; at < columns.Length; at++)
            columns[at] = rows.Take(Array.IndexOf(request.Files, request.Profiles[at].File), columns[at]);
        ScenarioTable table = new([.. request.Profiles.Select(profile => profile.Name)], columns, rows.Weights, rows.Times)
        {
            ReactiveProfiles = request.Reactive,
        };
        return new ProfileTable(table, warnings);
    }

    /// <summary>Scales a column in place. Gives the fault of a profile that cannot be.</summary>
    private static Fault? Scale(ProfileColumn profile, double[] values, List<(Doubt, Fault)> doubts)
    {
        double peak = Math.Abs(values[Extremes(values).Largest]);
        for (int row = 0; row < values.Length; row++)
            values[row] = profile.Factor is { } factor ? values[row] * factor : peak > 0 ? values[row] / peak : 0;
        (int lowest, int largest) = Extremes(values);
        string mapping = $"{profile.Name}: {{column: {profile.File.Header[profile.Column]}, scale: peak}}";
        if (Math.Abs(values[largest]) > ScenarioFile.PlausiblePeak)
            doubts.Add((Doubt.Large, At(
                largest,
                $"reaches {values[largest]:G6}, and multiplies nominal power",
                $"If it is in kW, MW or percent, add 'profiles: {{{mapping}}}' under scenarios")));
        if (peak == 0)
            doubts.Add((Doubt.Zero, At(0, "is 0 in every row", "")));
        if (!profile.OfNewGenerators || values[lowest] >= 0)
            return null;
        if (values[lowest] < -StandbyShare * values[largest] || largest == lowest)
            return At(
                lowest,
                $"is {values[lowest]:G6}, but a generator's available power cannot be negative",
                "If the column counts output as negative, give it a negative scale");
        string below = Words.Count(values.Count(value => value < 0), "row");
        doubts.Add((Doubt.Standby, At(lowest, $"is a little below 0 in {below}, which count as 0", "")));
        for (int row = 0; row < values.Length; row++)
            values[row] = Math.Max(0, values[row]);
        return null;

        Fault At(int row, string predicate, string remedy) =>
            profile.File.Fault(row, profile.Column, $"the profile '{profile.Name}' {predicate}", remedy);
    }

    /// <summary>The first rows with the lowest reading and with the largest magnitude.</summary>
    private static (int Lowest, int Largest) Extremes(double[] values)
    {
        int lowest = Array.FindIndex(values, double.IsFinite), largest = lowest;
        for (int row = lowest; row < values.Length; row++)
        {
            lowest = values[row] < values[lowest] ? row : lowest;
            largest = Math.Abs(values[row]) > Math.Abs(values[largest]) ? row : largest;
        }
        return (lowest, largest);
    }

    /// <summary>What to make. The studies of a campaign whose requests are equal share one table.</summary>
    /// <param name="Files">Those of the profiles, in the study's order; with no profile, one that gives the rows.</param>
    /// <param name="Profiles">In the order of the table's columns.</param>
    /// <param name="Reactive">For a profile of loads, the one that their reactive power follows.</param>
    /// <param name="Step">Which to take, where the files differ in theirs.</param>
    public sealed record Request(
        ScenarioFile[] Files, IReadOnlyList<ProfileColumn> Profiles, IReadOnlyDictionary<string, string> Reactive, JoinStep? Step)
    {
        public bool Equals(Request? other) => other is not null && Step == other.Step && Files.SequenceEqual(other.Files)
            && Profiles.SequenceEqual(other.Profiles) && Reactive.SequenceEqual(other.Reactive);

        public override int GetHashCode() => Profiles.Aggregate(Files[0].GetHashCode(), HashCode.Combine);
    }
}
