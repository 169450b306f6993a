// Finds how a plan should spend its risk and budgets, one pass over the scenarios at a time.
//
// Each group's curtailment has a price, its Lagrange multiplier. A pass at some prices shows what each scenario curtails, and so
// what waiving the worst of them would save. While a group is still over its budget, its price rises, or that of a group with
// room falls; once the groups that are over have changed, by bisection. A last pass then operates the plan with the waivers.

using Headroom.Operation;
using Headroom.Operation.Assets.Generators;
using Headroom.Planning.Budgets;

namespace Headroom.Planning.Assessment;

/// <summary>How far the search for prices has come. The default is its start.</summary>
/// <param name="Passes">The prices tried after the usual ones.</param>
/// <param name="Halvings">Of the step.</param>
/// <param name="Over">A bit for each of the first groups that was over its budget in the last pass.</param>
internal readonly record struct PriceSearch(int Passes, int Halvings, ulong Over);

internal static class Budgeting
{
    private const double FirstStep = 16;
    private const int MostPasses = 16;

    /// <summary>By group, the share that is curtailed once the risk is spent as well as it can be.</summary>
    public static double[] SharesAfterWaivers(Study study, Plan plan, Tally tally, bool inPart) =>
        Shares(study, tally, Waive(study, plan, tally, inPart));

    /// <summary>The same of a working set, as near as it can tell what the full set will show.</summary>
    public static double[] Foreseen(Study study, Plan plan, Tally tally, ScenarioSet working) =>
        [.. SharesAfterWaivers(study, plan, tally, inPart: !working.IsWhole)
            .Select((share, group) => share * working.BiasOf(group))];

    /// <summary>The plan as it should be operated next; null if this pass is its last.</summary>
    /// <param name="study">The study.</param>
    /// <param name="plan">As it was operated.</param>
    /// <param name="tally">Of that pass over the full set.</param>
    /// <param name="search">Null to keep the prices.</param>
    /// <param name="isReported">Whether the plan is to be shown at its best even if it fails.</param>
    public static (Plan Plan, PriceSearch Search)? Next(Study study, Plan plan, Tally tally, PriceSearch? search, bool isReported)
    {
        int[] groups = [.. Enumerable.Range(0, study.Producers.Length)];
        if (plan.Spending is { Waived.Length: > 0 }
            || !groups.Any(group => Overspending.IsOver(study, group, Appraisal.CurtailedShare(tally, group))))
            return null;
        double[] prices = plan.Spending?.Prices ?? [.. groups.Select(_ => 1.0)];
        double[] shares = SharesAfterWaivers(study, plan, tally, inPart: false);
        bool[] over = [.. groups.Select(group => Overspending.IsOver(study, group, shares[group]))];
        if (over.Contains(true) && search is { Passes: < MostPasses } state && Appraisal.IsWithinRisk(study, tally)
            && Reprice(study, prices, over, state) is var (next, moved) && !next.SequenceEqual(prices))
            return (plan with { Spending = new Spending(next, []) }, moved);
        long[] waived = [.. Waive(study, plan, tally, inPart: false).Select(each => each.Scenario.Scenario).Order()];
        return waived.Length > 0 && (isReported || !over.Contains(true))
            ? (plan with { Spending = new Spending(prices, waived) }, search ?? default)
            : null;
    }

    private static double[] Shares(Study study, Tally tally, List<(Curtailed, double)> waived) =>
        [.. study.Producers.Select((_, group) => Appraisal.CurtailedShare(tally, group, waived.SavedKw(group)))];

    private static List<(Curtailed Scenario, double Share)> Waive(Study study, Plan plan, Tally tally, bool inPart)
    {
        if (tally.Curtailed.Count == 0)
            return [];
        OperatingRule rule = OperatingRule.Of(study);
        double[] worth =
            [.. study.Producers.Select((group, at) => rule.CurtailWeight(group.Curtailment) * (plan.Spending?.Prices[at] ?? 1))];
        int[] budgeted = [.. Enumerable.Range(0, worth.Length).Where(group => study.Producers[group].Curtailment is > 0 and < 1)];

        // A price may stand far above what its budget needs, so the risk is also tried on each group alone.
        IEnumerable<double[]> alone =
            budgeted.Length < 2 ? [] : budgeted.Select(own => worth.Select((_, group) => group == own ? 1.0 : 0).ToArray());
        return alone.Prepend(worth)
            .Select(each => Waivers.Choose(tally.Curtailed, study.Limits.Risk - tally.ViolationWeight, each, inPart))
            .MinBy(waived => Math.Max(1, Overspending.Fullest(study, Shares(study, tally, waived))))!;
    }

    private static (double[] Prices, PriceSearch Search) Reprice(Study study, double[] prices, bool[] over, PriceSearch search)
    {
        ulong bits = over.Index().Aggregate(0UL, (all, group) => group.Item ? all | (1UL << group.Index) : all);
        int halvings = search.Halvings + (search.Halvings > 0 || (search.Passes > 0 && bits != search.Over) ? 1 : 0);
        bool hasRoomElsewhere = study.Producers.Where((group, at) => group.Curtailment > 0 && !over[at]).Any();
        double step = hasRoomElsewhere ? FirstStep : Overspending.HighestPrice;
        for (int halving = 0; halving < halvings; halving++)
            step = Math.Sqrt(step);
        bool lowers = prices.Where((price, at) => price > 1 && !over[at]).Any();
        double Moved(double price, int at) =>
            over[at] == lowers ? price : Math.Clamp(lowers ? price / step : price * step, 1, Overspending.HighestPrice);
        return ([.. prices.Select(Moved)], new PriceSearch(search.Passes + 1, halvings, bits));
    }
}
