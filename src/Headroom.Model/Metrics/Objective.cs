namespace Headroom.Model.Metrics;

/// <summary>One metric, or a weighted sum of several.</summary>
internal sealed record Objective(IReadOnlyList<(Metric Metric, double Weight)> Terms)
{
    public Objective(Metric metric)
        : this([(metric, 1)])
    {
    }

    /// <summary>The value to minimise: a maximised metric counts negative.</summary>
    public double Score(PlanMetrics metrics) =>
        Terms.Sum(term => term.Weight * metrics[term.Metric] * (term.Metric.IsMaximised() ? -1 : 1));
}
