using Headroom.Grid.Limits;
using Headroom.Grid.Networks;
using Headroom.Grid.PowerFlow;
using Headroom.Grid.Reconfiguration;
using Headroom.Grid.Topologies;
using Headroom.Testing;

namespace Headroom.Grid.Tests.Reconfiguration;

public sealed class ReconfigurerTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Search_OnRandomNetworks_FindsTheEnumeratedOptimum(bool everyElement)
    {
        for (int seed = 1; seed <= 25; seed++)
        {
            Network network = everyElement
                ? TestNetworks.WithEveryElement(seed, 12, 3, 1 + (seed % 2))
                : TestNetworks.Radial(seed, 14, 3, 1 + (seed % 3));
            network = network with
            {
                Branches = [.. network.Branches.Select((branch, index) => branch with { Switchable = (index + seed) % 9 != 0 })],
            };
            PerUnitNetwork grid = new(network);
            double least = RadialSets.Of(network).Min(open => NetworkFlow.Solve(Topology.Build(grid, open)!)?.LossKw)!.Value;

            Topology found = new Reconfigurer(new SwitchingProblem(grid)).Search(
                RadialStart.Of(grid)!, seed: seed, cancellation: TestContext.Current.CancellationToken);

            Assert.Equal(least, NewtonRaphson.Solve(network, found.Open).LossKw, 1e-4);
        }
    }

    [Theory]
    [InlineData(nameof(ReconfigurationMethod.Search))]
    [InlineData(nameof(ReconfigurationMethod.Wvd))]
    [InlineData(nameof(ReconfigurationMethod.RandomExchange))]
    public void Descend_LowersTheWeightedSumOverLanes_AndKeepsLockedBranches(string method)
    {
        for (int seed = 1; seed <= 8; seed++)
        {
            Network network = TestNetworks.WithEveryElement(seed, 30, 6, 2);
            SwitchingProblem problem = new(new LimitRules { CurrentA = 200 }.Rate(network))
            {
                LaneCount = 11,
                Goal = new() { DeviationWeight = 30, BalanceWeight = 5 },
            };
            double Scale(int lane) => 1 - (lane / 20.0);
            for (int lane = 0; lane < problem.LaneCount; lane++)
            {
                SwitchingProblem one = new(problem.Grid, Scale(lane));
                problem.Weights[lane] = lane / 55.0;
                for (int bus = 0; bus < network.Buses.Count; bus++)
                    (problem.DemandKw(bus)[lane], problem.DemandKvar(bus)[lane]) = (one.DemandKw(bus)[0], one.DemandKvar(bus)[0]);
            }
            double Cost(Topology topology) =>
                Enumerable.Range(0, problem.LaneCount)
                    .Sum(lane =>
                        NetworkFlow.Solve(topology, Scale(lane)) is { } flow
                            ? lane
                                / 55.0
                                * (
                                    flow.LossKw
                                    + (30 * flow.VoltagesPu.Sum(v => Math.Abs(v!.Value - 1)))
                                    + (5 * flow.Branches.Where((_, at) => !topology.IsOpen(at))
                                        .Sum(b => Math.Pow(b.CurrentA / 200, 2))))
                            : double.NaN);
            Topology start = RadialStart.Of(problem.Grid)!;
            problem.Locked[start.Open[0]] = problem.Locked[7] = true;
            Reconfigurer reconfigurer = new(problem);

            Topology found = reconfigurer.Descend(start, Enum.Parse<ReconfigurationMethod>(method));

            Assert.Equal(Cost(found), reconfigurer.Merit.Cost, 1e-6);
            Assert.True(Cost(found) < Cost(start));
            Assert.True(found.IsOpen(start.Open[0]) && !found.IsOpen(7));
            Assert.Equal(network.Buses.Count, found.SuppliedBuses);
            Assert.Single(
                reconfigurer.Descend(start, Enum.Parse<ReconfigurationMethod>(method), maxExchanges: 1).Open.Except(start.Open));
            Assert.Equal(found.Open, reconfigurer.Descend(start, Enum.Parse<ReconfigurationMethod>(method)).Open);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Descend_FromTheLeastLoss_GivesUpLossToKeepALimit(bool rating)
    {
        int cases = 0;
        for (int seed = 1; seed <= 60; seed++)
        {
            Network network = TestNetworks.Radial(seed, 14, 1, 2) with { Generators = [new ExistingGenerator(9, 2500, 0)] };
            PerUnitNetwork plain = new(network);
            double Stress(int[] open) => NetworkFlow.Solve(Topology.Build(plain, open)!) is { } flow
                ? rating ? flow.Branches.Max(branch => branch.CurrentA) : flow.VoltagesPu.Max()!.Value
                : double.NaN;
            int[] leastLoss = new Reconfigurer(new SwitchingProblem(plain)).Descend(RadialStart.Of(plain)!).Open;
            double least = RadialSets.Of(network).Min(Stress), limit = (least + Stress(leastLoss)) / 2;
            if (limit < least * 1.001)
                continue;
            cases++;
            SwitchingProblem problem = new(new LimitRules { CurrentA = rating ? limit : null }.Rate(network))
            {
                Goal = new()
                {
                    Limits = LimitSet.Of(new LimitRules { MinVoltagePu = 0, MaxVoltagePu = rating ? 10 : limit },
                    network)
                },
            };

            Assert.InRange(
                Stress(new Reconfigurer(problem).Descend(Topology.Build(problem.Grid, leastLoss)!).Open), least, limit);
        }
        Assert.True(cases >= 5);
    }

    [Fact]
    public void Descend_FromAVoltageCollapse_FindsAConfigurationWithASolution()
    {
        Network weak = TestNetworks.TwoBus(60_000);
        PerUnitNetwork grid = new(weak with { Branches = [.. weak.Branches, new Branch("strong", 0, 1, 0.1, 0, Closed: false)] });

        Assert.Equal([0], new Reconfigurer(new SwitchingProblem(grid)).Descend(RadialStart.Of(grid)!).Open);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void RadialStart_WithEverySwitchClosedOrOpen_SuppliesAllAndKeepsFixedBranches(bool closed)
    {
        Network network = TestNetworks.Radial(3, 40, 9, 3);
        network = network with
        {
            Branches =
            [
                .. network.Branches.Select(
                    (branch, index) => index % 4 == 0 ? branch with { Switchable = false } : branch with { Closed = closed }),
            ],
        };

        Topology start = RadialStart.Of(new PerUnitNetwork(network))!;

        Assert.Equal(40, start.SuppliedBuses);
        Assert.All(
            network.Branches.Index().Where(pair => !pair.Item.Switchable),
            pair => Assert.NotEqual(pair.Item.Closed, start.IsOpen(pair.Index)));
    }
}
