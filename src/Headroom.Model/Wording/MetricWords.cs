using Headroom.Model.Metrics;

namespace Headroom.Model.Wording;

/// <summary>How pages and sentences name a metric.</summary>
internal static class MetricWords
{
    /// <param name="metric">What is named.</param>
    /// <param name="currency">The study's; empty where it names none.</param>
    public static (string Label, string Unit) Of(Metric metric, string currency)
    {
        string yearly = $"{currency} a year".TrimStart();
        return metric switch
        {
            Metric.HostingKw => ("Generation hosted", "kW"),
            Metric.HostingPercent => ("Hosting", "% of load"),
            Metric.AnnualCost => ("Annual cost", yearly),
            Metric.LossKw => ("Mean loss", "kW"),
            Metric.BranchLossKw => ("Mean loss in branches", "kW"),
            Metric.SopLossKw => ("Mean loss in SOPs", "kW"),
            Metric.ImportKw => ("Mean import", "kW"),
            Metric.GeneratedKw => ("Mean output of new generators", "kW"),
            Metric.CurtailedPercent => ("Energy curtailed", "%"),
            Metric.LossCost => ("Cost of losses", yearly),
            Metric.CapitalCost => ("Yearly share of the purchase", yearly),
            Metric.UpkeepCost => ("Cost of upkeep", yearly),
            Metric.EmissionCost => ("Cost of emissions", yearly),
            Metric.SwitchingCost => ("Cost of switching", yearly),
            Metric.ShedCost => ("Cost of demand response", yearly),
            Metric.OutageCost => ("Cost of outages", yearly),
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
            Metric.StorageLossKw => ("Mean loss in batteries", "kW"),
            Metric.CurtailmentCost => ("Cost of curtailment", yearly),
            _ => (metric.Key(), ""),
        };
    }
}
