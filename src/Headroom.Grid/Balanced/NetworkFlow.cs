using Headroom.Grid.Flows;
using Headroom.Grid.Lanes;
using Headroom.Grid.Networks;
using Headroom.Grid.Topologies;

namespace Headroom.Grid.Balanced;

/// <summary>One power flow of a whole network, in physical units.</summary>
/// <param name="LossKw">In branches.</param>
/// <param name="ImportKw">Through the sources.</param>
/// <param name="VoltagesPu">By bus; null where it is not supplied.</param>
/// <param name="Branches">By branch; zero where it is open or not supplied.</param>
internal sealed record NetworkFlow(
    double LossKw, double ImportKw, IReadOnlyList<double?> VoltagesPu, IReadOnlyList<BranchFlow> Branches)
{
    /// <summary>Solves with every profile at 1 and the loads scaled. Null where there is no solution.</summary>
    public static NetworkFlow? Solve(Topology topology, double loadScale = 1)
    {
        Network network = topology.Grid.Network;
        (double Kw, double Kvar)[] demand = new (double, double)[network.Buses.Count];
        foreach (Load load in network.Loads)
            demand[load.Bus] = (demand[load.Bus].Kw + (loadScale * load.PKw), demand[load.Bus].Kvar + (loadScale * load.QKvar));
        foreach (ExistingGenerator generator in network.Generators)
            demand[generator.Bus] = (demand[generator.Bus].Kw - generator.PKw, demand[generator.Bus].Kvar - generator.QKvar);

        double?[] voltages = new double?[network.Buses.Count];
        BranchFlow[] branches = new BranchFlow[network.Branches.Count];
        FeederFlow flow = new();
        FlowReadings readings = new();
        foreach (Feeder feeder in topology.Feeders)
        {
            flow.Bind(feeder);
            flow.SourceVoltage2[0] = network.Sources[feeder.Source].VoltagePu * network.Sources[feeder.Source].VoltagePu;
            for (int node = 1; node < feeder.Nodes.Length; node++)
                (flow.DemandKw(node)[0], flow.DemandKvar(node)[0]) = demand[feeder.Nodes[node].Bus];
            if (flow.Solve(LaneSet.Only(0)).IsEmpty)
                return null;
            readings.Add(flow, LaneSet.Only(0));
            for (int node = 1; node < feeder.Nodes.Length; node++)
            {
                voltages[feeder.Nodes[node].Bus] = Math.Sqrt(flow.Voltage2(node)[0]);
                if (feeder.Nodes[node].Branch >= 0)
                    branches[feeder.Nodes[node].Branch] = BranchFlow.Into(topology.Grid, flow, node);
            }
        }
        return new NetworkFlow(readings[Figure.LossKw][0], readings[Figure.ImportKw][0], voltages, branches);
    }
}

/// <summary>The series current of a branch, and the power that enters it at each end, its shunts' included.</summary>
internal readonly record struct BranchFlow(double CurrentA, double FromKw, double FromKvar, double ToKw, double ToKvar)
{
    public static BranchFlow Into(PerUnitNetwork grid, FeederFlow flow, int index)
    {
        FeederNode node = flow.Feeder.Nodes[index];
        PerUnitBranch branch = grid.Branches[node.Branch];
        double l = flow.Current2(index)[0], p = flow.ReceivedKw(index)[0], q = flow.ReceivedKvar(index)[0];
        (double P, double Q, double V) upstream = (p + (node.R * l), q + (node.X * l), flow.Voltage2(node.Parent)[0]);
        (double P, double Q, double V) downstream = (-p, -q, flow.Voltage2(index)[0]);
        var (from, to) = branch.To == node.Bus ? (upstream, downstream) : (downstream, upstream);
        return new BranchFlow(
            Math.Sqrt(l * node.CurrentScale2) * grid.BaseA(node.Branch),
            from.P + (branch.ClosedAtFrom.Real * from.V), from.Q - (branch.ClosedAtFrom.Imaginary * from.V),
            to.P + (branch.ClosedAtTo.Real * to.V), to.Q - (branch.ClosedAtTo.Imaginary * to.V));
    }
}
