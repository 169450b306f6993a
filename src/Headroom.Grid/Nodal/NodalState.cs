using System.Numerics;
using System.Runtime.CompilerServices;
using Headroom.Grid.Lanes;
using Headroom.Numerics;

namespace Headroom.Grid.Nodal;

/// <summary>The voltages of a feeder's nodes and the admittances of its taps, by lane, and the currents that follow.</summary>
internal sealed unsafe class NodalState
{
    public Elements Elements { get; private set; } = null!;

    public LaneBuffer Voltages { get; } = new();

    /// <summary>By <see cref="Term.Tapped"/>.</summary>
    public LaneBuffer Tapped { get; } = new();

    public void Bind(Elements elements, int nodes)
    {
        Elements = elements;
        Voltages.Zero(nodes);
        Tapped.Reserve(2 * elements.TappedTerms);
    }

    public Complex Voltage(int at, int lane) => Voltages.Get(at, lane);

    public Complex Voltage(in Gap gap, int lane) => Voltage(gap.From, lane) - Voltage(gap.To, lane);

    /// <summary>In pu of the gap's own rated voltage.</summary>
    public double Pu(in Gap gap, int lane) => Math.Sqrt(Voltage(gap, lane).Norm() * gap.InverseRated2);

    public Complex Admittance(in Term term, int lane) => term.Tapped < 0 ? term.Admittance : Tapped.Get(term.Tapped, lane);

    /// <summary>Into a conductor.</summary>
    public Complex Current(int conductor, int lane)
    {
        Complex sum = 0;
        foreach (ref readonly Term term in Elements.TermsOf(Elements.Conductors[conductor]))
            sum += Admittance(term, lane) * (Voltage(term.From, lane) - Voltage(term.To, lane));
        return sum;
    }

    /// <summary>The same in kW and kvar.</summary>
    public Complex Power(int conductor, int lane) =>
        Voltage(Elements.Conductors[conductor].At, lane) * Complex.Conjugate(Current(conductor, lane));

    /// <summary>What a conductor makes of its branch's rated current.</summary>
    public double Rated2(int conductor, int lane) => Elements.Conductors[conductor] is var own
        ? Current(conductor, lane).Norm() * Math.Max(own.OfCurrent, own.OfPower * Voltage(own.At, lane).Norm())
        : 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes<T> Admittance<T>(in Term term, double* tapped)
        where T : unmanaged, ILanes<T> =>
        term.Tapped < 0 ? ComplexLanes<T>.All(term.Admittance) : ComplexLanes<T>.Load(tapped + term.Tapped);

    /// <summary>The square of <see cref="Pu"/> in one vector of lanes, at which the pointer stands.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Pu2<T>(in Gap gap, double* voltages)
        where T : unmanaged, ILanes<T> =>
        (ComplexLanes<T>.Load(voltages + gap.From) - ComplexLanes<T>.Load(voltages + gap.To)).Norm() * T.All(gap.InverseRated2);

    /// <summary>In one vector of lanes, at which the two pointers stand.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes<T> Current<T>(ReadOnlySpan<Term> terms, double* voltages, double* tapped)
        where T : unmanaged, ILanes<T>
    {
        T zero = T.All(0), reRe = zero, imIm = zero, reIm = zero, imRe = zero;
        foreach (ref readonly Term term in terms)
        {
            double* from = voltages + term.From, to = voltages + term.To;
            T re = T.Load(from) - T.Load(to), im = T.Load(from + LaneSet.Capacity) - T.Load(to + LaneSet.Capacity), g, b;
            if (term.Tapped < 0)
                (g, b) = (T.All(term.Admittance.Real), T.All(term.Admittance.Imaginary));
            else
                (g, b) = (T.Load(tapped + term.Tapped), T.Load(tapped + term.Tapped + LaneSet.Capacity));
            (reRe, imIm, reIm, imRe) = (T.Fma(g, re, reRe), T.Fma(b, im, imIm), T.Fma(g, im, reIm), T.Fma(b, re, imRe));
        }
        return new(reRe - imIm, reIm + imRe);
    }
}
