// Finds the best arrangement after an outage, in one scenario: least excess, then least cost, then fewest switch operations.
//
// The search is best-first over moves that supply dark buses or touch a feeder in distress. It ends when nothing is lost but what
// nothing can reach and no shorter way is left, when it runs out of arrangements, which makes it exact, or when it runs out of
// patience.

using Headroom.Grid.Topologies;
using Headroom.Planning.Operation;

namespace Headroom.Planning.Outages;

/// <summary>
/// An arrangement in one scenario. Where its dark load or its areas' bounds rule it out, its cost is only a bound.
/// </summary>
internal sealed record Restoration(Arrangement Arrangement, double DarkKw, (Area Area, Relief Relief)[] Parts)
{
    public double Excess { get; } = Parts.Aggregate(0d, (worst, part) => Math.Max(worst, part.Relief.Excess));

    /// <summary>In kW of unserved load.</summary>
    public double Cost { get; } = DarkKw + Parts.Sum(part => part.Relief.Cost);

    public double Sum(Func<Relief, double> figure) => Parts.Sum(part => figure(part.Relief));
}

/// <summary>A workspace for one thread. It remembers areas, most of which many arrangements, outages and plans share.</summary>
internal sealed class RestorationSearch(OperatingModel model)
{
    private const int SmallBranches = 20, MostPatience = 5000, LeastPatience = 200;

    /// <summary>
    /// The arrangements times buses that all of a plan's outages and scenarios may spend past their last improvement.
    /// </summary>
    private const double PatientWork = 2e6;

    private readonly Reliever reliever = new(model);
    private readonly Memo<Relief> memo = new(relief => 12 + (2 * relief.Dropped.Length));
    private readonly HashSet<ulong> seen = [];
    private readonly PriorityQueue<Restoration, (double, double, int, int)> queue = new();
    private readonly int patience =
        model.Grid.Branches.Length <= SmallBranches
            ? MostPatience
            : (int)
                Math.Clamp(
                    PatientWork
                        / model.Grid.Links.Length
                        / model.Study.Contingencies!.Branches.Count
                        / model.Study.Scenarios.Count,
                    LeastPatience, MostPatience);

    private (Situation Situation, double[] Before, bool IsRough, double FloorKw) task;
    private Restoration? best, improved;
    private int spent;

    /// <summary>Whether only fewer operations could still do better.</summary>
    private bool IsAtFloor => best is { Excess: 0 } && !IsDearer(best.Cost, task.FloorKw);

    public void Forget() => memo.Clear();

    /// <param name="outage">What is out.</param>
    /// <param name="situation">The scenario.</param>
    /// <param name="before">The plan's set-points in normal operation.</param>
    /// <param name="isRough">For a search: no patience, and rough relief.</param>
    public Restoration Restore(Outage outage, Situation situation, double[] before, bool isRough)
    {
        (task, best, improved, spent) = ((situation, before, isRough, situation.LoadKw(outage.Unreachable)), null, null, 0);
        seen.Clear();
        queue.Clear();

        // Supplying the dark buses first usually spares relieving the rest without them.
        if (IsDearer(situation.LoadKw(outage.CutOff), task.FloorKw))
            Expand(new Restoration(outage.Start, 0, []));
        Visit(outage.Start);
        while (true)
        {
            (Restoration? next, improved) = (improved, null);
            if (next is null && (isRough || spent >= patience || !queue.TryDequeue(out next, out _)))
                return best!;
            if (!IsAtFloor || next.Arrangement.Operations < best!.Arrangement.Operations)
                Expand(next);
        }
    }

    /// <summary>By more than the relief's own error.</summary>
    private static bool IsDearer(double cost, double other) => cost > other + 0.02 + (1e-4 * other);

    private void Expand(Restoration from)
    {
        Arrangement arrangement = from.Arrangement;
        bool[] isDistressed = new bool[arrangement.Feeders.Length];
        List<Move> cuts = [];
        foreach ((Area area, Relief relief) in from.Parts)
        {
            foreach (int feeder in relief.Excess > 0 || relief.Cost > 0 ? area.Feeders : [])
            {
                isDistressed[feeder] = true;
                cuts.AddRange(relief.Excess > 0 ? Move.Cuts(arrangement, feeder) : []);
            }
        }
        foreach (Move move in arrangement
                .Moves.Where(move => move.Resupplies || isDistressed[move.Feeder] || isDistressed[move.OtherFeeder])
                .Concat(cuts))
        {
            bool isShort = !IsAtFloor || arrangement.Outage.OperationsAfter(arrangement, move) <= best!.Arrangement.Operations;
            if (isShort && arrangement.Outage.After(arrangement, move) is { } next)
                Visit(next);
        }
    }

    private void Visit(Arrangement arrangement)
    {
        if (!seen.Add(arrangement.Key))
            return;
        spent++;
        model.Meter.Count(1000 + (20 * model.Grid.Links.Length));
        double darkKw = task.Situation.LoadKw(arrangement.Dark);
        Restoration trial = new(arrangement, darkKw, []);
        if (best is { Excess: 0 } && !IsDearer(darkKw, best.Cost))
            trial = new(arrangement, darkKw, Array.ConvertAll(arrangement.Areas, area => (area, Relieve(area, Care.Bound))));
        bool isRuledOut = best is { Excess: 0 } && IsDearer(trial.Cost, best.Cost);
        trial = isRuledOut ? trial : Relieve(arrangement, darkKw);
        queue.Enqueue(trial, (trial.Excess, trial.Cost, arrangement.Operations, seen.Count));
        int order = isRuledOut ? 1 : best is null ? -1 : Compare(trial, best);
        if (order < 0)
            (best, improved, spent) = (trial, trial, 0);
        else if (order == 0
            && trial.Cost + (1e-4 * trial.Sum(relief => relief.LossKw)) < best!.Cost + (1e-4 * best.Sum(relief => relief.LossKw)))
            best = trial;
    }

    private static int Compare(Restoration a, Restoration b) =>
        a.Excess > 1.02 * b.Excess ? 1 : b.Excess > 1.02 * a.Excess ? -1
        : IsDearer(a.Cost, b.Cost) ? 1 : IsDearer(b.Cost, a.Cost) ? -1
        : a.Arrangement.Operations.CompareTo(b.Arrangement.Operations);

    private Restoration Relieve(Arrangement arrangement, double darkKw)
    {
        Restoration apart = new(arrangement, darkKw, Array.ConvertAll(arrangement.Areas, Relieve));
        bool keepsTotals = model.Study.Limits is { ExportKw: null, Overcompensation: true }
            || (
                model.Band.Export(apart.Sum(relief => relief.Totals.ImportKw)) <= 0
                && model.Band.Overcompensation(apart.Sum(relief => relief.Totals.DemandKvar)) <= 0);
        return keepsTotals ? apart : new Restoration(arrangement, darkKw, [Relieve(arrangement.Whole)]);
    }

    private (Area, Relief) Relieve(Area area) => (area, Relieve(area, task.IsRough ? Care.Rough : Care.Full));

    private Relief Relieve(Area area, Care care)
    {
        ulong key = Fingerprint.Add(area.Key, (4 * task.Situation.Scenario) + (int)care);
        foreach (int column in area.Columns)
            key = Fingerprint.Add(key, task.Before[column]);
        return memo.Find(key) ?? memo.Keep(key, reliever.Relieve(area, task.Situation, task.Before, care));
    }
}
