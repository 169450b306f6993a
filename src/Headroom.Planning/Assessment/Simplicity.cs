using Headroom.Search;
using Headroom.Search.Fronts;

namespace Headroom.Planning.Assessment;

/// <summary>Keeps toy devices, idle switching and near-copies off a front.</summary>
internal static class Simplicity
{
    /// <summary>A gain below this share of the front's range is next to nothing; so is one below that of its own size.</summary>
    private const double RangeShare = 1e-3, SizeShare = 1e-6;

    /// <summary>
    /// By objective, a gain that is worth no device and no switch change. A proof must have the very best plan.
    /// </summary>
    public static double[] Tolerances(Study study, IReadOnlyList<double[]> front) =>
    [
        .. front[0].Select((_, index) => front.Select(point => point[index])).Select(values =>
            study.Search.Method == SearchMethod.Exact
                ? 0
                : Math.Max(RangeShare * (values.Max() - values.Min()), SizeShare * values.Max(Math.Abs))),
    ];

    public static bool IsAsGood(Score score, Score other, double[] tolerances) =>
        score.IsFeasible && tolerances.Select(
            (tolerance, index) => score.Objectives[index] <= other.Objectives[index] + tolerance).All(holds => holds);

    /// <summary>
    /// The front of some plans, without those beside which one with fewer devices, or as many and no more changes, is about as
    /// good.
    /// </summary>
    public static int[] Front(Study study, IReadOnlyList<Plan> plans, Score[] scores)
    {
        int[] front = Pareto.Front(scores);
        if (!scores[front[0]].IsFeasible)
            return front;
        double[] tolerances = Tolerances(study, [.. front.Select(index => scores[index].Objectives)]);
        HashSet<int> ends = [.. tolerances.Select((_, objective) => front.MinBy(index => scores[index].Objectives[objective]))];
        List<int> kept = [];
        foreach (int index in Enumerable.Range(0, plans.Count).Where(index => scores[index].IsFeasible).OrderBy(index =>
            (plans[index].Units.Count, plans[index].SwitchChanges(study.Network), !ends.Contains(index), !front.Contains(index))))
        {
            if (!kept.Exists(simpler => IsAsGood(scores[simpler], scores[index], tolerances)))
                kept.Add(index);
        }
        return [.. Pareto.Front([.. kept.Select(index => scores[index])]).Select(at => kept[at])];
    }
}
