namespace Headroom.Numerics;

/// <summary>A 64-bit hash that is the same in every process, from the finaliser of SplitMix64.</summary>
internal static class Fingerprint
{
    public static ulong Add(ulong hash, long value)
    {
        ulong mixed = (hash ^ (ulong)value) + 0x9E3779B97F4A7C15;
        mixed = (mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9;
        mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EB;
        return (mixed ^ (mixed >> 31)) + (hash << 1);
    }

    public static ulong Add(ulong hash, double value) => Add(hash, BitConverter.DoubleToInt64Bits(value));
}
