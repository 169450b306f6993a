using System.Numerics;
using System.Runtime.Intrinsics;

namespace Headroom.Grid.Lanes;

/// <summary>Some of the 16 lanes that the kernels work on at once. A lane holds one scenario or candidate.</summary>
internal readonly record struct LaneSet(uint Bits)
{
    public const int Capacity = 16;

    /// <summary>The widest vector in use: the processor's best, or what HEADROOM_VECTOR_BITS asks for.</summary>
    public static int VectorBits { get; } = Environment.GetEnvironmentVariable("HEADROOM_VECTOR_BITS") switch
    {
        "128" => 128,
        "256" => 256,
        "512" => 512,
        _ => Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128,
    };

    public bool IsEmpty => Bits == 0;

    public int Count => BitOperations.PopCount(Bits);

    public static LaneSet operator |(LaneSet a, LaneSet b) => new(a.Bits | b.Bits);

    public static LaneSet operator &(LaneSet a, LaneSet b) => new(a.Bits & b.Bits);

    public static LaneSet operator -(LaneSet a, LaneSet b) => new(a.Bits & ~b.Bits);

    public static LaneSet First(int count) => new((1u << count) - 1);

    public static LaneSet Only(int lane) => new(1u << lane);

    public bool Contains(int lane) => (Bits >> lane & 1) != 0;

    /// <summary>Copies every lane; or with <paramref name="only"/>, that lane into all.</summary>
    public static void CopyAll(ReadOnlySpan<double> from, Span<double> to, int? only)
    {
        if (only is { } lane)
            to.Fill(from[lane]);
        else
            from.CopyTo(to);
    }

    public Enumerator GetEnumerator() => new(Bits);

    public void Copy(ReadOnlySpan<double> from, Span<double> to)
    {
        foreach (int lane in this)
            to[lane] = from[lane];
    }

    /// <summary>Runs a kernel on whole vectors that cover these lanes, no wider than they need.</summary>
    public void Run<TKernel>(ref TKernel kernel, int vectorBits)
        where TKernel : struct, ILaneKernel
    {
        if (IsEmpty)
            return;
        int low = BitOperations.TrailingZeroCount(Bits), high = BitOperations.Log2(Bits);
        if (vectorBits == 128 || low / 2 == high / 2)
            kernel.Run<Lanes128>(low & ~1, (high | 1) + 1);
        else if (vectorBits == 256 || low / 4 == high / 4)
            kernel.Run<Lanes256>(low & ~3, (high | 3) + 1);
        else
            kernel.Run<Lanes512>(low & ~7, (high | 7) + 1);
    }

    internal struct Enumerator(uint rest)
    {
        public int Current { get; private set; }

        public bool MoveNext()
        {
            Current = BitOperations.TrailingZeroCount(rest);
            bool any = rest != 0;
            rest &= rest - 1;
            return any;
        }
    }
}
