using Headroom.Grid.Networks;
using static Headroom.Model.Wording.Words;

namespace Headroom.Formats.Answers;

/// <summary>What stops a plan, the network or the study's own caps; or where it fails.</summary>
internal static class LimitStory
{
    /// <summary>A limit binds within about 1 % of it, or half that for a voltage, whose band is narrow.</summary>
    private const double BindingViolation = -0.01;

    /// <summary>Whether the power flow judges it, and not a count or a sum that the study caps.</summary>
    public static bool IsOfNetwork(LimitKind kind) =>
        kind is LimitKind.MinVoltage or LimitKind.MaxVoltage or LimitKind.Current or LimitKind.Export or LimitKind.BusBackfeed
            or LimitKind.Overcompensation or LimitKind.NoSolution or LimitKind.VoltageChange or LimitKind.FaultLevel
            or LimitKind.OneWay or LimitKind.Outage or LimitKind.Unbalance;

    public static IEnumerable<string> Of(StudyResult result, PlanResult plan)
    {
        Study study = result.Study;
        LimitUse[] broken = [.. plan.Limits.Where(use => use.Broken)];
        double share = plan.Metrics.Values.GetValueOrDefault(Metric.ViolationShare);
        if (share > 0 || !plan.Metrics.Feasible)
        {
            string risk = study.Limits.Risk == 0
                ? ""
                : $", {(share > study.Limits.Risk && !plan.Metrics.Feasible ? "beyond" : "within")} the accepted risk of "
                    + Percent(study.Limits.Risk);
            yield return share > 0
                ? $"It is outside the limits {Duration(study.Scenarios, share)}{risk}."
                : "It does not keep the study's limits.";
            foreach (LimitUse use in broken)
                yield return Failure(study, plan, use, withDuration: broken.Length > 1);
        }
        if (!plan.Metrics.Feasible)
            yield break;

        // A plan that was given, and not searched for, is stopped by nothing.
        StudyCaps caps = result.History.Count > 0 ? StudyCaps.Of(study, plan) : new([], StopHosting: false);
        if (caps.StopHosting)
            yield return $"The study's own caps stop it, not the network: {List(caps.Reached)}.";
        if (share == 0 && plan.Limits.FirstOrDefault(use => IsOfNetwork(use.Kind)) is { } tightest)
            yield return Nearest(result, plan, tightest, caps);
        if (caps is { StopHosting: false, Reached.Count: > 0 })
            yield return $"It also reaches the study's own caps: {List(caps.Reached)}.";
    }

    private static string Nearest(StudyResult result, PlanResult plan, LimitUse tightest, StudyCaps caps)
    {
        string clause = LimitWords.Of(result.Study, tightest).Clause();
        bool binds = tightest.Violation >= BindingViolation * tightest.Kind switch
        {
            LimitKind.MinVoltage or LimitKind.MaxVoltage => 0.5,
            LimitKind.VoltageChange => tightest.Limit,
            LimitKind.Unbalance => tightest.Limit / 100,
            _ => 1,
        };
        return caps.StopHosting ? $"Nearest to its limit is {clause}."
            : binds ? $"The network's limit that binds is {clause}."
            : HostsMost(result, plan) ? $"No plan was found that hosts more. Nearest to its limit is {clause}."
            : $"In normal operation it keeps every limit. Nearest to its limit is {clause}.";
    }

    private static bool HostsMost(StudyResult result, PlanResult plan) =>
        result.History.Count > 0 && result.Study.WantedMetrics.Contains(Metric.HostingKw)
        && result.Plans.All(other => other.Metrics[Metric.HostingKw] <= plan.Metrics[Metric.HostingKw]);

    private static string Failure(Study study, PlanResult plan, LimitUse use, bool withDuration)
    {
        LimitWords words = LimitWords.Of(study, use);
        double share = plan.Conditions?.Broken.FirstOrDefault(each => each.Kind == use.Kind).Share ?? 0;
        string duration = withDuration && share > 0 ? Duration(study.Scenarios, share) : "";
        if (use.Kind == LimitKind.NoSolution)
        {
            return $"The power flow has no solution {duration}".TrimEnd() + (words.When == "" ? "" : $", first {words.When}")
                + (words.Where == "" ? "." : $". The voltage collapses {words.Where}.");
        }
        if (use.Kind == LimitKind.Outage)
            return $"It is not secure against a fault {words.Where} {words.When}".TrimEnd() + $": {LimitWords.Shortfall(use)}.";
        string past = Amount(Math.Abs(use.Value - use.Limit), use.Kind.Words().Unit)
            + (use.Value < use.Limit ? " below" : " above");
        int places = PlacesPast(study, plan, use.Kind);
        string extent =
            places > 1 ? $"at {Count(places, use.Kind == LimitKind.Current ? "branch" : "bus")} {duration}" : duration;
        return $"The {words.Name} {words.Where}".TrimEnd() + $" is {words.Reached} {words.When}".TrimEnd()
            + $": {past} its limit of {words.Allowed}." + (extent == "" ? "" : $" That limit is broken {extent.TrimEnd()}.");
    }

    /// <summary>The buses or branches that break a limit in some scenario.</summary>
    private static int PlacesPast(Study study, PlanResult plan, LimitKind kind)
    {
        Network rated = study.RatedUnder(plan.Plan);
        IEnumerable<(Spread? Pu, VoltageBand Band)> buses = plan.VoltagesPu.Index()
            .ExceptBy(rated.Sources.Select(source => source.Bus), bus => bus.Index)
            .Select(bus => (bus.Item, rated.Buses[bus.Index].Band));
        return kind switch
        {
            LimitKind.MinVoltage => buses.Count(bus => bus.Pu?.Lowest < bus.Band.MinPu),
            LimitKind.MaxVoltage => buses.Count(bus => bus.Pu?.Highest > bus.Band.MaxPu),
            LimitKind.Current => plan.CurrentsA.Index().Count(branch => branch.Item?.Highest > rated.RatingA(branch.Index)),
            _ => 0,
        };
    }
}
