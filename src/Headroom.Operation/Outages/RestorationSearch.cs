// Finds the best arrangement after an outage, in one scenario: least violation, then least cost, then fewest switch operations.
//
// The search is best-first over moves that supply de-energised buses or touch a feeder in distress. It ends when nothing is lost
// but what nothing can reach and no shorter way is left, when it runs out of arrangements, which makes it exact, or when it runs
// out of patience. It then looks for as good an arrangement with fewer operations.

using Headroom.Operation.Devices;

namespace Headroom.Operation.Outages;

/// <summary>A workspace for one thread. It remembers areas, most of which many arrangements, outages and plans share.</summary>
internal sealed class RestorationSearch(OperatingModel model)
{
    /// <summary>Patience counts the arrangements tried past the last improvement. A small network gets enough for all.</summary>
    private const int SmallBranches = 20, MostPatience = 5000, LeastPatience = 200;

    /// <summary>The arrangements times buses that a plan's outages and scenarios may spend past their last improvement.</summary>
    private const double PatientWork = 2e6;

    /// <summary>Among arrangements that are otherwise as good, losses count this much, which only breaks the tie.</summary>
    private const double LossWeight = 1e-4;

    private readonly CorrectiveDispatch dispatch = new(model);
    private readonly MeteredMemo<Correction> memo = new(model.Meter, correction => 12 + (2 * correction.Dropped.Length));
    private readonly HashSet<ulong> seen = [];
    private readonly PriorityQueue<Restoration, (double, double, int, int)> queue = new();
    private readonly int patience = model.Grid.Branches.Length <= SmallBranches ? MostPatience : (int)Math.Clamp(
        PatientWork / model.Grid.Links.Length / model.Study.Contingencies!.Branches.Count / model.Study.Scenarios.Count,
        LeastPatience, MostPatience);

    private readonly Security security = model.Study.Contingencies!.Secure;
    private (OutageCase Case, bool IsRough) task;
    private Restoration? best, improved;
    private int spent;

    private bool IsAtFloor => best is { IsAtFloor: true };

    /// <param name="outageCase">What to restore.</param>
    /// <param name="isRough">For a search: no patience, and rough correction unless security hangs on it.</param>
    public Restoration Restore(OutageCase outageCase, bool isRough)
    {
        Outage outage = outageCase.Outage;
        Begin(outageCase, isRough);

        // Supplying the de-energised buses first usually spares relieving the rest without them.
        if (OutageCase.IsDearer(outageCase.LostKw(outage.CutOff), outageCase.FloorKw))
            Expand(new Restoration(outageCase, outage.Start, []));
        Visit(outage.Start);
        while (true)
        {
            (Restoration? next, improved) = (improved, null);
            if (next is null && (isRough || spent >= patience || !queue.TryDequeue(out next, out _)))
                return isRough ? best! : Shortened();
            if (!IsAtFloor || next.Arrangement.Operations < best!.Arrangement.Operations)
                Expand(next);
        }
    }

    /// <summary>The best of some arrangements alone. It is quickest where the first is good.</summary>
    public Restoration Choose(OutageCase outageCase, IEnumerable<Arrangement> arrangements)
    {
        Begin(outageCase, isRough: false);
        foreach (Arrangement arrangement in arrangements)
            Visit(arrangement);
        return best!;
    }

    private static double WithLosses(Restoration each) => each.Cost + (LossWeight * each.Sum(correction => correction.LossKw));

    private void Begin(OutageCase outageCase, bool isRough)
    {
        (task, best, improved, spent) = ((outageCase, isRough), null, null, 0);
        seen.Clear();
        queue.Clear();
    }

    private void Expand(Restoration from, int mostOperations = int.MaxValue)
    {
        Arrangement arrangement = from.Arrangement;
        bool[] isDistressed = new bool[arrangement.Energised.Feeders.Length];
        List<SwitchingMove> cuts = [];
        foreach ((Area area, Correction correction) in from.Parts)
        {
            foreach (int feeder in correction.Violation > 0 || correction.Cost > 0 ? area.Zone.Feeders : [])
            {
                isDistressed[feeder] = true;
                cuts.AddRange(correction.Violation > 0 ? SwitchingMove.Cuts(arrangement, feeder) : []);
            }
        }
        foreach (SwitchingMove move in arrangement
                .Moves.Where(move => move.Resupplies || isDistressed[move.Feeder] || isDistressed[move.OtherFeeder])
                .Concat(cuts))
        {
            int operations = arrangement.Outage.OperationsAfter(arrangement, move);
            bool isShort = operations <= mostOperations && (!IsAtFloor || operations <= best!.Arrangement.Operations);
            if (isShort && arrangement.Outage.After(arrangement, move) is { } next)
                Visit(next);
        }
    }

    /// <summary>
    /// Climbing to the best can pick up operations that another way does without. So it undoes each, and with new patience looks
    /// only among arrangements that have fewer.
    /// </summary>
    private Restoration Shortened()
    {
        spent = 0;
        for (int operations = int.MaxValue; spent < patience;)
        {
            Arrangement shortest = best!.Arrangement;
            if (shortest.Operations != operations)
            {
                operations = shortest.Operations;
                foreach (Arrangement shorter in SwitchingMove.Undoings(shortest)
                    .Select(move => shortest.Outage.After(shortest, move)).OfType<Arrangement>())
                    Visit(shorter);
            }
            else if (!queue.TryDequeue(out Restoration? next, out _))
                break;
            else if (next.Arrangement.Operations < operations)
                Expand(next, operations - 1);
        }
        return best!;
    }

    private void Visit(Arrangement arrangement)
    {
        if (!seen.Add(arrangement.Key))
            return;
        spent++;
        model.Meter.Count(Effort.Arrangement(model.Grid.Links.Length));
        Restoration trial = new(task.Case, arrangement, []);
        if (best is { Violation: 0 } && !OutageCase.IsDearer(trial.Cost, best.Cost))
            trial = new(task.Case, arrangement, Array.ConvertAll(arrangement.Areas, area => (area, Correct(area, Care.Bound))));
        bool isRuledOut = best is { Violation: 0 } && OutageCase.IsDearer(trial.Cost, best.Cost);
        trial = isRuledOut ? trial : Correct(arrangement);
        queue.Enqueue(trial, (trial.Violation, trial.Cost, arrangement.Operations, seen.Count));
        int order = isRuledOut ? 1 : best is null ? -1 : Compare(trial, best);
        if (order < 0)
            (best, improved, spent) = (trial, trial, 0);
        else if (order == 0 && WithLosses(trial) < WithLosses(best!))
            best = trial;
    }

    private static int Compare(Restoration a, Restoration b) =>
        a.Violation > Restoration.ViolationError * b.Violation ? 1 : b.Violation > Restoration.ViolationError * a.Violation ? -1
        : OutageCase.IsDearer(a.Cost, b.Cost) ? 1 : OutageCase.IsDearer(b.Cost, a.Cost) ? -1
        : a.Arrangement.Operations.CompareTo(b.Arrangement.Operations);

    private Restoration Correct(Arrangement arrangement)
    {
        Restoration apart = new(task.Case, arrangement, Array.ConvertAll(arrangement.Areas, Correct));
        bool keepsTotals = model.Limits.OnTotals.Index().All(limit =>
            limit.Item.Violation(apart.Sum(correction => correction.Totals.ElementAtOrDefault(limit.Index))) <= 0);
        return keepsTotals ? apart : new Restoration(task.Case, arrangement, [Correct(arrangement.Whole)]);
    }

    private (Area, Correction) Correct(Area area) =>
        (area, Correct(area, task.IsRough && security == Security.None ? Care.Rough : Care.Full));

    private Correction Correct(Area area, Care care)
    {
        ulong key = Fingerprint.Add(area.Key, (4 * task.Case.Loading.Scenario) + (int)care);
        foreach (Installed installed in area.Zone.Devices)
            key = Fingerprint.Add(key, task.Case.Before.AsSpan(installed.Column, installed.Device.Width));
        return memo.Get(key, () => dispatch.Correct(area, task.Case.Loading, task.Case.Before, care));
    }
}
