using System.Numerics;
using Headroom.Grid.Flows;
using Headroom.Grid.Lanes;
using Headroom.Grid.Networks;
using Headroom.Grid.Nodal;
using Headroom.Grid.Topologies;

namespace Headroom.Grid.PowerFlow;

/// <summary>One power flow of a whole network, in physical units.</summary>
internal sealed class NetworkFlow
{
    private readonly Network network;
    private readonly FlowReadings readings = new();
    private readonly double?[] voltages;
    private readonly BranchFlow[] branches;
    private readonly int[] taps;

    private NetworkFlow(Topology topology)
    {
        network = topology.Grid.Network;
        (voltages, branches) = (new double?[network.Buses.Count], new BranchFlow[network.Branches.Count]);
        taps = [.. topology.Grid.Regulated.Select(table => table.Changer.Present)];
        Phases = new PhaseVoltages?[network.Buses.Count];
        ShuntSteps = network.Shunts.ToDictionary(shunt => shunt.Id, shunt => shunt.StepsIn);
    }

    /// <summary>In branches.</summary>
    public double LossKw => readings[Figure.LossKw][0];

    /// <summary>Through the sources.</summary>
    public double ImportKw => readings[Figure.ImportKw][0];

    /// <summary>By bus; null where it is not supplied. On three phases it is the mean over the bus's legs.</summary>
    public IReadOnlyList<double?> VoltagesPu => voltages;

    /// <summary>By bus; null where it is not supplied, and in a balanced network.</summary>
    public PhaseVoltages?[] Phases { get; }

    public IReadOnlyList<BranchFlow> Branches => branches;

    /// <summary>By <see cref="TapTable.Index"/>, the position at which each regulated tap comes to rest.</summary>
    public IReadOnlyList<int> Taps => taps;

    /// <summary>By the id of each of the network's shunts, the steps that are closed.</summary>
    public Dictionary<string, int> ShuntSteps { get; }

    /// <summary>The ids of controls that never come to rest: one for each nodal feeder that has any.</summary>
    public List<string> Hunting { get; } = [];

    /// <summary>Solves with every profile at 1 and the loads scaled. Null where there is no solution.</summary>
    public static NetworkFlow? Solve(Topology topology, double loadScale = 1)
    {
        (NetworkFlow whole, FeederFlow flow) = (new(topology), new());
        NominalDemand demand = new(whole.network, loadScale);
        foreach (Feeder feeder in topology.Feeders)
        {
            flow.Load(feeder, demand);
            if (flow.Solve(LaneSet.Only(0)).IsEmpty)
                return null;
            whole.Add(flow);
        }
        for (int at = 0; at < whole.branches.Length; at++)
            whole.branches[at] ??=
                BranchFlow.Idle(whole.network, whole.network.Branches[at], topology.IsOpen(at), whole.voltages);
        return whole;
    }

    /// <summary>The same with its switches as they are, and any loop as it stands.</summary>
    public static NetworkFlow? AsSwitched(Network network) =>
        Topology.Build(new PerUnitNetwork(network.WithLoops(network.OpenBranches())), network.OpenBranches()) is { } topology
            ? Solve(topology)
            : null;

    /// <summary>Of a supplied bus, over its legs.</summary>
    public (double LowestPu, double HighestPu)? RangeOf(int bus) =>
        Phases[bus] is { } own ? (own.LowestPu, own.HighestPu) : voltages[bus] is { } pu ? (pu, pu) : null;

    private void Add(FeederFlow flow)
    {
        readings.Add(flow, LaneSet.Only(0));
        flow.ReadTaps(0, taps);
        FeederNode[] nodes = flow.Feeder.Nodes;
        for (int node = 1; node < nodes.Length; node++)
        {
            (int bus, int branch, int parent) = (nodes[node].Bus, nodes[node].Branch, nodes[node].Parent);
            voltages[bus] = Math.Sqrt(flow.Voltage2(node)[0]);
            if (branch < 0 || flow.Nodal is not null)
                continue;
            Branch fed = Array.Find(flow.Feeder.Regulated, each => each.Node == node).Taps is { } table
                ? table.Lines[taps[table.Index]]
                : network.Branches[branch];
            branches[branch] = BranchFlow.Feeding(network, fed, bus, flow.State(node, 0), flow.Voltage2(parent)[0]);
        }
        if (flow.Nodal is { } nodal)
            Add(nodal, nodes);
    }

    private void Add(NodalFlow flow, FeederNode[] nodes)
    {
        foreach (IGrouping<int, Placed> lines in flow.Model.Elements.Lines.GroupBy(line => nodes[line.Node].Branch))
            branches[lines.Key] = BranchFlow.Carried(network, network.Branches[lines.Key], lines, flow.State);
        for (int node = 1; node < nodes.Length && network.HasPhases; node++)
        {
            int bus = nodes[node].Bus;
            Phases[bus] = new(
                [.. network.Buses[bus].Phases!.Nodes.Select(each => flow.State.Voltage(flow.Model.Numbering.At(bus, each), 0))],
                Math.Sqrt(flow.Readings.Lowest2(node)[0]), Math.Sqrt(flow.Readings.Highest2(node)[0]),
                flow.Readings.UnbalancePercent(node)[0]);
        }
        foreach ((Control control, Setting setting) in flow.Model.Controls.Zip(flow.Controls.Settings(0).ToArray()))
        {
            if (control is CapacitorSwitch)
                ShuntSteps[control.Id] = setting.Position;
        }
        if (flow.Controls.Hunter(0) is { } hunter)
            Hunting.Add(hunter.Id);
    }
}

/// <summary>The voltages at a bus of a three-phase network.</summary>
/// <param name="NodesPu">To earth, in the order of <see cref="BusPhases.Nodes"/>.</param>
/// <param name="LowestPu">Of its legs.</param>
/// <param name="HighestPu">Of its legs.</param>
/// <param name="UnbalancePercent">0 unless it has three phases.</param>
internal sealed record PhaseVoltages(Complex[] NodesPu, double LowestPu, double HighestPu, double UnbalancePercent);
