namespace Headroom.Planning.Budgets;

/// <summary>Tells which curtailment budgets an operation overspends, from each group's curtailed share.</summary>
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
        share > study.Assets[group].Curtailment + Waivers.Rounding && study.Assets[group].Curtailment < 1;

    /// <summary>The largest part of its budget that a group spends.</summary>
    public static double Fullest(Study study, double[] shares) =>
        shares.Select((share, group) => study.Assets[group].Curtailment is > 0 and < 1 and var budget ? share / budget : 0).Max();
}
