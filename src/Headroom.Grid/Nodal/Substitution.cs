using System.Numerics;
using System.Runtime.CompilerServices;
using Headroom.Grid.Lanes;

namespace Headroom.Grid.Nodal;

/// <summary>
/// Solves by a feeder's <see cref="Factors"/> in the lanes, each on its own taps. It visits the active and core nodes, and
/// those idle ones that it has been told to wake. A workspace for one thread.
/// </summary>
internal sealed unsafe class Substitution
{
    private readonly LaneBuffer core = new();

    /// <summary>Indices of idle pivots.</summary>
    private readonly List<int> woken = [];
    private bool[] isWoken = [];
    private Factors factors = null!;

    public void Bind(Factors bound)
    {
        Sleep();
        factors = bound;
        isWoken = isWoken.Length < bound.Idle.Pivots.Length ? new bool[bound.Idle.Pivots.Length] : isWoken;
        core.Reserve(2 * bound.CoreEntries.Length);
    }

    public void TakeCore(Substitution other) => core.CopyFrom(other.core, factors.CoreEntries.Length);

    public void Sleep()
    {
        foreach (int place in woken)
            isWoken[place] = false;
        woken.Clear();
    }

    /// <summary>Has a node visited, by its offset.</summary>
    public void Wake(int at)
    {
        int node = at / ComplexRows.Stride;
        for (; (uint)node < factors.IsIdle.Length && factors.IsIdle[node]; node = factors.ParentOf(node))
        {
            if (factors.Idle.Places[node] is var place && isWoken[place])
                return;
            isWoken[place] = true;
            woken.Insert(~woken.BinarySearch(place), place);
        }
    }

    /// <summary>Works out the core's factors from each lane's admittances of the terms that taps move.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Refactor<T>(double* tapped, nint first, nint end)
        where T : unmanaged, ILanes<T>
    {
        for (nint k = first; k < end; k += T.Count)
        {
            double* own = core.Start + k;
            for (int entry = 0; entry < factors.CoreEntries.Length; entry++)
                ComplexLanes<T>.All(factors.CoreEntries[entry]).Store(own + (entry * ComplexRows.Stride));
            foreach ((int entry, int term) in factors.CoreTaps)
                (ComplexLanes<T>.Load(own + entry) + ComplexLanes<T>.Load(tapped + term + k)).Store(own + entry);
            foreach (ref readonly CoreStep step in factors.CoreSteps.AsSpan())
            {
                ComplexLanes<T> value = ComplexLanes<T>.Load(own + step.Target);
                if (step.Right >= 0)
                    value += ComplexLanes<T>.Load(own + step.Left) * ComplexLanes<T>.Load(own + step.Right);
                else
                    value = step.Left < 0
                        ? T.All(1) / value.Norm() * value.Conjugate()
                        : T.All(-1) * (value * ComplexLanes<T>.Load(own + step.Left));
                value.Store(own + step.Target);
            }
        }
    }

    /// <summary>Starts the visited nodes from other rows, or with none from 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Start<T>(double* x, double* from, nint first, nint end)
        where T : unmanaged, ILanes<T>
    {
        foreach (int place in woken)
            Start<T>(x, from, factors.Idle.Pivots[place].At, first, end);
        foreach (ref readonly Pivot pivot in factors.Active.Pivots.AsSpan())
            Start<T>(x, from, pivot.At, first, end);
        foreach ((int at, _) in factors.CorePivots)
            Start<T>(x, from, at, first, end);
    }

    /// <summary>From currents to voltages at the visited nodes, in place; or the same by the transposed matrix.</summary>
    public void Solve<T>(double* x, bool isTransposed, nint first, nint end)
        where T : unmanaged, ILanes<T>
    {
        FixedFactors idle = factors.Idle;
        foreach (int place in woken)
            Forward<T>(idle.LinksOf(place), x, isTransposed, first, end);
        Forward<T>(factors.Active.Links, x, isTransposed, first, end);
        SolveCore<T>(x, isTransposed, first, end);
        Divide<T>(factors.Active.Pivots, x, first, end);
        Backward<T>(factors.Active.Links, x, isTransposed, first, end);
        for (int index = woken.Count - 1; index >= 0; index--)
        {
            Divide<T>(idle.Pivots.AsSpan(woken[index], 1), x, first, end);
            Backward<T>(idle.LinksOf(woken[index]), x, isTransposed, first, end);
        }
        Start<T>(x, null, factors.IsIdle.Length * ComplexRows.Stride, first, end);
    }

    /// <summary>After a solve, gives the nodes that it left out their voltages.</summary>
    public void Complete<T>(double* x, nint first, nint end)
        where T : unmanaged, ILanes<T>
    {
        FixedFactors idle = factors.Idle;
        for (int index = woken.Count, stop = idle.Pivots.Length; index >= 0; index--)
        {
            int start = index == 0 ? 0 : woken[index - 1] + 1;
            for (int place = start; place < stop; place++)
                Start<T>(x, null, idle.Pivots[place].At, first, end);
            Backward<T>(idle.Links.AsSpan(idle.Starts[start]..idle.Starts[stop]), x, false, first, end);
            stop = start - 1;
        }
    }

    /// <summary>Before solves by the transpose, carries what stands at the nodes that they leave out onto the others.</summary>
    public void Gather<T>(double* x, nint first, nint end)
        where T : unmanaged, ILanes<T>
    {
        FixedFactors idle = factors.Idle;
        for (int index = 0, start = 0; index <= woken.Count; index++)
        {
            int stop = index == woken.Count ? idle.Pivots.Length : woken[index];
            Forward<T>(idle.Links.AsSpan(idle.Starts[start]..idle.Starts[stop]), x, true, first, end);
            start = stop + 1;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Start<T>(double* x, double* from, int at, nint first, nint end)
        where T : unmanaged, ILanes<T>
    {
        double* own = x + at;
        if (from is null && end - first == LaneSet.Capacity)
        {
            Unsafe.InitBlock(own, 0, ComplexRows.Stride * sizeof(double));
            return;
        }
        for (nint k = first; k < end && from is null; k += T.Count)
            new ComplexLanes<T>(T.All(0), T.All(0)).Store(own + k);
        for (nint k = first; k < end && from is not null; k += T.Count)
            ComplexLanes<T>.Load(from + at + k).Store(own + k);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Forward<T>(ReadOnlySpan<FactorLink> links, double* x, bool isTransposed, nint first, nint end)
        where T : unmanaged, ILanes<T>
    {
        foreach (ref readonly FactorLink link in links)
            Add<T>(x + link.Late, x + link.Early, in isTransposed ? ref link.Upper : ref link.Lower, first, end);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Backward<T>(ReadOnlySpan<FactorLink> links, double* x, bool isTransposed, nint first, nint end)
        where T : unmanaged, ILanes<T>
    {
        for (int index = links.Length - 1; index >= 0; index--)
        {
            ref readonly FactorLink link = ref links[index];
            Add<T>(x + link.Early, x + link.Late, in isTransposed ? ref link.Lower : ref link.Upper, first, end);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add<T>(double* target, double* source, in Complex factor, nint first, nint end)
        where T : unmanaged, ILanes<T>
    {
        T re = T.All(factor.Real), im = T.All(factor.Imaginary), negated = T.All(0) - im;
        if (T.Count * 4 == LaneSet.Capacity && end - first == LaneSet.Capacity)
        {
            // Sixteen lanes in four vectors, the usual case, are written out.
            Add(target, source, re, im, negated);
            Add(target + T.Count, source + T.Count, re, im, negated);
            Add(target + (2 * T.Count), source + (2 * T.Count), re, im, negated);
            Add(target + (3 * T.Count), source + (3 * T.Count), re, im, negated);
            return;
        }
        for (nint k = first; k < end; k += T.Count)
            Add(target + k, source + k, re, im, negated);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add<T>(double* target, double* source, T re, T im, T negated)
        where T : unmanaged, ILanes<T>
    {
        const int Im = LaneSet.Capacity;
        T a = T.Load(source), b = T.Load(source + Im);
        T.Fma(negated, b, T.Fma(re, a, T.Load(target))).Store(target);
        T.Fma(im, a, T.Fma(re, b, T.Load(target + Im))).Store(target + Im);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Divide<T>(ReadOnlySpan<Pivot> pivots, double* x, nint first, nint end)
        where T : unmanaged, ILanes<T>
    {
        foreach (ref readonly Pivot pivot in pivots)
        {
            ComplexLanes<T> inverse = ComplexLanes<T>.All(pivot.Inverse);
            double* own = x + pivot.At;
            for (nint k = first; k < end; k += T.Count)
                (inverse * ComplexLanes<T>.Load(own + k)).Store(own + k);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add<T>(double* target, double* source, double* factor, nint first, nint end)
        where T : unmanaged, ILanes<T>
    {
        for (nint k = first; k < end; k += T.Count)
            (ComplexLanes<T>.Load(target + k) + (ComplexLanes<T>.Load(factor + k) * ComplexLanes<T>.Load(source + k)))
                .Store(target + k);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SolveCore<T>(double* x, bool isTransposed, nint first, nint end)
        where T : unmanaged, ILanes<T>
    {
        (int Early, int Late, int Lower, int Upper)[] links = factors.CoreLinks;
        double* own = core.Start;
        foreach ((int early, int late, int lower, int upper) in links)
            Add<T>(x + late, x + early, own + (isTransposed ? upper : lower), first, end);
        foreach ((int at, int entry) in factors.CorePivots)
        {
            for (nint k = first; k < end; k += T.Count)
                (ComplexLanes<T>.Load(own + entry + k) * ComplexLanes<T>.Load(x + at + k)).Store(x + at + k);
        }
        for (int index = links.Length - 1; index >= 0; index--)
        {
            (int early, int late, int lower, int upper) = links[index];
            Add<T>(x + early, x + late, own + (isTransposed ? lower : upper), first, end);
        }
    }
}
