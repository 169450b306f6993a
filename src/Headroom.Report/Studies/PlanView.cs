using Headroom.Formats.Answers;
using Headroom.Report.Pages;

namespace Headroom.Report.Studies;

/// <summary>One plan as the page shows it. Buses and branches are indices into the network.</summary>
internal sealed record PlanView(WorksView Plan, bool Feasible, PlanStory Story, SeriesView? Series)
{
    /// <summary>By the metric's key.</summary>
    public required IReadOnlyDictionary<string, double> Metrics { get; init; }

    public required IReadOnlyList<LimitWords> Limits { get; init; }

    /// <summary>The key of the limit that it comes nearest to, of those that the map can show.</summary>
    public required string? Tightest { get; init; }

    /// <summary>Whether it hosts by burning power.</summary>
    public required bool Burns { get; init; }

    /// <summary>Whether it holds only while something is controlled.</summary>
    public required bool NeedsControl { get; init; }

    /// <summary>Null where there is no order that keeps the network radial.</summary>
    public required IReadOnlyList<StepView>? Steps { get; init; }

    public required IReadOnlyList<OutageView> Outages { get; init; }

    public required SpreadView VoltagesPu { get; init; }

    public required SpreadView CurrentsA { get; init; }

    /// <summary>Null in a balanced network.</summary>
    public required PhasesView? Phases { get; init; }

    public static PlanView Of(StudyResult result, PlanResult plan, SeriesView? series) =>
        new(WorksView.Of(result.Study, plan.Plan), plan.Metrics.Feasible, PlanStory.Of(result, plan), series)
        {
            Metrics = Quantity.ByKey(plan.Metrics),
            Limits = [.. plan.Limits.Select(use => LimitWords.Of(result.Study, use))],
            Tightest = plan.Limits.FirstOrDefault(use =>
                use.Kind is LimitKind.MinVoltage or LimitKind.MaxVoltage or LimitKind.Current or LimitKind.Unbalance)?.Kind.Key(),
            Burns = ConditionStory.Burns(plan.Metrics),
            NeedsControl = plan.Conditions?.Needs.Count > 0,
            Steps = plan.SwitchingOrder
                ?.Select(step => new StepView(step.Close, step.Open, Words.Capitalised(StepWords.Worth(result.Study, step))))
                .ToArray(),
            Outages = [.. plan.Outages.Select(outage => OutageView.Of(result.Study, outage))],
            VoltagesPu = SpreadView.OfVoltages(plan.VoltagesPu),
            CurrentsA = SpreadView.OfCurrents(plan),
            Phases = PhasesView.Of(plan),
        };
}

/// <summary>A step of the switching order: two branches, and what it is worth in words.</summary>
internal sealed record StepView(int Close, int Open, string Worth);
