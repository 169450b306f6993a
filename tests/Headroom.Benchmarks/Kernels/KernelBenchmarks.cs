using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Filters;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Headroom.Benchmarks.Flows;
using Headroom.Grid.Lanes;
using Headroom.Grid.Networks;
using Headroom.Grid.Reconfiguration;
using Headroom.Grid.Topologies;
using Headroom.Model.Assets;
using Headroom.Model.Metrics;
using Headroom.Model.Plans;
using Headroom.Model.Scenarios;
using Headroom.Model.Studies;
using Headroom.Operation;
using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Operators;
using static Headroom.Testing.TestAssets;

namespace Headroom.Benchmarks.Kernels;

/// <summary>Flow, sampling and operation are given for one scenario; reconfiguration for one whole search.</summary>
[MemoryDiagnoser]
public class KernelBenchmarks
{
    private const int Scenarios = 64, Sops = 3;
    private static Bench bench = new(null, null, "");

    private readonly double[] kw = new double[LaneSet.Capacity], kvar = new double[LaneSet.Capacity];
    private LaneEngine engine = null!;
    private OperatingModel model = null!;
    private PlanOperator planOperator = null!;
    private Topology topology = null!;
    private ScenarioSet set = null!;
    private Plan plan = null!;

    public static IEnumerable<string> Networks => bench.Networks;

    [ParamsSource(nameof(Networks))]
    public string Network { get; set; } = "";

    /// <summary>
    /// Each tie that gets an SOP has a generator at one end, as large as a feeder's load, so that the SOP has work to do.
    /// </summary>
    [GlobalSetup]
    public void Prepare()
    {
        Network network = bench.Read(Network);
        engine = new LaneEngine(new FlowBatch(network, Scenarios));
        int[] ties =
        [
            .. network
                .OpenBranches()
                .Where(tie => network.Sources.All(source => source.Bus != network.Branches[tie].To))
                .DistinctBy(tie => network.Branches[tie].To)
                .Take(Sops),
        ];
        model = new OperatingModel(new Study("kernels", network, [new Objective(Metric.HostingKw)])
        {
            Scenarios = new ScenarioSettings(ScenarioTable.Nominal) { Sample = new Sampling(Scenarios, 0.1, 1) },
            Assets = [new GeneratorGroup("dg", new Siting([], Sops, 1e6)), SopsAt(new Siting(ties, Sops, 1e6))],
        });
        topology = Topology.Build(model.Grid, network.OpenBranches())!;
        double feederKw = network.NominalLoadKw / topology.Feeders.Count(feeder => feeder.Nodes.Length > 2);
        plan = model.Study.PlanOf(topology.Open, [.. ties.Select(tie => Generator(0, network.Branches[tie].To, feederKw / 2)),
            .. ties.Select(tie => Sop(tie, feederKw / 4))]);
        (planOperator, set) = (
            new PlanOperator(model),
            new ScenarioSet(model.Demand, [.. Enumerable.Range(0, Scenarios).Select(index => (long)index)]));
    }

    [Benchmark(OperationsPerInvoke = Scenarios)]
    public void PowerFlow() => engine.Solve();

    [Benchmark(OperationsPerInvoke = LaneSet.Capacity)]
    public void Sampling()
    {
        ScenarioBatch batch = new(model.Demand, set.Scenarios.AsSpan(0, LaneSet.Capacity));
        for (int bus = 0; bus < model.Grid.Links.Length; bus++)
            model.Demand.At(bus, batch, kw, kvar);
    }

    [Benchmark(OperationsPerInvoke = Scenarios)]
    public object OperationWithSops() => planOperator.Operate(new(model, plan), topology, set);

    [Benchmark]
    public object Reconfiguration() => new Reconfigurer(new SwitchingProblem(model.Grid)).Search(topology);

    internal static void Run(Bench given)
    {
        bench = given;
        IConfig config = DefaultConfig.Instance
            .AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance))
            .AddFilter(new SimpleFilter(benchmark => bench.Wants(benchmark.DisplayInfo)))
            .WithOptions(ConfigOptions.JoinSummary | ConfigOptions.DisableLogFile)
            .WithArtifactsPath(Testing.Checkout.Path("artifacts/benchmarks"));
        BenchmarkRunner.Run([typeof(KernelBenchmarks), typeof(ReductionBenchmarks)], config);
    }
}
