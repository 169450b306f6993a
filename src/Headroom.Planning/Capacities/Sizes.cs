namespace Headroom.Planning.Capacities;

/// <summary>The sizes that a capacity can have: whole watts, to six digits.</summary>
internal static class Sizes
{
    public static long Rounded(long watts)
    {
        long unit = 1;
        while (watts >= 1_000_000 * unit)
            unit *= 10;
        return watts - (watts % unit);
    }

    /// <summary>Up to so many, evenly spread and strictly between two.</summary>
    public static long[] Between(long low, long high, int count) =>
        [.. Enumerable.Range(1, count).Select(part => Rounded(low + ((high - low) * part / (count + 1))))
            .Where(size => size > low).Distinct()];
}
