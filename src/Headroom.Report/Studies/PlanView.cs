using Headroom.Report.Pages;
using Headroom.Report.Wording;

namespace Headroom.Report.Studies;

/// <summary>One plan as the page shows it. Buses and branches are indices into the network.</summary>
internal sealed record PlanView(WorksView Plan, bool Feasible, PlanStory Story, SeriesView? Series)
{
    /// <summary>By the metric's key.</summary>
    public required IReadOnlyDictionary<string, double> Metrics { get; init; }

    public required IReadOnlyList<LimitWords> Limits { get; init; }

    public required IReadOnlyList<OutageView> Outages { get; init; }

    public required SpreadView VoltagesPu { get; init; }

    public required SpreadView CurrentsA { get; init; }

    public static PlanView Of(StudyResult result, PlanResult plan, SeriesView? series) =>
        new(WorksView.Of(result.Study, plan.Plan), plan.Metrics.Feasible, PlanStory.Of(result, plan), series)
        {
            Metrics = Quantity.ByKey(plan.Metrics),
            Limits = [.. plan.Limits.Select(use => LimitWords.Of(result.Study, use))],
            Outages = [.. plan.Outages.Select(outage => OutageView.Of(result.Study, outage))],
            VoltagesPu = SpreadView.OfVoltages(plan),
            CurrentsA = SpreadView.OfCurrents(plan),
        };
}
