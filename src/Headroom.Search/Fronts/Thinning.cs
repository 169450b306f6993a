namespace Headroom.Search.Fronts;

/// <summary>
/// Cuts a front down one point at a time, sparing the best in each objective. With three or more objectives, where crowding
/// distance no longer measures spread, the point to go is one of the closest pair: that further from the ideal
/// point, so that knees stay. Pairs are close by their direction from the ideal point, or stragglers far behind the front would
/// count as lonely and stay.
/// </summary>
internal static class Thinning
{
    /// <summary>At most count points that keep a front's ends and knees, in their given order.</summary>
    public static int[] Thin(IReadOnlyList<double[]> front, int count)
    {
        if (front.Count <= count)
            return [.. Enumerable.Range(0, front.Count)];
        // The area that a point alone dominates is large at a knee.
        return [.. Prune(front, count, (before, point, after) => (after[0] - point[0]) * (before[1] - point[1])).Order()];
    }

    /// <summary>At most count points, pruned and ordered by NSGA-II's crowding distance.</summary>
    public static int[] LoneliestFirst(IReadOnlyList<double[]> front, int count) =>
        Prune(front, count, (before, _, after) => after[0] - before[0] + (before[1] - after[1]));

    private static int[] Prune(IReadOnlyList<double[]> front, int count, Func<double[], double[], double[], double> worth)
    {
        double[][] points = Pareto.Normalise(front);
        return points[0].Length == 2 ? PruneCurve(points, count, worth) : PruneSurface(points, count);
    }

    private static int[] PruneCurve(double[][] points, int count, Func<double[], double[], double[], double> worth)
    {
        List<int> kept = [.. Enumerable.Range(0, points.Length).OrderBy(i => points[i][0])];
        double WorthAt(int k) => k == 0 || k == kept.Count - 1
            ? double.PositiveInfinity
            : worth(points[kept[k - 1]], points[kept[k]], points[kept[k + 1]]);
        while (kept.Count > count)
            kept.RemoveAt(Enumerable.Range(0, kept.Count).MinBy(WorthAt));
        return [.. Enumerable.Range(0, kept.Count).OrderByDescending(WorthAt).Select(k => kept[k])];
    }

    private static int[] PruneSurface(double[][] points, int count)
    {
        int[] ends = [.. Pareto.Ends(points).Take(count)];
        List<int> kept = [.. Enumerable.Range(0, points.Length)];
        double[] lengths = [.. points.Select(point => Distance(point, new double[point.Length]))];
        double[][] rays = [.. points.Select((point, i) => Array.ConvertAll(point, x => lengths[i] > 0 ? x / lengths[i] : 0))];
        (double Distance, int Index) Nearest(int i) =>
            kept.Min(j => (j == i ? double.PositiveInfinity : Distance(rays[i], rays[j]), j));
        (double Distance, int Index)[] nearest = [.. kept.Select(Nearest)];
        while (kept.Count > count)
        {
            int one = kept.Where(i => !ends.Contains(i)).MinBy(i => nearest[i].Distance), other = nearest[one].Index;
            int dropped = !ends.Contains(other) && lengths[other] > lengths[one] ? other : one;
            kept.Remove(dropped);
            foreach (int i in kept.Where(i => nearest[i].Index == dropped))
                nearest[i] = Nearest(i);
        }
        return [.. ends, .. kept.Except(ends).OrderByDescending(i => nearest[i].Distance)];
    }

    private static double Distance(double[] a, double[] b)
    {
        double sum = 0;
        for (int m = 0; m < a.Length; m++)
            sum += (a[m] - b[m]) * (a[m] - b[m]);
        return Math.Sqrt(sum);
    }
}
