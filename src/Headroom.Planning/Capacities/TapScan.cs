namespace Headroom.Planning.Capacities;

/// <summary>
/// Looks for a failure below a size that holds, on a regulated feeder. A voltage climbs until a tap steps and then falls back, so
/// the sizes that fail lie just beside a step. It scans the range, and closes in on every step that is near a limit.
/// </summary>
internal static class TapScan
{
    private const int Lanes = LaneSet.Capacity, ScannedSizes = 6 * Lanes;

    /// <summary>
    /// A violation is taken to grow by no more than this over the whole range. A squared loading that reaches 1 grows half as
    /// fast at its steepest, and between two of the first sizes it allows for three steps of a tap.
    /// </summary>
    private const double Steepest = 4;

    /// <param name="trial">Loaded with one scenario.</param>
    /// <param name="attempt">What is tried.</param>
    /// <param name="watts">A size that holds.</param>
    public static (long Watts, BindingLimit Limit)? FirstFailure(UnitTrial trial, Attempt attempt, long watts) =>
        watts == 0 ? null : Scan(trial, attempt, [0, .. Sizes.Between(0, watts, ScannedSizes - 2), watts], Steepest / watts);

    private static (long Watts, BindingLimit Limit)? Scan(UnitTrial trial, Attempt attempt, long[] sizes, double perWatt)
    {
        List<(ulong Taps, double Margin, BindingLimit? Broken)> tried = [];
        foreach (long[] chunk in sizes.Chunk(Lanes))
        {
            LaneSet failed = trial.Failing(attempt, [.. chunk.Select(watts => watts / 1000.0)], LaneSet.First(chunk.Length));
            tried.AddRange(chunk.Select((_, lane) =>
                (trial.TapsOf(lane), trial.Margin(lane), failed.Contains(lane) ? trial.Broken(lane) : (BindingLimit?)null)));
        }
        for (int at = 1; at < sizes.Length; at++)
        {
            if (tried[at].Broken is { } limit)
                return (sizes[at], limit);
            if (tried[at].Taps != tried[at - 1].Taps
                && Math.Min(tried[at].Margin, tried[at - 1].Margin) < perWatt * (sizes[at] - sizes[at - 1])
                && Sizes.Between(sizes[at - 1], sizes[at], Lanes - 2) is [_, ..] between
                && Scan(trial, attempt, [sizes[at - 1], .. between, sizes[at]], perWatt) is { } failure)
                return failure;
        }
        return null;
    }
}
