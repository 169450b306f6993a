using Headroom.Planning.Assessment;
using Headroom.Planning.Candidates;
using Headroom.Search.Fronts;

namespace Headroom.Planning.Stages;

/// <summary>Fronts of candidates. A list is never changed once it is made, since turns keep it.</summary>
internal static class Fronts
{
    private const int MostCandidates = 100;

    /// <summary>The objectives of those that are feasible.</summary>
    public static double[][] Points(List<Candidate> candidates) =>
        [.. candidates.Select(each => each.Score).Where(score => score.IsFeasible).Select(score => score.Objectives)];

    /// <summary>At most so many plans that keep the front's ends and knees.</summary>
    public static List<Candidate> Outline(List<Candidate> front, int count) =>
        [.. Thinning.Thin([.. front.Select(each => each.Score.Objectives)], count).Select(index => front[index])];

    /// <summary>Distinct plans that none dominates; until one is feasible, the least violating.</summary>
    public static List<Candidate> Of(Candidate[] candidates) =>
        Outline([.. Pareto.Front([.. candidates.Select(each => each.Score)]).Select(index => candidates[index])], MostCandidates);

    /// <summary>The plan that is best in one objective, and weights under which the others only break ties.</summary>
    public static (Candidate Best, double[] Weights) End(List<Candidate> front, int objective)
    {
        const double Trace = 1e-3;
        Candidate best = front.MinBy(each => each.Score.Objectives[objective])!;
        double[] scales = Polish.Scales(best.Score.Objectives, [.. front.Select(each => each.Score.Objectives)]);
        return (best, [.. scales.Select((scale, index) => (index == objective ? 1 : Trace) / scale)]);
    }

    /// <summary>A decision's weights, on relative changes from the plan that it would choose.</summary>
    public static double[] Weights(List<Candidate> front, Decision decision)
    {
        double[][] points = [.. front.Select(each => each.Score.Objectives)];
        double[] scales = Polish.Scales(points[decision.Choose(points)], points);
        return [.. scales.Select((scale, index) => (decision.Weights is { } given ? given[index] / given.Average() : 1) / scale)];
    }
}
