using System.Numerics;

namespace Headroom.Numerics;

/// <summary>A 64-bit hash that is the same in every process, from the finaliser of SplitMix64.</summary>
internal static class Fingerprint
{
    /// <summary>The step of SplitMix64: 2⁶⁴ over the golden ratio.</summary>
    public const ulong Step = 0x9E3779B97F4A7C15;

    public static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    public static ulong Add(ulong hash, long value) => Mix((hash ^ (ulong)value) + Step) + (hash << 1);

    /// <summary>Mixes only once, which is quicker than adding each value.</summary>
    public static ulong Add(ulong hash, ReadOnlySpan<double> values)
    {
        ulong folded = 0;
        foreach (double value in values)
            folded = BitOperations.RotateLeft((folded + BitConverter.DoubleToUInt64Bits(value)) * Step, 29);
        return Add(hash, (long)folded);
    }

    public static ulong Add(ulong hash, double value) => Add(hash, BitConverter.DoubleToInt64Bits(value));
}
