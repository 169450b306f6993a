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
/// <param name="Lent">What has paid in other chains.</param>
/// <param name="Moves">The most that it makes.</param>
/// <param name="Effort">Counted. It makes no move after it has spent this.</param>
/// <param name="Temperature">The most that a move may add, relatively, and still be taken.</param>
/// <param name="Seed">Of its random numbers.</param>
internal sealed record Chain(
    Candidate Start, double[][] Front, double[] Weights, Design[] Donors, Improvement[] Lent, int Moves, long Effort,
    double Temperature, ulong Seed);

/// <summary>What a chain gave.</summary>
/// <param name="Found">Where it ended, and then the candidates that neither the front nor each other dominate.</param>
/// <param name="Improvements">Its own, without those that it was lent.</param>
/// <param name="Moves">Those that it made.</param>
internal sealed record Polished(List<Candidate> Found, List<Improvement> Improvements, int Moves);

internal static class Polish
{
    /// <summary>An objective's scale is at least its range on the front over this.</summary>
    private const double RangeDivisor = 20;

    /// <summary>The chance that a move tries what was lent, while any is left; and that it takes one more after each.</summary>
    private const double Borrows = 0.5, BorrowsMore = 0.5;

    /// <summary>From a good topology, reconfiguring seldom makes up a larger relative loss, and is then not tried.</summary>
    private const double Rescued = 0.02;

    /// <summary>The plans that show the front's slope, and the most that a scale shrinks for it.</summary>
    private const int Neighbours = 10;

    private const double FinestScale = 0.01;

    public static double Weigh(double[] weights, Score score) =>
        weights.Zip(score.Objectives, (weight, value) => weight * value).Sum();

    /// <summary>The size of each objective at a point, unless that is small beside its range on the front.</summary>
    public static double[] Scales(double[] point, IReadOnlyList<double[]> front) =>
        [.. point.Select((value, index) => Math.Max(
            Math.Max(1e-9, Math.Abs(value)),
            front.Count == 0 ? 0 : (front.Max(other => other[index]) - front.Min(other => other[index])) / RangeDivisor))];

    public static Polished Run(CandidateSolver solver, Chain chain, CancellationToken cancellation)
    {
        (Candidate start, double[][] front, double[] weights) = (chain.Start, chain.Front, chain.Weights);
        SeededRandom random = new(chain.Seed);
        Moves moves = new(solver.Space, random, chain.Donors);
        double[] scales = LocalScales(start.Score.Objectives, front);
        double Height(Score score) => weights.Length > 0 ? Weigh(weights, score) : Lag(score, scales, front);
        (Candidate current, double height) = (start, Height(start.Score));
        (List<Candidate> candidates, List<Improvement> improvements, Queue<Improvement> lent) = ([], [], new(chain.Lent));
        double lowest = height;
        bool IsHopeless(Score score) => score.IsFeasible && current.Score.IsFeasible && Height(score) > height + Rescued
            && Lag(score, scales, front) > Rescued;
        (Meter meter, int made) = (solver.Space.Model.Meter, 0);
        for (long before = meter.Spent; made < chain.Moves && meter.Spent - before < chain.Effort; made++)
        {
            cancellation.ThrowIfCancellationRequested();
            Design? borrowed = random.Chance(Borrows) ? Borrow(current.Design, lent, solver.Space, random) : null;
            Design design = borrowed ?? moves.From(current, solver.TopologyOf(current.Design));
            Candidate trial = solver.Space.HandsDownTopology && solver.Sketch(design) is var sketch && IsHopeless(sketch.Score)
                ? sketch
                : solver.Solve(design);
            double trialHeight = Height(trial.Score), draw = random.NextDouble();
            if ((Lag(trial.Score, scales, front) < 0 || front.Length == 0)
                && !candidates.Exists(known => known.Score.Dominates(trial.Score) || known.Score.SameAs(trial.Score)))
            {
                candidates.RemoveAll(known => trial.Score.Dominates(known.Score));
                candidates.Add(trial);
            }
            bool isTaken = trial.Score.IsFeasible && current.Score.IsFeasible
                ? trialHeight <= height + (chain.Temperature * draw * draw)
                : trial.Score.Violation <= current.Score.Violation;
            if (borrowed is null && trial.Score.IsFeasible && current.Score.IsFeasible && trialHeight < lowest)
                improvements.Add(Improvement.Between(current.Design, trial.Design, lowest - trialHeight));
            lowest = current.Score.IsFeasible ? Math.Min(lowest, trial.Score.IsFeasible ? trialHeight : lowest) : trialHeight;
            if (isTaken)
                (current, height) = (trial, trialHeight);
        }
        return new Polished([current, .. candidates], improvements.FindAll(each => !each.IsEmpty), made);
    }

    /// <summary>With the next few improvements that fit; null once none is left.</summary>
    private static Design? Borrow(Design design, Queue<Improvement> lent, SearchSpace space, SeededRandom random)
    {
        Design? changed = null;
        while (lent.TryDequeue(out Improvement? improvement))
        {
            if (improvement.ApplyTo(changed ?? design, space) is not { } applied)
                continue;
            changed = applied;
            if (!random.Chance(BorrowsMore))
                break;
        }
        return changed;
    }

    /// <summary>
    /// Where the front is steep, a trace of one objective costs much of another, and on equal relative scales every plan there
    /// lags next to nothing. So each scale shrinks until the front about the point runs diagonally.
    /// </summary>
    private static double[] LocalScales(double[] point, double[][] front)
    {
        double[] scales = Scales(point, front);
        if (front.Length < Neighbours)
            return scales;
        double[][] near = [.. front
            .OrderBy(other => other.Select((value, index) => Math.Abs(value - point[index]) / scales[index]).Sum())
            .Take(Neighbours)];
        double[] spans =
            [.. scales.Select((scale, index) => (near.Max(other => other[index]) - near.Min(other => other[index])) / scale)];
        return [.. scales.Select((scale, index) => scale * Math.Max(FinestScale, spans[index] / spans.Max()))];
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
