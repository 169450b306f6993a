using Headroom.Grid.Topologies;
using Headroom.Model.Metrics;
using Headroom.Model.Plans;
using Headroom.Numerics;
using Headroom.Operation.Zones;

namespace Headroom.Operation.Outages;

/// <summary>
/// Live feeders of an arrangement that SOPs or a tap changer tie together, and the plan's devices on them, by index.
/// </summary>
internal sealed class Area(Arrangement arrangement, bool isWhole)
{
    public Arrangement Arrangement => arrangement;

    /// <summary>Whether it answers for the limits on totals.</summary>
    public bool IsWhole => isWhole;

    /// <summary>In the arrangement's order.</summary>
    public List<int> Feeders { get; } = [];

    public List<int> Generators { get; } = [];

    /// <summary>Those with a live end.</summary>
    public List<int> Sops { get; } = [];

    public List<int> Banks { get; } = [];

    public List<int> Taps { get; } = [];

    /// <summary>Those of the plan's set-points that its devices start from.</summary>
    public List<int> Columns { get; } = [];

    /// <summary>Equal for areas of one study that are relieved alike from equal set-points.</summary>
    public ulong Key { get; private set; } = isWhole ? 1UL : 0;

    public static Area[] Cut(Arrangement arrangement, bool isWhole)
    {
        (OperatingModel model, Plan plan) = (arrangement.Outage.Model, arrangement.Outage.Plan);
        int[] leaders = isWhole ? new int[arrangement.Feeders.Length] : Join(arrangement);
        Area?[] byLeader = new Area?[leaders.Length];
        Area? At(int bus) => arrangement.PlaceOf(bus).Feeder is >= 0 and var feeder ? byLeader[Leader(leaders, feeder)] : null;
        foreach ((int index, Feeder feeder) in arrangement.Feeders.Index())
        {
            if (feeder.IsEmpty)
                continue;
            Area area = byLeader[Leader(leaders, index)] ??= new Area(arrangement, isWhole);
            area.Feeders.Add(index);
            area.Key = Fingerprint.Add(Fingerprint.Add(area.Key, (long)feeder.Key), feeder.Nodes[1].Bus);
        }

        SetPointLayout layout = new(model, plan);
        foreach ((int index, GeneratorUnit unit) in plan.Generators.Index())
            At(unit.Bus)
                ?.Claim(
                    area => area.Generators, index, ((long)unit.Group << 32) + unit.Bus, unit.Kw, SetPointLayout.Generator(index),
                    2);
        foreach (SopEnd end in arrangement.Outage.Ends.Where(end => end.End == 0))
        {
            long role = arrangement.Holders.Contains(end) ? -1 : arrangement.Holders.Contains(end.Other) ? -2 : -3;
            (At(arrangement.Outage.BusOf(end)) ?? At(arrangement.Outage.BusOf(end.Other)))?.Claim(
                area => area.Sops, end.Sop, (role << 32) + plan.Sops[end.Sop].Branch, plan.Sops[end.Sop].Kva, layout.Sop(end.Sop),
                4);
        }
        foreach ((int index, CapacitorBank bank) in plan.Capacitors.Index())
            At(bank.Bus)?.Claim(area => area.Banks, index, (-4L << 32) + bank.Bus, bank.Kvar, layout.Bank(index), 1);
        for (int source = 0; source < layout.Taps; source++)
            At(model.Study.Network.Sources[source].Bus)!
                .Claim(area => area.Taps, source, -5L << 32, source, layout.Tap(source), 1);
        return [.. byLeader.OfType<Area>()];
    }

    private static int[] Join(Arrangement arrangement)
    {
        (Outage outage, Feeder[] feeders) = (arrangement.Outage, arrangement.Feeders);
        int[] leaders = new int[feeders.Length];
        for (int feeder = 1; feeder < leaders.Length; feeder++)
        {
            bool sharesTap =
                outage.Model.TapChangers > 0
                && !arrangement.IsIsland(feeder)
                && feeders[feeder].Source == feeders[feeder - 1].Source;
            leaders[feeder] = sharesTap ? leaders[feeder - 1] : feeder;
        }
        foreach (SopEnd end in outage.Ends)
        {
            if ((arrangement.PlaceOf(outage.BusOf(end)).Feeder, arrangement.PlaceOf(outage.BusOf(end.Other)).Feeder) is

                ( >= 0 and var a, >= 0 and var b))
                leaders[Leader(leaders, a)] = Leader(leaders, b);
        }
        return leaders;
    }

    private static int Leader(int[] leaders, int feeder)
    {
        while (leaders[feeder] != feeder)
            feeder = leaders[feeder];
        return feeder;
    }

    private void Claim(Func<Area, List<int>> kind, int index, long site, double size, int column, int columns)
    {
        kind(this).Add(index);
        Key = Fingerprint.Add(Fingerprint.Add(Key, site), size);
        for (int offset = 0; offset < columns; offset++)
            Columns.Add(column + offset);
    }
}
