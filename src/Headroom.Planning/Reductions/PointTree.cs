namespace Headroom.Planning.Reductions;

/// <summary>
/// A k-d tree that finds the nearest of a shrinking set of points. It is implicit: a range of <c>order</c> is a
/// subtree, whose root is the range's middle. Of points equally near, the one with the lowest index is found.
/// </summary>
internal sealed class PointTree
{
    private readonly IReadOnlyList<double[]> points;
    private readonly int[] order;
    private readonly int[] positionOf;
    private readonly int[] axisAt;
    private readonly int[] remainingAt;
    private readonly bool[] removedAt;
    private readonly CancellationToken cancellation;

    /// <summary>With many dimensions a search visits most points, so each can be cancelled.</summary>
    public PointTree(IReadOnlyList<double[]> points, CancellationToken cancellation = default)
    {
        (this.points, this.cancellation) = (points, cancellation);
        order = [.. Enumerable.Range(0, points.Count)];
        positionOf = new int[points.Count];
        axisAt = new int[points.Count];
        remainingAt = new int[points.Count];
        removedAt = new bool[points.Count];
        Build(0, points.Count, new double[points.Count]);
    }

    public bool Contains(int point) => !removedAt[positionOf[point]];

    public void Remove(int point)
    {
        int position = positionOf[point];
        removedAt[position] = true;
        for (int start = 0, end = order.Length, middle = -1; middle != position;)
        {
            middle = (start + end) / 2;
            remainingAt[middle]--;
            (start, end) = position < middle ? (start, middle) : (middle + 1, end);
        }
    }

    /// <summary>The remaining point that is nearest to a target, other than <paramref name="except"/>.</summary>
    public (int Point, double Distance) Nearest(double[] target, int except = -1)
    {
        cancellation.ThrowIfCancellationRequested();
        (int Point, double Squared) best = (int.MaxValue, double.PositiveInfinity);
        Search(0, order.Length, target, except, ref best);
        return (best.Point, Math.Sqrt(best.Squared));
    }

    private void Search(int start, int end, double[] target, int except, ref (int Point, double Squared) best)
    {
        while (start < end)
        {
            int middle = (start + end) / 2;
            if (remainingAt[middle] == 0)
                return;
            int point = order[middle];
            double[] root = points[point];
            if (!removedAt[middle] && point != except)
            {
                double squared = 0;
                for (int axis = 0; axis < root.Length && squared <= best.Squared; axis++)
                    squared += (root[axis] - target[axis]) * (root[axis] - target[axis]);
                if (squared < best.Squared || (squared == best.Squared && point < best.Point))
                    best = (point, squared);
            }
            double offset = end - start > 1 ? target[axisAt[middle]] - root[axisAt[middle]] : 0;
            Search(offset < 0 ? start : middle + 1, offset < 0 ? middle : end, target, except, ref best);
            if (offset * offset > best.Squared)
                return;
            (start, end) = offset < 0 ? (middle + 1, end) : (start, middle);
        }
    }

    private void Build(int start, int end, double[] keys)
    {
        if (start == end)
            return;
        int middle = (start + end) / 2;
        if (end - start > 1)
        {
            int axis = axisAt[middle] = WidestAxis(start, end);
            for (int position = start; position < end; position++)
                keys[position] = points[order[position]][axis];
            Array.Sort(keys, order, start, end - start);
        }
        remainingAt[middle] = end - start;
        positionOf[order[middle]] = middle;
        Build(start, middle, keys);
        Build(middle + 1, end, keys);
    }

    private int WidestAxis(int start, int end)
    {
        (int Axis, double Width) widest = (0, 0);
        for (int axis = 0; axis < points[0].Length; axis++)
        {
            (double low, double high) = (double.PositiveInfinity, double.NegativeInfinity);
            for (int position = start; position < end; position++)
            {
                double value = points[order[position]][axis];
                (low, high) = (Math.Min(low, value), Math.Max(high, value));
            }
            if (high - low > widest.Width)
                widest = (axis, high - low);
        }
        return widest.Axis;
    }
}
