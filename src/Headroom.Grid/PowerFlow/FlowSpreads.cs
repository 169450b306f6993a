using System.Runtime.CompilerServices;
using Headroom.Grid.Flows;
using Headroom.Grid.Lanes;
using Headroom.Grid.Topologies;

namespace Headroom.Grid.PowerFlow;

/// <summary>The range and the weighted sum of each node's voltage and rated current, over many solves of one feeder.</summary>
internal sealed class FlowSpreads
{
    private const int Low = 0, Sum = 1, High = 2, Voltage = 0, Current = 3, Rows = 6;

    // Node 0 is no bus, so its first row holds the weights.
    private const int Weights = 0;
    private readonly LaneBuffer buffer = new();
    private FeederNode[] nodes = [];

    /// <summary>Adds some lanes of a flow, each with its weight.</summary>
    public void Add(FeederFlow flow, LaneSet lanes, ReadOnlySpan<double> weights)
    {
        if (nodes.Length == 0)
        {
            nodes = flow.Feeder.Nodes;
            buffer.Reserve(nodes.Length * Rows);
            for (int row = 0; row < nodes.Length * Rows; row++)
                buffer[row].Fill(row % Current == Low ? double.PositiveInfinity : 0);
        }
        weights.CopyTo(buffer[Weights]);
        Kernel kernel = new(flow, buffer, lanes);
        lanes.Run(ref kernel, flow.VectorBits);
    }

    /// <summary>Hands over what was added, and is then free for another feeder.</summary>
    public void Flush(PerUnitNetwork grid, Spreads spreads)
    {
        for (int node = 1; node < nodes.Length; node++)
        {
            if (!nodes[node].IsChord)
                spreads.VoltagePu(nodes[node].Bus) += Fold((node * Rows) + Voltage);
            if (nodes[node].Branch is int branch and >= 0)
                spreads.CurrentA(branch) += grid.BaseA(branch) * Fold((node * Rows) + Current);
        }
        nodes = [];
    }

    private Extent Fold(int row)
    {
        Extent extent = Extent.None;
        for (int lane = 0; lane < LaneSet.Capacity; lane++)
            extent += new Extent(buffer[row + Low][lane], buffer[row + Sum][lane], buffer[row + High][lane]);
        return extent;
    }

    private readonly unsafe struct Kernel(FeederFlow flow, LaneBuffer totals, LaneSet lanes) : ILaneKernel
    {
        private const int Next = LaneSet.Capacity;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<T>(int first, int end)
            where T : unmanaged, ILanes<T>
        {
            (int count, (nint firstRated, int ratedStride)) = (flow.Feeder.Nodes.Length, flow.RatedRows);
            (nint firstLow, nint firstHigh, int stride) = flow.VoltageRows;
            for (int k = first; k < end; k += T.Count)
            {
                double* total = totals.Start + k, own = flow.Buffer.Start + k, rated = (double*)firstRated + k;
                double* lowest = (double*)firstLow + k, highest = (double*)firstHigh + k;
                T weight = T.Load(total + (Weights * Next)), mask = T.Mask(lanes.Bits >> k);
                for (int index = 1; index < count; index++, rated += ratedStride, lowest += stride, highest += stride)
                {
                    own += Row.Stride;
                    total += Rows * Next;
                    T pu = T.Sqrt(T.Load(own + Row.AtV)), current = T.Sqrt(T.Load(rated));
                    if (lowest == highest)
                        Take(total + (Voltage * Next), pu, pu, pu, weight, mask);
                    else
                        Take(total + (Voltage * Next), T.Sqrt(T.Load(lowest)), pu, T.Sqrt(T.Load(highest)), weight, mask);
                    Take(total + (Current * Next), current, current, current, weight, mask);
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void Take<T>(double* rows, T least, T value, T most, T weight, T mask)
            where T : unmanaged, ILanes<T>
        {
            T low = T.Load(rows + (Low * Next)), sum = T.Load(rows + (Sum * Next)), high = T.Load(rows + (High * Next));
            T.Select(mask, T.Min(low, least), low).Store(rows + (Low * Next));
            T.Select(mask, T.Fma(weight, value, sum), sum).Store(rows + (Sum * Next));
            T.Select(mask, T.Max(high, most), high).Store(rows + (High * Next));
        }
    }
}
