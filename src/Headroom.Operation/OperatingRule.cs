namespace Headroom.Operation;

/// <summary>What the lower level minimises within the limits, on a scale on which a curtailed kW usually counts 1.</summary>
/// <param name="Weights">The weights on the network's figures. That on loss holds for converters too.</param>
/// <param name="FollowsObjective">Whether they are those of the study's one objective.</param>
internal sealed record OperatingRule(CostWeights Weights, bool FollowsObjective)
{
    /// <summary>Above anything that a kW can save in losses or curtailment, so load is shed only to keep limits.</summary>
    public const double ShedWeight = 200;

    /// <summary>However dear its budget, curtailing comes before shedding.</summary>
    public const double HighestCurtailWeight = 0.75 * ShedWeight;

    /// <summary>At twice a curtailed kW, burning power to avoid curtailing it never pays.</summary>
    public const double LossWeight = 2;

    /// <summary>What a price counts where energy costs next to nothing.</summary>
    private const double LargestCost = 1e6;

    /// <summary>Roughly the kW of loss that go with one unit of voltage deviation or load balance; only a scale.</summary>
    private const double KwPerIndex = 500;

    private const double LastResortWeight = 20;

    /// <summary>The largest share that any group may lose.</summary>
    private double LoosestBudget { get; init; }

    public string Description => FollowsObjective
        ? "In each scenario the limits are kept, and the study's objective is minimised."
        : "In each scenario the limits are kept, and curtailed power plus twice the losses is minimised.";

    /// <summary>A price counts as the losses that it would buy, in an hour of operating cost.</summary>
    public static double CostOf(double price, Costs costs) =>
        price > 0 ? Math.Min(LargestCost, LossWeight * price / costs.EnergyPerKwh) : 0;

    public static OperatingRule Of(Study study) => WeightsOf(study) with
    {
        LoosestBudget = study.Assets.Select(asset => asset.Curtailment).DefaultIfEmpty().Max(),
    };

    /// <summary>
    /// A group is the dearer to curtail, the tighter its budget is beside the loosest. Under the study's objective a dispatchable
    /// unit serves it, and one with a budget curtails only for limits.
    /// </summary>
    public double CurtailWeight(double curtailment) =>
        (!FollowsObjective ? 1 : curtailment >= 1 ? 0 : LastResortWeight) * (curtailment > 0 ? LoosestBudget / curtailment : 1);

    private static OperatingRule WeightsOf(Study study)
    {
        // Operation has no bearing on the switch changes.
        (Metric Metric, double Weight)[] terms =
            study.Objectives is [var only] ? [.. only.Terms.Where(term => term.Metric != Metric.SwitchChanges)] : [];
        if (!terms.All(term => term is (Metric.LossKw or Metric.VoltageDeviation or Metric.LoadBalance, >= 0))
            || terms.All(term => term.Weight == 0))
        {
            return new OperatingRule(new CostWeights(LossWeight), FollowsObjective: false);
        }
        double On(Metric metric) => terms.Where(term => term.Metric == metric).Sum(term => term.Weight);
        double loss = On(Metric.LossKw), balance = On(Metric.LoadBalance), deviation = On(Metric.VoltageDeviation);
        double scale = LossWeight / Math.Max(loss, Math.Max(balance, deviation) / KwPerIndex);
        return new OperatingRule(new CostWeights(scale * loss, scale * balance, scale * deviation), FollowsObjective: true);
    }
}
