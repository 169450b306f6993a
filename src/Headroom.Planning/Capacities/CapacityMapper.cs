// The capacity of every bus, by cutting a size down.
//
// Each bus holds the largest size that the scenarios so far allow. A batch of 16 scenarios is tried at that size, in one
// power flow of the bus's feeder; only a scenario that fails is solved for its own largest size. The batches go round
// until all have held at the final size, so the cost is about one power flow of a feeder per bus and scenario.

using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Assets.Taps;

namespace Headroom.Planning.Capacities;

/// <summary>A bus's capacity does not depend on which others are searched with it. Threads may share a mapper.</summary>
internal sealed class CapacityMapper
{
    /// <summary>In buses swept: a fraction of a second without controls.</summary>
    private const long GroupWork = 1 << 22;

    /// <summary>Each group solves the bare network for itself, so its own work is at least so many times that.</summary>
    private const int GroupOverBare = 4;

    private readonly Study study;
    private readonly Topology topology;
    private readonly ScenarioDemand demand;
    private readonly long[]? order;
    private readonly long batches;

    public CapacityMapper(Study study)
    {
        this.study = study;
        Network network = study.Network;
        // A tap moves all feeders of its source. Behind a token impedance they are one feeder.
        if (study.Find<TapChangers>() is not null)
            network = network with
            {
                Sources = [.. network.Sources.Select(source => source with { XOhm = Math.Max(source.XOhm, 1e-15) })],
            };
        topology =
            Topology.Build(study.Limits.Rate(network), network.OpenBranches())
            ?? throw new ArgumentException("The network must be radial as it is switched.", nameof(study));
        demand = new ScenarioDemand(network, study.Scenarios);
        batches = (study.Scenarios.Count + LaneSet.Capacity - 1) / LaneSet.Capacity;
        order = study.Scenarios.Sample is null ? TightestFirst(study) : null;
    }

    /// <summary>Those that a source supplies, feeder by feeder.</summary>
    private IEnumerable<int> Buses =>
        from bus in Enumerable.Range(0, study.Network.Buses.Count)
        where topology.PlaceOf(bus).Feeder >= 0 && topology.Grid.SourceAt[bus] < 0
        orderby topology.PlaceOf(bus).Feeder
        select bus;

    /// <summary>The whole map, in this process.</summary>
    public static CapacityMap Map(Study study, int workers, CancellationToken cancellation)
    {
        CapacityMapper mapper = new(study);
        int[] buses = [.. mapper.Buses];
        BusCapacity[][] found = new BusCapacity[Math.Min(workers, Math.Max(1, buses.Length))][];
        IReadOnlyList<LimitUse> broken = [];
        Parallel.Invoke(
            new ParallelOptions { MaxDegreeOfParallelism = found.Length, CancellationToken = cancellation },
            [
                .. Enumerable.Range(0, found.Length).Select<int, Action>(worker => () =>
                    found[worker] = mapper.Search(buses.Where((_, index) => index % found.Length == worker), cancellation)),
                () => broken = mapper.Survey(cancellation),
            ]);
        return new CapacityMap(study, [.. found.SelectMany(part => part).OrderBy(bus => bus.Bus)], broken);
    }

    /// <summary>The buses in groups of about equal work, which the study alone fixes.</summary>
    public IEnumerable<int[]> Groups()
    {
        long least = Math.Max(GroupWork / study.Scenarios.Count, GroupOverBare * topology.SuppliedBuses), work = 0;
        List<int> group = [];
        foreach (int bus in Buses)
        {
            group.Add(bus);
            work += topology.Feeders[topology.PlaceOf(bus).Feeder].Nodes.Length;
            if (work < least)
                continue;
            yield return [.. group];
            (group, work) = ([], 0);
        }
        if (group.Count > 0)
            yield return [.. group];
    }

    /// <summary>The limits that are broken without a unit, the furthest past first.</summary>
    public IReadOnlyList<LimitUse> Survey(CancellationToken cancellation)
    {
        (BareFlow bare, BrokenLimits broken) = (new(study, topology), new(study, topology.Grid.Network));
        for (long batch = 0; batch < batches; batch++)
        {
            cancellation.ThrowIfCancellationRequested();
            bare.Solve(Batch(batch));
            broken.Add(bare);
        }
        return broken.All();
    }

    /// <summary>The capacity of each of some buses. It is quickest where those of a feeder stand together.</summary>
    public BusCapacity[] Search(IEnumerable<int> buses, CancellationToken cancellation)
    {
        BareFlow bare = new(study, topology);
        UnitTrial scan = new(study), zoom = new(study);
        (int Feeder, BusSearch Search)[] all =
        [
            .. from bus in buses
               let place = topology.PlaceOf(bus)
               select (place.Feeder, new BusSearch(bus, place.Node, study.Limits)),
        ];
        List<(int Feeder, BusSearch Search)> open = [.. all];
        for (long batch = 0; open.Count > 0; batch = (batch + 1) % batches)
        {
            bare.Solve(Batch(batch));
            int loaded = -1;
            foreach ((int feeder, BusSearch search) in open)
            {
                cancellation.ThrowIfCancellationRequested();
                if (feeder != loaded)
                    scan.Load(bare, loaded = feeder);
                search.Visit(bare, feeder, scan, zoom, demand);
            }
            open.RemoveAll(bus => bus.Search.BatchesHeld >= batches);
        }
        return [.. all.Select(bus => bus.Search.Result)];
    }

    /// <summary>Much output and little load usually bind, and a size that is final early need not be tried twice.</summary>
    private static long[] TightestFirst(Study study)
    {
        ScenarioTable table = study.Scenarios.Table;
        int output = table.IndexOf(study.Generators.Length > 0 ? study.Generators[0].Profile : null);
        int load = table.IndexOf(Load.DefaultProfile);
        double Value(int column, int row) => column < 0 ? 1 : table.Columns[column][row];
        return
        [
            .. Enumerable.Range(0, table.Count).OrderBy(row => (-Value(output, row), Value(load, row))).Select(row => (long)row),
        ];
    }

    private ScenarioBatch Batch(long index)
    {
        long first = index * LaneSet.Capacity;
        Span<long> scenarios = stackalloc long[(int)Math.Min(LaneSet.Capacity, study.Scenarios.Count - first)];
        for (int lane = 0; lane < scenarios.Length; lane++)
            scenarios[lane] = order?[first + lane] ?? (first + lane);
        return new ScenarioBatch(demand, scenarios);
    }
}
