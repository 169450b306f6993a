namespace Headroom.Grid.Lanes;

/// <summary>
/// A vector of doubles, so that a kernel is written once for every width. Each operation is exactly rounded
/// and acts on each lane alone, which is why results do not depend on the width.
/// </summary>
internal unsafe interface ILanes<T>
    where T : unmanaged, ILanes<T>
{
    static abstract int Count { get; }

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    static abstract T All(double value);

    static abstract T Load(double* source);

    /// <summary>a b + c, rounded once.</summary>
    static abstract T Fma(T a, T b, T c);

    static abstract T Sqrt(T a);

    static abstract T Abs(T a);

    /// <summary>With a NaN it gives either operand, so only lanes that have failed may hold one.</summary>
    static abstract T Min(T a, T b);

    /// <inheritdoc cref="Min"/>
    static abstract T Max(T a, T b);

    /// <summary>Takes <paramref name="yes"/> where all mask bits are set, and <paramref name="no"/> where none is.</summary>
    static abstract T Select(T mask, T yes, T no);

    /// <summary>A mask for <see cref="Select"/>, in which lane i is set if bit i is.</summary>
    static abstract T Mask(uint bits);

    /// <summary>A mask for <see cref="Select"/> of the lanes in which a is less than b, and neither is NaN.</summary>
    static abstract T Less(T a, T b);

    /// <summary>A bit for each lane in which a is less than b, and neither is NaN.</summary>
    static abstract uint Below(T a, T b);

    void Store(double* target);
}

/// <summary>Work for any width, on the lanes from <c>first</c> to <c>end</c> - 1, both multiples of the width.</summary>
internal interface ILaneKernel
{
    void Run<T>(int first, int end)
        where T : unmanaged, ILanes<T>;
}
