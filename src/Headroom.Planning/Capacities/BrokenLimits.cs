using Headroom.Grid.PowerFlow;

namespace Headroom.Planning.Capacities;

/// <summary>Gathers the limits that the bare network breaks: for each kind and place, the worst scenario.</summary>
internal sealed class BrokenLimits(Study study, Network rated)
{
    private readonly Dictionary<(LimitKind Kind, int Place), LimitUse> worst = [];
    private readonly LimitSet limits = LimitSet.Of(study.Limits, study.Network);

    /// <summary>Those that are broken without a finder's unit, and the outages that are insecure then.</summary>
    public static IReadOnlyList<LimitUse> Of(Study study, CapacityFinder finder, CancellationToken cancellation)
    {
        (Scan scan, BrokenLimits broken) = (finder.CreateScan(), new(study, finder.Topology.Grid.Network));
        broken.Add(scan, null, cancellation);
        if (finder.FaultsOn(scan.Bare) is { } faults)
            broken.AddFaults(faults);
        foreach (LimitUse outage in study.Contingencies?.Secure > Security.None ? Insecure(study, finder, cancellation) : [])
            broken.Keep(outage);
        return broken.All();
    }

    /// <summary>
    /// Each outage is restored at the highest load. Where that switching breaks a limit in another scenario, the outage is
    /// restored anew in the worst one.
    /// </summary>
    private static IEnumerable<LimitUse> Insecure(Study study, CapacityFinder finder, CancellationToken cancellation)
    {
        (Restored[] restored, Scan scan) = (finder.Restore(cancellation), finder.CreateScan());
        List<(int Branch, long Scenario)> doubtful = [];
        foreach (Restored outage in restored.Where(each => each.Shortfall is null))
        {
            BrokenLimits after = new(study, finder.Topology.Grid.Network);
            scan.Bare = finder.BareAfter(outage);
            after.Add(scan, finder.OutageScenarios, cancellation);
            if (after.All() is [var furthest, ..])
                doubtful.Add((outage.Branch, furthest.Scenario));
        }
        return restored.Concat(doubtful.GroupBy(each => each.Scenario, each => each.Branch)
                .SelectMany(branches => Restorations.Of(study, branches, branches.Key, cancellation)))
            .Select(each => each.Shortfall?.Of(each.Branch)).OfType<LimitUse>();
    }

    /// <summary>The furthest past first.</summary>
    private LimitUse[] All() =>
        [.. worst.Values.OrderByDescending(use => use.Violation).ThenBy(use => (use.Kind, use.Place))];

    private void Add(Scan scan, long[]? scenarios, CancellationToken cancellation)
    {
        foreach (ScenarioBatch batch in Scan.All(scan.Demand, scenarios))
        {
            cancellation.ThrowIfCancellationRequested();
            scan.Bare.Solve(batch);
            Add(scan.Bare);
        }
    }

    private void Add(BareFlow bare)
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
    private void AddFaults(FaultCeiling faults)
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
