namespace Headroom.Search.Fronts;

/// <summary>Dominance among points whose objectives are all minimised. Results are indices into the given list.</summary>
internal static class Pareto
{
    /// <summary>The scores that none dominates, in their given order. Of equal ones, only the first counts.</summary>
    public static int[] Front(IReadOnlyList<Score> scores)
    {
        List<int> front = [];
        for (int i = 0; i < scores.Count; i++)
        {
            Score score = scores[i];
            if (front.Exists(j => scores[j].Dominates(score) || scores[j].SameAs(score)))
                continue;
            front.RemoveAll(j => score.Dominates(scores[j]));
            front.Add(i);
        }
        return [.. front];
    }

    /// <summary>Non-dominated sorting: the front, then the front of the rest, and so on.</summary>
    public static IEnumerable<int[]> Layers(IReadOnlyList<Score> scores)
    {
        // In this order no score dominates an earlier one, so each joins the first layer in which none dominates it.
        Comparer<double[]> lexical = Comparer<double[]>.Create((a, b) => a.AsSpan().SequenceCompareTo(b));
        List<List<int>> layers = [];
        foreach (int i in Enumerable.Range(0, scores.Count)
                .OrderBy(i => scores[i].Violation)
                .ThenBy(i => scores[i].Objectives, lexical))
        {
            List<int>? layer = layers.Find(members => !members.Exists(j => scores[j].Dominates(scores[i])));
            if (layer is null)
                layers.Add([i]);
            else
                layer.Add(i);
        }
        return layers.Select(layer => layer.ToArray());
    }

    /// <summary>The best value of each objective.</summary>
    public static double[] Ideal(double[][] points) => [.. points[0].Select((_, index) => points.Min(point => point[index]))];

    /// <summary>The best point in each objective, each named once.</summary>
    public static int[] Ends(IReadOnlyList<double[]> points) =>
        [
            .. Enumerable.Range(0, points[0].Length)
                .Select(m => Enumerable.Range(0, points.Count).MinBy(i => points[i][m]))
                .Distinct(),
        ];

    /// <summary>Scales each objective from 0 at its best value to 1 at its worst. One that all points share becomes 0.</summary>
    public static double[][] Normalise(IReadOnlyList<double[]> points)
    {
        double[][] scaled = [.. points.Select(point => new double[point.Length])];
        for (int m = 0; m < points[0].Length; m++)
        {
            double best = points.Min(point => point[m]), range = points.Max(point => point[m]) - best;
            for (int i = 0; i < points.Count && range > 0 && double.IsFinite(range); i++)
                scaled[i][m] = (points[i][m] - best) / range;
        }
        return scaled;
    }
}
