using Headroom.Operation.Devices;

namespace Headroom.Operation.Zones;

/// <summary>How finely a network is cut into zones.</summary>
internal enum Grain
{
    /// <summary>As finely as the devices allow, so that plans share many zones.</summary>
    Finest,

    /// <summary>The same, but feeders with nothing to operate are packed, which is quicker over many scenarios.</summary>
    Packed,

    /// <summary>One zone, for scenarios in which a limit on totals binds.</summary>
    Whole,
}

/// <summary>Cuts a network into zones. A device ties together all feeders that its terminals act on.</summary>
internal static class Zoning
{
    /// <summary>A pack's flows should stay in the processor's cache.</summary>
    private const int PackNodes = 128;

    /// <summary>A device none of whose terminals is energised is left out.</summary>
    public static List<Zone> Cut(OperatingModel model, List<Installed> devices, Topology topology, Grain grain)
    {
        int[] leaders = Join(devices, topology, grain);
        Zone?[] byLeader = new Zone?[leaders.Length];
        List<Zone> zones = [];
        for (int feeder = 0; feeder < leaders.Length; feeder++)
        {
            if (topology.Feeders[feeder].IsEmpty)
                continue;
            ref Zone? zone = ref byLeader[Leader(leaders, feeder)];
            if (zone is null)
                zones.Add(zone = new Zone(model, topology, grain == Grain.Whole));
            zone.Feeders.Add(feeder);
        }

        // Generators go feeder by feeder, which keeps the Hessian of their sizes in blocks.
        foreach (Installed each in devices.OrderBy(
            each => each.Device.Unit.Kind.IsHosted ? FeederOf(each, topology) : int.MaxValue))
        {
            if (FeederOf(each, topology) is >= 0 and var feeder)
                byLeader[Leader(leaders, feeder)]!.Add(each);
        }
        return grain == Grain.Packed ? Pack(zones) : zones;
    }

    /// <summary>That of a device's first energised terminal, or -1.</summary>
    private static int FeederOf(Installed installed, Topology topology)
    {
        foreach (Terminal terminal in installed.Device.Terminals)
        {
            if (topology.PlaceOf(terminal.Bus).Feeder is >= 0 and var feeder)
                return feeder;
        }
        return -1;
    }

    /// <summary>By feeder, another of its zone; following them ends at the same feeder from all.</summary>
    private static int[] Join(List<Installed> devices, Topology topology, Grain grain)
    {
        int[] leaders = new int[topology.Feeders.Length];
        for (int feeder = 0; feeder < leaders.Length && grain != Grain.Whole; feeder++)
            leaders[feeder] = feeder;
        foreach (Installed installed in devices)
        {
            int first = FeederOf(installed, topology);
            foreach ((int bus, TerminalKind kind) in installed.Device.Terminals)
            {
                if (topology.PlaceOf(bus).Feeder is >= 0 and var own)
                    leaders[Leader(leaders, own)] = Leader(leaders, first);
                for (int feeder = 0; kind == TerminalKind.SourceVoltage && feeder < leaders.Length; feeder++)
                {
                    if (topology.Feeders[feeder].Source == topology.Grid.SourceAt[bus])
                        leaders[Leader(leaders, feeder)] = Leader(leaders, first);
                }
            }
        }
        return leaders;
    }

    private static int Leader(int[] leaders, int feeder)
    {
        while (leaders[feeder] != feeder)
            feeder = leaders[feeder];
        return feeder;
    }

    private static List<Zone> Pack(List<Zone> zones)
    {
        List<Zone> packed = zones.FindAll(zone => zone.Devices.Count > 0);
        int nodes = PackNodes;
        foreach (Zone zone in zones.Where(zone => zone.Devices.Count == 0))
        {
            if (nodes >= PackNodes)
            {
                packed.Add(zone);
                nodes = 0;
            }
            else
            {
                packed[^1].Feeders.AddRange(zone.Feeders);
            }
            nodes += zone.Topology.Feeders[zone.Feeders[0]].Nodes.Length;
        }
        return packed;
    }
}
