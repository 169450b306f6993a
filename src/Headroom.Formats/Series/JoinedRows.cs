using Headroom.Formats.Inputs;

namespace Headroom.Formats.Series;

/// <summary>The scenarios that one or more files give, and the rows of each file that each scenario is made of.</summary>
/// <param name="weights">For each scenario.</param>
/// <param name="times">For each scenario of a series, its local time.</param>
/// <param name="sources">For each file and each scenario, the rows whose mean it takes.</param>
internal sealed class JoinedRows(double[] weights, DateTime[]? times, IReadOnlyList<RowShare[][]> sources)
{
    private readonly bool[] inOrder =
        [.. sources.Select(file => file.Index().All(each => each.Item is [var only] && only.Row == each.Index))];

    public double[] Weights => weights;

    public DateTime[]? Times => times;

    /// <summary>The rows of a single file that lack no reading.</summary>
    /// <exception cref="InputException">None of them has any weight.</exception>
    public static JoinedRows Of(ScenarioFile file, bool[] lacking)
    {
        int[] kept = [.. Enumerable.Range(0, lacking.Length).Where(row => !lacking[row])];
        return Of(
            file, kept, file.Axis is { } axis ? [.. kept.Select(row => axis.Local[row])] : null,
            [[.. kept.Select(row => new[] { new RowShare(row, 1) })]]);
    }

    /// <summary>Some rows of a file, with its weights.</summary>
    /// <exception cref="InputException">None of them has any weight.</exception>
    public static JoinedRows Of(ScenarioFile file, int[] rows, DateTime[]? times, IReadOnlyList<RowShare[][]> sources) =>
        rows.Any(row => file.Weights[row] > 0)
            ? new JoinedRows([.. rows.Select(row => file.Weights[row])], times, sources)
            : throw new InputException(file.Name, "", "every row with all its readings has a weight of 0", "Check the weights");

    /// <summary>A column of one of the files, by scenario. It is the same array where nothing changes.</summary>
    public double[] Take(int file, double[] values)
    {
        RowShare[][] rows = sources[file];
        if (inOrder[file] && values.Length == rows.Length)
            return values;
        double[] taken = new double[rows.Length];
        for (int at = 0; at < taken.Length; at++)
        {
            foreach ((int row, double share) in rows[at])
                taken[at] += share * values[row];
        }
        return taken;
    }
}

/// <summary>A row of a file, and its share of a scenario.</summary>
internal readonly record struct RowShare(int Row, double Share);
