namespace Headroom.Operation.Operators;

/// <summary>
/// A plan's open branches in each row under per-scenario switching. Rows are scheduled in stretches that the study alone fixes,
/// each when it is first asked for, so a row's answer does not depend on which others are wanted with it.
/// </summary>
/// <param name="model">Of a study whose scenarios are not sampled.</param>
/// <param name="switcher">Does the work.</param>
/// <param name="operate">Operates some rows on the plan's own topology.</param>
internal sealed class SwitchSchedule(OperatingModel model, ScenarioSwitcher switcher, Func<long[], Operated> operate)
{
    /// <summary>A job of a replay is whole stretches, unless outages make it shorter.</summary>
    private readonly long length = Math.Max(
        model.Periods.Longest,
        Math.Min(LowerLevel.ChunkScenarios, ReplayCost.BlockScenarios(model.Study with { Contingencies = null })));

    private readonly Dictionary<long, int[][]> stretches = [];

    public int[] OpenIn(long row)
    {
        // A stretch starts with a period, so it may start a little early.
        long stretch = row / length;
        stretch += row < StartOf(stretch + 1) ? 0 : 1;
        long first = StartOf(stretch);
        if (!stretches.TryGetValue(stretch, out int[][]? open))
        {
            Operated fixedOpen = operate([.. Enumerable.Sequence(first, StartOf(stretch + 1) - 1, 1)]);
            stretches[stretch] = open = new StretchSchedule(switcher, fixedOpen).Find();
        }
        return open[row - first];
    }

    private long StartOf(long stretch) =>
        stretch * length < model.Study.Scenarios.Count ? model.Periods.StartOf(stretch * length) : model.Study.Scenarios.Count;
}
