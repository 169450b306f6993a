using Headroom.Operation.Devices;
using Headroom.Operation.Dispatch;
using Headroom.Operation.Zones;

namespace Headroom.Operation.Operators;

/// <summary>
/// Operates a zone over a set of scenarios. A search's move changes few zones, and so do neighbours on a front, so it remembers
/// the others.
/// </summary>
internal sealed class ZoneOperator(OperatingModel model)
{
    /// <summary>About a year of hours for each zone of a few plans.</summary>
    private const int ReplayedNumbers = 1 << 21;

    private readonly Dispatcher dispatcher = new(model);
    private readonly Memo<Replayed> replays = new(each => each.Table.Size + (each.Spreads?.Size ?? 0), ReplayedNumbers);
    private MeteredMemo<OperationTable> memo = new(model.Meter, table => table.Size);

    private readonly bool searchNeedsIndices =
        model.Study.Robustness is not null
            || model.Study.WantedMetrics.Any(metric => metric is Metric.VoltageDeviation or Metric.Vcpi);

    /// <summary>Where only sizes count and nothing is curtailed, a search has no use for the losses.</summary>
    private readonly bool searchNeedsOnlyLimits = model.RanksBySizes && model.Study.Assets.All(asset => asset.Curtailment == 0);

    /// <summary>A search's working set, whose tables are remembered.</summary>
    public ScenarioSet? Remembered
    {
        get;
        set => (field, memo) = (value, new(model.Meter, table => table.Size));
    }

    /// <summary>Whether other plans are operated on the same parts of the full set, so that those are remembered too.</summary>
    public bool SharesReplays { get; set; }

    /// <summary>Schedules do not know of one another, so a study may have one scheduled asset, and one that stores.</summary>
    private IScheduler? Scheduler =>
        field ??= model.Study.Assets.OfType<IScheduled>().SingleOrDefault()?.CreateScheduler(dispatcher, model);

    private Precedents Precedents => field ??= new(model, dispatcher);

    private ITimetabler Timetabler =>
        field ??= model.Study.Assets.OfType<IStoring>().Single().CreateTimetabler(dispatcher, model, Scheduler);

    /// <summary>
    /// Gives a plan's storing devices their timetables for the full set. The answer must be called with any scenarios before they
    /// are operated; it is null for a plan that has no such device.
    /// </summary>
    public Action<long[]>? Timetable(Equipment plan, Topology topology)
    {
        Grain grain = model.Limits.OnTotals.Length > 0 ? Grain.Whole : Grain.Finest;
        return !plan.Devices.Exists(NeedsTimetable) ? null : Zoning.Cut(model, plan.Devices, plan.Fit(topology), grain)
            .Where(zone => zone.Devices.Exists(NeedsTimetable))
            .Aggregate((Action<long[]>?)null, (all, zone) => all + Timetabler.Attach(zone, plan.Plan.Spending));
    }

    /// <summary>The table may be shared, and must not be changed.</summary>
    /// <param name="zone">What to operate.</param>
    /// <param name="set">In which scenarios.</param>
    /// <param name="spreads">Takes the voltages and currents.</param>
    /// <param name="held">States of the whole plan, at which scheduled devices then stay.</param>
    public OperationTable Operate(Zone zone, ScenarioSet set, Spreads? spreads = null, double[]? held = null)
    {
        if (set == Remembered && held is null && spreads is null)
            return memo.Get(zone.Key(), () => Solve(zone, set, null, null));
        bool isShared = SharesReplays && set.IsPlain && held is null && spreads?.Hidden.Count is not > 0
            && !zone.Devices.Exists(each => each.Device is ITimetabled);
        if (!isShared)
            return Solve(zone, set, spreads, held);
        ulong key = Fingerprint.Add(zone.Key() ^ set.Key, spreads is null ? 0 : 1);
        Replayed replayed = replays.Find(key) ?? replays.Keep(key, Replay(zone, set, spreads is not null));
        spreads?.Add(replayed.Spreads!);
        return replayed.Table;
    }

    private static bool NeedsTimetable(Installed installed) => installed.Device is ITimetabled { NeedsTimetable: true };

    private Replayed Replay(Zone zone, ScenarioSet set, bool withSpreads)
    {
        Spreads? own = withSpreads ? new(zone.Topology.Grid) : null;
        return new(Solve(zone, set, own, null), own?.Seen());
    }

    private OperationTable Solve(Zone zone, ScenarioSet set, Spreads? spreads, double[]? held)
    {
        OperationTable table = new(set.Count, zone.Width, model.Grid);
        zone = held is null && zone.Devices.Exists(NeedsTimetable) ? Timetabler.Follow(zone, set) : zone;
        bool schedules = held is null && zone.Devices.Exists(each => each.Device is { IsScheduled: true } and not ITimetabled);
        Scheduled[]? schedule = schedules ? Scheduler!.Schedule(zone, set) : null;
        Precedent[]? starts = Precedents.Serve(zone, set) ? Precedents.For(zone, set) : null;
        for (int first = 0; first < set.Count; first += LaneSet.Capacity)
        {
            ScenarioBatch batch = set.Batches[first / LaneSet.Capacity];
            dispatcher.Flow.Load(zone, batch);
            if (starts is not null)
                dispatcher.Resume(starts.AsSpan(first));
            else if (schedule is null)
                Dispatch(batch, held, onlyToHold: set.IsWorking && searchNeedsOnlyLimits);
            else
                Follow(schedule, batch, table, first);
            dispatcher.Flow.Record(table, first, withIndices: searchNeedsIndices || !set.IsWorking);
            if (spreads is not null)
                dispatcher.Flow.Sample(spreads, set.Weights.AsSpan(first, batch.Scenarios.Length));
        }
        if (spreads is not null)
            dispatcher.Flow.Power.Flush(spreads);
        return table;
    }

    private void Dispatch(ScenarioBatch batch, double[]? held, bool onlyToHold)
    {
        foreach (int lane in held is null ? default : batch.Lanes)
            dispatcher.Flow.Lanes[lane].Take(held, onlyScheduled: true);
        dispatcher.Dispatch(batch.Lanes, onlyToHold);
    }

    private void Follow(Scheduled[] schedule, ScenarioBatch batch, OperationTable table, int first)
    {
        foreach (int lane in batch.Lanes)
        {
            schedule[first + lane].Controls.CopyTo(dispatcher.Flow.Lanes[lane].Controls);
            table.SwitchingsPerHour[first + lane] =
                schedule[first + lane].Switchings / model.Periods.Hours(batch.Scenarios[lane]);
        }
        dispatcher.Flow.Solve(batch.Lanes);
    }

    private sealed record Replayed(OperationTable Table, SpreadsPart? Spreads);
}
