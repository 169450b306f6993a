// Each load's factor max(0, 1 + spread z) in each sampled scenario, from a counter: any worker can draw any scenario.
//
// The scenario's 64-bit key and the load's index are mixed to 32 bits, which give u, uniform in (-1, 1).
// Then z = √2 erfinv(u), by the single-precision polynomials of Giles, "Approximating the erfinv function" (2011).
// The logarithm is a series of our own, since the platform's differs between systems. The tails end at 5.4 deviations.

using System.Numerics;
using System.Runtime.CompilerServices;
using Headroom.Grid.Lanes;

namespace Headroom.Planning.Scenarios;

internal static class LoadNoise
{
    private const float Sqrt2 = 1.41421356f, Ln2 = 0.69314718f;

    /// <summary>Writes a factor for each of the 16 lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Draw(uint[] keys, int load, double spread, Span<double> factors)
    {
        for (int lane = 0; lane < LaneSet.Capacity; lane += Vector<uint>.Count)
        {
            Vector<uint> bits = Mix(new Vector<uint>(keys, lane) + new Vector<uint>((uint)load * 0x9E3779B9));
            bits = Mix(bits ^ new Vector<uint>(keys, LaneSet.Capacity + lane));
            Vector<float> u = Vector.ConvertToSingle((Vector.AsVectorInt32(bits) >> 7) | Vector<int>.One) * (1f / (1 << 24));
            Vector<float> factor = Vector<float>.One + (InverseErf(u) * (Sqrt2 * (float)spread));
            Vector.Widen(Vector.MaxNative(factor, Vector<float>.Zero), out Vector<double> low, out Vector<double> high);
            low.CopyTo(factors[lane..]);
            high.CopyTo(factors[(lane + Vector<double>.Count)..]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<uint> Mix(Vector<uint> bits)
    {
        bits = (bits ^ (bits >> 16)) * 0x7FEB352Du;
        bits = (bits ^ (bits >> 15)) * 0x846CA68Bu;
        return bits ^ (bits >> 16);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> InverseErf(Vector<float> u)
    {
        Vector<float> w = -Log((Vector<float>.One - u) * (Vector<float>.One + u)), t = w - new Vector<float>(2.5f);
        Vector<float> p = Next(
            Next(Next(Next(new(2.81022636e-08f), t, 3.43273939e-07f), t, -3.5233877e-06f), t, -4.39150654e-06f), t,
            0.00021858087f);
        p = Next(Next(Next(Next(p, t, -0.00125372503f), t, -0.00417768164f), t, 0.246640727f), t, 1.50140941f);
        Vector<int> central = Vector.LessThan(w, new Vector<float>(5));
        if (central == Vector<int>.AllBitsSet)
            return p * u;
        t = Vector.SquareRoot(w) - new Vector<float>(3);
        Vector<float> q = Next(
            Next(Next(Next(new(-0.000200214257f), t, 0.000100950558f), t, 0.00134934322f), t, -0.00367342844f), t,
            0.00573950773f);
        q = Next(Next(Next(Next(q, t, -0.0076224613f), t, 0.00943887047f), t, 1.00167406f), t, 2.83297682f);
        return Vector.ConditionalSelect(central, p, q) * u;
    }

    /// <summary>With x = m 2^e and m near 1, ln x = e ln 2 + 2 artanh((m - 1) / (m + 1)).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Log(Vector<float> x)
    {
        Vector<int> exponent = (Vector.AsVectorInt32(x) - Vector.AsVectorInt32(new Vector<float>(1 / Sqrt2))) >> 23;
        Vector<float> m = Vector.AsVectorSingle(Vector.AsVectorInt32(x) - (exponent << 23));
        Vector<float> s = (m - Vector<float>.One) / (m + Vector<float>.One), s2 = s * s;
        return Vector.FusedMultiplyAdd(
            s, Next(Next(Next(new(2f / 7), s2, 2f / 5), s2, 2f / 3), s2, 2), Vector.ConvertToSingle(exponent) * Ln2);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Next(Vector<float> sum, Vector<float> t, float coefficient) =>
        Vector.FusedMultiplyAdd(sum, t, new Vector<float>(coefficient));
}
