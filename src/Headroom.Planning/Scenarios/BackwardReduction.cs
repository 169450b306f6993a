namespace Headroom.Planning.Scenarios;

/// <summary>
/// Backward reduction. The cost of a point is its weight times the Euclidean distance to its nearest neighbour.
/// The cheapest point is dropped and that neighbour takes its weight, until few enough remain.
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
    public static ReducedScenarios Reduce(IReadOnlyList<double[]> points, double[] weights, int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(count);
        Dictionary<double[], int> seen = new(SamePoint);
        List<int> firstRows = [];
        int[] distinctOf = new int[points.Count];
        double[] mass = new double[points.Count];
        for (int row = 0; row < points.Count; row++)
        {
            if (seen.TryAdd(points[row], firstRows.Count))
                firstRows.Add(row);
            distinctOf[row] = seen[points[row]];
            mass[distinctOf[row]] += weights[row];
        }
        int[] heirs = Heirs([.. firstRows.Select(row => points[row])], mass, count);
        return ReducedScenarios.From([.. distinctOf.Select(point => firstRows[heirs[point]])], weights);
    }

    /// <summary>For each distinct point, the kept one that ends up with its weight.</summary>
    private static int[] Heirs(double[][] points, double[] mass, int count)
    {
        int[] heirs = [.. Enumerable.Range(0, points.Length)];
        if (points.Length <= count)
            return heirs;
        PointTree tree = new(points);
        (int Point, double Distance)[] nearest = [.. heirs.Select(point => tree.Nearest(points[point], point))];
        PriorityQueue<int, (double Cost, int Point)> queue = new(heirs.Select(point => (point, (Cost(point), point))));
        Stack<int> dropped = [];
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
            dropped.Push(point);
        }
        foreach (int point in dropped)
            heirs[point] = heirs[nearest[point].Point];
        return heirs;

        double Cost(int point) => mass[point] * nearest[point].Distance;
    }
}
