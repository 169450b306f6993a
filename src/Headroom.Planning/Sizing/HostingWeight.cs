using Headroom.Operation;
using Headroom.Operation.Assets.Generators;

namespace Headroom.Planning.Sizing;

/// <summary>How much generation a design asks for. Each weight gives one point of the trade between hosting and losses.</summary>
/// <param name="LossPerKw">The kW of loss that a further kW of mean output is worth.</param>
/// <param name="BudgetShare">The share of each curtailment budget that is spent on building past the firm size.</param>
/// <param name="IsBoundless">Whether only the limits stop a unit.</param>
internal readonly record struct HostingWeight(double LossPerKw, double BudgetShare = 0, bool IsBoundless = false)
{
    /// <summary>So high that losses count for nothing.</summary>
    private const double Highest = 100;

    /// <summary>The weights between none and the highest rise by a ratio, which spaces their plans evenly.</summary>
    private const double Least = 0.004, Ratio = 1.25, Most = 0.8;

    /// <summary>The share of each connection's budget that is spent before upgrades are built for it.</summary>
    public double ConnectionShare { get; init; } = 1;

    /// <summary>
    /// The share that counts of the losses that an upgrade saves in the plan's own topology. Switching in each scenario would
    /// have saved some of them anyway.
    /// </summary>
    public double LossShare { get; init; } = 1;

    /// <summary>Those that can lead to the front, in ascending order for each way to choose upgrades.</summary>
    public static HostingWeight[] Of(Study study)
    {
        bool weighsCurtailing = study.WantedMetrics.Any(metric => metric is Metric.CurtailedPercent or Metric.CurtailmentCost
            || (metric == Metric.AnnualCost && study.Costs.CurtailedPerKwh > 0));
        double[] shares = weighsCurtailing && study.Assets.Any(UpgradeRule.Chooses)
            && study.Producers.Any(group => group is { Kind.IsHosted: false, Curtailment: > 0 }) ? [0, 0.05, 0.15, 0.4, 1] : [1];
        double[] lossShares = study.Switching == Switching.PerScenario && study.Assets.Any(UpgradeRule.Chooses)
            && study.WantedMetrics.Any(MetricTraits.WeighsSizes) ? [0.25, 0.5, 1] : [1];
        return
        [
            .. from lossShare in lossShares
               from share in shares
               from weight in OfGenerators(study)
               select weight with { ConnectionShare = share, LossShare = lossShare },
        ];
    }

    private static HostingWeight[] OfGenerators(Study study)
    {
        Metric[] metrics = [.. study.WantedMetrics.Where(metric => metric != Metric.SwitchChanges)];
        bool curtails = study.Generators.Any(group => group.Curtailment > 0);
        if (study.Generators.Length == 0 || (!metrics.Any(WantsMore) && SizingCaptures(study)))
            return [new HostingWeight(0)];
        if (metrics.All(WantsMore))
            return [new HostingWeight(Highest, curtails ? 1 : 0, IsBoundless: true)];
        List<HostingWeight> hostingWeights = [new(0)];
        for (double lossPerKw = Least; lossPerKw < Most; lossPerKw *= Ratio)
            hostingWeights.Add(new HostingWeight(lossPerKw));
        ReadOnlySpan<double> shares =
            !curtails ? [0]
            : study.Generators.Any(group => group.HasBudget) ? [0, 0.25, 0.5, 1]
            : [0, 1];

        // Against an export limit, a hosting weight above 1 would site power where it burns best.
        foreach (double share in shares)
            hostingWeights.Add(new HostingWeight(study.Limits.ExportKw is null ? Highest : Most, share, IsBoundless: true));
        return [.. hostingWeights];
    }

    /// <summary>Whether the objectives are only what sizing weighs. Otherwise the search also sizes the generators.</summary>
    public static bool SizingCaptures(Study study)
    {
        bool isUnpriced = study.Generators.All(group => group.PricePerSize == 0);
        bool lossIsAll = isUnpriced && study.Costs.EmissionPerKwh == 0 && study.Contingencies is null;
        return OperatingRule.Of(study).FollowsObjective
            || study.WantedMetrics.All(metric =>
                WantsMore(metric) || metric is Metric.LossKw or Metric.BranchLossKw or Metric.LossCost or Metric.SwitchChanges
                    || (metric == Metric.AnnualCost && lossIsAll) || (metric == Metric.CapitalCost && isUnpriced));
    }

    private static bool WantsMore(Metric metric) => metric is Metric.HostingKw or Metric.HostingPercent or Metric.GeneratedKw;
}
