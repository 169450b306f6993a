using Headroom.Operation;
using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Assets.Shedding;
using Headroom.Operation.Operators;
using Headroom.Planning.Assessment;
using Headroom.Planning.Sizing;

namespace Headroom.Planning.Stages;

/// <summary>
/// The usual answer, to set a plan against: the cheapest upgrades that take the same generators and connections, with the
/// switches as given, no other new device, no curtailment and no reactive power from the inverters. Outages are left out.
/// </summary>
internal static class CablesAlone
{
    /// <summary>Each attempt is checked in every scenario, by the one worker that writes the result.</summary>
    private const long MostScenarios = 1 << 18;

    private const int MostAttempts = 8;

    /// <summary>Null where the study has no upgrades, or nothing else to set against them, or too many scenarios.</summary>
    public static Reinforced? For(Study study, Plan plan, IReadOnlyList<int> openAsGiven)
    {
        Asset[] passive = [.. study.Assets.Select(Passive).OfType<Asset>()];
        if (!study.Assets.Any(UpgradeRule.Chooses) || study.Scenarios.Count > MostScenarios
            || (study.Switching == Switching.None && passive.SequenceEqual(study.Assets)))
            return null;
        Study alone = study with
        {
            Assets = passive,
            Switching = Switching.None,
            Contingencies = null,
            Robustness = null,
            Objectives = [new Objective(Metric.AnnualCost)],
            Limits = study.Limits with { MarginalLossPercent = null },
        };
        OperatingModel model = new(alone);
        (LowerLevel lower, WorkingSet working) = (new(model), WorkingSet.Choose(model, CancellationToken.None));
        Plan bare = new(openAsGiven, plan.Generators);
        for (int attempt = 1; ; attempt++)
        {
            ScenarioSet set = working.ToSet();
            Plan built = new Reinforcer(lower.Operator, set)
                .Reinforce(lower.Operator.Operate(new(model, bare), lower.TopologyOf(bare.Open), set), [], _ => null).Plan;
            Tally tally = MetricsAccumulator.Of(
                lower.Operate(built, OperationLog.Range(0, alone.Scenarios.Count), asGiven: true, withSpreads: false),
                listsWorst: true);
            PlanMetrics metrics = Appraisal.Of(alone, built, tally, isFullSet: true);
            if (metrics.Feasible || attempt == MostAttempts || !working.Grow([new Replay(built) { SoFar = tally }]))
                return new(metrics.Feasible, built.Units.Count - bare.Units.Count, metrics[Metric.AnnualCost],
                    alone.CapitalOf(built).Price);
        }
    }

    private static Asset? Passive(Asset asset) => asset switch
    {
        GeneratorGroup group =>
            group with { Curtailment = 0, MinPowerFactor = 1, MaxKva = group.Curtailment > 0 ? null : group.MaxKva },
        { Kind.IsBuilt: true } => asset.Kind.Site == SiteKind.Branch ? asset : null,
        DemandResponse => null,
        _ => asset,
    };
}
