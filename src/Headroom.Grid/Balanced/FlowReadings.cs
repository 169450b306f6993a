using System.Runtime.CompilerServices;
using Headroom.Grid.Lanes;
using Headroom.Grid.Topologies;

namespace Headroom.Grid.Balanced;

/// <summary>Sums and extremes, per lane, over the solved feeders that were added since <see cref="Reset"/>.</summary>
internal sealed class FlowReadings
{
    private const int Loss = 0,
        Import = 1,
        Low = 2,
        High = 3,
        Loading = 4,
        Balance = 5,
        Deviation = 6,
        Worst = 7,
        Sum = 8,
        Rows = 9;
    private readonly LaneBuffer buffer = new();

    public FlowReadings()
    {
        buffer.Reserve(Rows);
        Reset();
    }

    /// <summary>In branches: series loss, and iron or dielectric loss.</summary>
    public ReadOnlySpan<double> LossKw => buffer[Loss];

    /// <summary>At the sources' buses.</summary>
    public ReadOnlySpan<double> ImportKw => buffer[Import];

    /// <summary>Over all buses but the sources'; infinite if there is none.</summary>
    public ReadOnlySpan<double> LowestVoltage2 => buffer[Low];

    /// <summary>Over all buses but the sources'; 0 if there is none.</summary>
    public ReadOnlySpan<double> HighestVoltage2 => buffer[High];

    /// <summary>The largest (current / rating)².</summary>
    public ReadOnlySpan<double> HighestLoading2 => buffer[Loading];

    /// <summary>The sum of (current / rating)².</summary>
    public ReadOnlySpan<double> LoadBalance => buffer[Balance];

    /// <summary>The sum of |V - 1| over all buses; from <see cref="AddIndices"/>.</summary>
    public ReadOnlySpan<double> VoltageDeviation => buffer[Deviation];

    /// <summary>The largest voltage collapse proximity index of a branch; from <see cref="AddIndices"/>.</summary>
    public ReadOnlySpan<double> Vcpi => buffer[Worst];

    /// <summary>The same index summed over branches; from <see cref="AddIndices"/>.</summary>
    public ReadOnlySpan<double> VcpiSum => buffer[Sum];

    public void Reset()
    {
        for (int row = 0; row < Rows; row++)
            buffer[row].Clear();
        buffer[Low].Fill(double.PositiveInfinity);
    }

    /// <summary>Adds loss, import, the extremes and the load balance. Other lanes may be spoilt.</summary>
    public void Add(FeederFlow flow, LaneSet lanes)
    {
        Basics kernel = new(flow, buffer);
        if (!flow.Feeder.IsEmpty)
            lanes.Run(ref kernel, flow.VectorBits);
    }

    /// <summary>Adds voltage deviation and VCPI, which cost about as much as two sweeps.</summary>
    public void AddIndices(FeederFlow flow, LaneSet lanes)
    {
        Indices kernel = new(flow, buffer);
        lanes.Run(ref kernel, flow.VectorBits);
    }

    private readonly unsafe struct Basics(FeederFlow flow, LaneBuffer totals) : ILaneKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<T>(int first, int end)
            where T : unmanaged, ILanes<T>
        {
            const int Next = LaneSet.Capacity;
            FeederNode[] nodes = flow.Feeder.Nodes;
            for (int k = first; k < end; k += T.Count)
            {
                double* total = totals.Start + k, own = flow.Buffer.Start + Row.Stride + k;
                T loss = T.Load(total + (Loss * Next)), low = T.Load(total + (Low * Next)), high = T.Load(total + (High * Next));
                T loading = T.Load(total + (Loading * Next)), balance = T.Load(total + (Balance * Next));
                T import = T.Fma(T.All(nodes[1].LossR), T.Load(own + Row.AtL), T.Load(own + Row.AtP));
                for (int index = 1; index < nodes.Length; index++, own += Row.Stride)
                {
                    ref FeederNode node = ref nodes[index];
                    T v = T.Load(own + Row.AtV), l = T.Load(own + Row.AtL), share = l * T.All(node.InverseRating2);
                    loss += T.Fma(T.All(node.LossR), l, T.All(node.LossG) * v);
                    if (node.Branch < 0)
                        continue;
                    low = T.Min(low, v);
                    high = T.Max(high, v);
                    loading = T.Max(loading, share);
                    balance += share;
                }
                loss.Store(total + (Loss * Next));
                (import + T.Load(total + (Import * Next))).Store(total + (Import * Next));
                low.Store(total + (Low * Next));
                high.Store(total + (High * Next));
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
            const int Next = LaneSet.Capacity;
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
