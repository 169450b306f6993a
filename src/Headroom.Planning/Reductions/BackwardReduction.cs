namespace Headroom.Planning.Reductions;

/// <summary>
/// Backward reduction. The cost of a point is its weight times the Euclidean distance to its nearest neighbour.
/// The cheapest point is dropped and that neighbour takes its weight, until few enough remain. At the end every
/// point is given to the nearest kept one, which is the best sharing of weight for any choice of points.
/// <para>
/// A drop can only raise other costs, so the queue holds lower bounds, and a cost is renewed only when it comes
/// to the top. With a k-d tree for the neighbours, n points of a few dimensions take O(n log n) steps.
/// </para>
/// </summary>
internal static class BackwardReduction
{
    private static readonly EqualityComparer<double[]> SamePoint = EqualityComparer<double[]>.Create(
        (left, right) => left.AsSpan().SequenceEqual(right), point => point.Aggregate(0, HashCode.Combine));

    /// <summary>Keeps <paramref name="count"/> of the points, or each distinct one where there are fewer.</summary>
    /// <param name="points">All of one length: the rows of a table, or whole days laid out as vectors.</param>
    /// <param name="weights">Of each point.</param>
    /// <param name="count">At least 1.</param>
    /// <param name="cancellation">Ends it with an exception.</param>
    public static ReducedScenarios Reduce(
        IReadOnlyList<double[]> points, double[] weights, int count, CancellationToken cancellation = default)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(count);
        int[][] alike =
            [.. Enumerable.Range(0, points.Count).GroupBy(row => points[row], SamePoint).Select(rows => rows.ToArray())];
        double[][] distinct = [.. alike.Select(rows => points[rows[0]])];
        double[] mass = [.. alike.Select(rows => rows.Sum(row => weights[row]))];
        return ReducedScenarios.Around(
            Survivors(distinct, mass, count, cancellation).Select(point => alike[point][0]), points, weights, cancellation);
    }

    private static IEnumerable<int> Survivors(double[][] points, double[] mass, int count, CancellationToken cancellation)
    {
        IEnumerable<int> all = Enumerable.Range(0, points.Length);
        if (points.Length <= count)
            return all;
        PointTree tree = new(points, cancellation);
        (int Point, double Distance)[] nearest = [.. all.Select(point => tree.Nearest(points[point], point))];
        PriorityQueue<int, (double Cost, int Point)> queue = new(all.Select(point => (point, (Cost(point), point))));
        while (queue.Count > count && queue.TryDequeue(out int point, out (double Cost, int) bound))
        {
            if (!tree.Contains(nearest[point].Point))
                nearest[point] = tree.Nearest(points[point], point);
            if (Cost(point) > bound.Cost)
            {
                queue.Enqueue(point, (Cost(point), point));
                continue;
            }
            tree.Remove(point);
            mass[nearest[point].Point] += mass[point];
        }
        return all.Where(tree.Contains);

        double Cost(int point) => mass[point] * nearest[point].Distance;
    }
}
