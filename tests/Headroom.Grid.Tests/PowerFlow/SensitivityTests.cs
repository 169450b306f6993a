using Headroom.Grid.Flows;
using Headroom.Grid.Lanes;
using Headroom.Grid.Networks;
using Headroom.Grid.PowerFlow;
using Headroom.Grid.Topologies;
using Headroom.Testing;

namespace Headroom.Grid.Tests.PowerFlow;

public sealed class SensitivityTests
{
    private const int Lane = 5;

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
        flow.SourceVoltage2[Lane] = Math.Pow(network.Sources[0].VoltagePu, 2);
        for (int node = 1; node <= last; node++)
        {
            int bus = feeder.Nodes[node].Bus;
            flow.DemandKw(node)[Lane] =
                network.Loads.Where(load => load.Bus == bus).Sum(load => load.PKw)
                - network.Generators.Where(unit => unit.Bus == bus).Sum(unit => unit.PKw);
            flow.DemandKvar(node)[Lane] =
                network.Loads.Where(load => load.Bus == bus).Sum(load => load.QKvar)
                - network.Generators.Where(unit => unit.Bus == bus).Sum(unit => unit.QKvar);
        }
        flow.Solve(LaneSet.Only(Lane));
        Sensitivity sensitivity = new();
        int[] wanted = [.. Enumerable.Range(1, last)];
        sensitivity.Linearise(flow, LaneSet.Only(Lane), new CostWeights(Loss: 2), wanted);
        LimitSensitivity limit = new();
        limit.Solve(sensitivity, Lane, new LimitWeights(last, new NodeForm(0, 0, 0, 5000), Import: 0.3), wanted);

        (double Loss, double Limit) Sums(int bus, double kw, double kvar)
        {
            NewtonRaphson solved = NewtonRaphson.Solve(network with { Loads = [.. network.Loads, new Load(bus, kw, kvar)] }, []);
            return (2 * solved.LossKw, (0.3 * solved.ImportKw) + (5000 * Math.Pow(solved.VoltagesPu[feeder.Nodes[last].Bus], 2)));
        }

        (double Loss, double Limit) Slopes(int bus, double kw, double kvar)
        {
            ((double Loss, double Limit) more, (double Loss, double Limit) less) = (Sums(bus, kw, kvar), Sums(bus, -kw, -kvar));
            return ((more.Loss - less.Loss) / 2, (more.Limit - less.Limit) / 2);
        }

        foreach (int node in wanted)
        {
            int bus = feeder.Nodes[node].Bus;
            ((double Loss, double Limit) byKw, (double Loss, double Limit) byKvar) = (Slopes(bus, 1, 0), Slopes(bus, 0, 1));
            Assert.Equal(byKw.Loss, sensitivity.ByDemand(node, Lane).Kw, 1e-5);
            Assert.Equal(byKvar.Loss, sensitivity.ByDemand(node, Lane).Kvar, 1e-5);
            Assert.Equal(byKw.Limit, limit.ByDemand(node).Kw, 1e-5);
            Assert.Equal(byKvar.Limit, limit.ByDemand(node).Kvar, 1e-5);
        }
    }
}
