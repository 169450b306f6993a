// The local search that every method shares: a chain of random moves, each solved by the lower level.
//
// A candidate's lag is the relative amount by which the front dominates it, and is negative where it would join the front.
// A chain lowers that, and so fills and widens the front; or it lowers a weighted sum of the objectives.
// It takes a move that adds less than a random threshold, which the temperature scales.

using Headroom.Search;

namespace Headroom.Planning.Candidates;

/// <summary>One run of the local search.</summary>
/// <param name="Start">Where it begins.</param>
/// <param name="Front">The objectives of the front so far.</param>
/// <param name="Weights">On the objectives, whose sum it lowers. With none it goes wherever it adds to the front.</param>
/// <param name="Donors">Other good designs, from which a move may borrow.</param>
/// <param name="Moves">The most that it makes.</param>
/// <param name="Effort">Counted. It makes no move after it has spent this.</param>
/// <param name="Temperature">The most that a move may add, relatively, and still be taken.</param>
/// <param name="Seed">Of its random numbers.</param>
internal sealed record Chain(
    Candidate Start, double[][] Front, double[] Weights, Design[] Donors, int Moves, long Effort, double Temperature, ulong Seed);

internal static class Polish
{
    /// <summary>An objective's scale is at least its range on the front over this.</summary>
    private const double RangeDivisor = 20;

    public static double Weigh(double[] weights, Score score) =>
        weights.Zip(score.Objectives, (weight, value) => weight * value).Sum();

    /// <summary>The size of each objective at a point, unless that is small beside its range on the front.</summary>
    public static double[] Scales(double[] point, IReadOnlyList<double[]> front) =>
        [.. point.Select((value, index) => Math.Max(
            Math.Max(1e-9, Math.Abs(value)),
            front.Count == 0 ? 0 : (front.Max(other => other[index]) - front.Min(other => other[index])) / RangeDivisor))];

    /// <summary>Gives where the chain ended, and then the candidates that neither the front nor each other dominate.</summary>
    public static (List<Candidate> Found, int Moves) Run(CandidateSolver solver, Chain chain, CancellationToken cancellation)
    {
        (Candidate start, double[][] front, double[] weights, Design[] donors, _, _, double temperature, _) = chain;
        SeededRandom random = new(chain.Seed);
        Moves moves = new(solver.Space, random, donors);
        double[] scales = Scales(start.Score.Objectives, front);
        double Height(Score score) => weights.Length > 0 ? Weigh(weights, score) : Lag(score, scales, front);
        (Candidate current, double height) = (start, Height(start.Score));
        List<Candidate> candidates = [];
        (Meter meter, int made) = (solver.Space.Model.Meter, 0);
        for (long before = meter.Spent; made < chain.Moves && meter.Spent - before < chain.Effort; made++)
        {
            cancellation.ThrowIfCancellationRequested();
            Candidate trial = solver.Solve(moves.From(current, solver.TopologyOf(current.Design)));
            double trialHeight = Height(trial.Score), draw = random.NextDouble();
            if ((Lag(trial.Score, scales, front) < 0 || front.Length == 0)
                && !candidates.Exists(known => known.Score.Dominates(trial.Score) || known.Score.SameAs(trial.Score)))
            {
                candidates.RemoveAll(known => trial.Score.Dominates(known.Score));
                candidates.Add(trial);
            }
            bool isTaken = trial.Score.IsFeasible && current.Score.IsFeasible
                ? trialHeight <= height + (temperature * draw * draw)
                : trial.Score.Violation <= current.Score.Violation;
            if (isTaken)
                (current, height) = (trial, trialHeight);
        }
        return ([current, .. candidates], made);
    }

    private static double Lag(Score score, double[] scales, double[][] front)
    {
        if (!score.IsFeasible)
            return double.PositiveInfinity;
        if (front.Length == 0)
            return score.Objectives.Select((value, index) => value / scales[index]).Sum();
        double lag = double.NegativeInfinity;
        foreach (double[] point in front)
        {
            double behind = double.PositiveInfinity;
            for (int index = 0; index < scales.Length; index++)
                behind = Math.Min(behind, (score.Objectives[index] - point[index]) / scales[index]);
            lag = Math.Max(lag, behind);
        }
        return lag;
    }
}
