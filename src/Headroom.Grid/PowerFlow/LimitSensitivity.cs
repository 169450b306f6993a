// The exact gradient of one limit in one lane, from the elimination that Sensitivity.cs has done, and in its symbols.
// A limit has weights at one node and at the root, so α is 0 but on the path between them. Weights SP and SQ on the node's
// power add to its λP and λQ, and through them (βP - K r Pivot) SP + (βQ - K x Pivot) SQ to its α.

using System.Runtime.CompilerServices;
using Headroom.Grid.Topologies;
using static Headroom.Grid.PowerFlow.Sensitivity;

namespace Headroom.Grid.PowerFlow;

/// <summary>Weights on the figures of one node, and on the kW and kvar that the feeder imports.</summary>
internal readonly record struct LimitWeights(
    int Node = 0, NodeForm AtNode = default, double Import = 0, double ReactiveImport = 0);

internal sealed class LimitSensitivity
{
    private State[] states = [];

    /// <summary>Per unit of the source's squared voltage.</summary>
    public double BySourceVoltage2 { get; private set; }

    /// <summary>Per kW and per kvar of demand at a node.</summary>
    public (double Kw, double Kvar) ByDemand(int node) => (states[node].OnP, states[node].OnQ);

    /// <summary>The second derivative by the power that arrives at a node, with voltages held.</summary>
    public double Curvature(int node) => states[node].Curvature;

    /// <param name="linear">Linearised in the lane.</param>
    /// <param name="lane">The lane to read.</param>
    /// <param name="weights">What the limit counts.</param>
    /// <param name="wanted">The nodes that will be read, each after its parent.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Solve(Sensitivity linear, int lane, LimitWeights weights, ReadOnlySpan<int> wanted)
    {
        FeederNode[] nodes = linear.Nodes;
        double* rows = linear.Buffer.Start + lane;
        if (states.Length < nodes.Length)
            states = new State[2 * nodes.Length];
        foreach (int index in wanted)
            (states[index].Alpha, states[index].DirectL) = (0, 0);
        (double onV, double onL) = (weights.AtNode.V, weights.AtNode.L);
        for (int index = Math.Max(1, weights.Node); index > 0; index = nodes[index].Parent)
        {
            // Import is measured at the source's bus, past the source's own impedance.
            onL -= index == 1 ? weights.Import * (nodes[1].R - nodes[1].LossR) : 0;
            onL -= index == 1 ? weights.ReactiveImport * (nodes[1].X - nodes[1].LossX) : 0;
            double* own = rows + ((nint)index * Stride);
            double alpha = (onV + (own[K] * onL)) * own[Pivot];
            if (index == weights.Node && weights.AtNode is not { P: 0, Q: 0 })
                alpha += ((own[BetaP] - (own[K] * nodes[index].R * own[Pivot])) * weights.AtNode.P)
                    + ((own[BetaQ] - (own[K] * nodes[index].X * own[Pivot])) * weights.AtNode.Q);
            (states[index].Alpha, states[index].DirectL) = (alpha, onL);
            (onV, onL) = (nodes[index].Ratio2 * alpha, 0);
        }
        (states[0].OnP, states[0].OnQ) = (weights.Import, weights.ReactiveImport);
        BySourceVoltage2 =
            onV + (nodes[1].Ratio2 * ((rows[Stride + BetaP] * weights.Import) + (rows[Stride + BetaQ] * weights.ReactiveImport)));
        foreach (int index in wanted)
        {
            ref FeederNode node = ref nodes[index];
            ref State state = ref states[index];
            double* own = rows + ((nint)index * Stride);
            (double p, double q) = (states[node.Parent].OnP, states[node.Parent].OnQ);
            double v = state.Alpha + (own[BetaP] * p) + (own[BetaQ] * q);
            double l = state.DirectL + (node.R * p) + (node.X * q) - (((node.R * node.R) + (node.X * node.X)) * v);
            state.OnP = p - (2 * node.R * v) + (l * own[LByP]);
            state.OnQ = q - (2 * node.X * v) + (l * own[LByQ]);
            if (index == weights.Node)
                (state.OnP, state.OnQ) = (state.OnP + weights.AtNode.P, state.OnQ + weights.AtNode.Q);
            state.Curvature = 2 * l * own[InverseV];
        }
    }

    private struct State
    {
        public double Alpha, DirectL, OnP, OnQ, Curvature;
    }
}
