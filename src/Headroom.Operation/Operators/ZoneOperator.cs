using Headroom.Grid.Lanes;
using Headroom.Model.Metrics;
using Headroom.Model.Scenarios;
using Headroom.Numerics;
using Headroom.Operation.Assets.Capacitors;
using Headroom.Operation.Dispatch;
using Headroom.Operation.Zones;

namespace Headroom.Operation.Operators;

/// <summary>
/// Operates a zone over a set of scenarios. A move of the search changes few zones, so it remembers the others.
/// </summary>
internal sealed class ZoneOperator(OperatingModel model)
{
    private readonly Dispatcher dispatcher = new(model.Band);
    private readonly Memo<OperationTable> memo = new(table => table.Size);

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

    /// <summary>While this is set, every bank stays switched in whole.</summary>
    public bool HoldsBanks { get; set; }

    private BankScheduler Scheduler => field ??= new BankScheduler(model, dispatcher);

    /// <summary>The table may be shared, and must not be changed.</summary>
    public OperationTable Operate(ZonePlan plan, ScenarioSet set, Spreads? spreads = null)
    {
        if (set != Remembered || HoldsBanks || spreads is not null)
            return Solve(plan, set, spreads);
        ulong key = plan.Key();
        return memo.Find(key) ?? memo.Keep(key, Solve(plan, set, null));
    }

    private OperationTable Solve(ZonePlan plan, ScenarioSet set, Spreads? spreads)
    {
        Zone zone = new(model, plan);
        OperationTable table = new(set.Count, plan.Columns.Count);
        Scheduled[]? schedule = zone.Banks.Length > 0 && !HoldsBanks ? Scheduler.Schedule(zone, set) : null;
        spreads?.Begin(zone);
        for (int first = 0; first < set.Count; first += LaneSet.Capacity)
        {
            ScenarioBatch batch = set.Batches[first / LaneSet.Capacity];
            dispatcher.Flow.Load(zone, batch);
            if (schedule is null)
                Dispatch(zone, batch);
            else
                Follow(schedule, batch, table, first);
            dispatcher.Flow.Record(table, first);
            spreads?.Add(dispatcher.Flow, set.Weights.AsSpan(first, batch.Scenarios.Length));
        }
        spreads?.End(zone);
        return table;
    }

    private void Dispatch(Zone zone, ScenarioBatch batch)
    {
        foreach (BankDevice bank in zone.Banks)
        {
            foreach (int lane in batch.Lanes)
                bank.Position(dispatcher.Flow.Lanes[lane]) = bank.Top;
        }
        dispatcher.Dispatch(batch.Lanes);
    }

    private void Follow(Scheduled[] schedule, ScenarioBatch batch, OperationTable table, int first)
    {
        foreach (int lane in batch.Lanes)
        {
            schedule[first + lane].Controls.CopyTo(dispatcher.Flow.Lanes[lane].Controls);
            table[Figure.SwitchingsPerHour][first + lane] =
                schedule[first + lane].Switchings / model.Periods.Hours(batch.Scenarios[lane]);
        }
        dispatcher.Flow.Solve(batch.Lanes);
    }
}
