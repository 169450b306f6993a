using System.Globalization;
using Headroom.Operation;
using Headroom.Operation.Assets.Generators;
using Headroom.Planning.Assessment;
using Headroom.Planning.Candidates;
using Headroom.Planning.Certificates;
using Headroom.Planning.Stresses;

namespace Headroom.Planning.Stages;

/// <summary>The result of a finished study, but for its switching orders. It operates no plan.</summary>
internal static class Conclusion
{
    public static StudyResult Of(
        OperatingModel model, Verification verified, WorkingSet? working, Convergence? convergence, Certificate? certificate)
    {
        Study study = model.Study;

        PlanResult Describe(Replay replay)
        {
            PlanResult result = PlanResults.Of(model, replay.Plan, replay.Tally);
            double violation = replay.Origin is null
                ? result.Metrics.Violation
                : Scores.Of(study, result.Metrics, result.Plan).Violation;
            return result with { Metrics = result.Metrics with { Violation = violation } };
        }

        PlanResult[] plans = [.. verified.Finished.Select(Describe)];
        double[][] points =
            [.. plans.Select(plan => study.Objectives.Select(objective => objective.Score(plan.Metrics)).ToArray())];
        StudyResult result = new(study, Describe(verified.Baseline!), plans, study.Decision.Choose(points))
        {
            History = convergence?.History() ?? [],
            WorkingScenarios = working?.Scenarios.Count ?? 0,
            OperatingRule = model.Rule.Description,
            Certificate = certificate,
        };
        result = result with { CablesAlone = CablesAlone.For(study, result.RecommendedPlan.Plan, result.Baseline.Plan.Open) };
        IEnumerable<string> searchNotes = convergence is null ? [] : SearchNotes(result);
        return result with { Notes = [.. result.Certificate?.Notes(study) ?? [], .. Notes(result), .. searchNotes] };
    }

    private static IEnumerable<string> Notes(StudyResult result)
    {
        Study study = result.Study;
        if (!result.Baseline.Plan.Open.SequenceEqual(study.Network.OpenBranches()))
        {
            yield return "The network as given is not radial, or leaves load unsupplied. "
                + "The baseline is the radial configuration that the study starts from.";
        }
        int[] burning = [.. result.Plans.Index()
            .Where(plan => plan.Item.Metrics.Values.GetValueOrDefault(Metric.MarginalLossPercent) > BurntPower.BurningPercent)
            .Select(plan => plan.Index)];
        if (burning.Length > 0)
        {
            string which =
                result.Plans.Count == 1 ? "This plan hosts" : $"{burning.Length} of the {result.Plans.Count} plans host";
            double worst = burning.Max(plan => result.Plans[plan].Metrics[Metric.MarginalLossPercent]);
            yield return $"{which} by burning power: at the peak of new generation, {(burning.Length > 1 ? "up to " : "")}"
                + $"{Words.Number(worst)} % of its last tenth is lost. limits.marginal_loss_percent rules such plans out.";
        }
        if (study.Robustness is not null && study.Scenarios.Count > StressTests.MostHeldScenarios)
            yield return $"The robustness radius is found on about {Words.Number(StressTests.MostHeldScenarios)} scenarios, "
                + "spread evenly over the full set.";
        if (result.RecommendedPlan.Outages.Count(outage => outage.ViolationShare > 0) is > 0 and var unrelieved)
        {
            yield return $"After {unrelieved} of the outages no restoration keeps the limits in every scenario. "
                + "Each counts with the one that comes nearest.";
        }
    }

    private static IEnumerable<string> SearchNotes(StudyResult result)
    {
        Study study = result.Study;
        IEnumerable<Siting> sitings =
            study.Assets.Where(asset => asset.Kind.Site == SiteKind.Bus).Select(asset => asset.Siting);
        if (sitings.Any(siting => siting.MaxUnits > Math.Max(SearchSpace.MostUnits, siting.MinUnits)))
            yield return $"The search placed at most {SearchSpace.MostUnits} units of one kind. A higher min_units raises that.";
        IReadOnlyList<Spread?> voltages = result.Baseline.VoltagesPu;
        int[] unsupplied =
            [.. study.Generators.SelectMany(group => group.Siting.Sites).Distinct().Where(bus => voltages[bus] is null)];
        if (unsupplied.Length > 0 && voltages.Any(spread => spread is not null))
        {
            yield return "The search built nothing at candidate buses that the network as given does not supply, "
                + $"such as '{study.Network.Buses[unsupplied[0]].Id}'. To build there, give the switch that feeds it as closed.";
        }
        if (!result.RecommendedPlan.Metrics.Feasible && !result.RecommendedPlan.Limits.Any(use => use.Broken))
            yield return "No plan was found with as many units as min_units demands.";

        // With export at its limit throughout, generation can only grow with the losses.
        PlanResult[] full = study.Limits.ExportKw is { } exportKw
            ? [.. result.Plans.Where(plan => plan.Metrics[Metric.ImportKw] + exportKw < 1e-3 * study.Network.NominalLoadKw)]
            : [];
        if (full.Length > 1)
        {
            string percent = full.Min(plan => plan.Metrics[Metric.HostingPercent]).ToString("0.0", CultureInfo.InvariantCulture);
            yield return $"From {percent} % of the load on, generation already covers the load and all the export that is allowed. "
                + "Plans beyond that host more only by burning power in losses.";
        }
    }
}
