using System.Runtime.CompilerServices;
using Headroom.Grid.Flows;
using Headroom.Grid.Lanes;
using Headroom.Grid.Nodal;
using Headroom.Grid.Topologies;

namespace Headroom.Grid.PowerFlow;

/// <summary>The range and the weighted sum of each node's voltage and rated current, over many solves of one feeder.</summary>
internal sealed class FlowSpreads
{
    /// <summary>Two for each node: its voltage, and its current.</summary>
    private readonly LaneExtents extents = new();
    private readonly PhaseSpreads phases = new();
    private FeederNode[] nodes = [];

    /// <summary>Adds some lanes of a flow, each with its weight.</summary>
    public void Add(FeederFlow flow, LaneSet lanes, ReadOnlySpan<double> weights)
    {
        if (nodes.Length == 0)
        {
            nodes = flow.Feeder.Nodes;
            extents.Begin(2 * nodes.Length);
        }
        extents.Weigh(weights);
        Kernel kernel = new(flow, extents, lanes);
        lanes.Run(ref kernel, flow.VectorBits);
        if (flow.Feeder.Grid.Network.HasPhases)
            phases.Add(flow.Nodal!, lanes, weights, flow.VectorBits);
    }

    /// <summary>Hands over what was added, and is then free for another feeder.</summary>
    public void Flush(PerUnitNetwork grid, Spreads spreads)
    {
        for (int node = 1; node < nodes.Length; node++)
        {
            if (!nodes[node].IsChord)
                spreads.VoltagePu(nodes[node].Bus) += extents.Fold(2 * node);
            if (nodes[node].Branch is int branch and >= 0)
                spreads.CurrentA(branch) += grid.BaseA(branch) * extents.Fold((2 * node) + 1);
        }
        nodes = [];
        phases.Flush(spreads);
    }

    private readonly unsafe struct Kernel(FeederFlow flow, LaneExtents totals, LaneSet lanes) : ILaneKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<T>(int first, int end)
            where T : unmanaged, ILanes<T>
        {
            (int count, (nint firstRated, int ratedStride)) = (flow.Feeder.Nodes.Length, flow.RatedRows);
            (nint firstLow, nint firstHigh, int stride) = flow.VoltageRows;
            for (int k = first; k < end; k += T.Count)
            {
                double* total = totals.First + k, own = flow.Buffer.Start + k, rated = (double*)firstRated + k;
                double* lowest = (double*)firstLow + k, highest = (double*)firstHigh + k;
                T weight = T.Load(totals.Weights + k), mask = T.Mask(lanes.Bits >> k);
                for (int index = 1; index < count; index++, rated += ratedStride, lowest += stride, highest += stride)
                {
                    own += Row.Stride;
                    total += 2 * LaneExtents.Stride;
                    T pu = T.Sqrt(T.Load(own + Row.AtV)), current = T.Sqrt(T.Load(rated));
                    if (lowest == highest)
                        LaneExtents.Take(total, pu, pu, pu, weight, mask);
                    else
                        LaneExtents.Take(total, T.Sqrt(T.Load(lowest)), pu, T.Sqrt(T.Load(highest)), weight, mask);
                    LaneExtents.Take(total + LaneExtents.Stride, current, current, current, weight, mask);
                }
            }
        }
    }
}
