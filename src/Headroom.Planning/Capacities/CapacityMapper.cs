using Headroom.Operation.Assets.Connections;
using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Assets.Taps;

namespace Headroom.Planning.Capacities;

/// <summary>The parts of a study's capacity map. None depends on the others, and threads may share a mapper.</summary>
internal sealed class CapacityMapper
{
    /// <summary>In buses swept: a fraction of a second without controls.</summary>
    private const long GroupWork = 1 << 22;

    /// <summary>Each group solves the bare network for itself, so its own work is at least so many times that.</summary>
    private const int GroupOverBare = 4;

    private readonly Study study;
    private readonly CapacityFinder finder;

    public CapacityMapper(Study study)
    {
        // Connected generators stand at their full output, and with no control but their curves.
        StandingUnit[] standing = [.. study.Assets.OfType<ConnectedGenerator>().Select(each =>
            new StandingUnit(new(each), each.Siting.Sites[0], each.Siting.MaxSize, new Dictionary<long, Injection>()))];
        (this.study, finder) = (study, new(study, CapacityUnit.Of(study), standing));
        Spreads = new SpreadFinder(study, standing, Cap);
    }

    public SpreadFinder Spreads { get; }

    private Topology Topology => finder.Topology;

    private Ceiling Cap => study.Capacity.Of == CapacityOf.Generation && study.Limits.GenerationKw is { } kw
        ? Ceiling.At(kw, new(LimitKind.Generation, -1, -1))
        : Ceiling.None;

    /// <summary>Those that a source supplies, feeder by feeder.</summary>
    private IEnumerable<int> Buses =>
        from bus in Enumerable.Range(0, study.Network.Buses.Count)
        where Topology.PlaceOf(bus).Feeder >= 0 && Topology.Grid.SourceAt[bus] < 0
            && study.Network.Buses[bus] is { IsInternal: false, IsDead: false }
        orderby Topology.PlaceOf(bus).Feeder
        select bus;

    /// <summary>The whole map, in this process.</summary>
    public static CapacityMap Map(Study study, int workers, CancellationToken cancellation)
    {
        CapacityMapper mapper = new(study);
        (int[] buses, int[][] draws) = ([.. mapper.Buses], [.. mapper.Spreads.Groups()]);
        BusCapacity[][] found = new BusCapacity[Math.Min(workers, Math.Max(1, buses.Length))][];
        (Ceiling[][] totals, IReadOnlyList<LimitUse> broken) = (new Ceiling[draws.Length][], []);
        Parallel.Invoke(
            new ParallelOptions { MaxDegreeOfParallelism = workers, CancellationToken = cancellation },
            [
                .. Enumerable.Range(0, found.Length).Select<int, Action>(worker => () =>
                    found[worker] = mapper.Search(buses.Where((_, index) => index % found.Length == worker), cancellation)),
                .. Enumerable.Range(0, draws.Length).Select<int, Action>(group => () =>
                    totals[group] = mapper.Spreads.Find(draws[group], cancellation)),
                () => broken = mapper.Survey(cancellation),
            ]);
        return new CapacityMap(study, [.. found.SelectMany(part => part).OrderBy(bus => bus.Bus)], broken)
        {
            Totals = [.. totals.SelectMany(part => part)],
        };
    }

    /// <summary>The buses in groups of about equal work, which the study alone fixes.</summary>
    public IEnumerable<int[]> Groups()
    {
        long least = Math.Max(
            GroupWork / study.Scenarios.Count / study.Network.FlowWeight(), GroupOverBare * Topology.SuppliedBuses);
        long work = 0;
        List<int> group = [];
        foreach (int bus in Buses)
        {
            group.Add(bus);
            work += Topology.Feeders[Topology.PlaceOf(bus).Feeder].Nodes.Length;
            if (work < least)
                continue;
            yield return [.. group];
            (group, work) = ([], 0);
        }
        if (group.Count > 0)
            yield return [.. group];
    }

    /// <summary>The limits that are broken without a unit, the furthest past first.</summary>
    public IReadOnlyList<LimitUse> Survey(CancellationToken cancellation) => BrokenLimits.Of(study, finder, cancellation);

    /// <summary>The capacity of each of some buses. It is quickest where those of a feeder stand together.</summary>
    public BusCapacity[] Search(IEnumerable<int> buses, CancellationToken cancellation)
    {
        AtOneBus[] sharings = [.. buses.Select(bus => new AtOneBus(bus))];
        (Bounds[] bounds, Scan scan) = (finder.Find(sharings, Cap, cancellation), finder.CreateScan());
        FaultCeiling? faults = finder.FaultsOn(scan.Bare);
        Detail[] details = [.. sharings.Zip(bounds, Detailed)];
        finder.Run(scan, details.SelectMany(each => each.Searches), cancellation);
        return
        [
            .. details.Select(each => new BusCapacity(each.Bus, each.Bounds.All.Kw, each.Bounds.All.Limit)
            {
                ByLimit = [.. ByLimit(each).DistinctBy(limit => limit.Kind).OrderBy(limit => limit.Kind)],
                FlexibleKw = each.Flexible?.Kw is { } kw ? Math.Max(kw, each.Bounds.All.Kw ?? 0) : null,
                FaultKa = faults?.KaAt(each.Bus),
            }),
        ];
    }

    /// <summary>The limits on the flow that a growing unit comes up against.</summary>
    private IEnumerable<LimitKind> KindsOn(Feeder feeder)
    {
        (LimitRules limits, GeneratorGroup? group) = (study.Limits, finder.Unit.Group);
        (LimitKind Kind, bool Applies)[] all =
        [
            (group is null ? LimitKind.MinVoltage : LimitKind.MaxVoltage, true),
            (LimitKind.Current, Array.Exists(feeder.Nodes, node => node.InverseRating2 > 0)),
            (LimitKind.Export, group is not null && limits.ExportKw is not null),
            (LimitKind.BusBackfeed, group is not null && !limits.BusBackfeed),
            (LimitKind.GeneratorKva, group?.MaxKva is not null),
            (LimitKind.Unbalance, limits.UnbalancePercent is not null),
            (LimitKind.VoltageChange, group is not null && limits.VoltageChangePu is not null),
            (LimitKind.OneWay, group is not null && limits.OneWay.Count > 0),
        ];
        return all.Where(each => each.Applies).Select(each => each.Kind);
    }

    private Detail Detailed(AtOneBus sharing, Bounds bounds)
    {
        (Placement placement, CapacityUnit unit, double risk) = (new(sharing, Topology), finder.Unit, study.Limits.Risk);

        // Where nothing is traded against it, the limit that binds among all would do so alone.
        bool trades = risk > 0 || unit.Group?.KvarPerKw > 0 || study.Find<TapChangers>() is not null;
        return new Detail(
            sharing.Buses[0], bounds,
            [
                .. from kind in KindsOn(Topology.Feeders[placement.Parts[0].Feeder])
                   where trades || kind != bounds.All.Limit?.Kind
                   select (kind, new SizeSearch(new(placement, kind), finder.Risk, Ceiling.None)),
            ],
            unit.Group is { HasBudget: true } && bounds.All.Kw is { } firmKw
                ? new FlexibleSearch(
                    placement, unit, finder.EmptyCurtailment, risk == 0 ? firmKw : 0,
                    Cap.Under(bounds.ByFault).Under(bounds.ByOutage))
                : null);
    }

    private IEnumerable<(LimitKind Kind, double? Kw)> ByLimit(Detail detail)
    {
        foreach ((LimitKind kind, SizeSearch search) in detail.Alone)
            yield return (kind, search.Result.Limit?.Kind == kind ? search.Result.Kw : null);
        if (study.Limits.FaultKa is not null && finder.Unit.Group is not null)
            yield return (LimitKind.FaultLevel, detail.Bounds.ByFault.Kw);
        if (finder.IsSecure)
            yield return (LimitKind.Outage, detail.Bounds.ByOutage.Kw);
        foreach (Ceiling each in new[] { Cap, detail.Bounds.All }.Where(each => each.Limit is not null))
            yield return (each.Limit!.Value.Kind, each.Kw);
    }

    /// <summary>The searches for all that is told of a bus beside its capacity.</summary>
    private sealed record Detail(int Bus, Bounds Bounds, (LimitKind Kind, SizeSearch Search)[] Alone, FlexibleSearch? Flexible)
    {
        public IEnumerable<IScanning> Searches =>
            Alone.Select(each => (IScanning?)each.Search).Append(Flexible).OfType<IScanning>();
    }
}
