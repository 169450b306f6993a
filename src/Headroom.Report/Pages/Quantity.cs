namespace Headroom.Report.Pages;

/// <summary>What a page needs to name a metric or an objective, and to put it on an axis.</summary>
internal sealed record Quantity(string Key, string Label, string Unit, bool Maximised)
{
    private const string Yearly = "per year";

    public static Quantity Of(Metric metric)
    {
        (string label, string unit) = Name(metric);
        return new Quantity(metric.Key(), label, unit, metric.IsMaximised());
    }

    public static Quantity Of(Objective objective)
    {
        if (objective.Terms is [var only])
            return Of(only.Metric);
        string sum = string.Join(" + ", objective.Terms.Select(term => FormattableString.Invariant(
            $"{(term.Metric.IsMaximised() ? -term.Weight : term.Weight)} × {term.Metric.Key()}")));
        return new Quantity(sum, "Weighted sum", "", Maximised: false);
    }

    /// <summary>An objective's score as <see cref="Of(Objective)"/> names it: a single metric in its own sign and unit.</summary>
    public static double Value(Objective objective, double score) =>
        objective.Terms is [var only] ? score / only.Weight * (only.Metric.IsMaximised() ? -1 : 1) : score;

    /// <summary>For each plan, the value of each objective: unrounded, so that a page ranks plans as the study did.</summary>
    public static double[][] Front(StudyResult result) =>
        [.. result.Plans.Select(plan => result.Study.Objectives.Select(aim => Value(aim, aim.Score(plan.Metrics))).ToArray())];

    public static OrderedDictionary<string, double> ByKey(PlanMetrics metrics) =>
        new(metrics.Values.Select(metric => KeyValuePair.Create(metric.Key.Key(), metric.Value)));

    private static (string Label, string Unit) Name(Metric metric) => metric switch
    {
        Metric.HostingKw => ("Generation hosted", "kW"),
        Metric.HostingPercent => ("Hosting", "% of load"),
        Metric.AnnualCost => ("Annual cost", Yearly),
        Metric.LossKw => ("Mean loss", "kW"),
        Metric.BranchLossKw => ("Mean loss in branches", "kW"),
        Metric.SopLossKw => ("Mean loss in SOPs", "kW"),
        Metric.ImportKw => ("Mean import", "kW"),
        Metric.GeneratedKw => ("Mean generation", "kW"),
        Metric.CurtailedPercent => ("Energy curtailed", "%"),
        Metric.LossCost => ("Cost of losses", Yearly),
        Metric.CapitalCost => ("Cost of capital", Yearly),
        Metric.UpkeepCost => ("Cost of upkeep", Yearly),
        Metric.EmissionCost => ("Cost of emissions", Yearly),
        Metric.SwitchingCost => ("Cost of capacitor switching", Yearly),
        Metric.ShedCost => ("Cost of demand response", Yearly),
        Metric.OutageCost => ("Cost of outages", Yearly),
        Metric.VminPu => ("Lowest voltage", "pu"),
        Metric.VmaxPu => ("Highest voltage", "pu"),
        Metric.MaxLoadingPercent => ("Highest loading", "%"),
        Metric.ViolationShare => ("Time outside the limits", "share"),
        Metric.ViolationShareLow => ("Time outside the limits, lower 95 % bound", "share"),
        Metric.ViolationShareHigh => ("Time outside the limits, upper 95 % bound", "share"),
        Metric.VoltageDeviation => ("Voltage deviation", "pu"),
        Metric.LoadBalance => ("Load balance", "index"),
        Metric.SopUtilisation => ("SOP utilisation", "share"),
        Metric.Vcpi => ("Voltage collapse proximity", "index"),
        Metric.OutageVcpi => ("Collapse proximity in outages", "index"),
        Metric.UnservedKw => ("Load unserved in outages", "kW"),
        Metric.RobustnessRadius => ("Robustness radius", "share"),
        Metric.RobustVoltageDeviation => ("Robust voltage deviation", "pu"),
        Metric.RobustSopUtilisation => ("Robust SOP utilisation", "share"),
        Metric.SwitchOperations => ("Switch operations", "count"),
        Metric.SwitchChanges => ("Switch changes", "count"),
        Metric.MarginalLossPercent => ("Last tenth lost", "%"),
        _ => (metric.Key(), ""),
    };
}
