using Headroom.Grid.Limits;
using Headroom.Grid.Networks;
using Headroom.Model.Assets;
using Headroom.Model.Metrics;
using Headroom.Model.Plans;
using Headroom.Model.Results;
using Headroom.Model.Studies;
using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Operators;
using Headroom.Planning.Capacities;
using Headroom.Testing;
using static Headroom.Testing.TestAssets;

namespace Headroom.Planning.Tests.Workflow;

/// <summary>
/// A file's own bands, ratings and regulators bind alike in a search, an evaluation, an outage and a capacity map.
/// </summary>
public sealed class FileLimitTests
{
    [Fact]
    public void CapacitySearchAndCurtailment_AllStopWhereNewtonRaphsonMeetsALimit()
    {
        HashSet<LimitKind> bound = [];
        for (int seed = 1; seed <= 12; seed++)
        {
            Network network = TestNetworks.WithEveryElement(seed, 8).WithOwnLimits(seed, seed % 2 == 0 ? 350 : 3000);
            Study study = Of(network).With(Drive.Group(7) with { Siting = new Siting([7], 1, 200_000) });
            CapacityMap map = CapacityMapper.Map(study, 1, TestContext.Current.CancellationToken);
            if (map.AlreadyBroken.Count > 0
                || map.Buses[^1] is not { Kw: { } kw, Binding.Kind: (LimitKind.MaxVoltage or LimitKind.Current) and var kind })
                continue;
            Plan large = new([], [Generator(0, 7, 1.3 * kw)]);
            Study curtailed = study.With(study.Generators[0] with { Curtailment = 0.9 });

            Assert.Equal(1, Fullest(network, 7, kw), 2e-5);
            Assert.Equal(1, Fullest(network, 7, OperationLog.Rows(curtailed, large).Single().GeneratedKw), 2e-5);
            Assert.Equal(1, Fullest(network, 7, Drive.Search(study).RecommendedPlan.Metrics[Metric.HostingKw]), 1e-4);
            bound.Add(kind);
        }
        Assert.Equal(2, bound.Count);
    }

    [Fact]
    public void Evaluation_NamesTheBusThatLeavesItsOwnBand_AndStillGivesTheTrueRange()
    {
        Network network = SmallStudies.Lines([(0, 1, 1, true), (1, 2, 1, true)]);
        network = network with { Buses = [network.Buses[0], network.Buses[1] with { MaxPu = 1.02 }, network.Buses[2]] };
        Study study = Of(network).With(Drive.Group(2));
        double[] pu = NewtonRaphson.Solve(network with { Generators = [new(2, 3000, 0)] }, []).VoltagesPu;
        PlanResult result = Drive.Evaluate(study, new([], [Generator(0, 2, 3000)]));
        LimitUse broken = result.Limits.Single(use => use.Broken);

        Assert.Equal((LimitKind.MaxVoltage, 1, 1.02), (broken.Kind, broken.Place, broken.Limit));
        Assert.Equal(pu[1], broken.Value, 1e-8);
        Assert.Equal(pu[2], result.Metrics[Metric.VmaxPu], 1e-8);
        Assert.True(Drive.Evaluate(study with { Limits = new() { MinVoltagePu = 0.9, MaxVoltagePu = 1.1 } }, result.Plan)
            .Metrics.Feasible);
    }

    /// <summary>With no resistance in the tie and no reactive load, the load that it can take over is its rating.</summary>
    [Fact]
    public void Restoration_KeepsARatingOfPower()
    {
        Network network = SmallStudies.Lines([(0, 1, 1, true), (0, 1, 1e-3, false)], (1, 3000, 0));
        network = network with { Branches = [network.Branches[0], network.Branches[1] with { MaxKva = 2000 }] };
        Study study = Of(network) with { Contingencies = new([0]), Costs = new() { UnservedPerKwh = 10 } };

        Assert.Equal(1000, Drive.Evaluate(study, new([1], [])).Metrics[Metric.UnservedKw], 1.0);
    }

    /// <summary>The far bus passes its limit before the regulator first steps, and is within it again after.</summary>
    [Fact]
    public void Capacity_UnderARegulator_IsTheSizeBelowTheFirstFailure()
    {
        Network network = SmallStudies.Lines([(0, 1, 0.5, true), (1, 2, 1, true)]).Regulated(0, 0.985, 1.0172);
        network = network with { Buses = [.. network.Buses.Select(bus => bus with { MaxPu = 1.0505 })] };
        double kw = CapacityMapper.Map(Of(network), 1, TestContext.Current.CancellationToken).Buses[1].Kw!.Value;

        Assert.Equal(1, Fullest(network, 2, kw), 2e-6);
        Assert.All(Enumerable.Range(1, 100), part => Assert.True(Fullest(network, 2, kw * part / 100) < 1 + 1e-7));
        Assert.True(Fullest(network, 2, 1.1 * kw) < 1);
    }

    [Fact]
    public void Operation_UnderARegulator_StartsEachScenarioFromTheGivenTap()
    {
        Network network = TestNetworks.TwoBus(4000).Regulated(0, 0.99, 1.01);
        double[] loads = [1, 0, -1, 0];
        OperationRow[] rows = [.. OperationLog.Rows(Of(network) with { Scenarios = Drive.Table(("load", loads)) }, new([], []))];

        Assert.Equal(
            loads.Select(load => NewtonRaphson.Regulate(network with { Loads = [new(1, 4000 * load, 0)] })
                .Branches[0].Taps!.Present - 8.0),
            rows.Select(row => row.TapSteps.Single()));
        Assert.Equal([-1, 0, 1, 0], rows.Select(row => Math.Sign(row.TapSteps[0])));
    }

    private static Study Of(Network network) =>
        Drive.StudyOf(network, Metric.HostingKw) with { Limits = new(), Switching = Switching.None };

    /// <summary>The largest share of any rating or end of a band that is reached with a generator at a bus.</summary>
    private static double Fullest(Network network, int bus, double kw)
    {
        network = NewtonRaphson.Regulate(network with { Generators = [.. network.Generators, new(bus, kw, 0)] });
        NewtonRaphson flow = NewtonRaphson.Solve(network, []);
        return network.Branches.Select((_, branch) => flow.Loading(network, branch))
            .Concat(network.Buses.Zip(flow.VoltagesPu, (each, pu) => Math.Max(pu / each.Band.MaxPu, each.Band.MinPu / pu))
                .Skip(1)).Max();
    }
}
