// Each load's factor max(0, 1 + spread z) in each sampled scenario, from a counter: any worker can draw any scenario.
//
// The scenario's 64-bit key and the load's index are mixed to 32 bits, which give u, uniform in (-1, 1).
// Then z = √2 erfinv(u), by the single-precision polynomials of Giles, "Approximating the erfinv function" (2011).
// The logarithm is a series of our own, since the platform's differs between systems. The tails end at 5.4 deviations.

using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Headroom.Grid.Lanes;

namespace Headroom.Model.Scenarios;

internal static class LoadNoise
{
    private const float Sqrt2 = 1.41421356f, Ln2 = 0.69314718f;

    /// <summary>A factor for each of the 16 lanes. A processor with narrower vectors takes them in parts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Vector512<float> Draw(uint[] keys, int load, double spread)
    {
        Vector512<uint> bits = Mix(Vector512.Create(keys, 0) + Vector512.Create((uint)load * 0x9E3779B9));
        bits = Mix(bits ^ Vector512.Create(keys, LaneSet.Capacity));
        Vector512<float> u = Vector512.ConvertToSingle((bits.AsInt32() >> 7) | Vector512<int>.One) * (1f / (1 << 24));
        return Vector512.MaxNative(Vector512<float>.One + (InverseErf(u) * (Sqrt2 * (float)spread)), Vector512<float>.Zero);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<uint> Mix(Vector512<uint> bits)
    {
        bits = (bits ^ (bits >> 16)) * 0x7FEB352Du;
        bits = (bits ^ (bits >> 15)) * 0x846CA68Bu;
        return bits ^ (bits >> 16);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<float> InverseErf(Vector512<float> u)
    {
        Vector512<float> w = -Log((Vector512<float>.One - u) * (Vector512<float>.One + u)), t = w - Vector512.Create(2.5f);
        Vector512<float> p = Next(
            Next(Next(Next(Vector512.Create(2.81022636e-08f), t, 3.43273939e-07f), t, -3.5233877e-06f), t, -4.39150654e-06f), t,
            0.00021858087f);
        p = Next(Next(Next(Next(p, t, -0.00125372503f), t, -0.00417768164f), t, 0.246640727f), t, 1.50140941f);
        Vector512<float> central = Vector512.LessThan(w, Vector512.Create(5f));
        if (central.AsInt32() == Vector512<int>.AllBitsSet)
            return p * u;
        t = Vector512.Sqrt(w) - Vector512.Create(3f);
        Vector512<float> q = Next(
            Next(Next(Next(Vector512.Create(-0.000200214257f), t, 0.000100950558f), t, 0.00134934322f), t, -0.00367342844f), t,
            0.00573950773f);
        q = Next(Next(Next(Next(q, t, -0.0076224613f), t, 0.00943887047f), t, 1.00167406f), t, 2.83297682f);
        return Vector512.ConditionalSelect(central, p, q) * u;
    }

    /// <summary>With x = m 2^e and m near 1, ln x = e ln 2 + 2 artanh((m - 1) / (m + 1)).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<float> Log(Vector512<float> x)
    {
        Vector512<int> exponent = (x.AsInt32() - Vector512.Create(1 / Sqrt2).AsInt32()) >> 23;
        Vector512<float> m = (x.AsInt32() - (exponent << 23)).AsSingle();
        Vector512<float> s = (m - Vector512<float>.One) / (m + Vector512<float>.One), s2 = s * s;
        Vector512<float> series = Next(Next(Next(Vector512.Create(2f / 7), s2, 2f / 5), s2, 2f / 3), s2, 2);
        return Vector512.FusedMultiplyAdd(s, series, Vector512.ConvertToSingle(exponent) * Ln2);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<float> Next(Vector512<float> sum, Vector512<float> t, float coefficient) =>
        Vector512.FusedMultiplyAdd(sum, t, Vector512.Create(coefficient));
}
