using Headroom.Operation.Devices;
using Headroom.Operation.Zones;

namespace Headroom.Operation.Outages;

/// <summary>A port of one of an area's circuits.</summary>
internal readonly record struct AreaPort(int Part, int Port);

/// <summary>A zone of an arrangement. Its first part is what sources feed; each island is a further one.</summary>
internal sealed class Area
{
    private readonly int[] islands;

    public Area(Arrangement arrangement, Zone zone)
    {
        (Zone, islands) = (zone, [.. zone.Feeders.Where(arrangement.IsIsland)]);
        Holders = [.. islands.Select(arrangement.HolderOf)
            .Select(end => (arrangement.Outage.Devices[end.Device].Device, end.Terminal))];
        Key = Holders.Aggregate(
            zone.Key(), (key, holder) => zone.Model.KeyOf(Fingerprint.Add(key, holder.Terminal), holder.Device.Unit));
    }

    public Zone Zone { get; }

    /// <summary>By island, the terminal that holds it.</summary>
    public (Device Device, int Terminal)[] Holders { get; }

    /// <summary>Equal for areas of one study that are corrected alike from equal set-points.</summary>
    public ulong Key { get; }

    /// <summary>By part.</summary>
    public Circuit[] Circuits =>
        field ??= [CircuitOf([.. Zone.Feeders.Except(islands)]), .. islands.Select(island => CircuitOf([island]))];

    /// <summary>By device and terminal; none where the terminal is de-energised.</summary>
    public AreaPort[][][] Ports =>
        field ??= [.. Zone.Devices.Select(installed => Array.ConvertAll(installed.Device.Terminals, Connect))];

    private Circuit CircuitOf(List<int> feeders) => new(Zone.Topology, feeders);

    private AreaPort[] Connect(Terminal terminal) =>
        [.. Circuits.SelectMany((circuit, part) => circuit.Connect(terminal).Select(port => new AreaPort(part, port)))];
}
