// The inverters of one feeder's flow: their local curves, and the voltage change when they all stop.
//
//   u      the voltages at which the inverters read their curves       V(u)   those that the flow then gives at their buses
//   S      the slope of V by the powers, from the shared path          K      the slope of the powers by u
//
// Newton's method solves V(u) = u by (I - S K) Δu = V(u) - u. A step that leaves a larger residual, as it can across a corner
// of a curve, is halved. In a tree the equation takes one pass towards the source, which gives what each subtree injects more as
// A δv + B of the rise δv at its top, and one pass back.
//
// A large unit can collapse the flow at its full power, and makes its curves so steep that halving does not find them. A lane
// that fails is tried again from the high end of each Volt-Watt curve, and a step that overshoots is then bisected.
//
// Each lane's answer depends on its own inputs alone.

using Headroom.Grid.Flows;
using Headroom.Grid.Lanes;
using Headroom.Grid.Topologies;

namespace Headroom.Grid.PowerFlow;

/// <summary>The flow's demand includes each inverter's power: as ordered, and after a solve as its curves have it.</summary>
internal sealed class FeederInverters(int vectorBits)
{
    private const int Lanes = LaneSet.Capacity, MostSteps = 60, MostRetrySteps = 150, MostRetryCollapses = 6;

    /// <summary>A few times the sweep's own error.</summary>
    private const double TolerancePu = 3e-8;

    /// <summary>A retry starts so far before the end of a curve, where that still has a slope, and bisects no finer.</summary>
    private const double HairPu = 1e-14;

    private readonly List<Inverter> all = [], curved = [], pool = [];
    private readonly LaneBuffer changes = new();
    private readonly double[] residuals = new double[Lanes];
    private (Injection A, Injection B, double Rise)[] subtrees = [];
    private FeederFlow? stopped;

    public int Count => all.Count;

    public bool HasCurves => curved.Count > 0;

    /// <summary>Whether solves find the voltage change.</summary>
    public bool MeasuresChange { get; set; }

    /// <summary>By lane, how far a node's voltage falls when the inverters stop, in pu.</summary>
    public ReadOnlySpan<double> ChangePu(int node) => changes[node];

    public void Clear()
    {
        all.Clear();
        curved.Clear();
    }

    /// <summary>Adds one that has no power yet, and gives its index.</summary>
    public int Add(int node, InverterCurves? curves)
    {
        if (pool.Count == all.Count)
            pool.Add(new Inverter());
        all.Add(pool[all.Count]);
        (all[^1].Node, all[^1].Curves) = (node, curves);
        Array.Clear(all[^1].Orders);
        Array.Clear(all[^1].Outputs);
        if (curves is not null)
            curved.Add(all[^1]);
        return all.Count - 1;
    }

    /// <summary>The caller puts the order's power into the demand, in the place of whatever the inverter gave.</summary>
    public void Order(int index, int lane, InverterOrder order) =>
        (all[index].Orders[lane], all[index].Outputs[lane]) = (order, new(order.Power, default, default, false));

    /// <summary>For a caller that has put back the demand as it was with an earlier output.</summary>
    public void Recall(int index, int lane, InverterOutput output) => all[index].Outputs[lane] = output;

    public InverterOutput Output(int index, int lane) => all[index].Outputs[lane];

    public int NodeOf(int index) => all[index].Node;

    /// <summary>Becomes a copy of another flow's; with <paramref name="only"/>, of that lane in all lanes.</summary>
    public void TakeInputs(FeederInverters other, int? only = null)
    {
        Clear();
        MeasuresChange = other.MeasuresChange;
        foreach (Inverter inverter in other.all)
        {
            Inverter copy = all[Add(inverter.Node, inverter.Curves)];
            for (int lane = 0; lane < Lanes; lane++)
                (copy.Orders[lane], copy.Outputs[lane]) = (inverter.Orders[only ?? lane], inverter.Outputs[only ?? lane]);
        }
    }

    /// <summary>Takes what a copy has found in some lanes.</summary>
    public void TakeSolution(FeederFlow flow, FeederInverters other, LaneSet lanes)
    {
        for (int index = 0; index < all.Count; index++)
        {
            foreach (int lane in lanes)
                Give(flow, all[index], lane, other.all[index].Outputs[lane]);
        }
        changes.Reserve(flow.Feeder.Nodes.Length);
        for (int node = 1; node < flow.Feeder.Nodes.Length && MeasuresChange && all.Count > 0; node++)
            lanes.Copy(other.changes[node], changes[node]);
    }

    /// <summary>Solves lanes of a flow whose taps stand still, and gives those that have a solution.</summary>
    public LaneSet Solve(FeederFlow flow, LaneSet lanes, LaneSet cold) =>
    Measure(flow, HasCurves ? FollowCurves(flow, lanes, cold) : flow.SolveHeld(lanes, cold));

    /// <summary>Finds the voltage change in solved lanes, if that is wanted, and gives them back.</summary>
    public LaneSet Measure(FeederFlow flow, LaneSet solved) => MeasuresChange && all.Count > 0 ? Stop(flow, solved) : solved;

    private static double Residual(FeederFlow flow, Inverter inverter, int lane) =>
        Math.Sqrt(flow.Voltage2(inverter.Node)[lane]) - inverter.Pu[lane];

    private static void Give(FeederFlow flow, Inverter inverter, int lane, InverterOutput output)
    {
        flow.DemandKw(inverter.Node)[lane] -= output.Power.Kw - inverter.Outputs[lane].Power.Kw;
        flow.DemandKvar(inverter.Node)[lane] -= output.Power.Kvar - inverter.Outputs[lane].Power.Kvar;
        inverter.Outputs[lane] = output;
    }

    public LaneSet FollowCurves(FeederFlow flow, LaneSet lanes, LaneSet cold)
    {
        LaneSet solved = ByHalving(flow, lanes, cold);
        return (lanes - solved).IsEmpty ? solved : solved | ByBisection(flow, lanes - solved);
    }

    private LaneSet ByHalving(FeederFlow flow, LaneSet lanes, LaneSet cold)
    {
        foreach (int lane in lanes)
        {
            residuals[lane] = double.PositiveInfinity;
            foreach (Inverter each in curved)
            {
                // A first step that collapses is halved towards 1 pu, and then has nowhere to go.
                each.Pu[lane] = cold.Contains(lane) ? 1 : Math.Sqrt(flow.Voltage2(each.Node)[lane]);
                each.BeforePu[lane] = 1;
            }
        }
        LaneSet solved = default, open = lanes;
        for (int step = 0; step < MostSteps && !open.IsEmpty; step++)
        {
            LaneSet converged = Sweep(flow, open, cold);
            cold = open - converged;
            foreach (int lane in open)
            {
                double residual = converged.Contains(lane) ? LargestResidual(flow, lane) : double.PositiveInfinity;
                if (residual <= TolerancePu)
                    (solved, open) = (solved | LaneSet.Only(lane), open - LaneSet.Only(lane));
                else if (residual < residuals[lane])
                    Step(flow, lane, residuals[lane] = residual);
                else if (!Halve(lane))
                    open -= LaneSet.Only(lane);
            }
        }
        return solved;
    }

    private LaneSet ByBisection(FeederFlow flow, LaneSet lanes)
    {
        foreach (int lane in lanes)
        {
            residuals[lane] = double.PositiveInfinity;
            foreach (Inverter each in curved)
                each.Pu[lane] = each.BeforePu[lane] = each.BeyondPu[lane] = each.Curves!.VoltWatt?.EndPu - HairPu ?? 1;
        }
        Span<int> collapses = stackalloc int[Lanes];
        LaneSet solved = default, open = lanes, cold = lanes;
        for (int step = 0; step < MostRetrySteps && !open.IsEmpty; step++)
        {
            LaneSet converged = Sweep(flow, open, cold);
            cold = open - converged;
            foreach (int lane in cold)
            {
                if (++collapses[lane] > MostRetryCollapses || !Bisect(lane, isPast: true))
                    open -= LaneSet.Only(lane);
            }
            foreach (int lane in open - cold)
            {
                double residual = LargestResidual(flow, lane);
                if (residual <= TolerancePu)
                    (solved, open) = (solved | LaneSet.Only(lane), open - LaneSet.Only(lane));
                else if (residual < residuals[lane] / 2 || !Bisect(lane, Overshoots(flow, lane)))
                    Step(flow, lane, residuals[lane] = residual);
            }
        }
        return solved;
    }

    /// <summary>Solves the flow with what the curves give at u.</summary>
    private LaneSet Sweep(FeederFlow flow, LaneSet lanes, LaneSet cold)
    {
        foreach (int lane in lanes)
        {
            foreach (Inverter each in curved)
                Give(flow, each, lane, each.Curves!.At(each.Pu[lane], each.Orders[lane]));
        }
        return flow.SolveHeld(lanes, cold & lanes);
    }

    private double LargestResidual(FeederFlow flow, int lane)
    {
        double residual = 0;
        foreach (Inverter each in curved)
            residual = double.MaxNumber(residual, Math.Abs(Residual(flow, each, lane)));
        return residual;
    }

    /// <summary>Whether the residuals point back along the last step.</summary>
    private bool Overshoots(FeederFlow flow, int lane) =>
        curved.Sum(each => Residual(flow, each, lane) * (each.BeyondPu[lane] - each.BeforePu[lane])) < 0;

    /// <summary>Goes to the middle of the part of the last step that has the answer. False where none is left.</summary>
    private bool Bisect(int lane, bool isPast)
    {
        curved.ForEach(each => (isPast ? each.BeyondPu : each.BeforePu)[lane] = each.Pu[lane]);
        if (curved.TrueForAll(each => Math.Abs(each.BeyondPu[lane] - each.BeforePu[lane]) < HairPu))
            return false;
        curved.ForEach(each => each.Pu[lane] = (each.BeforePu[lane] + each.BeyondPu[lane]) / 2);
        return true;
    }

    private void Step(FeederFlow flow, int lane, double residual)
    {
        FeederNode[] nodes = flow.Feeder.Nodes;
        subtrees = subtrees.Length < nodes.Length ? new (Injection, Injection, double)[2 * nodes.Length] : subtrees;
        Array.Clear(subtrees, 0, nodes.Length);
        foreach (Inverter each in curved)
        {
            subtrees[each.Node].A += each.Outputs[lane].ByPu;
            subtrees[each.Node].B += Residual(flow, each, lane) * each.Outputs[lane].ByPu;
        }
        for (int node = nodes.Length - 1; node > 0; node--)
        {
            (Injection a, Injection b, _) = subtrees[node];
            Injection ohm = new(nodes[node].R, nodes[node].X);
            subtrees[nodes[node].Parent].A += 1 / (1 - ohm.Dot(a)) * a;
            subtrees[nodes[node].Parent].B += b + (ohm.Dot(b) / (1 - ohm.Dot(a)) * a);
        }
        for (int node = 1; node < nodes.Length; node++)
        {
            Injection ohm = new(nodes[node].R, nodes[node].X);
            subtrees[node].Rise =
                (subtrees[nodes[node].Parent].Rise + ohm.Dot(subtrees[node].B)) / (1 - ohm.Dot(subtrees[node].A));
        }
        foreach (Inverter each in curved)
        {
            each.BeforePu[lane] = each.Pu[lane];
            each.Pu[lane] += Math.Clamp(Residual(flow, each, lane) + subtrees[each.Node].Rise, -2 * residual, 2 * residual);
            each.BeyondPu[lane] = each.Pu[lane];
        }
    }

    /// <summary>False where no step is left.</summary>
    private bool Halve(int lane)
    {
        curved.ForEach(each => each.Pu[lane] = (each.Pu[lane] + each.BeforePu[lane]) / 2);

        // At a corner the way down may first lead up, so a short step is taken whatever it leaves.
        double length = curved.Max(each => Math.Abs(each.Pu[lane] - each.BeforePu[lane]));
        if (length < residuals[lane] / 64 && double.IsFinite(residuals[lane]))
            residuals[lane] = double.MaxValue;
        return length > 0;
    }

    private LaneSet Stop(FeederFlow flow, LaneSet lanes)
    {
        stopped ??= new FeederFlow(vectorBits);
        stopped.TakeDemand(flow);
        stopped.Nodal?.ReadsBranches = false;
        foreach (Inverter each in all)
        {
            foreach (int lane in lanes)
            {
                stopped.DemandKw(each.Node)[lane] += each.Outputs[lane].Power.Kw;
                stopped.DemandKvar(each.Node)[lane] += each.Outputs[lane].Power.Kvar;
            }
        }
        LaneSet solved = stopped.SolveHeld(lanes, cold: default);
        changes.Reserve(flow.Feeder.Nodes.Length);
        for (int node = 1; node < flow.Feeder.Nodes.Length; node++)
        {
            Span<double> change = changes[node], with = flow.Voltage2(node), without = stopped.Voltage2(node);

            // A feeder that collapses without them loses all its voltage.
            foreach (int lane in lanes)
                change[lane] = !solved.Contains(lane) ? Math.Sqrt(with[lane])
                    : flow.Nodal?.Readings.ChangePu(stopped.Nodal!.State, node, lane) ?? Math.Sqrt(with[lane]) - Math.Sqrt(
                        without[lane]);
        }
        return lanes;
    }

    private sealed class Inverter
    {
        public int Node { get; set; }

        public InverterCurves? Curves { get; set; }

        public InverterOrder[] Orders { get; } = new InverterOrder[Lanes];

        public InverterOutput[] Outputs { get; } = new InverterOutput[Lanes];

        /// <summary>By lane: u, and what it was before the last step.</summary>
        public double[] Pu { get; } = new double[Lanes];

        public double[] BeforePu { get; } = new double[Lanes];

        /// <summary>By lane, the far end of the last step.</summary>
        public double[] BeyondPu { get; } = new double[Lanes];
    }
}
