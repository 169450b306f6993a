using Headroom.Grid.Topologies;
using Headroom.Numerics;

namespace Headroom.Operation.Outages;

/// <summary>
/// The switches after an outage, and the SOP ends that hold islands. Every bus is fed by a source, on an island, or dark.
/// </summary>
internal sealed class Arrangement
{
    private readonly Dictionary<int, (int Feeder, int Node)> islandPlaces;

    private Arrangement(
        Outage outage, Topology topology, Feeder[] feeders, SopEnd[] holders, Dictionary<int, (int, int)> islandPlaces)
    {
        (Outage, Topology, Feeders, Holders, this.islandPlaces) = (outage, topology, feeders, holders, islandPlaces);
        List<int> dark = [];
        for (
            int bus = 0, count = topology.Grid.Links.Length;
            dark.Count < count - topology.SuppliedBuses - islandPlaces.Count;
            bus++)
        {
            if (PlaceOf(bus).Feeder < 0)
                dark.Add(bus);
        }
        DeEnergised = [.. dark];
        Closed = Array.FindAll(outage.Before.Open, branch => !topology.IsOpen(branch));
        Opened = Array.FindAll(topology.Open, branch => !outage.Before.IsOpen(branch) && branch != outage.Branch);
        OpenKey = topology.Open.Aggregate(0UL, (key, branch) => key ^ KeyOf(branch));
        Key = holders.Aggregate(OpenKey, (key, end) => key ^ KeyOf(int.MaxValue - (2 * end.Sop) - end.End));
    }

    public Outage Outage { get; }

    public Topology Topology { get; }

    /// <summary>The topology's, and then one for each holder, each after the feeder that supplies it.</summary>
    public Feeder[] Feeders { get; }

    public SopEnd[] Holders { get; }

    public int[] DeEnergised { get; }

    public int[] Closed { get; }

    /// <summary>Beside the branch that is out.</summary>
    public int[] Opened { get; }

    public int Operations => Closed.Length + Opened.Length;

    /// <summary>Of the open branches alone: their keys joined by exclusive or.</summary>
    public ulong OpenKey { get; }

    public ulong Key { get; }

    /// <summary>The parts that can be relieved alone.</summary>
    public Area[] Areas => field ??= Area.Cut(this, isWhole: false);

    /// <summary>All of it as one area, for the limits on totals.</summary>
    public Area Whole => field ??= Area.Cut(this, isWhole: true)[0];

    public List<SwitchingMove> Moves => field ??= SwitchingMove.From(this);

    public static ulong KeyOf(int branch) => branch < 0 ? 0 : Fingerprint.Add(1, branch);

    /// <summary>
    /// Of the wished holders, each in turn takes the dark buses at its end if its other end is live. Null if an island has a
    /// loop.
    /// </summary>
    public static Arrangement? Of(Outage outage, Topology topology, SopEnd[] wished)
    {
        (List<Feeder> feeders, List<SopEnd> holders) = ([.. topology.Feeders], []);
        Dictionary<int, (int, int)> places = [];
        bool IsLive(SopEnd end) => topology.PlaceOf(outage.BusOf(end)).Feeder >= 0 || places.ContainsKey(outage.BusOf(end));
        while (Array.FindIndex(wished, end => !IsLive(end) && IsLive(end.Other)) is int next and >= 0)
        {
            if (topology.IslandAt(outage.BusOf(wished[next])) is not { } island)
                return null;
            for (int node = 1; node < island.Nodes.Length; node++)
                places[island.Nodes[node].Bus] = (feeders.Count, node);
            feeders.Add(island);
            holders.Add(wished[next]);
        }
        return new Arrangement(outage, topology, [.. feeders], [.. holders], places);
    }

    /// <summary>The feeder is -1 for a dark bus.</summary>
    public (int Feeder, int Node) PlaceOf(int bus) =>
        Topology.PlaceOf(bus) is { Feeder: >= 0 } fed ? fed : islandPlaces.GetValueOrDefault(bus, (-1, 0));

    public bool IsIsland(int feeder) => feeder >= Topology.Feeders.Length;

    /// <summary>Of an island.</summary>
    public SopEnd HolderOf(int feeder) => Holders[feeder - Topology.Feeders.Length];
}
