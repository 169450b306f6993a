using System.Runtime.CompilerServices;
using Headroom.Grid.Topologies;

namespace Headroom.Grid.Flows;

/// <summary>A bus, or the branch that feeds it, by its feeder's index in a circuit. Node 0 is the feeder's source.</summary>
internal readonly record struct Point(int Feeder, int Node);

/// <summary>Where terminals of one kind meet a feeder.</summary>
internal readonly record struct Port(Point Point, TerminalKind Kind)
{
    public InverterCurves? Curves { get; init; }
}

/// <summary>Some feeders of a topology that are solved together, and the ports at which devices act on them.</summary>
/// <param name="topology">Of the whole network.</param>
/// <param name="feeders">Indices into its feeders.</param>
internal sealed class Circuit(Topology topology, List<int> feeders)
{
    /// <summary>By feeder and node, one more than the index of its port for power.</summary>
    private readonly int[]?[] powerPorts = new int[]?[feeders.Count];

    private Port[] ports = new Port[4];
    private int count;
    private Spine?[]? spines;
    private int[]? meetings;

    public PerUnitNetwork Grid => topology.Grid;

    public Feeder[] Feeders { get; } = [.. feeders.Select(feeder => topology.Feeders[feeder])];

    public ReadOnlySpan<Port> Ports => ports.AsSpan(0, count);

    public bool HasInverters { get; private set; }

    /// <summary>By feeder; null where it has no port.</summary>
    public Spine?[] Spines => spines ??= [.. Feeders.Select((feeder, index) => Spine.Of(feeder, index, Ports))];

    /// <summary>A terminal's ports: one, or one on each feeder of a source, or none if its bus is not in this circuit.</summary>
    public int[] Connect(Terminal terminal)
    {
        if (terminal.Kind == TerminalKind.SourceVoltage)
            return [.. Enumerable.Range(0, Feeders.Length).Where(feeder => Feeders[feeder].Source == Grid.SourceAt[terminal.Bus])
                .Select(feeder => PortAt(new Point(feeder, 0), terminal.Kind))];
        (int feeder, int node) = topology.PlaceOf(terminal.Bus);
        if (feeders.IndexOf(feeder) is not (>= 0 and var own))
            return [];

        // Each inverter follows its own curves, so none shares a port. They add to what the node's port for power draws.
        if (terminal.Kind == TerminalKind.Inverter)
            PortAt(new Point(own, node));
        return terminal.Kind is TerminalKind.Inverter or TerminalKind.Curves
            ? [Add(new Port(new Point(own, node), terminal.Kind) { Curves = terminal.Curves })]
            : [PortAt(new Point(own, node), terminal.Kind)];
    }

    /// <summary>Adds the port if it is new, which must be before a flow is loaded.</summary>
    public int PortAt(Point point, TerminalKind kind = TerminalKind.Power)
    {
        if (kind == TerminalKind.Relief && PortAt(point) is var power && !Grid.Network.HasPhases)
            return power;
        int[]? known =
            kind == TerminalKind.Power ? powerPorts[point.Feeder] ??= new int[Feeders[point.Feeder].Nodes.Length] : null;
        int port = known is null ? Ports.IndexOf(new Port(point, kind)) : known[point.Node] - 1;
        port = port >= 0 ? port : Add(new Port(point, kind));
        known?[point.Node] = port + 1;
        return port;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int FeederOf(int port) => ports[port].Point.Feeder;

    /// <summary>The last node that the paths to two ports of one feeder share.</summary>
    public int Meeting(int port, int other)
    {
        ref int known = ref (meetings ??= new int[count * count])[(port * count) + other];
        if (known == 0)
            known = 1 + Feeders[FeederOf(port)].CommonAncestor(ports[port].Point.Node, ports[other].Point.Node);
        return known - 1;
    }

    private int Add(Port port)
    {
        if (count == ports.Length)
            Array.Resize(ref ports, 2 * count);
        ports[count++] = port;
        (spines, meetings) = (null, null);
        HasInverters |= port.Kind == TerminalKind.Inverter;
        return count - 1;
    }
}

/// <summary>The part of a feeder whose flows the devices change.</summary>
/// <param name="Nodes">Those on a path from the root to a port, each after its parent.</param>
/// <param name="Segments">By node, its segment: nodes of one segment answer to the devices alike.</param>
/// <param name="SegmentCount">A new segment starts after each port, and where paths part.</param>
internal sealed record Spine(int[] Nodes, int[] Segments, int SegmentCount)
{
    public static Spine? Of(Feeder feeder, int index, ReadOnlySpan<Port> ports)
    {
        FeederNode[] nodes = feeder.Nodes;
        int[]? below = null;
        foreach ((Point point, _) in ports)
        {
            if (point.Feeder == index)
                (below ??= new int[nodes.Length])[Math.Max(point.Node, 1)]++;
        }
        if (below is null)
            return null;
        for (int node = nodes.Length - 1; node > 1; node--)
            below[nodes[node].Parent] += below[node];
        List<int> spine = [];
        int[] segments = new int[nodes.Length];
        int count = 0;
        for (int node = 1; node < nodes.Length; node++)
        {
            if (below[node] > 0)
                spine.Add(node);
            segments[node] = below[node] > 0 && below[node] != below[nodes[node].Parent] ? count++ : segments[nodes[node].Parent];
        }
        return new Spine([.. spine], segments, count);
    }
}
