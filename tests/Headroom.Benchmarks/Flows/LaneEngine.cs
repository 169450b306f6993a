using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Headroom.Grid.Lanes;
using Headroom.Grid.PowerFlow;
using Headroom.Grid.Topologies;

namespace Headroom.Benchmarks.Flows;

/// <summary>The product's own power flow, from a flat start.</summary>
internal sealed class LaneEngine : IFlowEngine
{
    private const int Lanes = LaneSet.Capacity;
    private readonly Topology topology;
    private readonly FeederFlow flow = new();
    private readonly double[][] demands, voltages2;
    private readonly int batches;

    public LaneEngine(FlowBatch batch)
    {
        topology = Topology.Build(new PerUnitNetwork(batch.Network), batch.Network.OpenBranches())!;
        batches = batch.Count / Lanes;
        voltages2 = [.. topology.Feeders.Select(feeder => new double[batch.Count * (feeder.Nodes.Length - 1)])];
        demands = [.. topology.Feeders.Select(feeder => (
            from first in Enumerable.Range(0, batches)
            from node in feeder.Nodes.Skip(1)
            from isReactive in (bool[])[false, true]
            from lane in Enumerable.Range(0, Lanes)
            let demand = batch.Demand((first * Lanes) + lane, node.Bus)
            select isReactive ? demand.Kvar : demand.Kw).ToArray())];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve()
    {
        for (int index = 0; index < topology.Feeders.Length; index++)
        {
            Feeder feeder = topology.Feeders[index];
            double sourcePu = topology.Grid.Network.Sources[feeder.Source].VoltagePu;
            ReadOnlySpan<double> demand = demands[index];
            Span<double> voltage2 = voltages2[index];
            flow.Bind(feeder);
            flow.SourceVoltage2.Fill(sourcePu * sourcePu);
            for (int batch = 0; batch < batches; batch++)
            {
                for (int node = 1; node < feeder.Nodes.Length; node++, demand = demand[(2 * Lanes)..])
                {
                    Copy(demand, flow.DemandKw(node));
                    Copy(demand[Lanes..], flow.DemandKvar(node));
                }
                flow.Solve(LaneSet.First(Lanes));
                for (int node = 1; node < feeder.Nodes.Length; node++, voltage2 = voltage2[Lanes..])
                    Copy(flow.Voltage2(node), voltage2);
            }
        }
    }

    public double VoltagePu(int scenario, int bus)
    {
        (int feeder, int node) = topology.PlaceOf(bus);
        int row = (scenario / Lanes * (topology.Feeders[feeder].Nodes.Length - 1)) + node - 1;
        return Math.Sqrt(voltages2[feeder][(Lanes * row) + (scenario % Lanes)]);
    }

    /// <summary>One row, in line: a call to the library's copy takes longer than the row does.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Copy(ReadOnlySpan<double> source, Span<double> target)
    {
        Vector512.Create(source).CopyTo(target);
        Vector512.Create(source[8..]).CopyTo(target[8..]);
    }
}
