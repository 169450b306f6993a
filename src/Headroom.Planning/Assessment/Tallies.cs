using Google.Protobuf.Collections;
using Headroom.Planning.Wire;

namespace Headroom.Planning.Assessment;

/// <summary>Merging and reading tallies.</summary>
internal static class Tallies
{
    public const int MostListed = 1000;

    public static double LossKw(IReadOnlyList<double> means) => means[(int)Mean.BranchLossKw] + means[(int)Mean.SopLossKw];

    /// <summary>A weighted sum over all scenarios, in which an unsolved one counts as the solved one of highest loss.</summary>
    public static double Expected(this Tally tally, int index) =>
        tally.Sums[index] + (tally.Heaviest.Count > 0 ? tally.UnsolvedWeight * tally.Heaviest[index] : 0);

    /// <inheritdoc cref="Expected(Tally, int)"/>
    public static double Expected(this Tally tally, Mean mean) => tally.Expected((int)mean);

    /// <summary>The violation that a later scenario must pass to be listed among the worst.</summary>
    public static double ListingBar(this Tally? tally) =>
        tally is null || tally.WorstExcesses.Count < MostListed ? double.NegativeInfinity : tally.WorstExcesses[^1];

    /// <summary>
    /// Adds the scenarios that follow, and gives the tally, which is <paramref name="later"/> itself if there was none.
    /// </summary>
    public static Tally Merge(this Tally? tally, Tally later)
    {
        if (tally is null)
            return later;
        tally.SolvedWeight += later.SolvedWeight;
        tally.UnsolvedWeight += later.UnsolvedWeight;
        tally.ViolationWeight += later.ViolationWeight;
        tally.Breaches += later.Breaches;
        tally.WorstExcess = Math.Max(tally.WorstExcess, later.WorstExcess);
        tally.SummedExcess += later.SummedExcess;
        for (int index = 0; index < tally.Sums.Count; index++)
            tally.Sums[index] += later.Sums[index];
        if (later.Heaviest.Count > 0 && (tally.Heaviest.Count == 0 || LossKw(later.Heaviest) > LossKw(tally.Heaviest)))
            tally.Heaviest.Become(later.Heaviest);
        for (int index = 0; index < tally.Peaks.Count; index++)
            tally.Peaks[index] = Math.Max(tally.Peaks[index], later.Peaks[index]);
        for (int kind = 0; kind < tally.Extremes.Count; kind++)
        {
            if (later.Extremes[kind].Scenario >= 0
                && (tally.Extremes[kind].Scenario < 0 || later.Extremes[kind].Value > tally.Extremes[kind].Value))
                tally.Extremes[kind] = later.Extremes[kind];
        }
        for (int index = 0; index < tally.Spreads.Count; index += 3)
        {
            tally.Spreads[index] = Math.Min(tally.Spreads[index], later.Spreads[index]);
            tally.Spreads[index + 1] += later.Spreads[index + 1];
            tally.Spreads[index + 2] = Math.Max(tally.Spreads[index + 2], later.Spreads[index + 2]);
        }
        if (later.FirstOpen.Count > 0)
        {
            tally.SwitchOperations +=
                later.SwitchOperations
                + tally.LastOpen.Except(later.FirstOpen).Count()
                + later.FirstOpen.Except(tally.LastOpen).Count();
            tally.LastOpen.Become(later.LastOpen);
        }
        MergeWorst(tally, later);
        return tally;
    }

    /// <summary>Replaces the content, which may be drawn from the field itself.</summary>
    public static void Become<T>(this RepeatedField<T> field, IEnumerable<T> items)
    {
        T[] copy = [.. items];
        field.Clear();
        field.AddRange(copy);
    }

    private static void MergeWorst(Tally tally, Tally later)
    {
        if (later.WorstExcesses.Count == 0 || later.WorstExcesses[0] <= tally.ListingBar())
            return;
        int count = Math.Min(MostListed, tally.WorstExcesses.Count + later.WorstExcesses.Count), own = 0, other = 0;
        (long[] scenarios, double[] violations) = (new long[count], new double[count]);
        for (int index = 0; index < count; index++)
        {
            bool isOwn =
                other == later.WorstExcesses.Count
                || (own < tally.WorstExcesses.Count && tally.WorstExcesses[own] >= later.WorstExcesses[other]);
            (Tally source, int at) = isOwn ? (tally, own++) : (later, other++);
            (scenarios[index], violations[index]) = (source.WorstScenarios[at], source.WorstExcesses[at]);
        }
        tally.WorstScenarios.Become(scenarios);
        tally.WorstExcesses.Become(violations);
    }
}
