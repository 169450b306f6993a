using Headroom.Operation.Assets.Connections;
using Headroom.Operation.Assets.Generators;
using static Headroom.Model.Wording.Words;

namespace Headroom.Formats.Answers;

/// <summary>What a plan gives and costs, beside today and beside the next plan of the front.</summary>
internal static class OutcomeStory
{
    /// <summary>The names of a study's connections.</summary>
    public static string[] Connections(Study study) => [.. study.Queue.Select(asset => asset.Name)];

    /// <summary>When the baseline is: it has the study's connections, which today's network has not.</summary>
    public static string Today(Study study) => Connections(study).Length > 0 ? "with the connections and nothing built" : "today";

    public static IEnumerable<string> Of(StudyResult result, PlanResult plan)
    {
        (Costs costs, SortedList<Metric, double> then) = (result.Study.Costs, plan.Metrics.Values);
        string Beside(Metric metric, Func<double, string> say)
        {
            (string planned, string now) =
                (say(then.GetValueOrDefault(metric)), say(result.Baseline.Metrics.Values.GetValueOrDefault(metric)));
            return $"{planned}, {(planned == now ? "as" : $"against {now}")} {Today(result.Study)}";
        }

        string output = then.GetValueOrDefault(Metric.HostingKw) > 0
            ? $"The new generators deliver {YearlyEnergy(then.GetValueOrDefault(Metric.GeneratedKw))}. "
            : "";
        yield return $"{output}Losses are {Beside(Metric.LossKw, YearlyEnergy)}.";
        string purchase = then.GetValueOrDefault(Metric.CapitalCost) is > 0 and var yearly
            ? $" Of that, {Money(yearly, costs.Currency)} is the yearly share of a purchase price of "
                + $"{Money(result.Study.CapitalOf(plan.Plan).Price, costs.Currency)}, "
                + $"over {Lives(result.Study, plan.Plan)} at {Percent(costs.Interest)}."
            : "";
        yield return $"The annual cost is {Beside(Metric.AnnualCost, cost => Money(cost, costs.Currency))}.{purchase}";
        if (ReferenceEquals(plan, result.RecommendedPlan) && BesideCables(result) is { } cables)
            yield return cables;
        yield return $"The cost leaves out {List(LeftOut(result.Study, plan))}.";
    }

    /// <summary>The step to the plan that is next best in the first objective; from the best, the step back.</summary>
    public static string? NextStep(StudyResult result, PlanResult plan)
    {
        Study study = result.Study;
        int own = result.Plans.ToList().FindIndex(each => ReferenceEquals(each, plan));
        if (own < 0 || result.Plans.Count < 2)
            return null;
        int next = own > 0 ? own - 1 : 1;
        PlanMetrics other = result.Plans[next].Metrics;
        ILookup<bool, string> changes = study.WantedMetrics.Distinct()
            .Select(metric => (Metric: metric, By: other[metric] - plan.Metrics[metric])).Where(change => change.By != 0)
            .ToLookup(change => change.By > 0 == change.Metric.IsMaximised(), change => Change(study, change.Metric, change.By));
        string[] sides = [.. new[] { List(changes[true]), List(changes[false]) }.Where(side => side != "")];
        double price = study.CapitalOf(result.Plans[next].Plan).Price - study.CapitalOf(plan.Plan).Price;
        string step = own > 0
            ? $"The step to plan {next}, the next of the front,"
            : $"The front ends here. The step back to plan {next}";
        string purchase = $" It is {Money(Math.Abs(price), study.Costs.Currency)} {(price > 0 ? "dearer" : "cheaper")} to buy.";
        return $"{step} {string.Join(", and in return ", sides)}.{(Math.Abs(price) < 1 ? "" : purchase)}"
            + (ConditionStory.Burns(other) ? " That plan hosts by burning power." : "");
    }

    private static string? BesideCables(StudyResult result)
    {
        const string Alone = "Cables and transformers alone, with today's switching and no other help,";
        string currency = result.Study.Costs.Currency;
        if (result is not { CablesAlone: { } cables, SavedOverCables: { } saved })
            return result is { CablesAlone.Feasible: false, RecommendedPlan.Metrics.Feasible: true }
                ? $"{Alone} could not keep the limits."
                : null;
        string outages = result.Study.Contingencies is null ? "" : ", outages apart";
        string verdict = Math.Abs(saved) < 1 ? "This plan costs the same"
            : saved > 0 ? $"This plan saves {Money(saved, currency)} a year"
            : $"This plan costs {Money(-saved, currency)} a year more";
        return $"{Alone} would take {Count(cables.Upgrades, "upgrade")} and cost {Money(cables.AnnualCost, currency)} a year. "
            + $"{verdict}{outages}.";
    }

    /// <summary>Of all that a plan pays for: "20 years", or "15 to 40 years".</summary>
    private static string Lives(Study study, Plan plan)
    {
        IEnumerable<int> switching =
            study.Costs.PerSwitchChange * plan.SwitchChanges(study.Network) > 0 ? [study.Costs.Years] : [];
        int[] years = [.. plan.Units.Select(study.AssetOf).Where(asset => asset.IsPriced)
            .Select(asset => asset.Years ?? study.Costs.Years)
            .Concat(switching).DefaultIfEmpty(study.Costs.Years).Order()];
        return (years[0] < years[^1] ? $"{years[0]} to " : "") + Count(years[^1], "year");
    }

    private static string Change(Study study, Metric metric, double by)
    {
        (string label, string unit) = MetricWords.Of(metric, study.Costs.Currency);
        return $"{(by > 0 ? "raises" : "lowers")} the {Uncapitalised(label)} by {Amount(Math.Abs(by), unit)}";
    }

    private static IEnumerable<string> LeftOut(Study study, PlanResult plan)
    {
        foreach (Asset asset in plan.Plan.Units.Select(study.AssetOf).DistinctBy(asset => asset.Title)
            .Where(asset => !asset.IsPriced))
            yield return $"the price of the {asset.Title}";
        if (study.ProducingUnder(plan.Plan).Any())
            yield return $"the worth of the energy generated{(study.Costs.CurtailedPerKwh > 0 ? "" : " or curtailed")}";
        if (plan.Plan.SwitchChanges(study.Network) > 0 && study.Costs.PerSwitchChange == 0)
            yield return "the work of changing switches";
        if (study is { Switching: Switching.PerScenario, Costs.PerSwitchOperation: 0 })
            yield return "wear from hourly switching";
        if (plan.Conditions?.Needs.Any(need => need.Control == Control.Shedding) == true && study.Costs.ShedPerKwh == 0)
            yield return "payment for shed load";
        if (study.Contingencies is null)
            yield return "outages";
        yield return "protection and control equipment";
        yield return "the existing network's upkeep";
    }
}
