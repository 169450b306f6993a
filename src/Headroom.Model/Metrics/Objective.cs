namespace Headroom.Model.Metrics;

/// <summary>One metric, or a weighted sum of several.</summary>
internal sealed record Objective(IReadOnlyList<(Metric Metric, double Weight)> Terms)
{
    public Objective(Metric metric)
        : this([(metric, 1)])
    {
    }

    /// <summary>What a yearly cost of 1 for capital adds to it.</summary>
    public double WeightOnCapital => WeightOn(Metric.AnnualCost, Metric.CapitalCost);

    /// <summary>The sum of the weights of some metrics.</summary>
    public double WeightOn(params Metric[] metrics) =>
        Terms.Where(term => metrics.Contains(term.Metric)).Sum(term => term.Weight);

    /// <summary>The value to minimise: a maximised metric counts negative.</summary>
    public double Score(PlanMetrics metrics) =>
        Terms.Sum(term => term.Weight * metrics[term.Metric] * (term.Metric.IsMaximised() ? -1 : 1));
}
