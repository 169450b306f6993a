using Headroom.Operation.Assets.Generators;

namespace Headroom.Planning.Budgets;

/// <summary>What each generator group gave up in one scenario, in kW.</summary>
internal sealed record Curtailed(long Scenario, double Weight, bool IsViolating, double[] Kw);

/// <summary>Spends the risk where it saves most curtailment: a knapsack of scenarios, each as heavy as its weight.</summary>
internal static class Waivers
{
    /// <summary>What rounding may add to a sum of weights.</summary>
    public const double Rounding = 1e-12;

    /// <summary>
    /// Up to so many scenarios are packed by branch and bound, in so many steps. Of more, the densest go first.
    /// </summary>
    private const int ExactUpTo = 64, MostSteps = 20_000;

    public static bool Apply(Study study) => study.Limits.Risk > 0 && study.Producers.Any(group => group.HasBudget);

    /// <summary>The scenarios to waive, each with the share of it. Those that break a limit anyway cost nothing.</summary>
    /// <param name="curtailed">The scenarios in which a budget was spent.</param>
    /// <param name="spare">The risk, less the weight of all scenarios outside the limits.</param>
    /// <param name="worth">By group, of a curtailed kW.</param>
    /// <param name="inPart">Whether a scenario stands for many, so that a part of it can be waived.</param>
    public static List<(Curtailed Scenario, double Share)> Choose(
        IReadOnlyList<Curtailed> curtailed, double spare, double[] worth, bool inPart)
    {
        double Density(Curtailed each) => each.Kw.Zip(worth, (kw, price) => kw * price).Sum();
        List<(Curtailed, double)> waived = [.. curtailed.Where(each => each.IsViolating).Select(each => (each, 1.0))];
        Curtailed[] open = [.. curtailed.Where(each => each is { IsViolating: false, Weight: > 0 }).OrderByDescending(Density)];
        spare += Rounding;
        if (!inPart && open.Length <= ExactUpTo)
            return [.. waived, .. Pack(open, Array.ConvertAll(open, Density), spare).Select(each => (each, 1.0))];
        foreach (Curtailed each in open)
        {
            double share = each.Weight <= spare ? 1 : inPart ? spare / each.Weight : 0;
            if (share <= 0)
                continue;
            waived.Add((each, share));
            spare -= share * each.Weight;
        }
        return waived;
    }

    /// <summary>By how much waivers lower a group's mean curtailment.</summary>
    public static double SavedKw(this List<(Curtailed Scenario, double Share)> waived, int group) =>
        waived.Sum(each => each.Share * each.Scenario.Weight * each.Scenario.Kw[group]);

    private static IEnumerable<Curtailed> Pack(Curtailed[] densestFirst, double[] densities, double room)
    {
        (ulong best, double bestValue, int steps) = (0, 0, 0);
        void Fill(int next, ulong taken, double value, double left)
        {
            if (value > bestValue)
                (best, bestValue) = (taken, value);
            if (next == densestFirst.Length || steps++ > MostSteps || value + (left * densities[next]) <= bestValue + Rounding)
                return;
            double weight = densestFirst[next].Weight;
            if (weight <= left)
                Fill(next + 1, taken | (1UL << next), value + (weight * densities[next]), left - weight);
            Fill(next + 1, taken, value, left);
        }

        Fill(0, 0, 0, room);
        return densestFirst.Where((_, index) => (best >> index & 1) != 0);
    }
}
