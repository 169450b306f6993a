using Headroom.Grid.Flows;
using Headroom.Grid.Lanes;
using Headroom.Grid.Networks;
using Headroom.Grid.PowerFlow;
using Headroom.Grid.Topologies;
using Headroom.Numerics;
using Headroom.Testing;

namespace Headroom.Grid.Tests.Nodal;

public sealed class NodalSlopesTests
{
    private const int Lane = 2;
    private static readonly CostWeights Weights = new(Loss: 1, Balance: 30, Deviation: 20);

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(5)]
    [InlineData(6)]
    public void Slopes_MatchDifferences(int seed)
    {
        Network network = UnbalancedNetworks.Draw(seed, 20, seed % 2, seed > 3 ? _ => new(1.025, 1.05) : null);
        network = network with { Branches = [.. network.Branches.Select(branch => branch with { IsOneWay = true })] };
        Circuit circuit = new(Topology.Build(new PerUnitNetwork(network), [])!, [0]);
        foreach (Terminal terminal in (Terminal[])[new(0, TerminalKind.SourceVoltage), new(3), new(11), new(19)])
            circuit.Connect(terminal);
        Injection[] standing = [new(1.04, 0), new(30, 5), default, new(-4, 2)];
        CircuitFlow flow = new(new Meter(), Weights);
        flow.Load(circuit, new NominalDemand(network), LaneSet.First(4));
        (Figure Figure, Point Point)[] wanted =
        [
            (Figure.ImportKw, default), (Figure.ImportKvar, default),
            .. from figure in (Figure[])
                   [Figure.LowestLevelled2, Figure.HighestLevelled2, Figure.HighestLoading2, Figure.HighestUnbalance,
                       Figure.LeastOneWayKw]
               from node in (int[])[2, 7, 16]
               select (figure, new Point(0, node)),
        ];
        double[] Read(int port, Injection change)
        {
            foreach (int lane in LaneSet.First(4))
                flow.Inject(lane, [.. standing.Select((own, at) => at == port && lane == Lane ? own + change : own)]);
            Assert.Equal(LaneSet.First(4), flow.Solve(LaneSet.First(4)));
            return
            [
                Weights.Of(flow[Figure.LossKw][Lane], flow[Figure.LoadBalance][Lane], flow[Figure.VoltageDeviation][Lane]),
                .. wanted.Select(
                    each => each.Figure.IsSum() ? flow[each.Figure][Lane] : flow.Read(each.Figure, each.Point, Lane)),
            ];
        }

        Read(0, default);
        IFlowResponse response = flow.Linearise(Lane);
        Injection[][] slopes =
        [
            [.. standing.Select((_, port) => response.CostSlope(port))],
            .. wanted.Select(each => response.Differentiate(each.Figure, each.Point, 1).ToArray()),
        ];

        foreach ((int port, Injection step) in new (int, Injection)[]
            { (0, new(2e-5, 0)), (1, new(0.2, 0)), (1, new(0, 0.2)), (2, new(0.1, 0.1)), (3, new(0.1, -0.1)) })
        {
            foreach (((double more, double less), Injection[] own) in Read(port, step).Zip(Read(port, -1 * step)).Zip(slopes))
                Assert.Equal(
                    (more - less) / 2, own[port].Dot(step), (2e-3 * Math.Abs(more - less)) + (1e-8 * (1 + Math.Abs(more))));
        }
    }

    [Fact]
    public void Relief_TakesLoadOffItsOwnPhases()
    {
        Network network = UnbalancedNetworks.Draw(2);
        Load shed = network.Loads.First(load => load.Wiring!.Legs.Length < network.Buses[load.Bus].Phases!.Legs.Length);
        Circuit circuit = new(Topology.Build(new PerUnitNetwork(network), [])!, [0]);
        int port = circuit.Connect(new(shed.Bus, TerminalKind.Relief))[0];
        Injection[] injections = new Injection[circuit.Ports.Length];
        injections[port] = 0.75 * new Injection(shed.PKw, shed.QKvar);
        CircuitFlow flow = new(new Meter(), Weights);
        flow.Load(circuit, new NominalDemand(network), LaneSet.Only(0));

        flow.Inject(0, injections);
        flow.Solve(LaneSet.Only(0));

        Load left = shed with { PKw = shed.PKw / 4, QKvar = shed.QKvar / 4 };
        PhaseNewton expected =
            PhaseNewton.Solve(network with { Loads = [.. network.Loads.Select(load => load == shed ? left : load)] });
        Assert.Equal(expected.LossKw, flow[Figure.LossKw][0], 1e-4);
    }
}
