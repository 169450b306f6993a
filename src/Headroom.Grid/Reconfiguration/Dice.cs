using Headroom.Grid.Topologies;
using Headroom.Numerics;

namespace Headroom.Grid.Reconfiguration;

/// <summary>Random whole numbers that depend on the seed alone, in every process and release of .NET.</summary>
internal sealed class Dice(long seed)
{
    private readonly ulong key = Fingerprint.Add(0, seed);
    private long throws;

    /// <summary>Uniform in 0 to count - 1.</summary>
    public int Next(int count) => (int)Math.BigMul(Fingerprint.Add(key, throws++), (ulong)count, out _);
}
