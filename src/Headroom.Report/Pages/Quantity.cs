namespace Headroom.Report.Pages;

/// <summary>What a page needs to name a metric or an objective, and to put it on an axis.</summary>
internal sealed record Quantity(string Key, string Label, string Unit, bool Maximised)
{
    /// <summary>The currency is empty where the study names none.</summary>
    public static Quantity Of(Metric metric, string currency)
    {
        (string label, string unit) = MetricWords.Of(metric, currency);
        return new Quantity(metric.Key(), label, unit, metric.IsMaximised());
    }

    public static Quantity Of(Objective objective, string currency)
    {
        if (objective.Terms is [var only])
            return Of(only.Metric, currency);
        string sum = string.Join(" + ", objective.Terms.Select(term => FormattableString.Invariant(
            $"{(term.Metric.IsMaximised() ? -term.Weight : term.Weight)} × {term.Metric.Key()}")));
        return new Quantity(sum, "Weighted sum", "", Maximised: false);
    }

    /// <summary>An objective's score as a page names it: a single metric in its own sign and unit.</summary>
    public static double Value(Objective objective, double score) =>
        objective.Terms is [var only] ? score / only.Weight * (only.Metric.IsMaximised() ? -1 : 1) : score;

    /// <summary>For each plan, the value of each objective: unrounded, so that a page ranks plans as the study did.</summary>
    public static double[][] Front(StudyResult result) =>
        [.. result.Plans.Select(plan => result.Study.Objectives.Select(aim => Value(aim, aim.Score(plan.Metrics))).ToArray())];

    public static OrderedDictionary<string, double> ByKey(PlanMetrics metrics) =>
        new(metrics.Values.Select(metric => KeyValuePair.Create(metric.Key.Key(), metric.Value)));
}
