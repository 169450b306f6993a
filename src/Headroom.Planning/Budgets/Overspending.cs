using Headroom.Operation.Assets.Generators;

namespace Headroom.Planning.Budgets;

/// <summary>Tells which curtailment budgets an operation overspends, from each producer's curtailed share.</summary>
internal static class Overspending
{
    /// <summary>Beyond this factor a price changes nothing: the operating rule caps it.</summary>
    public const double HighestPrice = 256;

    /// <summary>The prices that spare each group whose curtailed share is past a part of its budget; null if none is.</summary>
    public static Spending? Sparing(Study study, double[] shares, double part = 1)
    {
        double[] prices = [.. shares.Select((share, group) => IsOver(study, group, share / part) ? HighestPrice : 1)];
        return prices.Contains(HighestPrice) ? new Spending(prices, []) : null;
    }

    public static bool IsOver(Study study, int group, double share) =>
        study.Producers[group].Curtailment is < 1 and var budget && share > budget + Waivers.Rounding;

    /// <summary>The largest part of its budget that a group spends.</summary>
    public static double Fullest(Study study, double[] shares) =>
        shares.Zip(study.Producers, (share, group) => group.Curtailment is > 0 and < 1 and var budget ? share / budget : 0).Max();

    /// <summary>By how much the connected generators together are past their budgets.</summary>
    public static double OfConnections(Study study, IEnumerable<double> shares) => shares.Zip(study.Producers, (share, group) =>
        group is { Kind.IsHosted: false, HasBudget: true } ? Math.Max(0, share - group.Curtailment - Waivers.Rounding) : 0).Sum();
}
