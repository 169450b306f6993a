using Headroom.Grid.Networks;

namespace Headroom.Model.Scenarios;

/// <summary>Weighted rows with a value for each named profile. A profile that the table lacks is 1 in every row.</summary>
internal sealed class ScenarioTable
{
    /// <param name="profiles">The names of the columns.</param>
    /// <param name="columns">For each profile, its value in each row.</param>
    /// <param name="weights">Any scale; they are scaled here to sum to 1.</param>
    /// <param name="times">For a series, the local time of each row.</param>
    public ScenarioTable(
        IReadOnlyList<string> profiles, IReadOnlyList<double[]> columns, double[] weights, IReadOnlyList<DateTime>? times = null)
    {
        double total = weights.Sum();
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(total);
        ArgumentOutOfRangeException.ThrowIfNotEqual(columns.Count, profiles.Count);
        if (columns.Any(column => column.Length != weights.Length) || (times is not null && times.Count != weights.Length))
            throw new ArgumentException("Every column needs a value for each weight.", nameof(columns));
        Profiles = profiles;
        Columns = columns;
        Weights = [.. weights.Select(weight => weight / total)];
        Times = times;
    }

    private ScenarioTable(ScenarioTable rows, IReadOnlyList<string> profiles, IReadOnlyList<double[]> columns) =>
        (Profiles, Columns, Weights, Times, ReactiveProfiles) =
            (profiles, columns, rows.Weights, rows.Times, rows.ReactiveProfiles);

    /// <summary>One scenario, with every profile at 1.</summary>
    public static ScenarioTable Nominal { get; } = new([], [], [1]);

    public IReadOnlyList<string> Profiles { get; }

    public IReadOnlyList<double[]> Columns { get; }

    public double[] Weights { get; }

    public IReadOnlyList<DateTime>? Times { get; }

    /// <summary>For a profile of loads, the one that their reactive power follows, where that is another.</summary>
    public IReadOnlyDictionary<string, string> ReactiveProfiles { get; init; } = new Dictionary<string, string>();

    public int Count => Weights.Length;

    /// <summary>How long a series lasts, without its gaps. The median passes over those, and over changes of clocks.</summary>
    public double Hours => field > 0 ? field : field =
        Enumerable.Range(0, (Times?.Count ?? 1) - 1).Where(row => Weights[row] > 0 && Times![row + 1] != Times[row])
            .Select(row => Math.Abs((Times![row + 1] - Times[row]).TotalHours) / Weights[row]).Order()
            .ToArray() is [_, ..] lengths ? lengths[(lengths.Length - 1) / 2] : Count;

    /// <summary>The same rows with other profiles.</summary>
    public ScenarioTable With(IReadOnlyList<string> profiles, IReadOnlyList<double[]> columns) => new(this, profiles, columns);

    /// <summary>The profile that a load's reactive power follows.</summary>
    public string ReactiveProfileOf(Load load) => load.QProfile ?? ReactiveProfiles.GetValueOrDefault(load.Profile, load.Profile);

    /// <summary>The index of a profile's column, or -1 where the profile is 1 throughout.</summary>
    public int IndexOf(string? profile)
    {
        for (int column = 0; column < Profiles.Count; column++)
        {
            if (Profiles[column] == profile)
                return column;
        }
        return -1;
    }
}
