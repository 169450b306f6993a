using Headroom.Operation.Devices;

namespace Headroom.Operation.Zones;

/// <summary>Feeders that must be operated together, and the devices that stand on them.</summary>
/// <param name="model">Of the study.</param>
/// <param name="topology">Of the whole network.</param>
/// <param name="isWhole">Whether it is the whole network, and so answers for the limits on totals.</param>
internal sealed class Zone(OperatingModel model, Topology topology, bool isWhole)
{
    /// <summary>Made when first asked for, since a zone that was operated before needs only its key.</summary>
    private Wiring? wiring;

    public OperatingModel Model => model;

    public Topology Topology => topology;

    public bool IsWhole => isWhole;

    /// <summary>Indices into the topology's feeders, in ascending order.</summary>
    public List<int> Feeders { get; private init; } = [];

    /// <summary>Its generators come first.</summary>
    public List<Installed> Devices { get; private init; } = [];

    /// <summary>Of its devices' states together.</summary>
    public int Width { get; private set; }

    /// <summary>Tells it from a zone of the same units whose devices work otherwise.</summary>
    public ulong Variant { get; private init; }

    public Circuit Circuit => (wiring ?? Connect()).Circuit;

    /// <summary>By device.</summary>
    public Connection[] Connections => (wiring ?? Connect()).Connections;

    /// <summary>Whether a step has anything to move.</summary>
    public bool IsSteerable => Array.Exists(Controllable, each => each.IsMovable);

    /// <summary>Those of the connections for which a scenario has anything to decide.</summary>
    public Connection[] Controllable => field ??= Array.FindAll(Connections, each => each.Device.IsControllable);

    /// <summary>By port of a controllable device, all such ports on its feeder; none for any other.</summary>
    public int[][] Rivals => (wiring ?? Connect()).Rivals;

    /// <summary>Whether two terminals of controllable devices have one port.</summary>
    public bool SharesPorts => (wiring ?? Connect()).SharesPorts;

    public void Add(Installed device)
    {
        Devices.Add(device);
        Width += device.Device.Width;
    }

    /// <summary>Equal for zones of one study that are operated alike, in whatever plan they stand.</summary>
    public ulong Key()
    {
        ulong key = (isWhole ? 1UL : 0) + (2 * Variant);
        foreach (int feeder in Feeders)
            key = Fingerprint.Add(key, (long)topology.Feeders[feeder].Key);
        foreach (Installed installed in Devices)
        {
            key = model.KeyOf(key, installed.Device.Unit);
            foreach (Unit joined in installed.Device.Joined)
                key = model.KeyOf(key, joined);
        }
        return key;
    }

    /// <summary>The same zone with its first devices replaced, such as by generators of other sizes.</summary>
    public Zone With(IReadOnlyList<Device> first) => With((device, at) => at < first.Count ? first[at] : device);

    /// <summary>The same with each device, which comes with its index, replaced by one of the same state.</summary>
    public Zone With(Func<Device, int, Device> replace, ulong? variant = null) => new(model, topology, isWhole)
    {
        Variant = variant ?? Variant,
        Feeders = Feeders,
        Devices = [.. Devices.Select((installed, at) => installed with { Device = replace(installed.Device, at) })],
        Width = Width,
    };

    private Wiring Connect()
    {
        Circuit made = new(topology, Feeders);
        Connection[] connections = new Connection[Devices.Count];
        for (int index = 0, first = 0; index < Devices.Count; first += Devices[index++].Device.Width)
        {
            Device device = Devices[index].Device;
            connections[index] = new Connection(device, first, Array.ConvertAll(device.Terminals, made.Connect));
        }
        List<int> ports = [];
        foreach (Connection each in connections)
        {
            foreach ((_, int port) in each.Device.IsControllable ? each.Links : [])
                ports.Add(port);
        }
        (int[] distinct, int[][] rivals) = (ports.Count == 0 ? [] : [.. ports.Distinct()], new int[made.Ports.Length][]);
        Array.Fill(rivals, []);
        foreach (int port in distinct)
            rivals[port] = Array.FindAll(distinct, other => made.FeederOf(other) == made.FeederOf(port));
        return wiring = new(made, connections, rivals, distinct.Length < ports.Count);
    }

    private sealed record Wiring(Circuit Circuit, Connection[] Connections, int[][] Rivals, bool SharesPorts);
}

/// <summary>A device in a zone: where its state starts in a lane's, and each terminal's ports in the zone's circuit.</summary>
internal sealed class Connection(Device device, int first, int[][] ports)
{
    public Device Device => device;

    public int First => first;

    public int Width { get; } = device.Width;

    public int[][] Ports => ports;

    /// <summary>The same as one list, which is quicker to run through.</summary>
    public (int Terminal, int Port)[] Links { get; } = Flatten(ports);

    /// <summary>Whether steps may move it. One with whole positions, or a schedule, stands unless it is set to slide.</summary>
    public bool IsMovable { get; set; } = device.IsMovable;

    private static (int, int)[] Flatten(int[][] ports)
    {
        List<(int, int)> links = [];
        for (int terminal = 0; terminal < ports.Length; terminal++)
        {
            foreach (int port in ports[terminal])
                links.Add((terminal, port));
        }
        return [.. links];
    }
}
