using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Headroom.Grid.Lanes;

/// <summary>A complex number in each lane of a vector. In memory it takes two rows: the real parts, then the imaginary.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly unsafe struct ComplexLanes<T>(T re, T im)
    where T : unmanaged, ILanes<T>
{
    public readonly T Re = re, Im = im;

    [MethodImpl(AggressiveInlining)]
    public static ComplexLanes<T> operator +(ComplexLanes<T> a, ComplexLanes<T> b) => new(a.Re + b.Re, a.Im + b.Im);

    [MethodImpl(AggressiveInlining)]
    public static ComplexLanes<T> operator -(ComplexLanes<T> a, ComplexLanes<T> b) => new(a.Re - b.Re, a.Im - b.Im);

    [MethodImpl(AggressiveInlining)]
    public static ComplexLanes<T> operator *(T a, ComplexLanes<T> b) => new(a * b.Re, a * b.Im);

    [MethodImpl(AggressiveInlining)]
    public static ComplexLanes<T> operator *(ComplexLanes<T> a, ComplexLanes<T> b) =>
        new((a.Re * b.Re) - (a.Im * b.Im), T.Fma(a.Re, b.Im, a.Im * b.Re));

    [MethodImpl(AggressiveInlining)]
    public static ComplexLanes<T> All(in Complex value) => new(T.All(value.Real), T.All(value.Imaginary));

    [MethodImpl(AggressiveInlining)]
    public static ComplexLanes<T> Load(double* source) => new(T.Load(source), T.Load(source + LaneSet.Capacity));

    /// <summary>The squared magnitude.</summary>
    [MethodImpl(AggressiveInlining)]
    public T Norm() => T.Fma(Re, Re, Im * Im);

    [MethodImpl(AggressiveInlining)]
    public ComplexLanes<T> Conjugate() => new(Re, T.All(0) - Im);

    /// <summary>The real part of its conjugate times another.</summary>
    [MethodImpl(AggressiveInlining)]
    public T Dot(ComplexLanes<T> other) => T.Fma(Re, other.Re, Im * other.Im);

    /// <summary>0 outside a mask.</summary>
    [MethodImpl(AggressiveInlining)]
    public ComplexLanes<T> Where(T mask) => new(T.Select(mask, Re, T.All(0)), T.Select(mask, Im, T.All(0)));

    [MethodImpl(AggressiveInlining)]
    public void Store(double* target)
    {
        Re.Store(target);
        Im.Store(target + LaneSet.Capacity);
    }

    /// <summary>Leaves the lanes outside a mask as they are.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Store(double* target, T mask)
    {
        T.Select(mask, Re, T.Load(target)).Store(target);
        T.Select(mask, Im, T.Load(target + LaneSet.Capacity)).Store(target + LaneSet.Capacity);
    }

    /// <summary>Adds it at one place and takes it from another, as a current between two nodes does.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Move(double* from, double* to)
    {
        (Load(from) - this).Store(from);
        (Load(to) + this).Store(to);
    }
}

/// <summary>Complex numbers in the rows of a <see cref="LaneBuffer"/>, each by its offset in doubles.</summary>
internal static unsafe class ComplexRows
{
    /// <summary>From one number to the next.</summary>
    public const int Stride = 2 * LaneSet.Capacity;

    [MethodImpl(AggressiveInlining)]
    public static Complex Get(this LaneBuffer buffer, int offset, int lane) =>
        new(buffer.Start[offset + lane], buffer.Start[offset + LaneSet.Capacity + lane]);

    [MethodImpl(AggressiveInlining)]
    public static void Set(this LaneBuffer buffer, int offset, int lane, Complex value) =>
        (buffer.Start[offset + lane], buffer.Start[offset + LaneSet.Capacity + lane]) = (value.Real, value.Imaginary);

    /// <summary>Makes room for so many numbers, and sets them to 0.</summary>
    public static void Zero(this LaneBuffer buffer, int count)
    {
        buffer.Reserve(2 * count);
        new Span<double>(buffer.Start, count * Stride).Clear();
    }

    public static void CopyFrom(this LaneBuffer buffer, LaneBuffer other, int count) =>
        new Span<double>(other.Start, count * Stride).CopyTo(new Span<double>(buffer.Start, count * Stride));
}
