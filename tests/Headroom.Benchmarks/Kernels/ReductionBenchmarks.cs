using BenchmarkDotNet.Attributes;
using Headroom.Model.Scenarios;
using Headroom.Planning.Reductions;

namespace Headroom.Benchmarks.Kernels;

/// <summary>One year of hours and ten, with three profiles, cut to twelve.</summary>
[MemoryDiagnoser]
public class ReductionBenchmarks
{
    private ScenarioTable table = null!;

    [Params(8760, 87600)]
    public int Rows { get; set; }

    [GlobalSetup]
    public void Prepare()
    {
        Random random = new(1);
        double[] Column() => [.. Enumerable.Range(0, Rows).Select(_ => random.NextDouble())];
        table = new ScenarioTable(["load", "pv", "wind"], [Column(), Column(), Column()], [.. Enumerable.Repeat(1.0, Rows)]);
    }

    [Benchmark]
    public object Reduction() => ScenarioReducer.Reduce(table, new Reduction(ReductionMethod.Backward, 12));
}
