using Headroom.Operation;
using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Operators;

namespace Headroom.Planning.Assessment;

/// <summary>
/// A given plan with its curtailment budgets and risk spent as its evaluation spends them. What it does in one scenario can
/// depend on all the others in this way, so it takes passes over the full set, on one thread.
/// </summary>
internal static class SettledPlan
{
    /// <summary>At no cost where no generator has a budget.</summary>
    public static Plan Of(Study study, Plan plan) =>
        study.ProducingUnder(plan).Any(unit => study.GroupOf(unit).HasBudget) ? WithWorst(study, plan).Plan : plan;

    /// <summary>With the scenario that is furthest past a limit, or nearest to one.</summary>
    public static (Plan Plan, long Worst) WithWorst(Study study, Plan plan)
    {
        LowerLevel lower = new(new OperatingModel(study));
        for (PriceSearch search = default; ;)
        {
            Tally tally = MetricsAccumulator.Of(
                lower.Operate(plan, OperationLog.Range(0, study.Scenarios.Count), asGiven: false, withSpreads: false),
                listsWorst: true);
            if (Budgeting.Next(study, plan, tally, search, isReported: true) is not { } next)
                return (plan, tally.Worst[0].Scenario);
            (plan, search) = next;
        }
    }
}
