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
using Headroom.Grid.Flows;
using Headroom.Grid.Lanes;
using Headroom.Grid.Topologies;

namespace Headroom.Grid.PowerFlow;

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
        double* earlier = stackalloc double[LaneSet.Capacity];
        double* data = flow.Buffer.Start;
        FeederNode[] nodes = flow.Feeder.Nodes;
        bool shunts = flow.Feeder.HasShunts || flow.HasSwitchedShunts;

        if (!cold.IsEmpty)
            StartFlat<T>(nodes, data, cold.Bits, first, end);
        uint open = lanes.Bits, settled = 0, vector = (1u << T.Count) - 1;
        for (int sweep = 0; open != 0 && sweep < MaxSweeps; sweep++)
        {
            if (shunts)
                Backward<T, Yes, No>(nodes, data, flow.HasSwitchedShunts, first, end);
            else
                Backward<T, No, No>(nodes, data, false, first, end);
            for (int k = first; k < end; k += T.Count)
            {
                if ((open >> k & vector) == 0)
                    continue;
                T change = Forward(nodes, data + k, T.Mask(open >> k));
                settled |= open & (T.Below(change, T.All(Tolerance)) << k);
                if (sweep % Patience != 0)
                    continue;
                uint growing = sweep == 0 ? 0 : vector & ~T.Below(change, T.Load(earlier + k));
                open &= ~(growing << k);
                change.Store(earlier + k);
            }
            open &= ~settled;
        }

        if (shunts)
            Backward<T, Yes, Yes>(nodes, data, flow.HasSwitchedShunts, first, end);
        else
            Backward<T, No, Yes>(nodes, data, false, first, end);
        Converged = new LaneSet(settled & Physical<T>(nodes.Length, data, first, end));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StartFlat<T>(FeederNode[] nodes, double* data, uint cold, int first, int end)
        where T : unmanaged, ILanes<T>
    {
        for (int k = first; k < end; k += T.Count)
        {
            T mask = T.Mask(cold >> k), v = T.Load(data + Row.AtV + k);
            double* own = data + Row.Stride + Row.AtV + k;
            for (int index = 1; index < nodes.Length; index++, own += Row.Stride)
            {
                ref FeederNode node = ref nodes[index];
                if (node.Parent != index - 1)
                    v = T.Load(data + ((nint)node.Parent * Row.Stride) + Row.AtV + k);
                v *= T.All(node.Ratio2);
                T.Select(mask, v, T.Load(own)).Store(own);
            }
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

    /// <summary>One vector of lanes. Along a chain of nodes, v stays in a register.</summary>
    /// <returns>The largest change of v in each lane that is moving.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Forward<T>(FeederNode[] nodes, double* data, T moving)
        where T : unmanaged, ILanes<T>
    {
        T change = T.All(0), v = T.Load(data + Row.AtV);
        double* own = data + Row.Stride;
        for (int index = 1; index < nodes.Length; index++, own += Row.Stride)
        {
            ref FeederNode node = ref nodes[index];
            if (node.Parent != index - 1)
                v = T.Load(data + ((nint)node.Parent * Row.Stride) + Row.AtV);
            T old = T.Load(own + Row.AtV);
            v = (T.All(node.Ratio2) * v) - T.Load(own + Row.AtL);
            T.Select(moving, v, old).Store(own + Row.AtV);
            change = T.Max(T.Abs(v - old), change);
        }
        return change;
    }

    /// <summary>Far past the collapse the sweep settles on a negative v, or on NaN, which reaches the root's P.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Physical<T>(int count, double* data, int first, int end)
        where T : unmanaged, ILanes<T>
    {
        if (count == 1)
            return uint.MaxValue;
        uint physical = 0;
        for (int k = first; k < end; k += T.Count)
        {
            T low = T.All(1);
            for (nint index = 1; index < count; index++)
                low = T.Min(low, T.Load(data + (index * Row.Stride) + Row.AtV + k));
            uint finite = T.Below(T.Abs(T.Load(data + Row.AtP + k)), T.All(double.PositiveInfinity));
            physical |= (T.Below(T.All(0), low) & finite) << k;
        }
        return physical;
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
