// What changing one branch does to a limit at node k, to first order, by the DistFlow equations.
//
//   Δr, Δx, Δg, Δb    the change of the branch that feeds node n       P, Q, l, v    what arrives at n, as in Sweep.cs
//   Δp = Δr l + Δg v,  Δq = Δx l - Δb v    what the branch then draws more, as a load at n would
//
//   Δv_k = -2 (R Δp + X Δq),  with R and X those of the path that n and k share, and if n is on the path to k also
//          -2 (Δr P + Δx Q) - Δ(r² + x²) l
//
// So a cable's charging raises voltages, whichever way its power flows. A regulator with steps to spare hides all above it.
// A squared loading goes with (P² + Q²) / v at k, and with the inverse square of its own rating.

using System.Numerics;
using Headroom.Grid.Flows;
using Headroom.Grid.Limits;
using Headroom.Grid.PowerFlow;
using Headroom.Grid.Topologies;

namespace Headroom.Grid.Reinforcement;

/// <summary>From one build of a branch to another, per unit, as the bus that it feeds sees it.</summary>
internal readonly struct BranchChange
{
    public BranchChange(PerUnitBranch before, PerUnitBranch after, int fedBus)
    {
        (FeederNode a, FeederNode b) = (new() { Bus = fedBus }, new() { Bus = fedBus });
        before.Feed(ref a);
        after.Feed(ref b);
        (R, X, Impedance2) = (b.R - a.R, b.X - a.X, (b.R * b.R) + (b.X * b.X) - (a.R * a.R) - (a.X * a.X));
        InverseRating2 = b.InverseRating2 - a.InverseRating2;
        Complex shunt = after.ClosedAtFrom + after.ClosedAtTo - before.ClosedAtFrom - before.ClosedAtTo;
        (G, B) = (shunt.Real, shunt.Imaginary);
    }

    public double R { get; }

    public double X { get; }

    public double Impedance2 { get; }

    public double G { get; }

    public double B { get; }

    public double InverseRating2 { get; }
}

internal sealed class ReinforcementEffects
{
    private readonly FeederFlow flow;
    private readonly Watched at;
    private readonly Limit limit;

    /// <summary>By node, the impedance that its path shares with the watched node's, and whether it is on that path.</summary>
    private readonly (double R, double X, bool IsOnPath)[] shared;

    public ReinforcementEffects(FeederFlow flow, Watched at, Limit limit)
    {
        (this.flow, this.at, this.limit) = (flow, at, limit);
        FeederNode[] nodes = flow.Feeder.Nodes;
        shared = new (double, double, bool)[nodes.Length];
        int holder = HoldingRegulator();
        for (int node = 1; node < nodes.Length; node++)
        {
            (double r, double x, _) = shared[nodes[node].Parent];
            shared[node] = flow.Feeder.Feeds(node, at.Node) && node > holder
                ? (r + nodes[node].R, x + nodes[node].X, true)
                : (r, x, false);
        }
    }

    /// <summary>Positive past the limit, on the scale of the changes.</summary>
    public double Overshoot => limit.Overshoot(Reading);

    private double Reading => flow.Read(at.Figure, at.Node, at.Lane);

    /// <summary>What a change of a node's branch adds to the overshoot.</summary>
    public double Of(int node, BranchChange change)
    {
        NodeForm own = flow.State(node, at.Lane), watched = flow.State(at.Node, at.Lane);
        (double kw, double kvar) = ((change.R * own.L) + (change.G * own.V), (change.X * own.L) - (change.B * own.V));
        (double r, double x, _) = shared[flow.Feeder.Nodes[node].Parent];
        double voltage2 = -2 * ((r * kw) + (x * kvar));
        if (shared[node].IsOnPath)
        {
            // Half of the charging stands at the branch's far end.
            voltage2 += (flow.Feeder.Nodes[node].X * change.B * own.V) - (2 * ((change.R * own.P) + (change.X * own.Q)))
                - (change.Impedance2 * own.L);
        }
        if (at.Figure != Figure.HighestLoading2)
            return limit.Sign * Reading * voltage2 / watched.V;
        double power2 = node != at.Node && flow.Feeder.Feeds(at.Node, node) && watched.L > 0
            ? 2 * ((watched.P * kw) + (watched.Q * kvar)) / (watched.L * watched.V)
            : 0;
        return (Reading * (power2 - (voltage2 / watched.V)))
            + (node == at.Node ? change.InverseRating2 * flow.Rated2(node)[at.Lane] : 0);
    }

    /// <summary>The last node on the path whose regulator is not at the end of its steps; 0 if there is none.</summary>
    private int HoldingRegulator()
    {
        Feeder feeder = flow.Feeder;
        int[] positions = new int[feeder.Grid.Regulated.Length];
        flow.ReadTaps(at.Lane, positions);
        return feeder.Regulated.Where(each => feeder.Feeds(each.Node, at.Node) && positions[each.Taps.Index] > 0
            && positions[each.Taps.Index] < each.Taps.Branches.Length - 1).Select(each => each.Node).DefaultIfEmpty().Max();
    }
}
