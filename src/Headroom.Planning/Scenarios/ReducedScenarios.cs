namespace Headroom.Planning.Scenarios;

/// <summary>A few real rows that stand for all.</summary>
/// <param name="Rows">The kept rows, in ascending order. Each stands for itself.</param>
/// <param name="Weights">For each kept row, the summed weight of the rows that it stands for.</param>
/// <param name="StandIn">For each row of the full set, an index into <paramref name="Rows"/>.</param>
internal sealed record ReducedScenarios(int[] Rows, double[] Weights, int[] StandIn)
{
    /// <summary>From the kept row that stands for each row, and the rows' own weights.</summary>
    public static ReducedScenarios From(int[] keptFor, double[] weights)
    {
        int[] rows = [.. keptFor.Distinct().Order()];
        int[] standIn = [.. keptFor.Select(kept => Array.BinarySearch(rows, kept))];
        double[] sums = new double[rows.Length];
        for (int row = 0; row < standIn.Length; row++)
            sums[standIn[row]] += weights[row];
        return new ReducedScenarios(rows, sums, standIn);
    }
}
