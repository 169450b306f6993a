using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Assets.Storage;
using Headroom.Planning.Assessment;
using static Headroom.Model.Wording.Words;

namespace Headroom.Formats.Answers;

/// <summary>What whoever signs a plan accepts with it: the controls that it needs, its worst outage, and burnt power.</summary>
internal static class ConditionStory
{
    /// <summary>Less than this is not worth a word.</summary>
    private const double LeastKw = 0.05;

    public static bool Burns(PlanMetrics metrics) =>
        metrics.Values.GetValueOrDefault(Metric.MarginalLossPercent) > BurntPower.BurningPercent;

    public static IEnumerable<string> Of(Study study, PlanResult plan)
    {
        string[] curved =
            [.. study.ProducingUnder(plan.Plan).Select(study.GroupOf).Where(group => group.Curves is not null)
                .Select(group => group.Name).Distinct()];
        if (curved.Length > 0)
            yield return $"It counts on the inverters of {List(curved)} to follow their own curves at all times.";
        if (plan.Conditions is null)
            yield return "An earlier release began this study, and kept no record of the controls that a plan needs. "
                + "Evaluate the plan to see them.";
        else if (plan is { Conditions.Needs: [], Metrics.Feasible: true })
            yield return $"It needs no {(curved.Length > 0 ? "other" : "active")} control to hold in normal operation.";
        foreach (ControlNeed need in plan.Conditions?.Needs ?? [])
        {
            yield return $"{(plan.Metrics.Feasible ? "It holds" : "Where it holds, it does so")} only if {Clause(study, need)}, "
                + $"{Duration(study.Scenarios, need.Share)}{Energy(need)}.";
        }
        if (Burns(plan.Metrics))
        {
            yield return $"It hosts by burning power: {Number(plan.Metrics[Metric.MarginalLossPercent])} % of the last tenth of "
                + "the new generators' output is lost.";
        }
        if (plan.Outages.Count > 0)
            yield return Outages(study, plan.Outages);
    }

    private static string Clause(Study study, ControlNeed need) => need.Control switch
    {
        Control.Shedding => $"up to {Amount(need.Highest, "kW")} of load is shed",
        Control.Curtailment =>
            $"the {(study.Producers.Length > study.Generators.Length ? "" : "new ")}generators "
                + $"are curtailed by up to {Amount(need.Highest, "kW")}",
        Control.HourlySwitching => $"up to {Count((long)need.Highest, "switch")} are moved from the plan's setting",
        Control.SoftOpenPoints => $"the soft open points carry up to {Amount(need.Highest, "kVA")}",
        Control.CapacitorBanks => $"up to {Amount(need.Highest, "kvar")} of capacitor banks are switched in",
        Control.SourceTaps => "the tap changers set the source voltage "
            + (need.Lowest < need.Highest ? $"between {Amount(need.Lowest, "pu")} and " : "to ") + Amount(need.Highest, "pu"),
        Control.ReactivePower => $"the inverters {BothWays(need, "absorb", "inject", "kvar")} of reactive power",
        Control.Regulators => $"the voltage regulators move their taps by up to {Count((long)need.Highest, "step")}",
        Control.Storage => $"the batteries {BothWays(need, "take", "give", study.Find<Batteries>()!.IsReactive ? "kVA" : "kW")}",
        _ => $"its other devices give up to {Amount(need.Highest, "kVA")}",
    };

    private static string BothWays(ControlNeed need, string below, string above, string unit)
    {
        (string absorb, string inject) =
            ($"{below} up to {Amount(-need.Lowest, unit)}", $"{above} up to {Amount(need.Highest, unit)}");
        return need.Highest < LeastKw ? absorb : -need.Lowest < LeastKw ? inject : $"{absorb} and {inject}";
    }

    private static string Energy(ControlNeed need) =>
        need.Control is Control.Shedding or Control.Curtailment ? $": {YearlyEnergy(need.Sum)}" : "";

    private static string Outages(Study study, IReadOnlyList<OutageResult> outages)
    {
        OutageResult worst = outages.MaxBy(outage => (outage.Worst.UnservedKw, outage.ShedKw, outage.ViolationShare,
            outage.Worst.Closed.Count + outage.Worst.Opened.Count, outage.CutOffKw))!;
        string subject = $"{(outages.Count > 1 ? "The worst outage, of" : "The outage of")} "
            + Branch(study.Network, study.Network.Branches[worst.Branch]) + (outages.Count > 1 ? "," : "");
        int operations = worst.Worst.Closed.Count + worst.Worst.Opened.Count;
        string effect = worst switch
        {
            { Worst.UnservedKw: >= LeastKw } =>
                $"leaves {Amount(worst.Worst.UnservedKw, "kW")} dark" + (study.Scenarios.Count > 1
                    ? $" at worst, {When(study.Scenarios, worst.Worst.Scenario)}, and {Amount(worst.UnservedKw, "kW")} on average"
                    : ""),
            { ShedKw: >= LeastKw } => $"leaves nothing dark if {Amount(worst.ShedKw, "kW")} is shed on average",
            _ when operations > 0 => $"leaves nothing dark after {Count(operations, "switch operation")}",
            _ => "leaves nothing dark",
        };
        string broken = worst.ViolationShare > 0 ? $", and breaks the limits {Percent(worst.ViolationShare)} of the time" : "";
        int dark = outages.Count(outage => outage.Worst.UnservedKw >= LeastKw);
        return $"{subject} {effect}{broken}."
            + (outages.Count > 1 ? $" Load stays dark in {Number(dark)} of the {Number(outages.Count)} outages studied." : "");
    }
}
