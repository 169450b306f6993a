// The exact gradient of a weighted sum of a solved flow's figures, by the adjoint of the equations in Sweep.cs.
//
//   λv, λl, λP, λQ   what the sum gains per unit of v, l, P and Q at a node; a prime marks its parent's
//   Sv, Sl           the same, but directly: the sum's own weights on v and l
//
//   λl = Sl + r λP' + x λQ' - z² λv                λP = λP' - 2 r λv + λl 2 P / v
//   λv = Sv + Σ a λv(child) - λl l / v + g λP - b λQ    λQ = λQ' - 2 x λv + λl 2 Q / v
//
// A backward pass eliminates the children, which leaves λv = α + βP λP' + βQ λQ' at each node; a forward pass substitutes.
// Only α depends on the weights, so each further sum costs little.

using System.Runtime.CompilerServices;
using Headroom.Grid.Topologies;

namespace Headroom.Grid.PowerFlows;

/// <summary>
/// Weights on a feeder's loss and import in kW, its load balance, its voltage deviation and the kvar that leave its root.
/// </summary>
internal readonly record struct Emphasis(
    double Loss, double Import = 0, double Balance = 0, double Deviation = 0, double ReactiveImport = 0);

/// <summary>A weight on one node's squared voltage, and one on the squared current that feeds it.</summary>
internal readonly record struct NodeEmphasis(int Node, double Voltage2, double Current2);

internal sealed class Sensitivity
{
    /// <summary>Nearer to 1 pu than this, |V - 1| counts as a parabola.</summary>
    public const double DeviationKneePu = 1e-4;

    private FeederNode[] nodes = [];
    private State[] states = [];

    /// <summary>Per unit of the source's squared voltage.</summary>
    public double BySourceVoltage2 => nodes[1].Ratio2 * states[1].OnV;

    /// <summary>Per kW and per kvar of demand at a node.</summary>
    public (double Kw, double Kvar) ByDemand(int node) => (states[node].OnP, states[node].OnQ);

    /// <summary>The second derivative by the power that arrives at a node, with voltages held.</summary>
    public double Curvature(int node) => 2 * states[node].OnL * states[node].InverseV;

    /// <summary>Takes the operating point of one solved lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Linearise(FeederFlow flow, int lane)
    {
        nodes = flow.Feeder.Nodes;
        if (states.Length < nodes.Length)
            states = new State[2 * nodes.Length];
        for (int index = 0; index < nodes.Length; index++)
        {
            states[index].BetaP = nodes[index].G;
            states[index].BetaQ = -nodes[index].B - (flow.HasSwitchedShunts ? flow.SwitchedShuntKvar(index)[lane] : 0);
        }
        for (int index = nodes.Length - 1; index > 0; index--)
        {
            ref FeederNode node = ref nodes[index];
            ref State own = ref states[index];
            double* rows = flow.Buffer.Start + (index * Row.Stride) + lane;
            own.InverseV = 1 / rows[Row.AtV];
            own.LByP = 2 * rows[Row.AtP] * own.InverseV;
            own.LByQ = 2 * rows[Row.AtQ] * own.InverseV;
            own.K = (own.BetaP * own.LByP) + (own.BetaQ * own.LByQ) - (rows[Row.AtL] * own.InverseV);
            own.Pivot =
                1 / (1 + (2 * ((node.R * own.BetaP) + (node.X * own.BetaQ))) + (own.K * ((node.R * node.R) + (node.X * node.X))));
            own.BetaP = (own.BetaP + (own.K * node.R)) * own.Pivot;
            own.BetaQ = (own.BetaQ + (own.K * node.X)) * own.Pivot;
            states[node.Parent].BetaP += node.Ratio2 * own.BetaP;
            states[node.Parent].BetaQ += node.Ratio2 * own.BetaQ;
        }
    }

    /// <param name="emphasis">The weights on the whole feeder.</param>
    /// <param name="extras">Further weights on single nodes.</param>
    /// <param name="wanted">The nodes that will be read, each after its parent.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(Emphasis emphasis, ReadOnlySpan<NodeEmphasis> extras, ReadOnlySpan<int> wanted)
    {
        Seed(emphasis, extras);
        for (int index = nodes.Length - 1; index > 0; index--)
        {
            ref State own = ref states[index];
            own.OnV = (own.OnV + (own.K * own.OnL)) * own.Pivot;
            states[nodes[index].Parent].OnV += nodes[index].Ratio2 * own.OnV;
        }
        (states[0].OnP, states[0].OnQ) = (emphasis.Import, emphasis.ReactiveImport);
        foreach (int index in wanted)
        {
            ref FeederNode node = ref nodes[index];
            ref State own = ref states[index], parent = ref states[node.Parent];
            own.OnV += (own.BetaP * parent.OnP) + (own.BetaQ * parent.OnQ);
            own.OnL += (node.R * parent.OnP) + (node.X * parent.OnQ) - (((node.R * node.R) + (node.X * node.X)) * own.OnV);
            own.OnP = parent.OnP - (2 * node.R * own.OnV) + (own.OnL * own.LByP);
            own.OnQ = parent.OnQ - (2 * node.X * own.OnV) + (own.OnL * own.LByQ);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Seed(Emphasis emphasis, ReadOnlySpan<NodeEmphasis> extras)
    {
        for (int index = 1; index < nodes.Length; index++)
        {
            ref FeederNode node = ref nodes[index];
            ref State own = ref states[index];
            own.OnL = (emphasis.Loss * node.LossR) + (emphasis.Balance * node.InverseRating2);
            own.OnV = emphasis.Loss * node.LossG;
            if (emphasis.Deviation == 0)
                continue;
            double inverse = Math.Sqrt(own.InverseV), deviation = (1 / inverse) - 1;
            own.OnV += emphasis.Deviation * inverse / 2 * deviation / Math.Max(Math.Abs(deviation), DeviationKneePu);
        }

        // Import is measured at the source's bus, past the source's own impedance.
        states[0].OnV = 0;
        states[1].OnL -= emphasis.Import * (nodes[1].R - nodes[1].LossR);
        foreach (NodeEmphasis extra in extras)
        {
            states[extra.Node].OnV += extra.Voltage2;
            states[extra.Node].OnL += extra.Current2;
        }
    }

    private struct State
    {
        public double InverseV, LByP, LByQ, K, Pivot, BetaP, BetaQ, OnV, OnL, OnP, OnQ;
    }
}
