namespace Headroom.Search.Fronts;

/// <summary>
/// The exact volume that minimised points dominate up to a reference point, by the WFG recursion (While, Bradstreet and
/// Barone, 2012): in order of the last objective, each point adds a slab whose base is what it alone covers in the others.
/// </summary>
internal static class Hypervolume
{
    /// <summary>Points that are not better than the reference in every objective add nothing.</summary>
    public static double Of(IEnumerable<double[]> points, double[] reference) =>
        Volume([.. points.Where(point => point.Zip(reference).All(pair => pair.First < pair.Second))], reference);

    /// <summary>With the objectives scaled to another front's range, up to a tenth beyond its worst values.</summary>
    public static double Relative(double[][] points, double[][] scale)
    {
        double[] ideal = Pareto.Ideal(scale);
        double[] ranges =
            [.. ideal.Select((best, at) => Math.Max(scale.Max(point => point[at]) - best, Math.Max(1e-9, Math.Abs(best) / 100)))];
        return Of(
            points.Select(point => point.Select((value, index) => (value - ideal[index]) / ranges[index] / 1.1).ToArray()),
            [.. ideal.Select(_ => 1.0)]);
    }

    private static double Volume(List<double[]> points, ReadOnlySpan<double> reference)
    {
        int last = reference.Length - 1;
        if (last == 0)
            return points.Count == 0 ? 0 : reference[0] - points.Min(point => point[0]);

        List<double[]> below = [];
        double volume = 0;
        foreach (double[] point in points.OrderBy(point => point[last]))
        {
            if (below.Exists(other => Covers(other, point, last)))
                continue;
            double box = 1;
            for (int m = 0; m < last; m++)
                box *= reference[m] - point[m];
            double covered = Volume(below.ConvertAll(other => Corner(other, point, last)), reference[..last]);
            volume += (reference[last] - point[last]) * (box - covered);
            below.RemoveAll(other => Covers(point, other, last));
            below.Add(point);
        }
        return volume;
    }

    private static bool Covers(double[] a, double[] b, int objectives)
    {
        for (int m = 0; m < objectives; m++)
        {
            if (a[m] > b[m])
                return false;
        }
        return true;
    }

    private static double[] Corner(double[] a, double[] b, int objectives)
    {
        double[] corner = new double[objectives];
        for (int m = 0; m < objectives; m++)
            corner[m] = Math.Max(a[m], b[m]);
        return corner;
    }
}
