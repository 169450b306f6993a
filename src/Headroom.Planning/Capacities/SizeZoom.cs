// Narrows down where a growing unit first breaks a limit in one scenario, by trying 16 sizes at once.
//
// The first sizes reach from 0 to a little past a linear guess. Those that fail show how the violation grows, and a polynomial
// through them aims the next ones. Where an aim misses, the sizes are spread evenly. Two or three rounds are usual.

namespace Headroom.Planning.Capacities;

internal static class SizeZoom
{
    private const int Lanes = LaneSet.Capacity;

    /// <summary>The first sizes reach this multiple of the guess, which leaves some to fail.</summary>
    private const double PastGuess = 1.6;

    /// <summary>The failures that aim the next sizes.</summary>
    private const int MostFitted = 4;

    /// <summary>A size this many times one that only the slack allows still keeps twice the slack.</summary>
    private const double SlackStretch = 1.3;

    /// <param name="trial">Loaded with the scenario.</param>
    /// <param name="attempt">What is tried.</param>
    /// <param name="failing">A size that fails, in watts.</param>
    /// <param name="limit">What that breaks.</param>
    public static (long Watts, BindingLimit Limit) Largest(UnitTrial trial, Attempt attempt, long failing, BindingLimit limit)
    {
        (long holding, bool aims, long pastSlack) = (0, true, long.MaxValue);
        (long Low, long High) window = (0, (long)(PastGuess * trial.Guess(attempt, failing)));
        while (true)
        {
            long[] watts = Sizes.Between(Math.Max(holding, window.Low), Math.Min(failing, window.High), Lanes);
            watts = watts.Length > 0 ? watts : Sizes.Between(holding, failing, Lanes);
            if (watts.Length == 0)
            {
                double stretched = Math.Max(SlackStretch * holding, failing);
                return (pastSlack > stretched && IsOnlySlack(trial, attempt, stretched) ? 0 : holding, limit);
            }
            LaneSet failed = trial.Failing(attempt, Array.ConvertAll(watts, each => each / 1000.0), LaneSet.First(watts.Length));
            int first = Math.Min(watts.Length, int.TrailingZeroCount((int)failed.Bits));
            if (first < watts.Length)
                (failing, limit) = (watts[first], trial.Broken(first));
            foreach (int lane in failed)
                pastSlack = trial.Violation(lane) > 2 * LimitGauge.Slack ? Math.Min(pastSlack, watts[lane]) : pastSlack;

            // A voltage can rise past its limit and fall back, so the way up from 0 is looked at in eight places or more.
            if (first > 0 && (holding > 0 || first >= Math.Min(watts.Length, Lanes / 2)))
                holding = watts[first - 1];
            aims &= window.Low == 0 || (first > 0 && first < watts.Length);
            window = first == watts.Length && window.Low == 0 ? (0, Math.Min(failing, 4 * holding))
                : holding == 0 ? (0, failing)
                : (aims ? Aim(trial, attempt, watts, first, failed) : null) ?? (holding, failing);
        }
    }

    /// <summary>By Neville's scheme, whose last correction is the error. Null where too few fail alike.</summary>
    private static (long Low, long High)? Aim(UnitTrial trial, Attempt attempt, long[] watts, int first, LaneSet failed)
    {
        int[] lanes = [.. Enumerable.Range(first, MostFitted).TakeWhile(lane => failed.Contains(lane) && (lane == first
            || (trial.Broken(lane).Kind == trial.Broken(first).Kind && trial.Violation(lane) > trial.Violation(lane - 1))))];
        if (lanes.Length < 2)
            return null;
        double[] roots = [.. lanes.Select(lane => (double)watts[lane])];
        double[] past = [.. lanes.Select(lane => trial.Violation(lane) - attempt.Slack)];
        double error = 0;
        for (int degree = 1; degree < lanes.Length; degree++)
        {
            error = roots[0];
            for (int at = 0; at + degree < lanes.Length; at++)
                roots[at] += (roots[at] - roots[at + 1]) * past[at] / (past[at + degree] - past[at]);
            error = Math.Abs(error - roots[0]);
        }
        double reach = Math.Max(error, Lanes / 2 * Sizes.StepAt(watts[first]));
        return roots[0] - reach > 1 && roots[0] < watts[first] ? ((long)(roots[0] - reach), (long)(roots[0] + reach)) : null;
    }

    /// <summary>Whether a broken limit gets worse from the first watt: then twice the slack allows a much larger size.</summary>
    private static bool IsOnlySlack(UnitTrial trial, Attempt attempt, double watts) =>
        trial.Failing(attempt with { Slack = 2 * LimitGauge.Slack }, [watts / 1000], LaneSet.Only(0)).IsEmpty
        && !trial.Failing(attempt, [watts / 1000], LaneSet.Only(0)).IsEmpty;
}
