namespace Headroom.Planning.Capacities;

/// <summary>
/// The largest total that holds when it is shared among the network's loads: once in proportion, or in many draws.
/// </summary>
internal sealed class SpreadFinder(Study study, IReadOnlyList<StandingUnit> standing, Ceiling cap)
{
    private const int DrawsPerGroup = 8;

    /// <summary>
    /// A draw starts with units for twice the load, and grows by this factor until a limit breaks or it has the most.
    /// </summary>
    private const int Growth = 8, MostUnits = 1 << 22;

    /// <summary>Each share has an inverter that fits it, so one unit's <c>max_kva</c> does not count.</summary>
    private CapacityFinder Finder => LazyInitializer.EnsureInitialized(ref field, () =>
        new(study, CapacityUnit.Of(study)
            .Group is { } group ? new(group with { MaxKva = null, VoltVarKva = null }) : CapacityUnit.Of(study), standing));

    /// <summary>By bus that takes a share, the kW of its own loads.</summary>
    public static (int Bus, double Kw)[] Customers(Network network) =>
    [
        .. network.Loads.Where(load => load is { IsConnection: false, PKw: > 0 })
            .Where(load => network.Sources.All(source => source.Bus != load.Bus))
            .AggregateBy(load => load.Bus, 0.0, (kw, load) => kw + load.PKw).Select(each => (each.Key, each.Value)),
    ];

    /// <summary>The draws by their numbers, in groups. There are none where no spread is asked for.</summary>
    public IEnumerable<int[]> Groups() => Enumerable
        .Range(0, study.Capacity.Spread switch { SpreadBy.Load => 1, SpreadBy.Random => study.Capacity.Samples, _ => 0 })
        .Chunk(DrawsPerGroup);

    /// <summary>The total of each of some draws.</summary>
    public Ceiling[] Find(IReadOnlyList<int> draws, CancellationToken cancellation)
    {
        (int Bus, double Kw)[] customers = Customers(study.Network);
        (int[] buses, double[] weights) = ([.. customers.Select(each => each.Bus)], [.. customers.Select(each => each.Kw)]);
        if (study.Capacity.Spread == SpreadBy.Load)
            return [Finder.Find([new InProportion(buses, weights)], cap, cancellation)[0].All];
        (double unitKw, Ceiling[] totals) = (study.Capacity.UnitKw, new Ceiling[draws.Count]);
        int[] open = [.. Enumerable.Range(0, draws.Count)];
        for (double units = Math.Ceiling(2 * weights.Sum() / unitKw); open.Length > 0; units *= Growth)
        {
            ulong seed = Fingerprint.Add(0, study.Search.Seed);
            UnitByUnit[] sharings =
                [.. open.Select(at =>
                    new UnitByUnit(buses, weights, unitKw, (int)Math.Min(units, MostUnits), Fingerprint.Add(seed, draws[at])))];
            foreach ((int at, UnitByUnit sharing, Bounds found) in open.Zip(sharings, Finder.Find(sharings, cap, cancellation)))
                totals[at] = Ceiling.At(unitKw * sharing.UnitsIn(found.All.Watts / 1000.0), found.All.Limit);
            open = units < MostUnits ? Array.FindAll(open, at => totals[at].Limit is null) : [];
        }
        return totals;
    }
}
