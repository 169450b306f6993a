// The exact gradient of a weighted sum of a solved flow's figures, by the adjoint of the equations in Sweep.cs.
//
//   λv, λl, λP, λQ   what the sum gains per unit of v, l, P and Q at a node; a prime marks its parent's
//   Sv, Sl           the same, but directly: the sum's own weights on v and l
//
//   λl = Sl + r λP' + x λQ' - z² λv                λP = λP' - 2 r λv + λl 2 P / v
//   λv = Sv + Σ a λv(child) - λl l / v + g λP - b λQ    λQ = λQ' - 2 x λv + λl 2 Q / v
//
// A backward pass eliminates the children, which leaves λv = α + βP λP' + βQ λQ' at each node; a forward pass substitutes.
// Only α = (Sv + Σ a α(child) + K Sl) Pivot depends on the weights, so LimitSensitivity gets further sums for little.

using System.Runtime.CompilerServices;
using Headroom.Grid.Flows;
using Headroom.Grid.Lanes;
using Headroom.Grid.Topologies;

namespace Headroom.Grid.PowerFlow;

/// <summary>A workspace that linearises the lanes of a feeder's flow.</summary>
internal sealed class Sensitivity
{
    /// <summary>Nearer to 1 pu than this, |V - 1| counts as a parabola.</summary>
    public const double DeviationKneePu = 1e-4;

    /// <summary>Limits can cancel the curvature of the losses; this weight on loss is always left.</summary>
    public const double LeastLossWeight = 0.1;

    /// <summary>The offsets, in doubles, of the rows kept for each node.</summary>
    internal const int InverseV = 0, LByP = Next, LByQ = 2 * Next, K = 3 * Next, Pivot = 4 * Next, BetaP = 5 * Next;

    /// <inheritdoc cref="InverseV"/>
    internal const int BetaQ = 6 * Next, OnV = 7 * Next, OnL = 8 * Next, OnP = 9 * Next, OnQ = 10 * Next, Path = 11 * Next;

    internal const int Stride = Rows * Next;
    private const int Rows = 12, Next = LaneSet.Capacity;

    internal FeederNode[] Nodes { get; private set; } = [];

    internal LaneBuffer Buffer { get; } = new();

    /// <summary>Per unit of the source's squared voltage.</summary>
    public double BySourceVoltage2(int lane) => Nodes[1].Ratio2 * At(1, OnV)[lane];

    /// <summary>Per kW and per kvar of demand at a node.</summary>
    public (double Kw, double Kvar) ByDemand(int node, int lane) => (At(node, OnP)[lane], At(node, OnQ)[lane]);

    /// <summary>The second derivative by the power that arrives at a node, with voltages held.</summary>
    public double Curvature(int node, int lane) => 2 * At(node, OnL)[lane] * At(node, InverseV)[lane];

    /// <summary>The same summed from the root, with each branch's at least that of <see cref="LeastLossWeight"/>.</summary>
    public double PathCurvature(int node, int lane) => At(node, Path)[lane];

    /// <param name="flow">Solved in the lanes.</param>
    /// <param name="lanes">Others keep their values if their flows are unchanged.</param>
    /// <param name="weights">The weights on the whole feeder.</param>
    /// <param name="wanted">The nodes that will be read, each after its parent.</param>
    public void Linearise(FeederFlow flow, LaneSet lanes, CostWeights weights, int[] wanted)
    {
        Nodes = flow.Feeder.Nodes;
        Buffer.Reserve(Nodes.Length * Rows);
        Kernel kernel = new(flow, Buffer, weights, wanted);
        lanes.Run(ref kernel, flow.VectorBits);
    }

    private ReadOnlySpan<double> At(int node, int offset) => Buffer[(node * Rows) + (offset / Next)];

    private readonly unsafe struct Kernel(FeederFlow flow, LaneBuffer buffer, CostWeights weights, int[] wanted) : ILaneKernel
    {
        public void Run<T>(int first, int end)
            where T : unmanaged, ILanes<T>
        {
            Eliminate<T>(first, end);
            Substitute<T>(first, end);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Eliminate<T>(nint first, nint end)
            where T : unmanaged, ILanes<T>
        {
            FeederNode[] nodes = flow.Feeder.Nodes;
            for (int index = nodes.Length - 1; index > 0; index--)
            {
                ref FeederNode node = ref nodes[index];
                double* solved = flow.Buffer.Start + ((nint)index * Row.Stride);
                double* own = buffer.Start + ((nint)index * Stride), parent = buffer.Start + ((nint)node.Parent * Stride);
                bool hasChildren = node.End > index + 1, hasSiblingsIn = node.End != nodes[node.Parent].End;
                T r = T.All(node.R), x = T.All(node.X), z2 = T.Fma(r, r, x * x), a = T.All(node.Ratio2), one = T.All(1);
                T onL = T.All((weights.Loss * node.LossR) + (weights.Balance * node.InverseRating2));
                for (nint k = first; k < end; k += T.Count)
                {
                    T betaP = T.All(node.G), betaQ = T.All(-node.B), alpha = T.All(weights.Loss * node.LossG);
                    if (hasChildren)
                    {
                        betaP += T.Load(own + BetaP + k);
                        betaQ += T.Load(own + BetaQ + k);
                        alpha += T.Load(own + OnV + k);
                    }
                    if (flow.HasSwitchedShunts)
                        betaQ -= T.Load(solved + Row.AtShunt + k);
                    T v = T.Load(solved + Row.AtV + k), inverse = one / v, twice = inverse + inverse;
                    if (weights.Deviation != 0)
                    {
                        T root = T.Sqrt(v), off = root - one;
                        alpha += T.All(weights.Deviation / 2) * off / (root * T.Max(T.Abs(off), T.All(DeviationKneePu)));
                    }
                    T byP = T.Load(solved + Row.AtP + k) * twice, byQ = T.Load(solved + Row.AtQ + k) * twice;
                    T gain = T.Fma(betaP, byP, betaQ * byQ) - (T.Load(solved + Row.AtL + k) * inverse);
                    T pivot = one / T.Fma(gain, z2, T.Fma(r + r, betaP, T.Fma(x + x, betaQ, one)));
                    betaP = T.Fma(gain, r, betaP) * pivot;
                    betaQ = T.Fma(gain, x, betaQ) * pivot;
                    alpha = T.Fma(gain, onL, alpha) * pivot;
                    inverse.Store(own + InverseV + k);
                    byP.Store(own + LByP + k);
                    byQ.Store(own + LByQ + k);
                    gain.Store(own + K + k);
                    pivot.Store(own + Pivot + k);
                    betaP.Store(own + BetaP + k);
                    betaQ.Store(own + BetaQ + k);
                    alpha.Store(own + OnV + k);
                    onL.Store(own + OnL + k);

                    // The first child to reach its parent starts the sums there, which saves resetting them.
                    T.Fma(a, betaP, hasSiblingsIn ? T.Load(parent + BetaP + k) : T.All(0)).Store(parent + BetaP + k);
                    T.Fma(a, betaQ, hasSiblingsIn ? T.Load(parent + BetaQ + k) : T.All(0)).Store(parent + BetaQ + k);
                    T.Fma(a, alpha, hasSiblingsIn ? T.Load(parent + OnV + k) : T.All(0)).Store(parent + OnV + k);
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Substitute<T>(nint first, nint end)
            where T : unmanaged, ILanes<T>
        {
            FeederNode[] nodes = flow.Feeder.Nodes;
            new Span<double>(buffer.Start + OnP, Stride - OnP).Clear();
            foreach (int index in wanted)
            {
                ref FeederNode node = ref nodes[index];
                double* own = buffer.Start + ((nint)index * Stride), parent = buffer.Start + ((nint)node.Parent * Stride);
                T r = T.All(node.R), x = T.All(node.X), z2 = T.Fma(r, r, x * x);
                T least = T.All(2 * LeastLossWeight * Math.Abs(node.R));
                for (nint k = first; k < end; k += T.Count)
                {
                    T p = T.Load(parent + OnP + k), q = T.Load(parent + OnQ + k);
                    T v = T.Fma(T.Load(own + BetaP + k), p, T.Fma(T.Load(own + BetaQ + k), q, T.Load(own + OnV + k)));
                    T l = T.Fma(r, p, T.Fma(x, q, T.Load(own + OnL + k))) - (z2 * v);
                    v.Store(own + OnV + k);
                    l.Store(own + OnL + k);
                    T.Fma(l, T.Load(own + LByP + k), p - ((r + r) * v)).Store(own + OnP + k);
                    T.Fma(l, T.Load(own + LByQ + k), q - ((x + x) * v)).Store(own + OnQ + k);
                    (T.Load(parent + Path + k) + T.Max((l + l) * T.Load(own + InverseV + k), least)).Store(own + Path + k);
                }
            }
        }
    }
}
