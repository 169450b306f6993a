using System.Text.Json;

namespace Headroom.Model.Metrics;

/// <summary>Journals store these by number: add at the end, and never reorder.</summary>
internal enum Metric
{
    HostingKw,
    HostingPercent,
    AnnualCost,
    LossKw,
    BranchLossKw,
    SopLossKw,
    ImportKw,
    GeneratedKw,
    CurtailedPercent,
    LossCost,
    CapitalCost,
    UpkeepCost,
    EmissionCost,
    SwitchingCost,
    ShedCost,
    OutageCost,
    VminPu,
    VmaxPu,
    MaxLoadingPercent,
    ViolationShare,
    VoltageDeviation,
    LoadBalance,
    SopUtilisation,
    Vcpi,
    OutageVcpi,
    UnservedKw,
    RobustnessRadius,
    RobustVoltageDeviation,
    RobustSopUtilisation,

    /// <summary>Under per-scenario switching: the branches that change state from each row to the next, summed.</summary>
    SwitchOperations,

    /// <summary>With sampled scenarios: the ends of the 95 % confidence interval of the violation share.</summary>
    ViolationShareLow,
    ViolationShareHigh,

    /// <summary>The branches whose state differs from the network as given.</summary>
    SwitchChanges,

    /// <summary>The share of the last tenth of the new generators' power that is lost, where they deliver most.</summary>
    MarginalLossPercent,
    StorageLossKw,
    CurtailmentCost,
}

internal static class MetricTraits
{
    /// <summary>The name in study and result files, such as <c>loss_kw</c>.</summary>
    public static string Key(this Metric metric) => JsonNamingPolicy.SnakeCaseLower.ConvertName(metric.ToString());

    /// <summary>Whether it is defined by the robustness radius.</summary>
    public static bool IsRobust(this Metric metric) =>
        metric is Metric.RobustnessRadius or Metric.RobustVoltageDeviation or Metric.RobustSopUtilisation;

    /// <summary>Whether it gains from a converter that is smaller than its operation would like.</summary>
    public static bool WeighsSizes(this Metric metric) =>
        metric is Metric.AnnualCost or Metric.CapitalCost or Metric.UpkeepCost or Metric.SopUtilisation
            or Metric.RobustSopUtilisation;

    public static bool IsMaximised(this Metric metric) =>
        metric is Metric.HostingKw or Metric.HostingPercent or Metric.GeneratedKw or Metric.SopUtilisation
            or Metric.RobustnessRadius or Metric.RobustSopUtilisation;
}
