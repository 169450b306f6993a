using Headroom.Formats.Networks;
using Headroom.Formats.Studies.Assets;
using Headroom.Formats.Tables;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Results;

/// <summary>front.csv: a row for each plan, numbered as in result.json.</summary>
internal static class FrontCsv
{
    public static void Write(CsvWriter csv, StudyResult result)
    {
        Network network = result.Study.Network;
        Metric[] metrics = MetricsOf(result.Plans);
        AssetKind[] kinds = AssetSections.Listed(result.Study);
        string Entry(Unit unit) => (unit.Kind.IsNamed ? $"{result.Study.AssetOf(unit).Name}@" : "")
            + unit.Kind.SiteId(network, unit.Site)
            + string.Concat(unit.Kind.SizesOf(unit).Select((size, index) => $"{(index == 0 ? '=' : '/')}{size.Value:0.###}"));
        csv.Row(["plan", "recommended", "feasible", .. metrics.Select(MetricTraits.Key), "open",
            .. kinds.Select(kind => kind.Key)]);
        foreach ((int index, PlanResult plan) in result.Plans.Index())
        {
            csv.Number(index).Flag(index == result.Recommended).Flag(plan.Metrics.Feasible);
            WriteMetrics(csv, metrics, plan);
            csv.Text(IdList.Join(plan.Plan.IdsOf(network, plan.Plan.Open)));
            foreach (AssetKind kind in kinds)
                csv.Text(IdList.Join(plan.Plan.DevicesOf(kind).Select(units => string.Join('+', units.Select(Entry)))));
            csv.EndRow();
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
