using Headroom.Grid.Flows;
using Headroom.Grid.Lanes;
using Headroom.Grid.Networks;
using Headroom.Grid.PowerFlow;
using Headroom.Grid.Topologies;
using Headroom.Numerics;
using Headroom.Testing;

namespace Headroom.Grid.Tests.PowerFlow;

/// <summary>Bands by bus, ratings at the terminals and regulators, held against Newton-Raphson.</summary>
public sealed class OwnLimitTests
{
    private const int Lane = 3;

    [Fact]
    public void Loadings_OfEveryKindOfRating_MatchNewtonRaphson()
    {
        for (int seed = 0; seed < 30; seed++)
        {
            Network network = TestNetworks.WithEveryElement(seed, 12, ties: 2, sources: 1 + (seed % 2)).WithOwnLimits(seed, 200);
            NewtonRaphson expected = NewtonRaphson.Solve(network, network.OpenBranches());
            double[] loadings = [.. network.Branches.Select((_, branch) => expected.Loading(network, branch))];
            double[] closed = [.. loadings.Where((_, branch) => network.Branches[branch].Closed)];
            CircuitFlow flow = Solved(network, [1]).Flow;

            Assert.Equal(loadings, Flow(network).Branches.Select(branch => branch.Lines[0].Percent / 100 ?? 0), Near);
            Assert.Equal(closed.Max(), Math.Sqrt(flow[Figure.HighestLoading2][0]), 1e-7);
            Assert.Equal(closed.Sum(loading => loading * loading), flow[Figure.LoadBalance][0], 1e-6);
        }
    }

    [Fact]
    public void LevelledVoltages_ShowTheBusThatIsNearestItsOwnBand()
    {
        Network network = TestNetworks.WithEveryElement(5, 20).WithOwnLimits(5, 200);
        (Bus Bus, double Pu)[] buses = [.. network.Buses.Zip(NewtonRaphson.Solve(network, []).VoltagesPu).Skip(1)];
        (CircuitFlow flow, VoltageBand tightest) = (Solved(network, [1]).Flow, network.TightestBand());

        Assert.Equal(
            buses.Max(each => each.Pu / each.Bus.Band.MaxPu), Math.Sqrt(flow[Figure.HighestLevelled2][0]) / tightest.MaxPu, 1e-8);
        Assert.Equal(
            buses.Min(each => each.Pu / each.Bus.Band.MinPu), Math.Sqrt(flow[Figure.LowestLevelled2][0]) / tightest.MinPu, 1e-8);
        Assert.Equal(buses.Min(each => each.Pu), Math.Sqrt(flow[Figure.LowestVoltage2][0]), 1e-8);
    }

    [Fact]
    public void ExtremeVoltages_LeaveOutInternalBuses()
    {
        Network network = TestNetworks.WithEveryElement(5, 20);
        (int Index, double Pu)[] buses =
            [.. NewtonRaphson.Solve(network, []).VoltagesPu.Index().Skip(1).OrderBy(bus => bus.Item)];
        IEnumerable<Bus> marked =
            network.Buses.Select((bus, at) => bus with { IsInternal = at == buses[0].Index || at == buses[^1].Index });

        CircuitFlow flow = Solved(network with { Buses = [.. marked] }, [1]).Flow;

        Assert.Equal(buses[1].Pu, Math.Sqrt(flow[Figure.LowestVoltage2][0]), 1e-8);
        Assert.Equal(buses[^2].Pu, Math.Sqrt(flow[Figure.HighestVoltage2][0]), 1e-8);
    }

    [Fact]
    public void FaultLevel_LeavesOutInternalBuses()
    {
        Network network = new(
            "n", [new("1", 10), new("star", 10) { IsInternal = true }, new("2", 10)],
            [new("a", 0, 1, 0, 0.1, Closed: true), new("b", 1, 2, 0, 1.9, Closed: true)], [new Source(0, 1)], [], []);

        // IEC 60909: 1.1 times the voltage to earth, over the 2 ohms that lead to bus 2.
        Assert.Equal(1.1 * 10 / Math.Sqrt(3) / 2, Solved(network, [1]).Flow[Figure.HighestFaultKa][0], 1e-9);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void SlopesOfALoading_MatchDifferencesOfNewtonRaphson(int seed)
    {
        Network network = TestNetworks.WithEveryElement(seed, 9).WithOwnLimits(seed, 200);
        (CircuitFlow flow, Topology topology) = Solved(network, [0, 0, 0, 1], portAt: 8);
        double Loading2(int branch, double kw, double kvar) => Math.Pow(
            NewtonRaphson.Solve(network with { Generators = [.. network.Generators, new(8, kw, kvar)] }, [])
                .Loading(network, branch), 2);

        foreach (int bus in Enumerable.Range(1, 8))
        {
            ((int feeder, int node), int branch) = (topology.PlaceOf(bus), topology.NodeOf(bus).Branch);
            Injection slope = flow.Linearise(Lane).Differentiate(Figure.HighestLoading2, new Point(feeder, node), 1)[0];
            Assert.Equal((Loading2(branch, 0.1, 0) - Loading2(branch, -0.1, 0)) / 0.2, slope.Kw, 1e-9);
            Assert.Equal((Loading2(branch, 0, 0.1) - Loading2(branch, 0, -0.1)) / 0.2, slope.Kvar, 1e-9);
        }
    }

    [Fact]
    public void Regulators_InEachLane_RestWhereSteppingNewtonRaphsonDoes()
    {
        double[] scales = [1.5, 1, 0.2, -0.6, 1, -1.5];
        HashSet<int> reached = [];
        for (int seed = 0; seed < 8; seed++)
        {
            Network network = Outward(TestNetworks.WithEveryElement(seed, 10).WithOwnLimits(seed, 200))
                .Regulated(0, 1.01, 1.035, step: 2).Regulated(4, 0.98, 1.005);
            CircuitFlow flow = Solved(network, scales).Flow;
            foreach ((int lane, double scale) in scales.Index())
            {
                Network rested = NewtonRaphson.Regulate(Scaled(network, scale));
                (NewtonRaphson expected, int[] positions) = (NewtonRaphson.Solve(rested, []), new int[2]);
                flow.ReadTaps(lane, positions);

                Assert.Equal([rested.Branches[0].Taps!.Present, rested.Branches[4].Taps!.Present], positions);
                Assert.Equal(expected.LossKw, flow[Figure.LossKw][lane], 1e-4);
                Assert.Equal(expected.ImportKw, flow[Figure.ImportKw][lane], 1e-4);
                Assert.Equal(expected.VoltagesPu[1..].Max(), Math.Sqrt(flow[Figure.HighestVoltage2][lane]), 1e-7);
                Assert.Equal(
                    Enumerable.Range(0, 9).Max(branch => expected.Loading(rested, branch)),
                    Math.Sqrt(flow[Figure.HighestLoading2][lane]), 1e-6);
                Assert.Equal(flow[Figure.LossKw][lane], Solved(network, [scale]).Flow[Figure.LossKw][0]);
                reached.Add(positions[1]);
            }
        }
        Assert.True(reached.Count > 3);
    }

    /// <summary>With no load the voltage is 1 / (1 + 0.015 step), so no step lies within the band.</summary>
    [Fact]
    public void Regulator_WhoseBandNoStepMeets_ComesToRestBesideIt() =>
        Assert.InRange(Flow(TestNetworks.TwoBus(0).Regulated(0, 1.02, 1.021)).VoltagesPu[1]!.Value, 1.015, 1.031);

    /// <summary>1,000 kW at about 1 pu drop 0.03 pu in 3 ohm, so the bus must stand that much above the band.</summary>
    [Fact]
    public void Regulator_WithLineDropCompensation_HoldsTheVoltageFurtherOut()
    {
        Network network = TestNetworks.TwoBus(1000).Regulated(0, 0.99, 1.01);
        Branch branch = network.Branches[0];
        TapChanger taps = branch.Taps! with { Regulator = branch.Taps.Regulator! with { CompensationROhm = 3 } };
        double pu = Flow(network with { Branches = [branch with { Taps = taps }] }).VoltagesPu[1]!.Value;

        Assert.InRange(pu - (0.03 / pu), 0.99, 1.01);
    }

    private static bool Near(double a, double b) => Math.Abs(a - b) < 1e-7;

    private static Network Outward(Network network) => network with
    {
        Branches = [.. network.Branches.Select(branch =>
            branch with { From = Math.Min(branch.From, branch.To), To = Math.Max(branch.From, branch.To) })],
    };

    private static Network Scaled(Network network, double scale) =>
        network with { Loads = [.. network.Loads.Select(load => new Load(load.Bus, scale * load.PKw, scale * load.QKvar))] };

    private static NetworkFlow Flow(Network network) => NetworkFlow.Solve(Topology.Build(new(network), network.OpenBranches())!)!;

    /// <summary>Each lane has the loads times its own scale.</summary>
    private static (CircuitFlow Flow, Topology Topology) Solved(Network network, double[] scales, int? portAt = null)
    {
        Topology topology = Topology.Build(new PerUnitNetwork(network), network.OpenBranches())!;
        Circuit circuit = new(topology, [.. Enumerable.Range(0, topology.Feeders.Length)]);
        if (portAt is { } bus)
            circuit.Connect(new Terminal(bus));
        CircuitFlow flow = new(new Meter(), new CostWeights(1));
        flow.Load(circuit, new Demand(network, scales), LaneSet.First(scales.Length));
        Assert.Equal(scales.Length, flow.Solve(LaneSet.First(scales.Length)).Count);
        return (flow, topology);
    }

    private sealed class Demand(Network network, double[] scales) : IDemand
    {
        public void Of(int element, Span<double> kw, Span<double> kvar) => throw new NotSupportedException();

        public void At(int bus, Span<double> kw, Span<double> kvar)
        {
            Load[] loads = [.. network.Loads.Where(load => load.Bus == bus)];
            ExistingGenerator[] generators = [.. network.Generators.Where(generator => generator.Bus == bus)];
            foreach ((int lane, double scale) in scales.Index())
            {
                kw[lane] = (scale * loads.Sum(load => load.PKw)) - generators.Sum(generator => generator.PKw);
                kvar[lane] = (scale * loads.Sum(load => load.QKvar)) - generators.Sum(generator => generator.QKvar);
            }
        }
    }
}
