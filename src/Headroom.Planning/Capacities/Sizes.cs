namespace Headroom.Planning.Capacities;

/// <summary>The sizes that a capacity can have: whole watts, to six digits.</summary>
internal static class Sizes
{
    public static long Rounded(long watts) => watts - (watts % StepAt(watts));

    /// <summary>From a size to the next.</summary>
    public static long StepAt(long watts)
    {
        long step = 1;
        while (watts >= 1_000_000 * step)
            step *= 10;
        return step;
    }

    /// <summary>Up to so many, evenly spread and strictly between two.</summary>
    public static long[] Between(long low, long high, int count) =>
        [.. Enumerable.Range(1, count).Select(part => Rounded(low + ((high - low) * part / (count + 1))))
            .Where(size => size > low).Distinct()];
}

/// <summary>A size, and what a larger one would break; null where nothing is known to.</summary>
internal readonly record struct Ceiling(long Watts, BindingLimit? Limit)
{
    /// <summary>Where a terawatt keeps the limits, nothing binds.</summary>
    public static Ceiling None => new(1_000_000_000_000, null);

    /// <summary>Null where nothing binds.</summary>
    public double? Kw => Limit is null ? null : Watts / 1000.0;

    public static Ceiling At(double kw, BindingLimit? limit) =>
        1000 * kw < None.Watts ? new((long)((1000 * kw) + 1e-6), limit) : None;

    /// <summary>The lower of the two, or else this.</summary>
    public Ceiling Under(Ceiling other) => other.Watts < Watts ? other : this;
}
