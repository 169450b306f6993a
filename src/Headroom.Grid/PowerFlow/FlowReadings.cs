using System.Runtime.CompilerServices;
using Headroom.Grid.Flows;
using Headroom.Grid.Lanes;
using Headroom.Grid.Topologies;

namespace Headroom.Grid.PowerFlow;

/// <summary>Sums and extremes, per lane, over the solved feeders that were added since <see cref="Reset"/>.</summary>
internal sealed class FlowReadings
{
    private const int Next = LaneSet.Capacity, Loss = (int)Figure.LossKw, Import = (int)Figure.ImportKw;
    private const int Low = (int)Figure.LowestVoltage2, High = (int)Figure.HighestVoltage2, Loading = (int)Figure.HighestLoading2;
    private const int Balance = (int)Figure.LoadBalance, Deviation = (int)Figure.VoltageDeviation;
    private const int Worst = (int)Figure.HighestVcpi, Sum = (int)Figure.VcpiSum;
    private const int Floor = (int)Figure.LowestLevelled2, Ceiling = (int)Figure.HighestLevelled2;
    private readonly LaneBuffer buffer = new();

    public FlowReadings()
    {
        buffer.Reserve(Figures.Count);
        Reset();
    }

    public ReadOnlySpan<double> this[Figure figure] => buffer[(int)figure];

    public unsafe void Reset()
    {
        Span<double> all = new(buffer.Start, Figures.Count * Next);
        all[..(Figures.FirstLowest * Next)].Clear();
        all[(Figures.FirstLowest * Next)..].Fill(double.PositiveInfinity);
    }

    /// <summary>
    /// Adds loss, import, the extremes and the load balance; of a regulated feeder, every figure. Other lanes may be spoilt.
    /// </summary>
    public void Add(FeederFlow flow, LaneSet lanes)
    {
        (Basics kernel, Levelled levelled) = (new(flow, buffer), new(flow, buffer));
        if (flow.Regulation is { } regulation)
        {
            Merge(regulation.Readings, lanes & flow.Solved);
        }
        else if (!flow.Feeder.IsEmpty)
        {
            lanes.Run(ref kernel, flow.VectorBits);
            if (flow.Feeder.Grid.Levels is not null)
                lanes.Run(ref levelled, flow.VectorBits);
        }
    }

    /// <summary>Adds voltage deviation and VCPI, which cost about as much as two sweeps.</summary>
    public void AddIndices(FeederFlow flow, LaneSet lanes)
    {
        Indices kernel = new(flow, buffer);
        if (flow.Regulation is null)
            lanes.Run(ref kernel, flow.VectorBits);
    }

    /// <summary>Adds the reactive import and the figures of the buses' demand.</summary>
    public void AddDemands(FeederFlow flow, LaneSet lanes)
    {
        Demands kernel = new(flow, buffer);
        if (!flow.Feeder.IsEmpty && flow.Regulation is null)
            lanes.Run(ref kernel, flow.VectorBits);
    }

    /// <summary>Takes one more reading of a highest or lowest figure. NaN does not count.</summary>
    public void Include(Figure figure, int lane, double reading)
    {
        ref double known = ref buffer[(int)figure][lane];
        known = (int)figure < Figures.FirstLowest ? double.MaxNumber(known, reading) : double.MinNumber(known, reading);
    }

    /// <summary>Adds the voltage change, the unbalance and the power in one-way branches.</summary>
    public void AddChanges(FeederFlow flow, LaneSet lanes)
    {
        foreach (int lane in lanes & flow.Solved)
        {
            for (int node = 1; node < flow.Feeder.Nodes.Length && flow.Inverters is { Count: > 0, MeasuresChange: true }; node++)
                Include(Figure.HighestVoltageChange, lane, flow.Read(Figure.HighestVoltageChange, node, lane));
            for (int node = 1; node < flow.Feeder.Nodes.Length && flow.Feeder.Grid.Network.HasPhases; node++)
                Include(Figure.HighestUnbalance, lane, flow.Read(Figure.HighestUnbalance, node, lane));
            foreach (int node in flow.Feeder.OneWay)
                Include(Figure.LeastOneWayKw, lane, flow.ReceivedKw(node)[lane]);
        }
    }

    /// <summary>Replaces the figures of some lanes.</summary>
    public void Take(FlowReadings other, LaneSet lanes)
    {
        for (int figure = 0; figure < Figures.Count; figure++)
            lanes.Copy(other.buffer[figure], buffer[figure]);
    }

    private void Merge(FlowReadings other, LaneSet lanes)
    {
        for (int figure = 0; figure < Figures.Count; figure++)
        {
            foreach (int lane in lanes)
            {
                (double own, double added) = (buffer[figure][lane], other.buffer[figure][lane]);
                buffer[figure][lane] =
                    figure < Figures.FirstHighest ? own + added
                    : figure < Figures.FirstLowest ? Math.Max(own, added) : Math.Min(own, added);
            }
        }
    }

    private readonly unsafe struct Levelled(FeederFlow flow, LaneBuffer totals) : ILaneKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<T>(int first, int end)
            where T : unmanaged, ILanes<T>
        {
            (FeederNode[] nodes, Level[] levels) = (flow.Feeder.Nodes, flow.Feeder.Grid.Levels!);
            (nint firstLow, nint firstHigh, int stride) = flow.VoltageRows;
            for (int k = first; k < end; k += T.Count)
            {
                double* total = totals.Start + k, lowest = (double*)firstLow + k, highest = (double*)firstHigh + k;
                T low = T.Load(total + (Floor * Next)), high = T.Load(total + (Ceiling * Next));
                T least = T.Load(total + (Low * Next)), most = T.Load(total + (High * Next));
                for (int index = 1; index < nodes.Length; index++, lowest += stride, highest += stride)
                {
                    if (nodes[index].Branch < 0)
                        continue;
                    low = T.Min(low, T.Load(lowest) * T.All(levels[nodes[index].Bus].Floor2));
                    high = T.Max(high, T.Load(highest) * T.All(levels[nodes[index].Bus].Ceiling2));
                    if (!levels[nodes[index].Bus].IsInternal)
                        (least, most) = (T.Min(least, T.Load(lowest)), T.Max(most, T.Load(highest)));
                }
                least.Store(total + (Low * Next));
                most.Store(total + (High * Next));
                low.Store(total + (Floor * Next));
                high.Store(total + (Ceiling * Next));
            }
        }
    }

    private readonly unsafe struct Demands(FeederFlow flow, LaneBuffer totals) : ILaneKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<T>(int first, int end)
            where T : unmanaged, ILanes<T>
        {
            const int Reactive = (int)Figure.ImportKvar * Next, Kvar = (int)Figure.DemandKvar * Next;
            const int Least = (int)Figure.LeastDemandKw * Next;
            FeederNode[] nodes = flow.Feeder.Nodes;
            for (int k = first; k < end; k += T.Count)
            {
                double* total = totals.Start + k, own = flow.Buffer.Start + Row.Stride + k;
                T import = T.Fma(T.All(nodes[1].LossX), T.Load(own + Row.AtL), T.Load(own + Row.AtQ));
                import -= T.All(nodes[0].B) * T.Load(own - Row.Stride + Row.AtV);
                T kvar = T.Load(total + Kvar), least = T.Load(total + Least);
                for (int index = 1; index < nodes.Length; index++, own += Row.Stride)
                    (kvar, least) =
                        (kvar + T.Load(own + Row.AtDemandP + Row.ToReactive), T.Min(least, T.Load(own + Row.AtDemandP)));
                (import + T.Load(total + Reactive)).Store(total + Reactive);
                kvar.Store(total + Kvar);
                least.Store(total + Least);
            }
        }
    }

    private readonly unsafe struct Basics(FeederFlow flow, LaneBuffer totals) : ILaneKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<T>(int first, int end)
            where T : unmanaged, ILanes<T>
        {
            (FeederNode[] nodes, (nint firstRated, int ratedStride)) = (flow.Feeder.Nodes, flow.RatedRows);
            (nint firstLow, nint firstHigh, int stride) = flow.VoltageRows;
            for (int k = first; k < end; k += T.Count)
            {
                double* total = totals.Start + k, own = flow.Buffer.Start + Row.Stride + k, rated = (double*)firstRated + k;
                double* lowest = (double*)firstLow + k, highest = (double*)firstHigh + k;
                T loss = T.Load(total + (Loss * Next)), low = T.Load(total + (Low * Next)), high = T.Load(total + (High * Next));
                T loading = T.Load(total + (Loading * Next)), balance = T.Load(total + (Balance * Next));
                T import = T.Fma(T.All(nodes[1].LossR), T.Load(own + Row.AtL), T.Load(own + Row.AtP));
                T atRoot = T.All(nodes[0].G) * T.Load(own - Row.Stride + Row.AtV);
                (loss, import) = (loss + atRoot, import + atRoot);
                for (int index = 1; index < nodes.Length; index++, own += Row.Stride, rated += ratedStride, lowest += stride,
                    highest += stride)
                {
                    ref FeederNode node = ref nodes[index];
                    T v = T.Load(own + Row.AtV), l = T.Load(own + Row.AtL), share = T.Load(rated) * T.All(node.InverseRating2);
                    loss += T.Fma(T.All(node.LossR), l, T.All(node.LossG) * v);
                    if (node.Branch < 0)
                        continue;
                    low = T.Min(low, T.Load(lowest));
                    high = T.Max(high, T.Load(highest));
                    loading = T.Max(loading, share);
                    balance += share;
                }
                if (flow.Nodal is { } nodal)
                    loss = T.Load(total + (Loss * Next)) + T.Load(nodal.Readings.LossKw + k);
                loss.Store(total + (Loss * Next));
                (import + T.Load(total + (Import * Next))).Store(total + (Import * Next));
                if (flow.Feeder.Grid.Levels is null)
                {
                    low.Store(total + (Low * Next));
                    high.Store(total + (High * Next));
                    low.Store(total + (Floor * Next));
                    high.Store(total + (Ceiling * Next));
                }
                loading.Store(total + (Loading * Next));
                balance.Store(total + (Balance * Next));
            }
        }
    }

    private readonly unsafe struct Indices(FeederFlow flow, LaneBuffer totals) : ILaneKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<T>(int first, int end)
            where T : unmanaged, ILanes<T>
        {
            FeederNode[] nodes = flow.Feeder.Nodes;
            for (int k = first; k < end; k += T.Count)
            {
                double* total = totals.Start + k, data = flow.Buffer.Start + k, own = data + Row.Stride;
                T deviation = T.Load(total + (Deviation * Next)),
                    worst = T.Load(total + (Worst * Next)),
                    sum = T.Load(total + (Sum * Next));
                for (int index = 1; index < nodes.Length; index++, own += Row.Stride)
                {
                    ref FeederNode node = ref nodes[index];
                    T v = T.Load(own + Row.AtV), r = T.All(node.R), x = T.All(node.X);
                    if (!node.IsChord)
                        deviation += T.Abs(T.Sqrt(v) - T.All(1));
                    if (node.Branch < 0)
                        continue;

                    // 4 Z S cos²((θ - φ) / 2) = 2 (Z S + r P + x Q), and S² = l v.
                    T zs = T.Sqrt(T.Fma(r, r, x * x) * T.Load(own + Row.AtL) * v);
                    T half = T.Fma(r, T.Load(own + Row.AtP), T.Fma(x, T.Load(own + Row.AtQ), zs));
                    T vcpi = half / (T.All(node.Ratio2 / 2) * T.Load(data + ((nint)node.Parent * Row.Stride) + Row.AtV));
                    worst = T.Max(worst, vcpi);
                    sum += vcpi;
                }
                deviation.Store(total + (Deviation * Next));
                worst.Store(total + (Worst * Next));
                sum.Store(total + (Sum * Next));
            }
        }
    }
}
