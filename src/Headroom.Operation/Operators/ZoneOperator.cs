using Headroom.Operation.Devices;
using Headroom.Operation.Dispatch;
using Headroom.Operation.Zones;

namespace Headroom.Operation.Operators;

/// <summary>Operates a zone over a set of scenarios. A search's move changes few zones, so it remembers the others.</summary>
internal sealed class ZoneOperator(OperatingModel model)
{
    private readonly Dispatcher dispatcher = new(model);
    private readonly Memo<OperationTable> memo = new(table => table.Size);

    private readonly bool searchNeedsIndices =
        model.Study.Robustness is not null
            || model.Study.WantedMetrics.Any(metric => metric is Metric.VoltageDeviation or Metric.Vcpi);

    /// <summary>The one set whose tables are remembered.</summary>
    public ScenarioSet? Remembered
    {
        get;
        set
        {
            memo.Clear();
            field = value;
        }
    }

    /// <summary>Schedules do not know of one another, so a study may have one scheduled asset, and one that stores.</summary>
    private IScheduler? Scheduler =>
        field ??= model.Study.Assets.OfType<IScheduled>().SingleOrDefault()?.CreateScheduler(dispatcher, model);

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
        if (set != Remembered || held is not null || spreads is not null)
            return Solve(zone, set, spreads, held);
        ulong key = zone.Key();
        return memo.Find(key) ?? memo.Keep(key, Solve(zone, set, null, null));
    }

    private static bool NeedsTimetable(Installed installed) => installed.Device is ITimetabled { NeedsTimetable: true };

    private OperationTable Solve(Zone zone, ScenarioSet set, Spreads? spreads, double[]? held)
    {
        OperationTable table = new(set.Count, zone.Width, model.Grid);
        zone = held is null && zone.Devices.Exists(NeedsTimetable) ? Timetabler.Follow(zone, set) : zone;
        bool schedules = held is null && zone.Devices.Exists(each => each.Device is { IsScheduled: true } and not ITimetabled);
        Scheduled[]? schedule = schedules ? Scheduler!.Schedule(zone, set) : null;
        for (int first = 0; first < set.Count; first += LaneSet.Capacity)
        {
            ScenarioBatch batch = set.Batches[first / LaneSet.Capacity];
            dispatcher.Flow.Load(zone, batch);
            if (schedule is null)
                Dispatch(zone, batch, held);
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

    private void Dispatch(Zone zone, ScenarioBatch batch, double[]? held)
    {
        for (int index = 0; held is not null && index < zone.Devices.Count; index++)
        {
            (Device device, _, int column) = zone.Devices[index];
            foreach (int lane in device.IsScheduled ? batch.Lanes : default)
                held.AsSpan(column, device.Width).CopyTo(dispatcher.Flow.Lanes[lane].StateOf(zone.Connections[index]).Values);
        }
        dispatcher.Dispatch(batch.Lanes);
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
}
