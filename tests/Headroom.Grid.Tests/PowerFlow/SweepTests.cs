using Headroom.Grid.Lanes;
using Headroom.Grid.Networks;
using Headroom.Grid.PowerFlow;
using Headroom.Grid.Topologies;
using Headroom.Testing;

namespace Headroom.Grid.Tests.PowerFlow;

public class SweepTests
{
    [Fact]
    public void Solve_RandomNetworks_MatchNewtonRaphson()
    {
        for (int seed = 0; seed < 60; seed++)
        {
            Network network = TestNetworks.WithEveryElement(
                seed, buses: 8 + (seed % 25), ties: seed % 4, sources: 1 + (seed % 3));
            NetworkFlow flow = NetworkFlow.Solve(AsGiven(network))!;
            NewtonRaphson expected = NewtonRaphson.Solve(network, network.OpenBranches());

            Assert.Equal(expected.LossKw, flow.LossKw, 1e-4);
            Assert.Equal(expected.ImportKw, flow.ImportKw, 1e-4);
            Assert.All(flow.VoltagesPu, (voltage, bus) => Assert.Equal(expected.VoltagesPu[bus], voltage!.Value, 1e-8));
            Assert.All(flow.Branches, (branch, index) => Assert.Equal(expected.CurrentsA[index], branch.CurrentA, 1e-5));
        }
    }

    [Theory]
    [InlineData(-5250)]
    [InlineData(1000)]
    [InlineData(24990)]
    public void Solve_TwoBuses_MatchesTheClosedForm(double loadKw)
    {
        NetworkFlow flow = NetworkFlow.Solve(AsGiven(TestNetworks.TwoBus(loadKw)))!;

        Assert.Equal(0.5 + Math.Sqrt(0.25 - (loadKw / 100_000)), flow.VoltagesPu[1]!.Value, 1e-6);
        Assert.Equal(flow.LossKw, flow.Branches[0].FromKw + flow.Branches[0].ToKw, 1e-6);
    }

    [Theory]
    [InlineData(25_010)]
    [InlineData(30_000)]
    [InlineData(50_000)]
    [InlineData(1e9)]
    [InlineData(1e200)]
    public void Solve_PastTheCollapse_HasNoSolution(double loadKw) =>
        Assert.Null(NetworkFlow.Solve(AsGiven(TestNetworks.TwoBus(loadKw))));

    [Fact]
    public void Solve_ZeroImpedance_GivesEqualVoltages() =>
        Assert.Equal(1.0, NetworkFlow.Solve(AsGiven(TestNetworks.TwoBus(500, 200, rOhm: 0)))!.VoltagesPu[1]);

    [Fact]
    public void Solve_AnyWidthOrNeighbours_GivesTheSameBits()
    {
        Feeder feeder = AsGiven(TestNetworks.WithEveryElement(3, buses: 30)).Feeders.MaxBy(each => each.Nodes.Length)!;
        double[] scales = [.. Enumerable.Range(0, LaneSet.Capacity).Select(lane => lane == 5 ? 1e4 : 0.2 * (lane - 4))];
        foreach (int bits in (int[])[128, 256, 512])
        {
            FeederFlow together = Loaded(feeder, scales, bits);
            Assert.Equal(LaneSet.First(16) - LaneSet.Only(5), together.Solve(LaneSet.First(16)));
            foreach (int lane in together.Solved)
            {
                FeederFlow alone = Loaded(feeder, [scales[lane]], 128);
                alone.Solve(LaneSet.Only(0));
                for (int node = 1; node < feeder.Nodes.Length; node++)
                    Assert.Equal(
                        (alone.Voltage2(node)[0], alone.Current2(node)[0]),
                        (together.Voltage2(node)[lane], together.Current2(node)[lane]));
            }
        }
    }

    [Fact]
    public void Solve_Again_AllocatesNothing()
    {
        Feeder feeder = AsGiven(TestNetworks.Radial(1, buses: 30)).Feeders.MaxBy(each => each.Nodes.Length)!;
        FeederFlow flow = Loaded(feeder, [.. Enumerable.Repeat(1.0, 16)], LaneSet.VectorBits);
        flow.Solve(LaneSet.First(16));

        long before = GC.GetAllocatedBytesForCurrentThread();
        flow.Bind(feeder);
        flow.Solve(LaneSet.First(16));

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Fact]
    public void With_AnyExchange_EqualsAFreshBuild()
    {
        Network network = TestNetworks.WithEveryElement(7, buses: 20, ties: 4, sources: 2);
        Topology start = AsGiven(network);
        int radial = 0;
        foreach (int close in start.Open)
        {
            foreach (int open in Enumerable.Range(0, network.Branches.Count).Except(start.Open))
            {
                int[] next = [.. start.Open.Where(branch => branch != close), open];
                Topology? fresh = Topology.Build(start.Grid, next), changed = start.With(next);
                Assert.Equal(fresh?.Feeders.Select(feeder => feeder.Key), changed?.Feeders.Select(feeder => feeder.Key));
                Assert.Equal(fresh?.SuppliedBuses, changed?.SuppliedBuses);
                radial += fresh?.SuppliedBuses == network.Buses.Count ? 1 : 0;
            }
        }
        Assert.InRange(radial, 4, (4 * 18) - 1);
    }

    private static Topology AsGiven(Network network) => Topology.Build(new PerUnitNetwork(network), network.OpenBranches())!;

    private static FeederFlow Loaded(Feeder feeder, double[] scales, int vectorBits)
    {
        FeederFlow flow = new(vectorBits);
        flow.Bind(feeder);
        flow.SourceVoltage2.Fill(1);
        for (int node = 1; node < feeder.Nodes.Length; node++)
        {
            for (int lane = 0; lane < scales.Length; lane++)
                (flow.DemandKw(node)[lane], flow.DemandKvar(node)[lane]) = (90 * scales[lane], 40 * scales[lane]);
        }
        return flow;
    }
}
