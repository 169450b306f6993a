using Headroom.Grid.PowerFlow;

namespace Headroom.Planning.Capacities;

/// <summary>Gathers the limits that the bare network breaks: for each kind and place, the worst scenario.</summary>
internal sealed class BrokenLimits(Study study, Network rated)
{
    private readonly Dictionary<(LimitKind Kind, int Place), LimitUse> worst = [];
    private readonly LimitSet limits = LimitSet.Of(study.Limits, study.Network);

    /// <summary>The furthest past first.</summary>
    public IReadOnlyList<LimitUse> All() =>
        [.. worst.Values.OrderByDescending(use => use.Violation).ThenBy(use => (use.Kind, use.Place))];

    public void Add(BareFlow bare)
    {
        foreach (int lane in bare.Batch.Lanes)
        {
            (long scenario, bool isSolved) = (bare.Batch.Scenarios[lane], !double.IsNaN(bare.TotalImportKw[lane]));
            if (!isSolved)
                Keep(new LimitUse(LimitKind.NoSolution, -1, scenario, 0, 0, double.MaxValue));
            foreach (Limit limit in isSolved ? limits.OnTotals : [])
                Add(limit, -1, scenario, bare.Totals[limit.Figure][lane]);
            foreach (FeederFlow flow in bare.Flows.Where(flow => flow.Solved.Contains(lane)))
            {
                foreach (Limit limit in limits.Local.Where(limit => limit.Kind != LimitKind.FaultLevel))
                {
                    for (int node = 1; node < flow.Feeder.Nodes.Length; node++)
                        Add(limit, limit.PlaceOf(flow.Feeder.Nodes[node]), scenario, flow.Read(limit.Figure, node, lane));
                }
            }
        }
    }

    /// <summary>They are the same in every scenario.</summary>
    public void AddFaults(FaultCeiling faults)
    {
        foreach (Limit limit in limits.Local.Where(limit => limit.Kind == LimitKind.FaultLevel))
        {
            for (int bus = 0; bus < rated.Buses.Count; bus++)
                Add(limit, bus, -1, faults.KaAt(bus) ?? 0);
        }
    }

    private void Add(Limit limit, int place, long scenario, double reading)
    {
        if (limit.Overshoot(reading) > 0 && limit.Violation(reading) > LimitGauge.Slack)
            Keep(LimitUse.Of(limit, rated, place, scenario, reading));
    }

    private void Keep(LimitUse use)
    {
        if (!worst.TryGetValue((use.Kind, use.Place), out LimitUse? old)
            || (use.Violation, old.Scenario).CompareTo((old.Violation, use.Scenario)) > 0)
            worst[(use.Kind, use.Place)] = use;
    }
}
