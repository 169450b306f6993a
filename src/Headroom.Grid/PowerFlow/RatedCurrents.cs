using System.Runtime.CompilerServices;
using Headroom.Grid.Flows;
using Headroom.Grid.Lanes;
using Headroom.Grid.Topologies;

namespace Headroom.Grid.PowerFlow;

/// <summary>Works out each node's rated current from a solved flow: the highest reading of its gauges.</summary>
internal readonly unsafe struct RatedCurrents(FeederFlow flow, LaneBuffer rated) : ILaneKernel
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run<T>(int first, int end)
        where T : unmanaged, ILanes<T>
    {
        Gauge[]?[] gauges = flow.Feeder.Gauges!;
        for (int node = 1; node < gauges.Length; node++)
        {
            for (int k = first; k < end; k += T.Count)
            {
                double* own = flow.Buffer.Start + ((nint)node * Row.Stride) + k;
                T highest = gauges[node] is null ? T.Load(own + Row.AtL) : T.All(0);
                foreach (ref readonly Gauge gauge in gauges[node].AsSpan())
                {
                    T weight = T.All(gauge.OfCurrent);
                    if (gauge.OfPower != 0)
                        weight = T.Max(weight, T.All(gauge.OfPower) * Read<T>(gauge.Voltage2, own));
                    highest = T.Max(highest, weight * Read<T>(gauge.Current2, own));
                }
                highest.Store(rated.Start + ((nint)node * LaneSet.Capacity) + k);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Read<T>(in NodeForm form, double* own)
        where T : unmanaged, ILanes<T>
    {
        T sum = T.Fma(T.All(form.Q), T.Load(own + Row.AtQ), T.All(form.V) * T.Load(own + Row.AtV));
        return T.Fma(T.All(form.L), T.Load(own + Row.AtL), T.Fma(T.All(form.P), T.Load(own + Row.AtP), sum));
    }
}
