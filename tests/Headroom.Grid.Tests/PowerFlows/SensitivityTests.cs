using Headroom.Grid.Lanes;
using Headroom.Grid.Networks;
using Headroom.Grid.PowerFlows;
using Headroom.Grid.Topologies;
using Headroom.Testing;

namespace Headroom.Grid.Tests.PowerFlows;

public sealed class SensitivityTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void ByDemand_MatchesDifferencesOfNewtonRaphson(int seed)
    {
        Network network = TestNetworks.WithEveryElement(seed, buses: 14);
        Feeder feeder = Topology.Build(new PerUnitNetwork(network), [])!.Feeders.MaxBy(each => each.Nodes.Length)!;
        int last = feeder.Nodes.Length - 1;
        FeederFlow flow = new();
        flow.Bind(feeder);
        flow.SourceVoltage2[0] = Math.Pow(network.Sources[0].VoltagePu, 2);
        for (int node = 1; node <= last; node++)
        {
            int bus = feeder.Nodes[node].Bus;
            flow.DemandKw(node)[0] =
                network.Loads.Where(load => load.Bus == bus).Sum(load => load.PKw)
                - network.Generators.Where(unit => unit.Bus == bus).Sum(unit => unit.PKw);
            flow.DemandKvar(node)[0] =
                network.Loads.Where(load => load.Bus == bus).Sum(load => load.QKvar)
                - network.Generators.Where(unit => unit.Bus == bus).Sum(unit => unit.QKvar);
        }
        flow.Solve(LaneSet.Only(0));
        Sensitivity sensitivity = new();
        sensitivity.Linearise(flow, 0);
        sensitivity.Solve(
            new Emphasis(Loss: 2, Import: 0.3), [new NodeEmphasis(last, Voltage2: 5000, Current2: 0)],
            [.. Enumerable.Range(1, last)]);

        double Sum(int bus, double kw, double kvar)
        {
            NewtonRaphson solved = NewtonRaphson.Solve(network with { Loads = [.. network.Loads, new Load(bus, kw, kvar)] }, []);
            return (2 * solved.LossKw)
                + (0.3 * solved.ImportKw)
                + (5000 * Math.Pow(solved.VoltagesPu[feeder.Nodes[last].Bus], 2));
        }

        for (int node = 1; node <= last; node++)
        {
            int bus = feeder.Nodes[node].Bus;
            Assert.Equal((Sum(bus, 1, 0) - Sum(bus, -1, 0)) / 2, sensitivity.ByDemand(node).Kw, 1e-5);
            Assert.Equal((Sum(bus, 0, 1) - Sum(bus, 0, -1)) / 2, sensitivity.ByDemand(node).Kvar, 1e-5);
        }
    }
}
