using Headroom.Operation.Zones;

namespace Headroom.Operation.Outages;

/// <summary>The switches after an outage, and the converters that hold islands.</summary>
internal sealed class Arrangement
{
    private Arrangement(Outage outage, Topology switched, Topology energised, ConverterEnd[] holders)
    {
        (Outage, Switched, Energised, Holders) = (outage, switched, energised, holders);
        DeEnergised = new int[switched.Grid.Links.Length - energised.SuppliedBuses];
        for (int bus = 0, found = 0; found < DeEnergised.Length; bus++)
        {
            if (PlaceOf(bus).Feeder < 0)
                DeEnergised[found++] = bus;
        }
        Closed = Array.FindAll(outage.Before.Open, branch => !switched.IsOpen(branch));
        Opened = Array.FindAll(switched.Open, branch => !outage.Before.IsOpen(branch) && branch != outage.Branch);
        OpenKey = switched.Open.Aggregate(0UL, (key, branch) => key ^ KeyOf(branch));
        Key = holders.Aggregate(OpenKey, (key, end) => key ^ Fingerprint.Add(2, end.Id));
    }

    public Outage Outage { get; }

    /// <summary>What the sources feed.</summary>
    public Topology Switched { get; }

    /// <summary>The same, and an island for each holder, each after the feeder that supplies it.</summary>
    public Topology Energised { get; }

    public ConverterEnd[] Holders { get; }

    public int[] DeEnergised { get; }

    public int[] Closed { get; }

    /// <summary>Beside the branch that is out.</summary>
    public int[] Opened { get; }

    public int Operations => Closed.Length + Opened.Length;

    /// <summary>Of the open branches alone: their keys joined by exclusive or.</summary>
    public ulong OpenKey { get; }

    public ulong Key { get; }

    /// <summary>The parts that can be corrected alone.</summary>
    public Area[] Areas => field ??= Cut(Grain.Finest);

    /// <summary>All of it as one area, for the limits on totals.</summary>
    public Area Whole => field ??= Cut(Grain.Whole)[0];

    public List<SwitchingMove> Moves => field ??= SwitchingMove.From(this);

    public static ulong KeyOf(int branch) => branch < 0 ? 0 : Fingerprint.Add(1, branch);

    /// <summary>
    /// Of the wished holders, each in turn takes the de-energised buses at its end if it has power to give, and its
    /// device holds no others. Null if an island has a loop.
    /// </summary>
    public static Arrangement? Of(Outage outage, Topology switched, ConverterEnd[] wished)
    {
        (Topology energised, List<ConverterEnd> holders) = (switched, []);
        bool IsLive(int bus) => energised.PlaceOf(bus).Feeder >= 0;
        bool CanHold(ConverterEnd end) =>
            !IsLive(outage.BusOf(end)) && outage.IsPowered(end, IsLive) && !holders.Exists(other => other.Device == end.Device);
        while (Array.FindIndex(wished, CanHold) is int next and >= 0)
        {
            if (energised.WithIslandAt(outage.BusOf(wished[next])) is not { } grown)
                return null;
            energised = grown;
            holders.Add(wished[next]);
        }
        return new Arrangement(outage, switched, energised, [.. holders]);
    }

    /// <summary>The feeder is -1 for a de-energised bus.</summary>
    public (int Feeder, int Node) PlaceOf(int bus) => Energised.PlaceOf(bus);

    public bool IsIsland(int feeder) => feeder >= Switched.Feeders.Length;

    /// <summary>Of an island.</summary>
    public ConverterEnd HolderOf(int feeder) => Holders[feeder - Switched.Feeders.Length];

    private Area[] Cut(Grain grain) =>
        [.. Zoning.Cut(Outage.Model, Outage.Devices, Energised, grain).Select(zone => new Area(this, zone))];
}
