using Headroom.Grid.Networks;

namespace Headroom.Report.Wording;

/// <summary>A plan in plain words.</summary>
/// <param name="Headline">What to do, in one sentence.</param>
/// <param name="Outcome">What it hosts, costs and loses beside today.</param>
/// <param name="Limit">Which limit binds or breaks, where and when.</param>
internal sealed record PlanStory(string Headline, string Outcome, string Limit)
{
    /// <summary>A limit binds within about 1 % of it, or half that for a voltage, whose band is narrow.</summary>
    private const double BindingViolation = -0.01;

    public static PlanStory Of(StudyResult result, PlanResult plan) => new(
        Verdict(result, plan), Beside(plan.Metrics, result.Baseline.Metrics), Tightest(result.Study, plan));

    /// <summary>What the network breaks before anything is built; null where it keeps its limits.</summary>
    public static string? BrokenToday(StudyResult result) =>
        result.Baseline.Metrics.Feasible || result.Baseline.Limits is not [{ Broken: true } worst, ..]
            ? null
            : $"The network is outside its limits today. Furthest out is {LimitWords.Of(result.Study, worst).Clause()}.";

    private static string Verdict(StudyResult result, PlanResult plan)
    {
        Network network = result.Study.Network;
        string action = Action(result.Study, plan.Plan);
        if (plan.Metrics.Feasible)
            return Words.Capitalised(action);
        if (result.History.Count > 0)
            return $"No plan was found that keeps the limits. The nearest is to {action}";
        return plan.Plan.Equals(Plan.Bare(network))
            ? "The network as it is does not keep the limits."
            : $"This plan does not keep the limits: {action}";
    }

    private static string Action(Study study, Plan plan)
    {
        Network network = study.Network;
        List<string> built = [.. plan.Units.GroupBy(unit => unit.Kind, (kind, units) => kind.IsHosted
            ? $"{Words.Power(units.Sum(unit => unit.Size))} of generation at "
                + (units.ToArray() is [var only] ? Words.Bus(network, only.Site) : Words.Count(units.Count(), "bus"))
            : Words.Count(units.Count(), kind.Noun))];

        HashSet<int> changed = [.. plan.Open];
        changed.SymmetricExceptWith(network.OpenBranches());
        string? switching = study.Switching == Switching.PerScenario ? "set the switches anew in each scenario"
            : changed.Count > 0 ? $"change {Words.Count(changed.Count, "switch")}"
            : null;
        return (built.Count, switching) switch
        {
            (0, null) => "leave the network as it is.",
            (0, _) => $"{switching}, and build nothing.",
            (_, null) => $"build {string.Join(" plus ", built)}.",
            _ => $"build {string.Join(" plus ", built)}, and {switching}.",
        };
    }

    private static string Beside(PlanMetrics plan, PlanMetrics today)
    {
        List<string> sentences = [];
        if (plan.Values.GetValueOrDefault(Metric.HostingKw) > 0)
        {
            sentences.Add(
                $"The network then hosts {Words.Power(plan[Metric.HostingKw])} of new generation, which on average delivers "
                + $"{Words.Number(plan.Values.GetValueOrDefault(Metric.HostingPercent))} % of the nominal load.");
        }
        Compare(Metric.AnnualCost, "The annual cost is", Words.Number);
        Compare(Metric.LossKw, "The mean loss is", Words.Power);
        return string.Join(' ', sentences);

        void Compare(Metric metric, string subject, Func<double, string> say)
        {
            if (plan.Values.TryGetValue(metric, out double then) && today.Values.TryGetValue(metric, out double now))
                sentences.Add($"{subject} {say(then)}, {(say(then) == say(now) ? "as" : $"against {say(now)}")} today.");
        }
    }

    private static string Tightest(Study study, PlanResult plan)
    {
        if (plan.Limits is not [var tightest, ..])
            return plan.Metrics.Feasible ? "The plan keeps every limit." : "The plan does not keep the limits.";
        string clause = LimitWords.Of(study, tightest).Clause();
        if (!plan.Metrics.Feasible)
            return $"Furthest past its limit is {clause}.";
        if (tightest.Broken)
        {
            return $"The plan is outside the limits for {Words.Percent(plan.Metrics[Metric.ViolationShare])} of the time, "
                + $"within the accepted risk of {Words.Percent(study.Limits.Risk)}. Furthest out is {clause}.";
        }
        return tightest.Violation >= BindingViolation / (tightest.Kind is LimitKind.MinVoltage or LimitKind.MaxVoltage ? 2 : 1)
            ? $"The limit that binds is {clause}."
            : $"The plan keeps every limit with room to spare. Nearest to its limit is {clause}.";
    }
}
