using Headroom.Grid.Topologies;
using Headroom.Model.Metrics;
using Headroom.Model.Plans;
using Headroom.Numerics;

namespace Headroom.Operation.Zones;

/// <summary>Feeders that must be operated together, and the part of a plan that stands on them.</summary>
/// <param name="topology">Of the whole network.</param>
/// <param name="isWhole">Whether it is the whole network, and so answers for the limits on totals.</param>
internal sealed class ZonePlan(Topology topology, bool isWhole)
{
    public Topology Topology => topology;

    public bool IsWhole => isWhole;

    /// <summary>Indices into the topology's feeders, in ascending order.</summary>
    public List<int> Feeders { get; private init; } = [];

    /// <summary>Feeder by feeder.</summary>
    public List<GeneratorUnit> Generators { get; private init; } = [];

    public List<Sop> Sops { get; private init; } = [];

    public List<CapacitorBank> Banks { get; private init; } = [];

    public List<int> ShedBuses { get; private init; } = [];

    public List<int> TapSources { get; private init; } = [];

    /// <summary>For each of its set-points, the column in the whole plan's.</summary>
    public List<int> Columns { get; private init; } = [];

    public SetPointLayout Layout => new(Generators.Count, Sops.Count, Banks.Count, ShedBuses.Count, TapSources.Count);

    /// <summary>Equal for zones of one study that are operated alike, in whatever plan they stand.</summary>
    public ulong Key()
    {
        ulong key = isWhole ? 1UL : 0;
        foreach (int feeder in Feeders)
            key = Fingerprint.Add(key, (long)topology.Feeders[feeder].Key);
        foreach (GeneratorUnit unit in Generators)
            key = Fingerprint.Add(Fingerprint.Add(key, ((long)unit.Group << 32) + unit.Bus), unit.Kw);
        foreach (Sop sop in Sops)
            key = Fingerprint.Add(Fingerprint.Add(key, (-1L << 32) + sop.Branch), sop.Kva);
        foreach (CapacitorBank bank in Banks)
            key = Fingerprint.Add(Fingerprint.Add(key, (-2L << 32) + bank.Bus), bank.Kvar);
        return key;
    }

    public ZonePlan WithSizes(IReadOnlyList<double> sizesKw) => new(topology, isWhole)
    {
        Feeders = Feeders,
        Generators = [.. Generators.Select((unit, index) => unit with { Kw = sizesKw[index] })],
        Sops = Sops,
        Banks = Banks,
        ShedBuses = ShedBuses,
        TapSources = TapSources,
        Columns = Columns,
    };
}
