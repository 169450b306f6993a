using Headroom.Formats.Networks;
using Headroom.Formats.Tables;
using Headroom.Grid.Networks;
using Headroom.Model.Metrics;
using Headroom.Model.Results;
using Headroom.Planning.Certificates;

namespace Headroom.Formats.Results;

/// <summary>front.csv: a row for each plan, numbered as in result.json.</summary>
internal static class FrontCsv
{
    public static void Write(CsvWriter csv, StudyResult result)
    {
        Network network = result.Study.Network;
        Metric[] metrics = MetricsOf(result.Plans);
        csv.Row(
            ["plan", "recommended", "feasible", .. metrics.Select(MetricNames.Key), "open", "generators", "sops", "capacitors"]);
        foreach ((int index, PlanResult plan) in result.Plans.Index())
        {
            csv.Number(index).Flag(index == result.Recommended).Flag(plan.Metrics.Feasible);
            WriteMetrics(csv, metrics, plan);
            csv.Text(IdList.Join(network.BranchIds(plan.Plan.Open)))
                .Text(
                    IdList.Join(
                        plan.Plan.Generators.Select(
                            unit => $"{result.Study.Generators[unit.Group].Name}@{network.Buses[unit.Bus].Id}={unit.Kw:0.###}")))
                .Text(IdList.Join(plan.Plan.Sops.Select(sop => $"{network.Branches[sop.Branch].Id}={sop.Kva:0.###}")))
                .Text(IdList.Join(plan.Plan.Capacitors.Select(bank => $"{network.Buses[bank.Bus].Id}={bank.Kvar:0.###}")))
                .EndRow();
        }
    }

    /// <summary>Every metric that any of the plans has.</summary>
    public static Metric[] MetricsOf(IEnumerable<PlanResult> plans) =>
        [.. plans.SelectMany(plan => plan.Metrics.Values.Keys).Distinct().Order()];

    /// <summary>A cell for each metric, empty where the plan lacks it.</summary>
    public static void WriteMetrics(CsvWriter csv, Metric[] metrics, PlanResult? plan)
    {
        foreach (Metric metric in metrics)
            csv.Number(plan is not null && plan.Metrics.Values.TryGetValue(metric, out double value) ? value : null);
    }
}
