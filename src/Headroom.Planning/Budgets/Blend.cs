namespace Headroom.Planning.Budgets;

/// <summary>
/// A search's estimate of what the right prices of curtailment would reach. The limits are nearly linear in the generators'
/// power, so any blend of two operations that keep them is one too: here the usual one, and one that spares the groups over their
/// budgets.
/// </summary>
internal static class Blend
{
    /// <summary>Beyond this factor a price changes nothing: the operating rule caps it.</summary>
    public const double HighestPrice = 256;

    private const int Steps = 256;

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

    /// <summary>The groups' curtailed shares in the blend whose fullest budget is least full.</summary>
    public static double[] Best(Study study, double[] usual, double[] sparing) => Enumerable.Range(0, Steps + 1)
        .Select(step => usual.Zip(sparing, (a, b) => b + ((a - b) * step / Steps)).ToArray())
        .MinBy(shares => Fullest(study, shares))!;
}
