namespace Headroom.Numerics;

/// <summary>SplitMix64 (Steele, Lea and Flood, 2014). Its whole state is one number, and a seed is a valid state.</summary>
internal sealed class SeededRandom(ulong state)
{
    public ulong State { get; private set; } = state;

    /// <summary>Uniform in [0, 1).</summary>
    public double NextDouble() => (NextBits() >> 11) * (1.0 / (1UL << 53));

    /// <summary>Uniform in 0 to count - 1.</summary>
    public int Next(int count) => (int)Math.BigMul(NextBits(), (ulong)count, out _);

    public bool Chance(double probability) => NextDouble() < probability;

    /// <summary>An index, drawn in proportion to its weight; uniformly if all weights are 0.</summary>
    public int Roulette(ReadOnlySpan<double> weights)
    {
        double total = 0;
        foreach (double weight in weights)
            total += weight;
        double left = NextDouble() * total;
        for (int i = 0; i < weights.Length; i++)
        {
            left -= weights[i];
            if (left < 0)
                return i;
        }
        return Next(weights.Length);
    }

    public void Shuffle<T>(Span<T> items)
    {
        for (int i = items.Length - 1; i > 0; i--)
        {
            int j = Next(i + 1);
            (items[i], items[j]) = (items[j], items[i]);
        }
    }

    private ulong NextBits() => Fingerprint.Mix(State += Fingerprint.Step);
}
