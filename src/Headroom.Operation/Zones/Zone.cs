using Headroom.Grid.Topologies;
using Headroom.Model.Plans;
using Headroom.Operation.Assets.Capacitors;
using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Assets.Shedding;
using Headroom.Operation.Assets.Sops;
using Headroom.Operation.Assets.Taps;
using Headroom.Operation.Devices;

namespace Headroom.Operation.Zones;

/// <summary>
/// A place where a device acts, by its feeder's index in the zone. At a bus it injects power.
/// At node 0, the root, what it sets in place of kW is the source's squared voltage.
/// </summary>
internal readonly record struct Port(int Feeder, int Node);

/// <summary>A zone made ready to operate: its devices, and the places where they act.</summary>
internal sealed class Zone
{
    private readonly ZonePlan plan;
    private readonly List<Port> ports = [];
    private readonly int[] claims;
    private int[]? meetings;
    private (int Port, int Meeting)[]?[]? neighbours;

    public Zone(OperatingModel model, ZonePlan plan)
    {
        Model = model;
        (this.plan, claims) = (plan, new int[plan.Feeders.Count]);
        Feeders = [.. plan.Feeders.Select(feeder => plan.Topology.Feeders[feeder])];
        Generators = [.. plan.Generators.Select((GeneratorUnit unit, int index) => new GeneratorDevice(this, unit, index))];
        Device[] sops = [.. plan.Sops.Select(sop => new SopDevice(this, sop))];
        Banks = [.. plan.Banks.Select(bank => new BankDevice(this, bank))];
        Taps = [.. plan.TapSources.Select(source => new TapDevice(this, source))];
        Device[] sheds = [.. plan.ShedBuses.Select(bus => new ShedDevice(this, bus))];
        Devices = [.. Generators, .. sops, .. Banks, .. Taps, .. sheds];
        Stepped = [.. Banks, .. Taps];
        Ports = [.. ports];
        IsSteerable = sops.Length + sheds.Length > 0 || Generators.Any(generator => generator.Curtails || generator.HasControls);
        Spines = [.. Feeders.Select((feeder, index) => Spine.Of(feeder, Ports.Where(port => port.Feeder == index)))];
    }

    public OperatingModel Model { get; }

    public bool IsWhole => plan.IsWhole;

    public Feeder[] Feeders { get; }

    /// <summary>By feeder; null where no device acts on it.</summary>
    public Spine?[] Spines { get; }

    public Port[] Ports { get; }

    /// <summary>In the order of the zone's set-points.</summary>
    public Device[] Devices { get; }

    public GeneratorDevice[] Generators { get; }

    public BankDevice[] Banks { get; }

    public TapDevice[] Taps { get; }

    public SteppedDevice[] Stepped { get; }

    /// <summary>Whether a step has anything to move, while the taps stand.</summary>
    public bool IsSteerable => field || (Banks.Length > 0 && Banks[0].Slides);

    /// <summary>The length of a lane's controls.</summary>
    public int Controls { get; private set; }

    /// <summary>For a device under construction: the index of the first of its controls.</summary>
    public int Reserve(int controls) => (Controls += controls) - controls;

    /// <summary>For a device under construction: the index of the port at a bus, where it may be steered.</summary>
    public int PortAt(int bus, bool isSteered = true) => PortAt(PlaceOf(bus), isSteered);

    public Port PlaceOf(int bus) => new(plan.Feeders.IndexOf(plan.Topology.PlaceOf(bus).Feeder), plan.Topology.PlaceOf(bus).Node);

    /// <inheritdoc cref="PortAt(int, bool)"/>
    public int PortAt(Port port, bool isSteered = true)
    {
        if (!ports.Contains(port))
            ports.Add(port);
        claims[port.Feeder] += isSteered ? 1 : 0;
        return ports.IndexOf(port);
    }

    /// <summary>The ports on a port's feeder, itself included, each with the node where their paths part.</summary>
    public (int Port, int Meeting)[] Neighbours(int port) =>
        (neighbours ??= new (int, int)[]?[Ports.Length])[port] ??= Near(port);

    /// <summary>Whether more than one device or SOP end is steered on a port's feeder.</summary>
    public bool IsContested(int port) => claims[Ports[port].Feeder] > 1;

    /// <summary>The last node that the paths to two ports of one feeder share.</summary>
    public int Meeting(int port, int other)
    {
        meetings ??= new int[Ports.Length * Ports.Length];
        ref int known = ref meetings[(port * Ports.Length) + other];
        if (known == 0)
            known = 1 + Feeders[Ports[port].Feeder].CommonAncestor(Ports[port].Node, Ports[other].Node);
        return known - 1;
    }

    private (int, int)[] Near(int port) =>
    [
        .. Enumerable.Range(0, Ports.Length)
            .Where(other => Ports[other].Feeder == Ports[port].Feeder)
            .Select(other => (other, Meeting(port, other))),
    ];
}

/// <summary>The part of a feeder whose flows the devices change.</summary>
/// <param name="Nodes">Those on a path from the root to a port, each after its parent.</param>
/// <param name="Segments">
/// By node, from 0 to <paramref name="SegmentCount"/> - 1: nodes of one segment answer to the devices alike.
/// </param>
/// <param name="SegmentCount">A new segment starts after each port, and where paths part.</param>
internal sealed record Spine(int[] Nodes, int[] Segments, int SegmentCount)
{
    public static Spine? Of(Feeder feeder, IEnumerable<Port> ports)
    {
        FeederNode[] nodes = feeder.Nodes;
        int[]? below = null;
        foreach (Port port in ports)
        {
            below ??= new int[nodes.Length];
            for (int node = Math.Max(port.Node, 1); node > 0; node = nodes[node].Parent)
                below[node]++;
        }
        if (below is null)
            return null;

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
