using System.Runtime.CompilerServices;
using Headroom.Grid.Lanes;
using Headroom.Grid.Networks;

namespace Headroom.Grid.Nodal;

/// <summary>A <see cref="VoltageLaw"/> in the lanes, as admittances: its powers over the squared voltage w, all per unit.</summary>
internal static class LawLanes
{
    /// <summary>Of the two series below. They give 1e-9 from 0.5 to 1.5 pu, and far better near 1.</summary>
    private const int Terms = 9;

    /// <summary>For all but constant power within its range, which the caller works out itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ComplexLanes<T> At<T>(VoltageLaw law, T w)
        where T : unmanaged, ILanes<T>
    {
        T u = T.Sqrt(w), active = Of(law, law.Active, w, u);
        return new(active, ReferenceEquals(law.Active, law.Reactive) ? active : Of(law, law.Reactive, w, u));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static T Of<T>(VoltageLaw law, PowerLaw power, T w, T u)
        where T : unmanaged, ILanes<T>
    {
        T admittance = power.Exponent is { } exponent
            ? Raised(u, exponent - 2)
            : T.Fma(T.Fma(T.All(power.Current), u, T.All(power.Power)), T.All(1) / w, T.All(power.Impedance));
        if (T.Below(w, T.All(law.MinPu * law.MinPu)) is not 0 and var under)
        {
            double least = power.Lowest * law.LowPu;
            double slope = law.MinPu > law.LowPu ? ((power.Below * law.MinPu) - least) / (law.MinPu - law.LowPu) : 0;
            T sagging = T.Fma(u - T.All(law.LowPu), T.All(slope), T.All(least)) / u;
            admittance = T.Select(
                T.Mask(under), T.Select(T.Mask(T.Below(T.All(law.LowPu), u)), sagging, T.All(power.Lowest)), admittance);
        }
        return T.Select(T.Mask(T.Below(T.All(law.MaxPu * law.MaxPu), w)), T.All(power.Above), admittance);
    }

    /// <summary>By exp(8 (e ln u / 8)) with ln u = 2 artanh((u - 1) / (u + 1)). The library's power differs by system.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Raised<T>(T u, double exponent)
        where T : unmanaged, ILanes<T>
    {
        T one = T.All(1), z = (u - one) / (u + one), z2 = z * z, sum = T.All(0), power = one;
        for (int term = Terms; term > 0; term--)
            sum = T.Fma(sum, z2, T.All(1.0 / ((2 * term) - 1)));
        T eighth = T.All(exponent / 4) * z * sum;
        for (int term = Terms; term > 0; term--)
            power = T.Fma(power, eighth * T.All(1.0 / term), one);
        for (int squaring = 0; squaring < 3; squaring++)
            power *= power;
        return power;
    }
}
