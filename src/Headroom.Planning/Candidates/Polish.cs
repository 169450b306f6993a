// The local search that every method shares: a chain of random moves, each solved by the lower level.
//
// A candidate's lag is the relative amount by which the front dominates it, and is negative where it would join the front.
// A chain lowers that, and so fills and widens the front; or it lowers a weighted sum of the objectives, its taste.
// It takes a move that adds less than a random threshold, which the temperature scales.

using Headroom.Numerics;
using Headroom.Planning.Assessment;
using Headroom.Search;

namespace Headroom.Planning.Candidates;

internal sealed class Polish(CandidateSolver solver, IReadOnlyList<double[]> front, double[] taste, IReadOnlyList<Design> donors)
{
    public static double Weigh(double[] taste, Score score) =>
        taste.Zip(score.Objectives, (weight, value) => weight * value).Sum();

    /// <summary>The size of each objective at a point, unless that is small beside its range on the front.</summary>
    public static double[] Scales(double[] point, IReadOnlyList<double[]> front) =>
        [
            .. point.Select(
                (value, index) =>
                    Math.Max(
                        Math.Max(1e-9, Math.Abs(value)),
                        front.Count == 0 ? 0 : (front.Max(other => other[index]) - front.Min(other => other[index])) / 20)),
        ];

    /// <summary>Gives where the chain ended, and the candidates that neither the front nor each other dominate.</summary>
    public (Candidate End, List<Candidate> Finds) Run(
        Candidate start, int length, double temperature, ulong seed, CancellationToken cancellation)
    {
        SeededRandom random = new(seed);
        Moves moves = new(solver.Space, random, donors);
        double[] scales = Scales(start.Score.Objectives, front);
        double Height(Score score) => taste.Length > 0 ? Weigh(taste, score) : Lag(score, scales);
        (Candidate current, double height) = (start, Height(start.Score));
        List<Candidate> candidates = [];
        for (int move = 0; move < length; move++)
        {
            cancellation.ThrowIfCancellationRequested();
            Candidate trial = solver.Solve(moves.From(current, solver.TopologyOf(current.Design)));
            double trialHeight = Height(trial.Score), draw = random.NextDouble();
            if ((Lag(trial.Score, scales) < 0 || front.Count == 0)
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
        return (current, candidates);
    }

    private double Lag(Score score, double[] scales)
    {
        if (!score.IsFeasible)
            return double.PositiveInfinity;
        if (front.Count == 0)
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
