using Headroom.Grid.Flows;
using Headroom.Grid.Lanes;
using Headroom.Grid.Networks;
using Headroom.Grid.Topologies;

namespace Headroom.Grid.Balanced;

/// <summary>One power flow of a whole network, in physical units.</summary>
/// <param name="LossKw">In branches.</param>
/// <param name="ImportKw">Through the sources.</param>
/// <param name="VoltagesPu">By bus; null where it is not supplied.</param>
/// <param name="Branches">By branch.</param>
/// <param name="Taps">By regulated branch, the position at which its tap comes to rest.</param>
internal sealed record NetworkFlow(
    double LossKw, double ImportKw, IReadOnlyList<double?> VoltagesPu, IReadOnlyList<BranchFlow> Branches,
    IReadOnlyDictionary<int, int> Taps)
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
        BranchFlow?[] branches = new BranchFlow[network.Branches.Count];
        Dictionary<int, int> taps = topology.Grid.Regulated.ToDictionary(table => table.Branch, table => table.Changer.Present);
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
            foreach ((int index, RegulatedNode regulated) in feeder.Regulated.Index())
                taps[regulated.Taps.Branch] = flow.Regulation!.Positions(0)[index];
            for (int node = 1; node < feeder.Nodes.Length; node++)
            {
                (int bus, int branch, int parent) =
                    (feeder.Nodes[node].Bus, feeder.Nodes[node].Branch, feeder.Nodes[node].Parent);
                voltages[bus] = Math.Sqrt(flow.Voltage2(node)[0]);
                if (branch < 0)
                    continue;
                Branch fed = taps.TryGetValue(branch, out int tap)
                    ? network.Branches[branch].OnTap(tap)
                    : network.Branches[branch];
                branches[branch] = BranchFlow.Feeding(network, fed, bus, flow.State(node, 0), flow.Voltage2(parent)[0]);
            }
        }
        BranchFlow Idle(int branch) => BranchFlow.Idle(network, network.Branches[branch], topology.IsOpen(branch), voltages);
        return new NetworkFlow(
            readings[Figure.LossKw][0], readings[Figure.ImportKw][0], voltages,
            [.. branches.Select((own, at) => own ?? Idle(at))], taps);
    }
}
