using Headroom.Grid.Lanes;
using Headroom.Planning.Operation.Zones;
using Headroom.Planning.Scenarios;

namespace Headroom.Planning.Operation;

/// <summary>Operates a zone over a set of scenarios. A move of the search changes few zones, so it remembers the others.</summary>
internal sealed class ZoneOperator(OperatingModel model)
{
    private readonly Dispatcher dispatcher = new(model.Band);
    private readonly Memo<Outcome> memo = new(outcome => outcome.Size);

    /// <summary>The one set whose outcomes are remembered.</summary>
    public ScenarioSet? Remembered
    {
        get;
        set
        {
            memo.Clear();
            field = value;
        }
    }

    public long BusesSolved => dispatcher.Flow.BusesSolved;

    /// <summary>The outcome may be shared, and must not be changed.</summary>
    public Outcome Operate(ZonePlan plan, ScenarioSet set, Spreads? spreads = null)
    {
        if (set != Remembered || spreads is not null)
            return Solve(plan, set, spreads);
        ulong key = plan.Key();
        return memo.Find(key) ?? memo.Keep(key, Solve(plan, set, null));
    }

    private Outcome Solve(ZonePlan plan, ScenarioSet set, Spreads? spreads)
    {
        Zone zone = new(model, plan);
        Outcome outcome = new(set.Count, plan.Columns.Count);
        spreads?.Begin(zone);
        for (int first = 0; first < set.Count; first += LaneSet.Capacity)
        {
            ScenarioBatch batch = set.Batches[first / LaneSet.Capacity];
            dispatcher.Flow.Load(zone, batch);
            dispatcher.Dispatch(batch.Lanes);
            dispatcher.Flow.Record(outcome, first);
            spreads?.Add(dispatcher.Flow, set.Weights.AsSpan(first, batch.Scenarios.Length));
        }
        spreads?.End(zone);
        return outcome;
    }
}
