using System.Text.Json;
using Headroom.Grid.Flows;
using Headroom.Grid.Lanes;
using Headroom.Grid.Networks;
using Headroom.Grid.PowerFlow;
using Headroom.Grid.Topologies;
using Headroom.Model.Scenarios;

namespace Headroom.Benchmarks.Flows;

/// <summary>The three-phase power flow beside OpenDSS, in one run and on the same scenarios.</summary>
internal static class PhaseRatios
{
    private const int Rounds = 5, Lanes = LaneSet.Capacity;

    /// <summary>Of the loss, with the controls held and acting.</summary>
    private const double HeldAgreement = 1e-3, ActingAgreement = 1e-2;

    /// <summary>The loads rise from 60 % to their whole and fall again, so that OpenDSS always starts near its answer.</summary>
    private static readonly double[] Scales =
        [.. Enumerable.Range(0, 2 * Lanes).Select(at => 1 - (0.4 * Math.Abs(at - Lanes) / Lanes))];

    public static void Run(Bench bench, string library)
    {
        Console.WriteLine($"Three phases on one thread, with vectors of {LaneSet.VectorBits} bits; the best of {Rounds} rounds.");
        Bench.Header("feeder", "controls", "µs a flow", "bytes allocated", "OpenDSS, µs", "times OpenDSS",
            "the same with currents and losses", "largest difference in loss");
        OpenDssEngine peer = new(library);
        foreach (string name in ((string[])["ieee123", "ieee8500"]).Where(bench.Wants))
        {
            string folder = Path.Combine(bench.PublicData!, "feeders", name);
            using JsonDocument known = JsonDocument.Parse(File.ReadAllBytes(Path.Combine(folder, "opendss.json")));
            string master = Path.Combine(folder, known.RootElement.GetProperty("master").GetString()!);
            Network network = bench.Read(master);
            foreach (bool acting in (bool[])[false, true])
            {
                peer.Open(master, network.WithControls(acting));
                Compare(name, network.WithControls(acting), peer);
            }
        }
    }

    private static void Compare(string name, Network network, OpenDssEngine peer)
    {
        Feeder feeder =
            Topology.Build(new PerUnitNetwork(network.WithLoops(network.OpenBranches())), network.OpenBranches())!.Feeders[0];
        string[] profiles = [.. network.Loads.Select(load => load.Profile).Distinct()];
        ScenarioDemand demand =
            new(network, new(new ScenarioTable(profiles, [.. profiles.Select(_ => Scales)], [.. Scales.Select(_ => 1.0)])));
        ScenarioBatch[] batches =
            [.. Enumerable.Sequence(0L, Scales.Length - 1, 1).Chunk(Lanes).Select(rows => new ScenarioBatch(demand, rows))];
        (FeederFlow flow, FlowReadings readings, double[] lossesKw) = (new(), new(), new double[Scales.Length]);
        void Solve(bool readsBranches)
        {
            for (int batch = 0; batch < batches.Length; batch++)
            {
                flow.Load(feeder, batches[batch]);
                flow.Nodal!.ReadsBranches = readsBranches;
                LaneSet solved = flow.Solve(LaneSet.First(Lanes));
                if (!readsBranches)
                    continue;
                readings.Reset();
                readings.Add(flow, solved);
                readings[Figure.LossKw].CopyTo(lossesKw.AsSpan(batch * Lanes));
            }
        }

        double[] seconds =
            Bench.BestSeconds(Rounds, () => Solve(false), () => Array.ForEach(Scales, peer.Solve), () => Solve(true));
        long before = GC.GetAllocatedBytesForCurrentThread();
        Solve(true);
        (long allocated, double difference) = (GC.GetAllocatedBytesForCurrentThread() - before, 0);
        foreach ((double scale, double lossKw) in Scales.Zip(lossesKw))
        {
            peer.Solve(scale);
            difference = Math.Max(difference, Math.Abs((lossKw / peer.LossKw) - 1));
        }
        Bench.Row(
            name, network.HasControls ? "acting" : "held", $"{1e6 * seconds[0] / Scales.Length:0.0}", allocated,
            $"{1e6 * seconds[1] / Scales.Length:0}", $"{seconds[1] / seconds[0]:0}", $"{seconds[1] / seconds[2]:0}",
            $"{difference:0e0}");
        if (!(difference < (network.HasControls ? ActingAgreement : HeldAgreement)))
            throw new InvalidOperationException($"The engines disagree on {name}.");
    }
}
