using Headroom.Grid.Balanced;
using Headroom.Grid.Flows;
using Headroom.Grid.Limits;
using Headroom.Grid.Topologies;
using Headroom.Model.Results;
using Headroom.Model.Studies;

namespace Headroom.Planning.Capacities;

/// <summary>Gathers the limits that the bare network breaks: for each kind and place, the worst scenario.</summary>
internal sealed class BrokenLimits(Study study)
{
    private readonly Dictionary<(LimitKind Kind, int Place), LimitUse> worst = [];
    private readonly double powerScaleKw = Math.Max(1, study.Network.Loads.Sum(load => Math.Abs(load.PKw)));

    /// <summary>The furthest past first.</summary>
    public IReadOnlyList<LimitUse> All() =>
        [.. worst.Values.OrderByDescending(use => use.Violation).ThenBy(use => (use.Kind, use.Place))];

    public void Add(BareFlow bare)
    {
        LimitRules limits = study.Limits;
        foreach (int lane in bare.Batch.Lanes)
        {
            long scenario = bare.Batch.Scenarios[lane];
            if (double.IsNaN(bare.TotalImportKw[lane]))
                Add(LimitKind.NoSolution, -1, scenario, 0, 0, double.MaxValue);
            if (limits.ExportKw is { } exportKw)
                Add(
                    LimitKind.Export, -1, scenario, -bare.TotalImportKw[lane], exportKw,
                    (-bare.TotalImportKw[lane] - exportKw) / powerScaleKw);
            if (!limits.Overcompensation)
                Add(
                    LimitKind.Overcompensation, -1, scenario, -bare.Totals[Figure.DemandKvar][lane], 0,
                    -bare.Totals[Figure.DemandKvar][lane] / powerScaleKw);
            foreach (FeederFlow flow in bare.Flows.Where(flow => flow.Solved.Contains(lane)))
                Add(flow, lane, scenario, limits);
        }
    }

    private void Add(FeederFlow flow, int lane, long scenario, LimitRules limits)
    {
        for (int index = 1; index < flow.Feeder.Nodes.Length; index++)
        {
            ref FeederNode node = ref flow.Feeder.Nodes[index];
            if (!limits.BusBackfeed)
                Add(
                    LimitKind.BusBackfeed, node.Bus, scenario, -flow.DemandKw(index)[lane], 0,
                    -flow.DemandKw(index)[lane] / powerScaleKw);
            if (node.Branch < 0)
                continue;
            double pu = Math.Sqrt(flow.Voltage2(index)[lane]);
            double loading = Math.Sqrt(flow.Current2(index)[lane] * node.InverseRating2);
            Add(LimitKind.MinVoltage, node.Bus, scenario, pu, limits.MinVoltagePu, limits.MinVoltagePu - pu);
            Add(LimitKind.MaxVoltage, node.Bus, scenario, pu, limits.MaxVoltagePu, pu - limits.MaxVoltagePu);
            if (loading > 1 && limits.RatingA(study.Network, node.Branch) is { } ratingA)
                Add(LimitKind.Current, node.Branch, scenario, loading * ratingA, ratingA, loading - 1);
        }
    }

    private void Add(LimitKind kind, int place, long scenario, double value, double limit, double violation)
    {
        if (!(violation > LimitGauge.Slack))
            return;
        if (!worst.TryGetValue((kind, place), out LimitUse? old) || (violation, old.Scenario).CompareTo((old.Violation, scenario)) > 0)
            worst[(kind, place)] = new LimitUse(kind, place, scenario, value, limit, violation);
    }
}
