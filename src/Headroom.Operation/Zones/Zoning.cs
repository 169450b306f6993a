using Headroom.Grid.Topologies;
using Headroom.Model.Plans;

namespace Headroom.Operation.Zones;

/// <summary>How finely a network is cut into zones.</summary>
internal enum Grain
{
    /// <summary>As finely as SOPs and tap changers allow, so that plans share many zones.</summary>
    Finest,

    /// <summary>
    /// The same, but feeders with nothing to operate are packed together, which is quicker over many scenarios.
    /// </summary>
    Packed,

    /// <summary>One zone, for scenarios in which a limit on totals binds.</summary>
    Whole,
}

internal static class Zoning
{
    /// <summary>A pack's flows should stay in the processor's cache.</summary>
    private const int PackNodes = 128;

    /// <summary>Every device of the plan must stand on a supplied bus.</summary>
    public static List<ZonePlan> Cut(OperatingModel model, Plan plan, Topology topology, Grain grain)
    {
        int[] leaders = Join(model, plan, topology, grain);
        ZonePlan?[] byLeader = new ZonePlan?[leaders.Length];
        List<ZonePlan> zones = [];
        for (int feeder = 0; feeder < leaders.Length; feeder++)
        {
            if (topology.Feeders[feeder].IsEmpty)
                continue;
            ref ZonePlan? zone = ref byLeader[Leader(leaders, feeder)];
            if (zone is null)
                zones.Add(zone = new ZonePlan(topology, grain == Grain.Whole));
            zone.Feeders.Add(feeder);
        }

        ZonePlan Claim(int bus, int column, int count)
        {
            ZonePlan zone = byLeader[Leader(leaders, topology.PlaceOf(bus).Feeder)]!;
            for (int offset = 0; offset < count; offset++)
                zone.Columns.Add(column + offset);
            return zone;
        }

        SetPointLayout layout = new(model, plan);
        foreach (int index in Enumerable.Range(0, layout.Generators)
                .OrderBy(index => topology.PlaceOf(plan.Generators[index].Bus).Feeder))
            Claim(plan.Generators[index].Bus, SetPointLayout.Generator(index), 2).Generators.Add(plan.Generators[index]);
        for (int index = 0; index < layout.Sops; index++)
            Claim(model.Grid.Branches[plan.Sops[index].Branch].From, layout.Sop(index), 4).Sops.Add(plan.Sops[index]);
        for (int index = 0; index < layout.Banks; index++)
            Claim(plan.Capacitors[index].Bus, layout.Bank(index), 1).Banks.Add(plan.Capacitors[index]);
        for (int source = 0; source < layout.Taps; source++)
            Claim(model.Study.Network.Sources[source].Bus, layout.Tap(source), 1).TapSources.Add(source);
        for (int index = 0; index < layout.Sheds; index++)
        {
            if (topology.PlaceOf(model.ShedBuses[index]).Feeder >= 0)
                Claim(model.ShedBuses[index], layout.Shed(index), 1).ShedBuses.Add(model.ShedBuses[index]);
        }
        return grain == Grain.Packed ? Pack(zones) : zones;
    }

    private static int[] Join(OperatingModel model, Plan plan, Topology topology, Grain grain)
    {
        int[] leaders = new int[topology.Feeders.Length];
        for (int feeder = 1; feeder < leaders.Length && grain != Grain.Whole; feeder++)
        {
            bool sharesTap = model.TapChangers > 0 && topology.Feeders[feeder].Source == topology.Feeders[feeder - 1].Source;
            leaders[feeder] = sharesTap ? leaders[feeder - 1] : feeder;
        }
        foreach (Sop sop in plan.Sops)
        {
            PerUnitBranch branch = model.Grid.Branches[sop.Branch];
            leaders[Leader(leaders, topology.PlaceOf(branch.From).Feeder)] = Leader(leaders, topology.PlaceOf(branch.To).Feeder);
        }
        return leaders;
    }

    private static int Leader(int[] leaders, int feeder)
    {
        while (leaders[feeder] != feeder)
            feeder = leaders[feeder];
        return feeder;
    }

    private static List<ZonePlan> Pack(List<ZonePlan> zones)
    {
        List<ZonePlan> packed = [.. zones.Where(zone => zone.Columns.Count > 0)];
        int nodes = PackNodes;
        foreach (ZonePlan zone in zones.Where(zone => zone.Columns.Count == 0))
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
