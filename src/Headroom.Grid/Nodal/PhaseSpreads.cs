using System.Runtime.CompilerServices;
using Headroom.Grid.Flows;
using Headroom.Grid.Lanes;
using Headroom.Grid.Networks;

namespace Headroom.Grid.Nodal;

/// <summary>The range and the weighted sum at each of a feeder's <see cref="PhasePlaces"/>, over many solves.</summary>
internal sealed class PhaseSpreads
{
    private readonly LaneExtents extents = new();

    /// <summary>Null while nothing has been added.</summary>
    private NodalModel? model;

    public void Add(NodalFlow flow, LaneSet lanes, ReadOnlySpan<double> weights, int vectorBits)
    {
        if (model is null)
        {
            model = flow.Model;
            extents.Begin(model.Gaps.Sum(own => own.Length + 1) + model.Elements.Conductors.Length);
        }
        extents.Weigh(weights);
        Kernel kernel = new(flow, extents, lanes);
        lanes.Run(ref kernel, vectorBits);
    }

    /// <summary>Hands over what was added, and is then free for another feeder.</summary>
    public void Flush(Spreads spreads)
    {
        if (model is null)
            return;
        int at = 0;
        for (int node = 1; node < model.Gaps.Length; at += model.Gaps[node++].Length + 1)
        {
            if (model.Feeder.Nodes[node] is not { IsChord: false, Bus: var bus })
                continue;
            for (int leg = 0; leg < model.Gaps[node].Length; leg++)
                spreads.LegPu(bus, leg) += extents.Fold(at + leg);
            if (model.Sequences[node] is not null)
                spreads.UnbalancePercent(bus) += extents.Fold(at + model.Gaps[node].Length);
        }
        foreach ((Branch line, _, _, Primitive primitive) in model.Elements.Lines)
        {
            for (int conductor = 0; conductor < primitive.ToNodes.Count(node => node != 0); conductor++)
                spreads.ConductorA(line.Id, conductor) += 1 / model.Numbering.BaseKv(line.To) * extents.Fold(at++);
        }
        model = null;
    }

    private readonly unsafe struct Kernel(NodalFlow flow, LaneExtents extents, LaneSet lanes) : ILaneKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<T>(int first, int end)
            where T : unmanaged, ILanes<T>
        {
            (Gap[][] gaps, Elements elements) = (flow.Model.Gaps, flow.Model.Elements);
            for (int k = first; k < end; k += T.Count)
            {
                double* own = extents.First + k, voltages = flow.State.Voltages.Start + k, tapped = flow.State.Tapped.Start + k;
                T weight = T.Load(extents.Weights + k), mask = T.Mask(lanes.Bits >> k);
                for (int node = 1; node < gaps.Length; node++)
                {
                    foreach (ref readonly Gap gap in gaps[node].AsSpan())
                        Take(ref own, T.Sqrt(NodalState.Pu2<T>(gap, voltages)), weight, mask);
                    fixed (double* unbalance = flow.Readings.UnbalancePercent(node))
                        Take(ref own, T.Load(unbalance + k), weight, mask);
                }
                foreach ((_, _, int start, Primitive primitive) in elements.Lines)
                {
                    for (int at = primitive.FromNodes.Length; at < primitive.Size; at++)
                    {
                        ReadOnlySpan<Term> terms = elements.TermsOf(elements.Conductors[start + at]);
                        if (primitive.NodeOf(at) != 0)
                            Take(ref own, T.Sqrt(NodalState.Current<T>(terms, voltages, tapped).Norm()), weight, mask);
                    }
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void Take<T>(ref double* rows, T value, T weight, T mask)
            where T : unmanaged, ILanes<T>
        {
            LaneExtents.Take(rows, value, value, value, weight, mask);
            rows += LaneExtents.Stride;
        }
    }
}
