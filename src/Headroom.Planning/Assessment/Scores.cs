using Headroom.Search;
using Headroom.Search.Fronts;

namespace Headroom.Planning.Assessment;

/// <summary>How plans are ranked, and how one of a front is chosen. Scores are minimised.</summary>
internal static class Scores
{
    /// <summary>Units that the study demands and the plan lacks count as violation.</summary>
    public static Score Of(Study study, PlanMetrics metrics, Plan plan)
    {
        int missing = study.Assets.Select((asset, index) => asset.Siting.MinUnits == 0
            ? 0
            : Math.Max(0, asset.Siting.MinUnits - plan.Units.Count(unit => study.IndexOf(unit) == index))).Sum();
        return new Score([.. study.Objectives.Select(objective => objective.Score(metrics))], metrics.Violation + missing);
    }

    /// <summary>Infinite for a plan that is not feasible.</summary>
    public static double OfOneObjective(Study study, Plan plan, PlanMetrics metrics) =>
        Of(study, metrics, plan) is { IsFeasible: true } score ? score.Objectives[0] : double.PositiveInfinity;

    /// <summary>The index of the point that the decision rule recommends.</summary>
    public static int Choose(this Decision decision, IReadOnlyList<double[]> front) => decision.Method == DecisionMethod.Fuzzy
        ? DecisionRules.Fuzzy(front, decision.Weights)
        : DecisionRules.Topsis(front, decision.Weights);
}
