using Headroom.Operation;
using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Devices;
using Headroom.Operation.Operators;
using Headroom.Planning.Assessment;
using Headroom.Planning.Budgets;

namespace Headroom.Planning.Stages;

/// <summary>
/// Corrects what a working set foresees of the connected generators' curtailment, by plans that have been operated on both it and
/// the full set. As the search closes in on a plan, the correction becomes exact for that plan.
/// </summary>
internal static class Calibration
{
    /// <summary>A bias is left alone while it is this near, and a plan that overspends raises it by at least as much.</summary>
    private const double Near = 0.03;

    /// <summary>A plan that curtails less than this share of a budget says little about one that spends it.</summary>
    private const double Telling = 0.3;

    /// <summary>Keeps a bias finite where one of the two sets curtails nothing.</summary>
    private const double MostBias = 1e4;

    public static bool Applies(Study study) => study.Producers.Any(group => group is { Kind.IsHosted: false, HasBudget: true });

    public static bool IsOverspent(Study study, Tally tally) =>
        Overspending.OfConnections(study, study.Producers.Select((_, group) => Appraisal.CurtailedShare(tally, group))) > 0;

    /// <summary>False if the biases stay as they are.</summary>
    public static bool Renew(OperatingModel model, WorkingSet working, IReadOnlyList<Replay> replays)
    {
        Study study = model.Study;
        if (!Applies(study) || working.IsWhole)
            return false;
        (ScenarioSet set, LowerLevel lower) = (working.ToSet(), new(model));
        double[] Foreseen(Plan plan) => Budgeting.SharesAfterWaivers(
            study, plan,
            MetricsAccumulator.Of([lower.Operator.Operate(
                new Equipment(model, plan), lower.TopologyOf(plan.Open),
                plan.Spending is { } own ? set.Under(own with { Waived = [] }) : set)]),
            inPart: true);
        (double[] Actual, double[] Foreseen)[] shares = [.. replays.Select(replay =>
            (Budgeting.SharesAfterWaivers(study, replay.Plan, replay.Tally, inPart: false), Foreseen(replay.Plan)))];
        double[] before = [.. study.Producers.Select((_, group) => set.BiasOf(group))];
        working.CurtailmentBias = [.. study.Producers.Select((producer, group) =>
            producer is { Kind.IsHosted: false, HasBudget: true }
                ? Next(before[group], producer.Curtailment, shares.Select(each => (each.Actual[group], each.Foreseen[group])))
                : 1)];
        return !working.CurtailmentBias.SequenceEqual(before);
    }

    private static double Next(double bias, double budget, IEnumerable<(double Actual, double Foreseen)> shares)
    {
        (double actual, double foreseen) = shares.DefaultIfEmpty().MaxBy(each => each.Actual);
        double seen = Math.Clamp(actual / Math.Max(foreseen, actual / MostBias), 1 / MostBias, MostBias);
        return actual > budget && bias * foreseen <= budget ? Math.Min(MostBias, seen * (1 + (Near / 2)))
            : Math.Max(actual, bias * foreseen) > Telling * budget && actual > 0 && Math.Abs((seen / bias) - 1) > Near ? seen
            : bias;
    }
}
