using Headroom.Grid.Flows;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Exports;

/// <summary>On three phases, load that is shed comes off the loads' own legs, where a device would take all alike.</summary>
internal static class ShedLoads
{
    /// <summary>What rounding leaves of a power.</summary>
    private const double LeastKva = 1e-9;

    /// <summary>With each bus's wired loads made smaller in proportion. What is shed of others stays an injection.</summary>
    public static GridCase WithLoadsShed(this GridCase grid)
    {
        (Load[] loads, List<Attachment> kept) = ([.. grid.Network.Loads], []);
        ILookup<int, int> wired = loads.Index().Where(each => each.Item is { Wiring: not null, PKw: > 0 })
            .ToLookup(each => each.Item.Bus, each => each.Index);
        foreach (Attachment each in grid.Attachments)
        {
            if (each.Terminal.Kind != TerminalKind.Relief || !wired.Contains(each.Bus))
            {
                kept.Add(each);
                continue;
            }
            (double share, Injection rest) = (Math.Min(1, each.Power.Kw / wired[each.Bus].Sum(at => loads[at].PKw)), each.Power);
            foreach (int at in wired[each.Bus])
            {
                rest += -share * new Injection(loads[at].PKw, loads[at].QKvar);
                loads[at] = loads[at] with { PKw = (1 - share) * loads[at].PKw, QKvar = (1 - share) * loads[at].QKvar };
            }
            if (rest.Dot(rest) > LeastKva * LeastKva)
                kept.Add(each with { Power = rest });
        }
        return grid with { Network = grid.Network with { Loads = loads }, Attachments = kept };
    }
}
