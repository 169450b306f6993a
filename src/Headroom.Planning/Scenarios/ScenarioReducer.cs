namespace Headroom.Planning.Scenarios;

/// <summary>Chooses the real rows of a table that a search works on.</summary>
internal static class ScenarioReducer
{
    /// <summary>Keeps at most the reduction's count of rows: fewer where rows repeat, or two blocks share their nearest row.</summary>
    public static ReducedScenarios Reduce(ScenarioTable table, Reduction reduction)
    {
        // A profile in other units would otherwise decide every distance alone.
        double[] scales = [.. table.Columns.Select(column => Math.Max(1, column.Max(Math.Abs)))];
        double[][] points = Points(table, scales);
        return reduction.Method == ReductionMethod.Backward || table.Columns.Count == 0
            ? BackwardReduction.Reduce(points, table.Weights, reduction.Count)
            : NearestTo(Points(DurationBlocks.Of(table, reduction.Count), scales), points, table.Weights);
    }

    /// <summary>Keeps the row nearest to each centre, and lets the nearest kept row stand for every other.</summary>
    private static ReducedScenarios NearestTo(double[][] centres, double[][] points, double[] weights)
    {
        PointTree all = new(points);
        int[] kept = [.. centres.Select(centre => all.Nearest(centre).Point).Distinct().Order()];
        PointTree chosen = new([.. kept.Select(row => points[row])]);
        return ReducedScenarios.From([.. points.Select(point => kept[chosen.Nearest(point).Point])], weights);
    }

    private static double[][] Points(ScenarioTable table, double[] scales) =>
        [.. Enumerable.Range(0, table.Count).Select(row => scales.Select((scale, column) => table.Columns[column][row] / scale).ToArray())];
}
