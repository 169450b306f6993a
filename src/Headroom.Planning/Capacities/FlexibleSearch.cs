// The largest unit that keeps the limits by curtailing within its budget.
//
// One round of the scenarios finds what each allows, up to a size that is taken to be too large, and that falls as they add up.
// If it proves not to be, a further round starts from a larger one. Under curves, what a scenario allows depends on the size that
// is installed, so rounds go on until that is the answer.

namespace Headroom.Planning.Capacities;

/// <param name="placement">Of one bus.</param>
/// <param name="unit">A generator with a budget.</param>
/// <param name="empty">Gives a tally with no scenario yet.</param>
/// <param name="firmKw">A size that holds in every scenario.</param>
/// <param name="ceiling">What no curtailment helps against.</param>
internal sealed class FlexibleSearch(
    Placement placement, CapacityUnit unit, Func<Curtailment> empty, double firmKw, Ceiling ceiling)
    : IScanning
{
    private const int Halvings = 12, MostRounds = 24;
    private const double Growth = 4, LeastStartKw = 1000, SettledShare = 1e-3;

    private Curtailment found = empty();
    private double startKw = Math.Min(ceiling.Watts / 1000.0, Math.Max(LeastStartKw, Growth * firmKw));
    private double? upperKw, installedKw;
    private (long Batches, int Rounds, int Counted) progress;

    public Placement Placement => placement;

    /// <summary>Null where nothing binds.</summary>
    public double? Kw => upperKw >= Ceiling.None.Watts / 1000.0 ? null : Sizes.Rounded((long)(1000 * upperKw!.Value)) / 1000.0;

    public bool Visit(Scan pass)
    {
        Span<double> sizesKw = stackalloc double[LaneSet.Capacity];
        sizesKw.Fill(upperKw ??= startKw);
        Attempt attempt = new(placement) { InstalledKw = unit.Curves is null ? null : installedKw ??= startKw };
        foreach (int lane in pass.Trial.Curtail(attempt, sizesKw, unit.Curves is null ? firmKw : 0, Halvings))
        {
            long scenario = pass.Bare.Batch.Scenarios[lane];
            found.Scenarios.Add((scenario, pass.Demand.WeightOf(scenario), pass.Output[lane], sizesKw[lane]));
        }
        bool isLast = ++progress.Batches % pass.Batches == 0;
        if (isLast || found.Scenarios.Count > 2 * progress.Counted)
            (upperKw, progress.Counted) = (found.Within(unit.Terms.Curtailment, upperKw.Value), found.Scenarios.Count);
        return isLast && (++progress.Rounds == MostRounds || !StartsAgain(upperKw.Value));
    }

    private bool StartsAgain(double kw)
    {
        bool wasTooSmall = kw == startKw && 1000 * kw < ceiling.Watts;
        if (!wasTooSmall && !(Math.Abs(kw - installedKw ?? 0) > SettledShare * kw))
            return false;
        startKw = Math.Min(ceiling.Watts / 1000.0, wasTooSmall ? Growth * kw : Math.Max(LeastStartKw, 2 * kw));
        (found, upperKw, installedKw, progress.Counted) = (empty(), null, kw, 0);
        return true;
    }
}
