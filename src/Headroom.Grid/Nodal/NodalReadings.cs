using System.Numerics;
using System.Runtime.CompilerServices;
using Headroom.Grid.Flows;
using Headroom.Grid.Lanes;
using Headroom.Numerics;

namespace Headroom.Grid.Nodal;

/// <summary>
/// Turns the voltages of a solved feeder into the rows that the sweep would have left: a bus's voltage is the mean over its legs,
/// and its power the sum over its conductors. It keeps what those rows cannot hold.
/// </summary>
internal sealed unsafe class NodalReadings(NodalState state, LaneBuffer rows, LaneBuffer rated)
{
    /// <summary>The rows that it keeps for each node. Node 0 has the loss, and then the kW and kvar that are drawn.</summary>
    private const int Low = 0, High = 1, Unbalance = 2, Rows = 3;

    private const int Next = LaneSet.Capacity;
    private readonly LaneBuffer buffer = new();
    private NodalModel model = null!;

    /// <summary>Turns a phase on by a third of a period.</summary>
    public static Complex Third { get; } = Phasors.At(120);

    /// <summary>By lane.</summary>
    public double* LossKw => buffer.Start;

    /// <summary>Where node 1's lowest and highest squared voltage lie, and the doubles from one node's to the next.</summary>
    public (nint Lowest, nint Highest, int Stride) Extremes =>
        ((nint)(buffer.Start + ((Rows + Low) * Next)), (nint)(buffer.Start + ((Rows + High) * Next)), Rows * Next);

    public ReadOnlySpan<double> Lowest2(int node) => buffer[(node * Rows) + Low];

    public ReadOnlySpan<double> Highest2(int node) => buffer[(node * Rows) + High];

    /// <summary>0 at a bus that does not have three phases.</summary>
    public ReadOnlySpan<double> UnbalancePercent(int node) => buffer[(node * Rows) + Unbalance];

    public void Bind(NodalModel bound)
    {
        model = bound;
        buffer.Reserve(Rows * bound.Gaps.Length);
    }

    /// <summary>Of a node's legs, the change in pu that is largest either way, from another solution to this one.</summary>
    public double ChangePu(NodalState before, int node, int lane)
    {
        double largest = 0;
        foreach (ref readonly Gap gap in model.Gaps[node].AsSpan())
            largest = double.MaxMagnitude(largest, state.Pu(gap, lane) - before.Pu(gap, lane));
        return largest;
    }

    /// <summary>Takes the voltages of some lanes. Other lanes read as they did.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void TakeVoltages<T>(double* voltages, LaneSet lanes, int first, int end)
        where T : unmanaged, ILanes<T>
    {
        double* kept = state.Voltages.Start, masks = stackalloc double[Next];
        for (int k = first; k < end; k += T.Count)
            T.Mask(lanes.Bits >> k).Store(masks + k);
        for (nint at = 0, stop = model.NoLoad.Length * ComplexRows.Stride; at < stop; at += ComplexRows.Stride)
        {
            for (nint k = first; k < end; k += T.Count)
                ComplexLanes<T>.Load(voltages + at + k).Store(kept + at + k, T.Load(masks + k));
        }
        for (int node = 1; node < model.Gaps.Length; node++)
            ReadBus<T>(node, first, end);
    }

    /// <summary>After that, takes the power of their draws, and works out unbalance and what the branches carry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void TakePowers<T>(double* drawn, LaneSet lanes, int first, int end)
        where T : unmanaged, ILanes<T>
    {
        double* total = stackalloc double[ComplexRows.Stride];
        for (int node = 1; node < model.Gaps.Length; node++)
        {
            ReadUnbalance<T>(node, first, end);
            ReadBranch<T>(node, total, first, end);
        }
        Elements elements = model.Elements;
        for (int k = first; k < end; k += T.Count)
        {
            ComplexLanes<T>.Load(drawn + k).Store(buffer.Start + Next + k, T.Mask(lanes.Bits >> k));
            ComplexLanes<T> lost = ComplexLanes<T>.Load(total + k) + PowerOf<T>(elements.Feeding[^1], elements.EndOfBranches, k);
            lost.Re.Store(buffer.Start + k);

            // The sources' own currents are small differences times large admittances.
            Receive(
                1, k, lost + PowerOf<T>(elements.EndOfBranches, elements.EndOfShunts, k)
                    + ComplexLanes<T>.Load(buffer.Start + Next + k));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadBus<T>(int node, int first, int end)
        where T : unmanaged, ILanes<T>
    {
        // A bus with no phase has no voltage to limit, and reads as the one that feeds it.
        int shown = node;
        while (model.Gaps[shown].Length == 0 && shown > 1)
            shown = model.Feeder.Nodes[shown].Parent;
        Gap[] gaps = model.Gaps[shown];
        for (int k = first; k < end; k += T.Count)
        {
            double* v = state.Voltages.Start + k, own = buffer.Start + ((nint)node * Rows * Next) + k;
            T low = T.All(double.PositiveInfinity), high = T.All(0), mean2 = T.All(0);
            foreach (ref readonly Gap gap in gaps.AsSpan())
            {
                T size2 = NodalState.Pu2<T>(gap, v);
                (low, high) = (T.Min(low, size2), T.Max(high, size2));
                mean2 += gaps.Length == 1 ? size2 : T.Sqrt(size2);
            }
            (gaps.Length == 1 ? mean2 : mean2 * mean2 * T.All(1.0 / (gaps.Length * gaps.Length)))
                .Store(rows.Start + ((nint)node * Row.Stride) + Row.AtV + k);
            low.Store(own + (Low * Next));
            high.Store(own + (High * Next));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadUnbalance<T>(int node, int first, int end)
        where T : unmanaged, ILanes<T>
    {
        for (int k = first; k < end; k += T.Count)
        {
            T unbalance = T.All(0);
            if (model.Sequences[node] is { } phases)
            {
                double* v = state.Voltages.Start + k;
                ComplexLanes<T> b = ComplexLanes<T>.Load(v + phases[1]), c = ComplexLanes<T>.Load(v + phases[2]);
                ComplexLanes<T> even = ComplexLanes<T>.Load(v + phases[0]) - (T.All(0.5) * (b + c));
                ComplexLanes<T> odd = new(T.All(Third.Imaginary) * (c.Im - b.Im), T.All(Third.Imaginary) * (b.Re - c.Re));
                unbalance = T.All(100) * T.Sqrt((even - odd).Norm() / (even + odd).Norm());
            }
            unbalance.Store(buffer.Start + ((((nint)node * Rows) + Unbalance) * Next) + k);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadBranch<T>(int node, double* total, int first, int end)
        where T : unmanaged, ILanes<T>
    {
        (Elements elements, int bus) = (model.Elements, model.Feeder.Nodes[node].Bus);
        ReadOnlySpan<Conductor> conductors = elements.Conductors.AsSpan(elements.Feeding[node]..elements.Feeding[node + 1]);
        for (int k = first; k < end; k += T.Count)
        {
            double* voltages = state.Voltages.Start + k, tapped = state.Tapped.Start + k;
            (ComplexLanes<T> lost, ComplexLanes<T> received, T highest) = (default, default, T.All(0));
            foreach (ref readonly Conductor conductor in conductors)
            {
                ComplexLanes<T> current = NodalState.Current<T>(elements.TermsOf(conductor), voltages, tapped);
                ComplexLanes<T> voltage = ComplexLanes<T>.Load(voltages + conductor.At), power = voltage * current.Conjugate();
                lost += power;
                if (conductor.Bus == bus)
                    received -= power;
                highest = T.Max(
                    highest, current.Norm() * T.Max(T.All(conductor.OfCurrent), T.All(conductor.OfPower) * voltage.Norm()));
            }
            (ComplexLanes<T>.Load(total + k) + lost).Store(total + k);
            highest.Store(rated.Start + ((nint)node * Next) + k);
            Receive(node, k, received);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ComplexLanes<T> PowerOf<T>(int firstConductor, int endConductor, int k)
        where T : unmanaged, ILanes<T>
    {
        ComplexLanes<T> sum = default;
        foreach (ref readonly Conductor conductor in model.Elements.Conductors.AsSpan(firstConductor..endConductor))
            sum += ComplexLanes<T>.Load(state.Voltages.Start + conductor.At + k)
                * NodalState.Current<T>(model.Elements.TermsOf(conductor), state.Voltages.Start + k, state.Tapped.Start + k)
                    .Conjugate();
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Receive<T>(int node, int k, ComplexLanes<T> power)
        where T : unmanaged, ILanes<T>
    {
        double* own = rows.Start + ((nint)node * Row.Stride) + k;
        power.Store(own + Row.AtP);
        (power.Norm() / T.Load(own + Row.AtV)).Store(own + Row.AtL);
    }
}
