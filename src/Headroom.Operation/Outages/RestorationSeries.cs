// Restores one outage in many scenarios, with few searches.
//
// The scenarios stand in the order of their demand. Both ends are searched, and then the middle of each stretch whose ends are
// restored differently, or lose load. The scenarios between two that were searched replay what has been found: first sixteen at
// a time with nothing corrected, and where that does not hold, one by one. One that then does worse than both is searched too.

using Headroom.Operation.Devices;
using Headroom.Operation.Zones;

namespace Headroom.Operation.Outages;

/// <summary>A scenario as normal operation has it.</summary>
/// <param name="Scenario">Its index in the full set.</param>
/// <param name="States">Of the plan's devices.</param>
/// <param name="ImportKw">Orders the scenarios.</param>
internal sealed record Prefault(long Scenario, double[] States, double ImportKw);

/// <summary>A workspace for one thread.</summary>
internal sealed class RestorationSeries(OperatingModel model, RestorationSearch search)
{
    /// <summary>Up to so many scenarios are each searched.</summary>
    public const int SearchedUpTo = 64;

    /// <summary>The shortest stretch is the whole over this.</summary>
    private const int MostStretches = 32;

    private readonly ZoneFlow flow = new(model, model.Limits);

    /// <summary>In no particular order.</summary>
    public IEnumerable<Restoration> Restore(Outage outage, IEnumerable<Prefault> scenarios)
    {
        Prefault[] all = [.. scenarios.OrderByDescending(each => each.ImportKw)];
        SortedList<int, Restoration> searched = [];
        Restoration At(int rank) => searched.TryGetValue(rank, out Restoration? known) ? known : searched[rank] =
            search.Restore(new(outage, Loading.Of(model.Demand, all[rank].Scenario), all[rank].States), isRough: false);
        void Bisect(int first, int last)
        {
            (Restoration a, Restoration b) = (At(first), At(last));
            bool isAlike = a.IsAtFloor && b.IsAtFloor && a.Arrangement.Operations == b.Arrangement.Operations;
            if (isAlike || last - first <= 1 + (all.Length / MostStretches))
                return;
            Bisect(first, (first + last) / 2);
            Bisect((first + last) / 2, last);
        }

        Bisect(0, all.Length - 1);
        List<Arrangement> whole = [.. searched.Values.Where(each => each.IsAtFloor).Select(each => each.Arrangement)];
        return searched.Values.Concat(searched.Zip(searched.Skip(1))
            .SelectMany(ends => Replay(all[(ends.First.Key + 1)..ends.Second.Key], ends.First.Value, ends.Second.Value, whole)));
    }

    /// <summary>Whether it gives no device a new task, so that each can go on as it was.</summary>
    private static bool CanHold(Arrangement arrangement) =>
        arrangement.Holders.Length == 0 && arrangement.Whole.Zone.Devices.TrueForAll(each => each.Device is not ITimetabled
            && Array.TrueForAll(each.Device.Terminals, terminal => arrangement.PlaceOf(terminal.Bus).Feeder >= 0));

    /// <summary>
    /// Those that may do with nothing corrected, the fewest operations first. Devices might spare operations, so beside them only
    /// the fewest that were ever enough count.
    /// </summary>
    private static Arrangement[][] Uncorrected(Outage outage, List<Arrangement> whole)
    {
        int most = whole.Count == 0 ? -1 : outage.Devices.Count > 0 ? whole.Min(each => each.Operations) : int.MaxValue;
        IEnumerable<Arrangement> nearest = outage.Start.Moves.Where(move => move.Resupplies)
            .Select(move => outage.After(outage.Start, move)).OfType<Arrangement>().Prepend(outage.Start);
        return
        [
            .. whole.Concat(nearest).DistinctBy(each => each.Key).Where(each => each.Operations <= most && CanHold(each))
                .GroupBy(each => each.Operations).OrderBy(level => level.Key).Select(level => level.ToArray()),
        ];
    }

    /// <param name="between">The scenarios of a stretch.</param>
    /// <param name="heavier">At one end.</param>
    /// <param name="lighter">At the other.</param>
    /// <param name="whole">The arrangements that have restored some scenario in full. It adds those that it finds.</param>
    private IEnumerable<Restoration> Replay(Prefault[] between, Restoration heavier, Restoration lighter, List<Arrangement> whole)
    {
        Outage outage = heavier.Case.Outage;
        List<Restoration> known = [heavier, lighter];
        Arrangement[][] levels = Uncorrected(outage, whole);
        foreach (Prefault[] some in between.Chunk(LaneSet.Capacity))
        {
            ScenarioBatch batch = new(model.Demand, Array.ConvertAll(some, each => each.Scenario));
            OutageCase[] cases =
                [.. Loading.Of(model.Demand, batch).Zip(some, (loading, each) => new OutageCase(outage, loading, each.States))];
            foreach ((int lane, Restoration? held) in Hold(levels, batch, cases).Index())
            {
                int operations = known.Max(each => each.Arrangement.Operations);
                Restoration found = held ?? search.Choose(cases[lane], known.Select(each => each.Arrangement)
                    .Concat(whole.Where(each => outage.Devices.Count > 0 && each.Operations <= operations)));
                if (held is null && known.TrueForAll(each => IsWorse(found, each)))
                {
                    known.Add(found = search.Restore(cases[lane], isRough: false));
                    if (found.IsAtFloor)
                        whole.Add(found.Arrangement);
                    levels = Uncorrected(outage, whole);
                }
                yield return found;
            }
        }
    }

    /// <summary>In different scenarios, so by what each loses above its floor.</summary>
    private static bool IsWorse(Restoration a, Restoration b) => a.Violation > Restoration.ViolationError * b.Violation
        || (b.Violation == 0 && OutageCase.IsDearer(a.Cost, b.Cost - b.Case.FloorKw + a.Case.FloorKw));

    /// <summary>By lane, of the first arrangements that hold as they are, the one of least losses; null if none does.</summary>
    private Restoration?[] Hold(Arrangement[][] levels, ScenarioBatch batch, OutageCase[] cases)
    {
        (Restoration?[] held, LaneSet open) = (new Restoration?[cases.Length], batch.Lanes);
        foreach (Arrangement[] level in levels)
        {
            LaneSet tried = open;
            foreach (Arrangement arrangement in level)
            {
                foreach (int lane in Holding(arrangement, batch, cases, tried))
                {
                    Correction none = new(0, 0, 0, [])
                    {
                        LossKw = flow.Power[Figure.LossKw][lane],
                        VcpiSum = flow.Power[Figure.VcpiSum][lane],
                    };
                    if (held[lane] is not { } other || none.LossKw < other.Parts[0].Correction.LossKw)
                        held[lane] = new Restoration(cases[lane], arrangement, [(arrangement.Whole, none)]);
                    open -= LaneSet.Only(lane);
                }
            }
        }
        return held;
    }

    private LaneSet Holding(Arrangement arrangement, ScenarioBatch batch, OutageCase[] cases, LaneSet lanes)
    {
        foreach (int lane in lanes)
        {
            if (OutageCase.IsDearer(cases[lane].LostKw(arrangement.DeEnergised), cases[lane].FloorKw))
                lanes -= LaneSet.Only(lane);
        }
        if (lanes.IsEmpty)
            return lanes;
        flow.Load(arrangement.Whole.Zone, batch);
        foreach (int lane in lanes)
            flow.Lanes[lane].Take(cases[lane].Before);
        flow.Solve(lanes, clips: false);
        foreach (int lane in lanes)
            lanes -= flow.Lanes[lane].Violation > 0 ? LaneSet.Only(lane) : default;
        return lanes;
    }
}
