namespace Headroom.Formats.Networks.Checking;

/// <summary>A three-winding transformer as three legs, which meet at a bus of its own.</summary>
internal static class StarEquivalent
{
    /// <summary>Adds that bus, at the voltage and the place of the first winding's.</summary>
    public static int AddStarPoint(NetworkDraft draft, string transformer, int firstBus, Origin origin) =>
        draft.AddInternalBus($"{transformer}:star", firstBus, origin);

    /// <summary>A short-circuit figure of each leg, per unit of its own winding's rating. One may well be negative.</summary>
    /// <param name="pairs">Between windings 1 and 2, 1 and 3, and 2 and 3, per unit of the smaller rating of the two.</param>
    /// <param name="ratings">Of the windings.</param>
    public static double[] Legs(double[] pairs, double[] ratings)
    {
        double Pair(int a, int b) => pairs[a + b - 1] / Math.Min(ratings[a], ratings[b]);
        return [.. ratings.Select((rating, own) =>
            rating * (Pair(own, (own + 1) % 3) + Pair(own, (own + 2) % 3) - Pair((own + 1) % 3, (own + 2) % 3)) / 2)];
    }
}
