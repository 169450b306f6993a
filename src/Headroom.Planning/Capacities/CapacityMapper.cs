// The capacity of every bus, by cutting a size down.
//
// Each bus holds the largest size that the scenarios so far allow. A batch of 16 scenarios is tried at that size, in one
// power flow of the bus's feeder; only a scenario that fails is solved for its own largest size. The batches go round
// until all have held at the final size, so the cost is about one power flow of a feeder per bus and scenario.

using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Assets.Taps;

namespace Headroom.Planning.Capacities;

internal sealed class CapacityMapper
{
    private readonly Study study;
    private readonly Topology topology;
    private readonly ScenarioDemand demand;
    private readonly long[]? order;
    private readonly long batches;

    private CapacityMapper(Study study)
    {
        this.study = study;

        // Connected generators count as the network's own do: at their full output, and with no control.
        Network network = study.Network with
        {
            Generators = [.. study.Network.Generators, .. study.Producers.Where(group => !group.Kind.IsHosted)
                .Select(group => new ExistingGenerator(group.Siting.Sites[0], group.Siting.MaxSize, 0, group.Profile))],
        };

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

    /// <summary>The result is the same on any number of workers.</summary>
    public static CapacityMap Map(Study study, int workers)
    {
        CapacityMapper mapper = new(study);
        Topology topology = mapper.topology;
        (int Feeder, BusSearch Search)[] buses =
        [
            .. from bus in Enumerable.Range(0, study.Network.Buses.Count)
               let place = topology.PlaceOf(bus)
               where place.Feeder >= 0 && topology.Grid.SourceAt[bus] < 0
               select (place.Feeder, new BusSearch(bus, place.Node, study.Limits)),
        ];
        BrokenLimits broken = new(study, topology.Grid.Network);
        workers = Math.Min(workers, Math.Max(1, buses.Length));
        Parallel.Invoke(
            new ParallelOptions { MaxDegreeOfParallelism = workers },
            [
                .. Enumerable.Range(0, workers).Select<int, Action>(worker =>
                    () => mapper.Search(buses.Where((_, index) => index % workers == worker))),
                () => mapper.Survey(broken),
            ]);
        return new CapacityMap(study, [.. buses.Select(bus => bus.Search.Result)], broken.All());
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

    private void Survey(BrokenLimits broken)
    {
        BareFlow bare = new(study, topology);
        for (long batch = 0; batch < batches; batch++)
        {
            bare.Solve(Batch(batch));
            broken.Add(bare);
        }
    }

    private void Search(IEnumerable<(int Feeder, BusSearch Search)> buses)
    {
        BareFlow bare = new(study, topology);
        UnitTrial scan = new(study), zoom = new(study);
        List<(int Feeder, BusSearch Search)> open = [.. buses.OrderBy(bus => bus.Feeder)];
        for (long batch = 0; open.Count > 0; batch = (batch + 1) % batches)
        {
            bare.Solve(Batch(batch));
            int loaded = -1;
            foreach ((int feeder, BusSearch search) in open)
            {
                if (feeder != loaded)
                    scan.Load(bare, loaded = feeder);
                search.Visit(bare, feeder, scan, zoom, demand);
            }
            open.RemoveAll(bus => bus.Search.BatchesHeld >= batches);
        }
    }
}
