// Finds the best arrangement after an outage, in one scenario: least violation, then least cost, then fewest switch operations.
//
// The search is best-first over moves that supply de-energised buses or touch a feeder in distress. It ends when nothing is lost
// but what nothing can reach and no shorter way is left, when it runs out of arrangements, which makes it exact, or when it runs
// out of patience. It then looks for as good an arrangement with fewer operations.

using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Devices;

namespace Headroom.Operation.Outages;

/// <summary>An arrangement in one scenario. Where its lost load or its bounds rule it out, its cost is only a bound.</summary>
/// <param name="Arrangement">Of the switches.</param>
/// <param name="DeEnergisedKw">The load of the de-energised buses; where generators must be secure, their output too.</param>
/// <param name="Parts">What it falls into.</param>
internal sealed record Restoration(Arrangement Arrangement, double DeEnergisedKw, (Area Area, Correction Correction)[] Parts)
{
    public double Violation { get; } = Parts.Aggregate(0d, (worst, part) => Math.Max(worst, part.Correction.Violation));

    /// <summary>In kW of unserved load.</summary>
    public double Cost { get; } = DeEnergisedKw + Parts.Sum(part => part.Correction.Cost);

    public double Sum(Func<Correction, double> figure) => Parts.Sum(part => figure(part.Correction));
}

/// <summary>A workspace for one thread. It remembers areas, most of which many arrangements, outages and plans share.</summary>
internal sealed class RestorationSearch(OperatingModel model)
{
    /// <summary>Patience counts the arrangements tried past the last improvement. A small network gets enough for all.</summary>
    private const int SmallBranches = 20, MostPatience = 5000, LeastPatience = 200;

    /// <summary>The arrangements times buses that a plan's outages and scenarios may spend past their last improvement.</summary>
    private const double PatientWork = 2e6;

    /// <summary>A correction's cost is good to so many kW and this share, and its violation to this factor.</summary>
    private const double CostErrorKw = 0.02, CostErrorShare = 1e-4, ViolationError = 1.02;

    /// <summary>Among arrangements that are otherwise as good, losses count this much, which only breaks the tie.</summary>
    private const double LossWeight = 1e-4;

    private readonly CorrectiveDispatch dispatch = new(model);
    private readonly Memo<Correction> memo = new(correction => 12 + (2 * correction.Dropped.Length));
    private readonly HashSet<ulong> seen = [];
    private readonly PriorityQueue<Restoration, (double, double, int, int)> queue = new();
    private readonly int patience = model.Grid.Branches.Length <= SmallBranches ? MostPatience : (int)Math.Clamp(
        PatientWork / model.Grid.Links.Length / model.Study.Contingencies!.Branches.Count / model.Study.Scenarios.Count,
        LeastPatience, MostPatience);

    private (Loading Loading, double[] Before, bool IsRough, double FloorKw) task;
    private readonly Security security = model.Study.Contingencies!.Secure;
    private (int Bus, double Kw)[] secured = [];
    private Restoration? best, improved;
    private int spent;

    /// <summary>Whether only fewer operations could still do better.</summary>
    private bool IsAtFloor => best is { Violation: 0 } && !IsDearer(best.Cost, task.FloorKw);

    public void Forget() => memo.Clear();

    /// <param name="outage">What is out.</param>
    /// <param name="loading">The scenario.</param>
    /// <param name="before">The states of the plan's devices in normal operation.</param>
    /// <param name="isRough">For a search: no patience, and rough correction unless security hangs on it.</param>
    public Restoration Restore(Outage outage, Loading loading, double[] before, bool isRough)
    {
        secured = security != Security.All ? [] :
        [
            .. from each in outage.Devices
               where each.Device is GeneratorDevice
               select (each.Device.Unit.Site, before[each.Column + GeneratorDevice.Kw]),
        ];
        (task, best, improved, spent) = ((loading, before, isRough, LostKw(loading, outage.Unreachable)), null, null, 0);
        seen.Clear();
        queue.Clear();

        // Supplying the de-energised buses first usually spares relieving the rest without them.
        if (IsDearer(LostKw(loading, outage.CutOff), task.FloorKw))
            Expand(new Restoration(outage.Start, 0, []));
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

    /// <summary>What the last answer leaves out of all that a secure plan must keep up.</summary>
    public double ShortfallKw(Restoration last)
    {
        HashSet<int> excused = last.Arrangement.Outage.BeyondSwitching;
        return LostKw(task.Loading, Array.FindAll(last.Arrangement.DeEnergised, bus => !excused.Contains(bus)))
            + last.Sum(correction => correction.Dropped.Where(drop => !excused.Contains(drop.Bus)).Sum(drop => drop.Kw));
    }

    /// <summary>By more than the correction's own error.</summary>
    private static bool IsDearer(double cost, double other) => cost > other + CostErrorKw + (CostErrorShare * other);

    private static double WithLosses(Restoration each) => each.Cost + (LossWeight * each.Sum(correction => correction.LossKw));

    private double LostKw(Loading loading, int[] buses)
    {
        double kw = loading.LoadKw(buses);
        foreach ((int bus, double outputKw) in secured)
            kw += buses.Contains(bus) ? outputKw : 0;
        return kw;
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
        double deEnergisedKw = LostKw(task.Loading, arrangement.DeEnergised);
        Restoration trial = new(arrangement, deEnergisedKw, []);
        if (best is { Violation: 0 } && !IsDearer(deEnergisedKw, best.Cost))
            trial = new(arrangement, deEnergisedKw,
                Array.ConvertAll(arrangement.Areas, area => (area, Correct(area, Care.Bound))));
        bool isRuledOut = best is { Violation: 0 } && IsDearer(trial.Cost, best.Cost);
        trial = isRuledOut ? trial : Correct(arrangement, deEnergisedKw);
        queue.Enqueue(trial, (trial.Violation, trial.Cost, arrangement.Operations, seen.Count));
        int order = isRuledOut ? 1 : best is null ? -1 : Compare(trial, best);
        if (order < 0)
            (best, improved, spent) = (trial, trial, 0);
        else if (order == 0 && WithLosses(trial) < WithLosses(best!))
            best = trial;
    }

    private static int Compare(Restoration a, Restoration b) =>
        a.Violation > ViolationError * b.Violation ? 1 : b.Violation > ViolationError * a.Violation ? -1
        : IsDearer(a.Cost, b.Cost) ? 1 : IsDearer(b.Cost, a.Cost) ? -1
        : a.Arrangement.Operations.CompareTo(b.Arrangement.Operations);

    private Restoration Correct(Arrangement arrangement, double deEnergisedKw)
    {
        Restoration apart = new(arrangement, deEnergisedKw, Array.ConvertAll(arrangement.Areas, Correct));
        bool keepsTotals = model.Limits.OnTotals.Index().All(limit =>
            limit.Item.Violation(apart.Sum(correction => correction.Totals.ElementAtOrDefault(limit.Index))) <= 0);
        return keepsTotals ? apart : new Restoration(arrangement, deEnergisedKw, [Correct(arrangement.Whole)]);
    }

    private (Area, Correction) Correct(Area area) =>
        (area, Correct(area, task.IsRough && security == Security.None ? Care.Rough : Care.Full));

    private Correction Correct(Area area, Care care)
    {
        ulong key = Fingerprint.Add(area.Key, (4 * task.Loading.Scenario) + (int)care);
        foreach (Installed installed in area.Zone.Devices)
            key = Fingerprint.Add(key, task.Before.AsSpan(installed.Column, installed.Device.Width));
        return memo.Find(key) ?? memo.Keep(key, dispatch.Correct(area, task.Loading, task.Before, care));
    }
}
