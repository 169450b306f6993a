namespace Headroom.Planning.Reductions;

/// <summary>A few real rows that stand for all.</summary>
/// <param name="Rows">The kept rows, in ascending order. Each stands for itself.</param>
/// <param name="Weights">For each kept row, the summed weight of the rows that it stands for.</param>
/// <param name="StandIn">For each row of the full set, an index into <paramref name="Rows"/>.</param>
internal sealed record ReducedScenarios(int[] Rows, double[] Weights, int[] StandIn)
{
    /// <summary>Lets the nearest of the <paramref name="kept"/> rows stand for each row.</summary>
    public static ReducedScenarios Around(
        IEnumerable<int> kept, IReadOnlyList<double[]> points, double[] weights, CancellationToken cancellation)
    {
        int[] rows = [.. kept.Distinct().Order()];
        PointTree tree = new([.. rows.Select(row => points[row])], cancellation);
        int[] standIn = [.. points.Select(point => tree.Nearest(point).Point)];
        double[] sums = new double[rows.Length];
        for (int row = 0; row < standIn.Length; row++)
            sums[standIn[row]] += weights[row];
        return new ReducedScenarios(rows, sums, standIn);
    }
}
