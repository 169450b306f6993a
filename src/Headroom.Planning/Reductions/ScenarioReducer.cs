namespace Headroom.Planning.Reductions;

/// <summary>Chooses the real rows of a table that a search works on.</summary>
internal static class ScenarioReducer
{
    /// <summary>Keeps at most the reduction's count of rows: fewer where rows repeat, or blocks share a nearest row.</summary>
    public static ReducedScenarios Reduce(ScenarioTable table, Reduction reduction, CancellationToken cancellation = default)
    {
        // A profile in other units would otherwise decide every distance alone.
        double[] scales = [.. table.Columns.Select(column => Math.Max(1, column.Max(Math.Abs)))];
        double[][] points = Points(table, scales);
        if (reduction.Method == ReductionMethod.Backward || table.Columns.Count == 0)
            return BackwardReduction.Reduce(points, table.Weights, reduction.Count, cancellation);
        PointTree tree = new(points, cancellation);
        double[][] blocks = Points(DurationBlocks.Of(table, reduction.Count), scales);
        return ReducedScenarios.Around(blocks.Select(block => tree.Nearest(block).Point), points, table.Weights, cancellation);
    }

    private static double[][] Points(ScenarioTable table, double[] scales) =>
        [
            .. Enumerable.Range(0, table.Count)
            .Select(row => scales.Select((scale, column) => table.Columns[column][row] / scale).ToArray()),
        ];
}
