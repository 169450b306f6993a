// The local search that every method shares: a chain of random moves, each solved by the lower level.
//
// A candidate's lag is the relative amount by which the front dominates it, and is negative where it would join the front.
// With one objective that is simply its distance from the best plan. The chain takes a move that adds less lag than
// a random threshold, which the temperature scales.

using Headroom.Search;

namespace Headroom.Planning.Candidates;

internal sealed class Polish(CandidateSolver solver, IReadOnlyList<double[]> front, ulong seed)
{
    /// <summary>Gives where the chain ended, and the finds that neither the front nor each other dominate.</summary>
    public (Find End, List<Find> Finds) Run(Find start, int length, double temperature, CancellationToken cancellation)
    {
        SeededRandom random = new(seed);
        Moves moves = new(solver.Space, random);
        double[] scales = [.. start.Score.Objectives.Select((value, index) => Scale(value, index))];
        (Find current, double lag) = (start, Lag(start.Score, scales));
        List<Find> finds = [];
        for (int move = 0; move < length; move++)
        {
            cancellation.ThrowIfCancellationRequested();
            Find trial = solver.Solve(moves.From(current, solver.TopologyOf(current.Design)));
            double trialLag = Lag(trial.Score, scales), draw = random.NextDouble();
            if ((trialLag < 0 || front.Count == 0) && !finds.Exists(known => known.Score.Dominates(trial.Score) || known.Score.SameAs(trial.Score)))
            {
                finds.RemoveAll(known => trial.Score.Dominates(known.Score));
                finds.Add(trial);
            }
            bool isTaken = trial.Score.IsFeasible && current.Score.IsFeasible
                ? trialLag <= lag + (temperature * draw * draw)
                : trial.Score.Violation <= current.Score.Violation;
            if (isTaken)
                (current, lag) = (trial, trialLag);
        }
        return (current, finds);
    }

    /// <summary>The size of an objective at the start, unless that is small beside its range on the front.</summary>
    private double Scale(double value, int index) =>
        Math.Max(Math.Abs(value), Math.Max(1e-9, front.Count == 0 ? 0 : (front.Max(point => point[index]) - front.Min(point => point[index])) / 20));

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
