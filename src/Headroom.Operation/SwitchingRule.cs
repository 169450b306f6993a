namespace Headroom.Operation;

/// <summary>What switching costs the lower level, on the scale of the <see cref="OperatingRule"/>.</summary>
/// <param name="PerChange">Against a cost that is a mean over the scenarios.</param>
/// <param name="IsTraded">
/// Whether the objectives disagree on what a change is worth. Each design then has its own cap, and the front spans them.
/// </param>
internal sealed record SwitchingRule(double PerChange, bool IsTraded)
{
    /// <summary>Above anything that an exchange can save, so that only limits call for one.</summary>
    private const double Prohibitive = 1e6;

    public static SwitchingRule Of(Study study, OperatingRule rule)
    {
        double[] prices = [.. study.Objectives.Select(objective => PriceUnder(objective, study.Costs, rule)).OfType<double>()];
        if (study.Objectives.Count == 1 || prices.Length == 0)
            return new SwitchingRule(prices.FirstOrDefault(), IsTraded: false);

        // Hosting gains from exchanges too, so beside it changes are not ruled out but traded.
        double least = prices.Min() < Prohibitive ? prices.Min() : 0;
        return new SwitchingRule(least, prices.Max() > least);
    }

    /// <summary>The operating cost that an objective would take on to spare one change; null if it counts neither.</summary>
    private static double? PriceUnder(Objective objective, Costs costs, OperatingRule rule)
    {
        double perChange =
            objective.WeightOn(Metric.SwitchChanges) + (objective.WeightOnCapital * costs.Annuity() * costs.PerSwitchChange);
        double perFigure = costs.OfLossKw(objective)
            + (rule.FollowsObjective ? objective.WeightOn(Metric.LoadBalance, Metric.VoltageDeviation) : 0);
        return perFigure > 0 ? Math.Min(Prohibitive, perChange * rule.Weights.Of(1, 1, 1) / perFigure)
            : perChange > 0 ? Prohibitive
            : null;
    }
}
