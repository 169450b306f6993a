using Headroom.Grid.Lanes;
using Headroom.Grid.Networks;

namespace Headroom.Benchmarks.Flows;

/// <summary>The power flow beside a scalar sweep and the peer, in one run and on the same scenarios.</summary>
internal static class FlowRatios
{
    private const int Rounds = 15;
    private const double AgreementPu = 1e-6;

    public static void Run(Bench bench)
    {
        Console.WriteLine($"Power flow on one thread, with vectors of {LaneSet.VectorBits} bits; the best of {Rounds} rounds.");
        Bench.Header(
            "network", "µs a flow", "ns a bus", "bytes allocated", "times the scalar sweep", "times the peer",
            "largest difference, pu");
        foreach (string name in bench.Networks.Where(bench.Wants))
        {
            FlowBatch batch = BatchOf(bench.Read(name));
            IFlowEngine[] engines =
            [
                new LaneEngine(batch),
                new ScalarEngine(batch),
                .. bench.Peer is null ? [] : (IFlowEngine[])[new PeerEngine(batch, bench.Peer)],
            ];
            double[] seconds = Bench.BestSeconds(Rounds, [.. engines.Select(engine => (Action)engine.Solve)]);
            long before = GC.GetAllocatedBytesForCurrentThread();
            engines[0].Solve();
            long allocated = GC.GetAllocatedBytesForCurrentThread() - before;
            double difference = (
                from engine in engines.Skip(1)
                from scenario in Enumerable.Range(0, batch.Count)
                from bus in Enumerable.Range(0, batch.Network.Buses.Count)
                select Math.Abs(engine.VoltagePu(scenario, bus) - engines[0].VoltagePu(scenario, bus))).Max();
            if (!(difference < AgreementPu))
                throw new InvalidOperationException($"The engines disagree on {name}, by {difference} pu.");
            Bench.Row(
                name, $"{1e6 * seconds[0] / batch.Count:0.00}",
                $"{1e9 * seconds[0] / batch.Count / batch.Network.Buses.Count:0.0}", allocated, $"{seconds[1] / seconds[0]:0.0}",
                bench.Peer is null ? "" : $"{seconds[2] / seconds[0]:0}", $"{difference:0e0}");
        }
    }

    /// <summary>The peer's seconds for each flow.</summary>
    public static double PeerSeconds(Network network, string library)
    {
        FlowBatch batch = BatchOf(network);
        return Bench.BestSeconds(Rounds, new PeerEngine(batch, library).Solve)[0] / batch.Count;
    }

    /// <summary>Enough scenarios to hide the peer's set-up for a batch.</summary>
    public static FlowBatch BatchOf(Network network) => new(network, network.Buses.Count < 1000 ? 1024 : 64);
}
