using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Assets.Upgrades;

namespace Headroom.Planning.Sizing;

/// <summary>What an upgrade's price counts in the lower level, which chooses upgrades by price and losses alone.</summary>
/// <param name="KwPerMoney">
/// The mean loss that is worth as much as a yearly cost of 1, by the objective that spends least.
/// </param>
/// <param name="Captures">
/// Whether the objectives ask for no more than that, and no inverter's curve changes what an upgrade gains. Otherwise the search
/// adds upgrades of its own.
/// </param>
internal sealed record UpgradeRule(double KwPerMoney, bool Captures)
{
    /// <summary>Where an objective counts no losses, they only break ties; and likewise prices.</summary>
    private const double Overwhelming = 1e6;

    private static readonly Metric[] Seen =
    [
        Metric.HostingKw, Metric.HostingPercent, Metric.GeneratedKw, Metric.SwitchChanges, Metric.LossKw, Metric.BranchLossKw,
        Metric.LossCost, Metric.CapitalCost, Metric.AnnualCost,
    ];

    /// <summary>Whether the lower level chooses an asset's units. A new line follows from the switches instead.</summary>
    public static bool Chooses(Asset asset) => asset is Upgrade { Build: not NewLine };

    public static UpgradeRule Of(Study study)
    {
        double usual = 1 / (Costs.HoursPerYear * new Costs().EnergyPerKwh);
        double[] rates =
        [
            .. from objective in study.Objectives
               let rate = objective.WeightOnCapital / study.Costs.OfLossKw(objective)
               where !double.IsNaN(rate)
               select Math.Clamp(rate, usual / Overwhelming, usual * Overwhelming),
        ];
        return new(
            rates.DefaultIfEmpty(usual).Max(),
            rates.Distinct().Count() < 2 && study.WantedMetrics.All(Seen.Contains)
                && study.Producers.All(group => group.Curves is null)
                && study is { Limits.VoltageChangePu: null, Contingencies: null or { Secure: Security.None } }
                && (study.Contingencies is null || !study.WantedMetrics.Contains(Metric.AnnualCost)));
    }
}
