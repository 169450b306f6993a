namespace Headroom.Model.Metrics;

/// <summary>The figures of one plan. Every value is finite; a metric that the study does not define is absent.</summary>
/// <param name="Values">Enumerates in the order of <see cref="Metric"/>.</param>
/// <param name="Violation">0 for a feasible plan, and larger the further a plan is from feasible.</param>
internal sealed record PlanMetrics(SortedList<Metric, double> Values, double Violation)
{
    public bool Feasible => Violation == 0;

    public double this[Metric metric] => Values[metric];
}
