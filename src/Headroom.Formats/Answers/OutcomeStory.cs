using Headroom.Operation.Assets.Generators;
using static Headroom.Model.Wording.Words;

namespace Headroom.Formats.Answers;

/// <summary>What a plan gives and costs, beside today and beside the next plan of the front.</summary>
internal static class OutcomeStory
{
    public static IEnumerable<string> Of(StudyResult result, PlanResult plan)
    {
        (Costs costs, SortedList<Metric, double> then) = (result.Study.Costs, plan.Metrics.Values);
        string Beside(Metric metric, Func<double, string> say)
        {
            (string planned, string now) =
                (say(then.GetValueOrDefault(metric)), say(result.Baseline.Metrics.Values.GetValueOrDefault(metric)));
            return $"{planned}, {(planned == now ? "as" : $"against {now}")} today";
        }

        string output = then.GetValueOrDefault(Metric.HostingKw) > 0
            ? $"The new generators deliver {YearlyEnergy(then.GetValueOrDefault(Metric.GeneratedKw))}. "
            : "";
        yield return $"{output}Losses are {Beside(Metric.LossKw, YearlyEnergy)}.";
        string purchase = then.GetValueOrDefault(Metric.CapitalCost) is > 0 and var yearly
            ? $" Of that, {Money(yearly, costs.Currency)} is the yearly share of a purchase price of "
                + $"{Money(PurchasePrice(costs, plan.Metrics), costs.Currency)}, "
                + $"over {Count(costs.Years, "year")} at {Percent(costs.Interest)}."
            : "";
        yield return $"The annual cost is {Beside(Metric.AnnualCost, cost => Money(cost, costs.Currency))}.{purchase}";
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
        double price = PurchasePrice(study.Costs, other) - PurchasePrice(study.Costs, plan.Metrics);
        string step = own > 0
            ? $"The step to plan {next}, the next of the front,"
            : $"The front ends here. The step back to plan {next}";
        string purchase = $" It is {Money(Math.Abs(price), study.Costs.Currency)} {(price > 0 ? "dearer" : "cheaper")} to buy.";
        return $"{step} {string.Join(", and in return ", sides)}.{(Math.Abs(price) < 1 ? "" : purchase)}"
            + (ConditionStory.Burns(other) ? " That plan hosts by burning power." : "");
    }

    private static double PurchasePrice(Costs costs, PlanMetrics metrics) =>
        metrics.Values.GetValueOrDefault(Metric.CapitalCost) / costs.Annuity();

    private static string Change(Study study, Metric metric, double by)
    {
        (string label, string unit) = MetricWords.Of(metric, study.Costs.Currency);
        return $"{(by > 0 ? "raises" : "lowers")} the {Uncapitalised(label)} by {Amount(Math.Abs(by), unit)}";
    }

    private static IEnumerable<string> LeftOut(Study study, PlanResult plan)
    {
        foreach (Asset asset in plan.Plan.Units.Select(study.AssetOf).Distinct().Where(asset => asset.PricePerSize == 0))
            yield return $"the price of the {asset.Title}";
        if (plan.Plan.Generators.Length > 0)
            yield return "the worth of the energy generated or curtailed";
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
