using Headroom.Grid.Networks;
using Headroom.Numerics;

namespace Headroom.Formats.Networks.Checking;

/// <summary>Whether the voltages that a file allows, and those that it holds, can be.</summary>
internal static class VoltageCheck
{
    /// <summary>Set-points this close are the same, as in pandapower.</summary>
    private const double SamePu = 1e-5;

    /// <summary>
    /// Gives a bus a band, or narrows the one that it has. Tools write 0, and 2 or a vast number, for no limit.
    /// </summary>
    public static Bus Within(this Bus bus, double? minPu, double? maxPu) => bus with
    {
        MinPu = minPu is null or 0 or <= -999 ? bus.MinPu : Math.Max(minPu.Value, bus.MinPu ?? minPu.Value),
        MaxPu = maxPu is null or 0 or 2 or >= 999 ? bus.MaxPu : Math.Min(maxPu.Value, bus.MaxPu ?? maxPu.Value),
    };

    /// <summary>
    /// A band of no width is how optimal power flows pin a voltage: a set-point, which no plan could keep as a limit.
    /// </summary>
    public static void CheckBands(NetworkDraft draft)
    {
        ILookup<int, double> heldPu = draft.Sources.ToLookup(source => source.Item.Bus, source => source.Item.VoltagePu);
        for (int at = 0; at < draft.Buses.Count; at++)
        {
            (Bus bus, Origin origin) = draft.Buses[at];
            if (bus.MinPu > bus.MaxPu)
            {
                draft.Refuse(
                    origin, $"the voltage band of bus '{bus.Id}' is empty, from {bus.MinPu} up to {bus.MaxPu} pu",
                    "Give the lower limit first");
            }
            else if (bus.MinPu is { } pinnedPu && pinnedPu == bus.MaxPu)
            {
                if (!heldPu[at].Any(pu => Math.Abs(pu - pinnedPu) <= SamePu))
                    draft.Assume($"{bus.Id} ({pinnedPu} pu)", "voltage bands of no width are not applied, at buses");
                draft.Buses[at] = (bus with { MinPu = null, MaxPu = null }, origin);
            }
            else if (heldPu[at].Any(pu => pu < bus.MinPu || pu > bus.MaxPu))
            {
                draft.Assume(
                    $"{bus.Id} ({heldPu[at].First():G6} pu)", "sources hold a voltage outside the band of their own bus",
                    "Correct the one or the other");
            }
        }
    }

    /// <summary>Refuses ideal sources and generators that hold one bus, or buses that are one, at different voltages.</summary>
    public static void CheckSetPoints(NetworkDraft draft)
    {
        DisjointSets joined = new(draft.Buses.Count);
        foreach ((Branch branch, _) in draft.Branches.Where(each => each.Item is { Closed: true, ROhm: 0, XOhm: 0, Ratio: 1 }))
            joined.Join(branch.From, branch.To);
        // A switch between two sources can be opened, so they clash only on the same bus.
        Dictionary<int, (double Pu, Origin Origin)> sourceAt = [], heldAt = [];
        foreach ((Source source, Origin origin) in draft.Sources.Where(source => source.Item.ROhm + source.Item.XOhm < 1e-12))
        {
            Hold(sourceAt, source.Bus, source.Bus, source.VoltagePu, origin);
            heldAt.TryAdd(joined.Root(source.Bus), (source.VoltagePu, origin));
        }
        foreach (VoltageControl control in draft.VoltageControls)
        {
            (ExistingGenerator generator, Origin origin) = draft.Generators[control.Generator];
            Hold(heldAt, joined.Root(generator.Bus), generator.Bus, control.VoltagePu, origin);
        }

        void Hold(Dictionary<int, (double Pu, Origin Origin)> held, int key, int bus, double pu, Origin origin)
        {
            if (!held.TryAdd(key, (pu, origin)) && Math.Abs(held[key].Pu - pu) > SamePu)
                draft.Refuse(
                    origin,
                    $"bus '{draft.Buses[bus].Item.Id}' is held at different voltages: {pu:G6} pu here, "
                    + $"and {held[key].Pu:G6} pu by {held[key].Origin.Place}",
                    "Keep one, or give them the same");
        }
    }
}
