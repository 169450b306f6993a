using Headroom.Grid.Networks;

namespace Headroom.Formats.Answers;

/// <summary>A plan in plain words, as the terminal, result.json and the report all give it.</summary>
/// <param name="Headline">What to do, in one sentence.</param>
/// <param name="Limits">What stops it; or where it fails, by how much and for how long.</param>
/// <param name="Conditions">What must be controlled for it to hold, its worst outage, and whether it burns power.</param>
/// <param name="Outcome">What it delivers, loses and costs beside today.</param>
/// <param name="NextStep">What the next plan of the front buys and costs; null where there is none.</param>
internal sealed record PlanStory(
    string Headline, IReadOnlyList<string> Limits, IReadOnlyList<string> Conditions, IReadOnlyList<string> Outcome,
    string? NextStep)
{
    public static PlanStory Of(StudyResult result, PlanResult plan) => new(
        Verdict(result, plan), [.. LimitStory.Of(result, plan)], [.. ConditionStory.Of(result.Study, plan)],
        [.. OutcomeStory.Of(result, plan)], OutcomeStory.NextStep(result, plan));

    /// <summary>The whole answer: the recommended plan's story, and what it rests on.</summary>
    public static string[] Answer(StudyResult result)
    {
        PlanStory story = Of(result, result.RecommendedPlan);
        return
        [
            story.Headline, .. story.Limits, .. story.Conditions, .. story.Outcome,
            .. new[] { story.NextStep }.OfType<string>(), Basis.Of(result.Study),
        ];
    }

    /// <summary>What the network breaks before anything is built; null where it keeps its limits.</summary>
    public static string? BrokenToday(StudyResult result) =>
        result.Baseline.Metrics.Feasible || result.Baseline.Limits is not [{ Broken: true } worst, ..]
            ? null
            : $"The network is outside its limits {OutcomeStory.Today(result.Study)}. "
                + $"Furthest out is {LimitWords.Of(result.Study, worst).Clause()}.";

    private static string Verdict(StudyResult result, PlanResult plan)
    {
        Network network = result.Study.Network;
        string action = Action(result.Study, plan.Plan);
        string[] connections = OutcomeStory.Connections(result.Study);
        if (plan.Metrics.Feasible)
            return connections.Length > 0 ? $"To connect {Words.List(connections)}, {action}" : Words.Capitalised(action);
        string connected = connections.Length > 0 ? $" with {Words.List(connections)} connected" : "";
        if (result.History.Count > 0)
            return $"No plan was found that keeps the limits{connected}. The nearest is to {action}";
        return plan.Plan.Equals(Plan.Bare(network))
            ? "The network as it is does not keep the limits."
            : $"This plan does not keep the limits. It would {action}";
    }

    private static string Action(Study study, Plan plan)
    {
        Network network = study.Network;
        List<string> built = [.. plan.Units.GroupBy(unit => unit.Kind, (kind, units) => kind.IsHosted
            ? $"{Words.Power(units.Sum(unit => unit.Size))} of generation at "
                + (units.ToArray() is [var only] ? Words.Bus(network, only.Site) : Words.Count(units.Count(), "bus"))
            : Words.Count(plan.DevicesOf(kind).Count(), kind.Noun))];

        int changes = plan.SwitchChanges(network);
        string? switching = study.Switching == Switching.PerScenario ? "set the switches anew in each scenario"
            : changes > 0 ? $"change {Words.Count(changes, "switch")}"
            : null;
        return (built.Count, switching) switch
        {
            (0, null) => "leave the network as it is.",
            (0, _) => $"{switching}, and build nothing.",
            (_, null) => $"build {string.Join(" plus ", built)}.",
            _ => $"build {string.Join(" plus ", built)}, and {switching}.",
        };
    }
}
