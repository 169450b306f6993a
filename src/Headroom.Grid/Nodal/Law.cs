using System.Runtime.CompilerServices;
using Headroom.Grid.Lanes;
using Headroom.Grid.Networks;

namespace Headroom.Grid.Nodal;

/// <summary>
/// One power of a <see cref="VoltageLaw"/> as an admittance: its share of the rated power over the squared voltage w.
/// </summary>
internal readonly struct LawLanes
{
    /// <summary>Of the two series below. They give 1e-9 from 0.5 to 1.5 pu, and far better near 1.</summary>
    private const int Terms = 9;

    private readonly double impedance, current, power, exponent, above, lowest, low2, min2, max2;

    /// <summary>
    /// From <c>LowPu</c> to <c>MinPu</c> it is like a constant impedance and a constant current of these sizes.
    /// </summary>
    private readonly double sagImpedance, sagCurrent;

    public LawLanes(VoltageLaw law, PowerLaw own)
    {
        (impedance, current, power, exponent) = (own.Impedance, own.Current, own.Power, own.Exponent ?? double.NaN);
        (above, lowest, low2, min2, max2) =
            (own.Above, own.Lowest, law.LowPu * law.LowPu, law.MinPu * law.MinPu, law.MaxPu * law.MaxPu);
        sagImpedance = law.MinPu > law.LowPu ? ((own.Below * law.MinPu) - (lowest * law.LowPu)) / (law.MinPu - law.LowPu) : 0;
        sagCurrent = (lowest - sagImpedance) * law.LowPu;
    }

    /// <param name="w">In pu of the rated voltage.</param>
    /// <param name="inverse">One over it.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T At<T>(T w, T inverse)
        where T : unmanaged, ILanes<T>
    {
        T admittance = T.Fma(T.All(power), inverse, T.All(impedance));
        if (current != 0 || !double.IsNaN(exponent) || T.Below(w, T.All(min2)) != 0)
        {
            T perPu = T.Sqrt(inverse);
            admittance = double.IsNaN(exponent) ? T.Fma(T.All(current), perPu, admittance) : Raised(perPu, 2 - exponent);
            T sagging = T.Select(T.Less(T.All(low2), w), T.Fma(T.All(sagCurrent), perPu, T.All(sagImpedance)), T.All(lowest));
            admittance = T.Select(T.Less(w, T.All(min2)), sagging, admittance);
        }
        return T.Select(T.Less(T.All(max2), w), T.All(above), admittance);
    }

    /// <summary>By exp(8 (e ln u / 8)) with ln u = 2 artanh((u - 1) / (u + 1)). The library's power differs by system.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Raised<T>(T u, double exponent)
        where T : unmanaged, ILanes<T>
    {
        ReadOnlySpan<double> inverses = [0, 1, 1.0 / 2, 1.0 / 3, 1.0 / 4, 1.0 / 5, 1.0 / 6, 1.0 / 7, 1.0 / 8, 1.0 / 9, 1.0 / 10,
            1.0 / 11, 1.0 / 12, 1.0 / 13, 1.0 / 14, 1.0 / 15, 1.0 / 16, 1.0 / 17];
        T one = T.All(1), z = (u - one) / (u + one), z2 = z * z, sum = T.All(0), raised = one;
        for (int term = Terms; term > 0; term--)
            sum = T.Fma(sum, z2, T.All(inverses[(2 * term) - 1]));
        T eighth = T.All(exponent / 4) * z * sum;
        for (int term = Terms; term > 0; term--)
            raised = T.Fma(raised, eighth * T.All(inverses[term]), one);
        raised *= raised;
        raised *= raised;
        return raised * raised;
    }
}

/// <summary>Both powers of a law.</summary>
internal sealed class Law(VoltageLaw given)
{
    private readonly LawLanes active = new(given, given.Active), reactive = new(given, given.Reactive);
    private readonly bool isAlike = given.Active == given.Reactive;

    public static Law ConstantPower { get; } = new(VoltageLaw.ConstantPower);

    public static Law ConstantImpedance { get; } = new(VoltageLaw.ConstantImpedance);

    public bool HasJump { get; } = given.HasJump;

    /// <summary>The kW and kvar over w, from those at rated voltage.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexLanes<T> At<T>(T w, ComplexLanes<T> rated)
        where T : unmanaged, ILanes<T>
    {
        T inverse = T.All(1) / w, factor = active.At(w, inverse);
        return new(factor * rated.Re, (isAlike ? factor : reactive.At(w, inverse)) * rated.Im);
    }
}
