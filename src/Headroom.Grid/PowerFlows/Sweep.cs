// The DistFlow equations (Baran and Wu, 1989) of one feeder, solved by backward and forward sweeps.
//
//   v      squared voltage at a node          P, Q   power that arrives at the node
//   l      squared current that feeds it      p, q   its demand
//   r, x   the impedance that feeds it        g, b   its shunt
//   a      the squared voltage ratio from its parent
//
//   backward   P = p + g v + Σ over children (P + r l)        l = (P² + Q²) / v
//              Q = q - b v + Σ over children (Q + x l)
//   forward    v = a v(parent) - 2 (r P + x Q) - (r² + x²) l
//
// A lane is frozen as soon as it converges, and a last backward sweep gives the flows of the frozen voltages.
// So a lane's result depends on its own inputs alone.

using System.Runtime.CompilerServices;
using Headroom.Grid.Lanes;
using Headroom.Grid.Topologies;

namespace Headroom.Grid.PowerFlows;

internal unsafe struct Sweep(FeederFlow flow, LaneSet lanes, LaneSet cold) : ILaneKernel
{
    /// <summary>On the change of v in one sweep, which is twice that of the voltage: 1e-8 pu.</summary>
    private const double Tolerance = 2e-8;

    /// <summary>Enough for a load within a millionth of voltage collapse.</summary>
    private const int MaxSweeps = 8000;

    /// <summary>A lane whose change has grown over this many sweeps is past the collapse.</summary>
    private const int Patience = 8;

    public LaneSet Converged { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public void Run<T>(int first, int end)
        where T : unmanaged, ILanes<T>
    {
        double* scratch = stackalloc double[(3 * LaneSet.Capacity) + 8];
        double* moving = (double*)(((nint)scratch + 63) & -64),
            change = moving + LaneSet.Capacity,
            earlier = change + LaneSet.Capacity;
        double* data = flow.Buffer.Start;
        FeederNode[] nodes = flow.Feeder.Nodes;
        bool shunts = flow.Feeder.HasShunts || flow.HasSwitchedShunts;

        Mask(cold, moving, first, end);
        if (!cold.IsEmpty)
            StartFlat<T>(nodes, data, moving, first, end);
        Mask(lanes, moving, first, end);
        LaneSet open = lanes, settled = default;
        for (int sweep = 0; !open.IsEmpty && sweep < MaxSweeps; sweep++)
        {
            if (shunts)
                Backward<T, Yes, No>(nodes, data, flow.HasSwitchedShunts, first, end);
            else
                Backward<T, No, No>(nodes, data, false, first, end);
            Forward<T>(nodes, data, moving, change, first, end);
            foreach (int lane in open)
            {
                if (change[lane] < Tolerance)
                    settled |= LaneSet.Only(lane);
                else if (sweep % Patience != 0)
                    continue;
                else if (sweep == 0 || change[lane] < earlier[lane])
                {
                    earlier[lane] = change[lane];
                    continue;
                }
                open -= LaneSet.Only(lane);
                moving[lane] = 0;
            }
        }

        if (shunts)
            Backward<T, Yes, Yes>(nodes, data, flow.HasSwitchedShunts, first, end);
        else
            Backward<T, No, Yes>(nodes, data, false, first, end);
        Converged = Physical<T>(settled, nodes.Length, data, change, first, end);
    }

    private static void Mask(LaneSet set, double* mask, int first, int end)
    {
        for (int lane = first; lane < end; lane++)
            ((long*)mask)[lane] = -(long)(set.Bits >> lane & 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void StartFlat<T>(FeederNode[] nodes, double* data, double* cold, nint first, nint end)
        where T : unmanaged, ILanes<T>
    {
        for (int index = 1; index < nodes.Length; index++)
        {
            double* v = data + ((nint)index * Row.Stride) + Row.AtV,
                parent = data + ((nint)nodes[index].Parent * Row.Stride) + Row.AtV;
            T a = T.All(nodes[index].Ratio2);
            for (nint k = first; k < end; k += T.Count)
                T.Select(T.Load(cold + k), a * T.Load(parent + k), T.Load(v + k)).Store(v + k);
        }
    }

    /// <summary>Leaves each node's voltage drop in the row of l; the last sweep leaves l itself, and P and Q.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Backward<T, TShunts, TLast>(FeederNode[] nodes, double* data, bool switched, nint first, nint end)
        where T : unmanaged, ILanes<T>
        where TShunts : struct, IFlag
        where TLast : struct, IFlag
    {
        for (int index = nodes.Length - 1; index > 0; index--)
        {
            ref FeederNode node = ref nodes[index];
            double* own = data + ((nint)index * Row.Stride), parent = data + ((nint)node.Parent * Row.Stride);

            // Sums start from the demand, which saves resetting them: at a leaf, and for the first child to reach its parent.
            double* sum = own + (node.End == index + 1 ? Row.AtDemandP : Row.AtP);
            double* parentSum = parent + (node.End == nodes[node.Parent].End ? Row.AtDemandP : Row.AtP);
            T r = T.All(node.R), x = T.All(node.X), r2 = r + r, x2 = x + x, z2 = T.Fma(r, r, x * x);
            for (nint k = first; k < end; k += T.Count)
            {
                T v = T.Load(own + Row.AtV + k), p = T.Load(sum + k), q = T.Load(sum + Row.ToReactive + k);
                if (TShunts.Value)
                {
                    T b = T.All(-node.B);
                    p = T.Fma(T.All(node.G), v, p);
                    q = T.Fma(switched ? b - T.Load(own + Row.AtShunt + k) : b, v, q);
                }
                T l = T.Fma(p, p, q * q) * (T.All(1) / v);
                T.Fma(r, l, p + T.Load(parentSum + k)).Store(parent + Row.AtP + k);
                T.Fma(x, l, q + T.Load(parentSum + Row.ToReactive + k)).Store(parent + Row.AtQ + k);
                if (TLast.Value)
                {
                    p.Store(own + Row.AtP + k);
                    q.Store(own + Row.AtQ + k);
                    l.Store(own + Row.AtL + k);
                }
                else
                {
                    T.Fma(z2, l, T.Fma(r2, p, x2 * q)).Store(own + Row.AtL + k);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Forward<T>(FeederNode[] nodes, double* data, double* moving, double* change, nint first, nint end)
        where T : unmanaged, ILanes<T>
    {
        for (nint k = first; k < end; k += T.Count)
            T.All(0).Store(change + k);
        for (int index = 1; index < nodes.Length; index++)
        {
            ref FeederNode node = ref nodes[index];
            double* own = data + ((nint)index * Row.Stride), parent = data + ((nint)node.Parent * Row.Stride);
            T a = T.All(node.Ratio2);
            for (nint k = first; k < end; k += T.Count)
            {
                T old = T.Load(own + Row.AtV + k), v = (a * T.Load(parent + Row.AtV + k)) - T.Load(own + Row.AtL + k);
                T.Select(T.Load(moving + k), v, old).Store(own + Row.AtV + k);
                T.Max(T.Abs(v - old), T.Load(change + k)).Store(change + k);
            }
        }
    }

    /// <summary>Far past the collapse the sweep settles on a negative v, or on NaN, which reaches the root's P.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static LaneSet Physical<T>(LaneSet settled, int count, double* data, double* lowest, nint first, nint end)
        where T : unmanaged, ILanes<T>
    {
        for (nint k = first; k < end; k += T.Count)
        {
            T low = T.All(1);
            for (nint index = 1; index < count; index++)
                low = T.Min(low, T.Load(data + (index * Row.Stride) + Row.AtV + k));
            low.Store(lowest + k);
        }
        foreach (int lane in settled)
        {
            if (!(lowest[lane] > 0) || (count > 1 && !double.IsFinite(data[Row.AtP + lane])))
                settled -= LaneSet.Only(lane);
        }
        return settled;
    }

    private interface IFlag
    {
        static abstract bool Value { get; }
    }

    private struct Yes : IFlag
    {
        public static bool Value => true;
    }

    private struct No : IFlag
    {
        public static bool Value => false;
    }
}
