namespace Headroom.Search.Fronts;

/// <summary>
/// Rules that choose one point of a front of minimised objectives, and give its index. Null weights are equal. An objective
/// that all points share counts for nothing, and ties go to the earlier point.
/// </summary>
internal static class DecisionRules
{
    /// <summary>The largest d⁻ / (d⁺ + d⁻), once each objective is divided by its Euclidean norm and weighted.</summary>
    public static int Topsis(IReadOnlyList<double[]> front, IReadOnlyList<double>? weights = null)
    {
        double[] toBest = new double[front.Count], toWorst = new double[front.Count];
        for (int m = 0; m < front[0].Length; m++)
        {
            double[] column = [.. front.Select(point => point[m])];
            double norm = Math.Sqrt(column.Sum(Square)), best = column.Min(), worst = column.Max();
            double scale = norm > 0 ? (weights?[m] ?? 1) / norm : 0;
            for (int i = 0; i < front.Count; i++)
            {
                toBest[i] += Square(scale * (column[i] - best));
                toWorst[i] += Square(scale * (column[i] - worst));
            }
        }
        return Enumerable.Range(0, front.Count)
            .MaxBy(i => toWorst[i] > 0 ? Math.Sqrt(toWorst[i]) / (Math.Sqrt(toWorst[i]) + Math.Sqrt(toBest[i])) : 0);
    }

    /// <summary>The largest weighted sum of memberships, which run from 0 at the front's worst value to 1 at its best.</summary>
    public static int Fuzzy(IReadOnlyList<double[]> front, IReadOnlyList<double>? weights = null)
    {
        double[][] shortfalls = Pareto.Normalise(front);
        return Enumerable.Range(0, front.Count).MinBy(i => shortfalls[i].Select((x, m) => x * (weights?[m] ?? 1)).Sum());
    }

    private static double Square(double x) => x * x;
}
