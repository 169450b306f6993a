using Headroom.Grid.Limits;
using Headroom.Grid.Networks;
using Headroom.Model.Assets;
using Headroom.Model.Scenarios;
using Headroom.Model.Studies;
using Headroom.Operation.Assets.Generators;
using Headroom.Planning.Capacities;
using Headroom.Planning.Wire;
using Headroom.Testing;
using static Headroom.Testing.TestAssets;

namespace Headroom.Planning.Tests.Capacities;

/// <summary>On 1 ohm at 10 kV, a bus at V pu injects 100,000 V (V - 1) kW.</summary>
public class CapacityTests
{
    private static readonly LimitRules FivePercent = new() { MinVoltagePu = 0.95, MaxVoltagePu = 1.05 };
    private static readonly GeneratorGroup Pv = new("pv", new Siting([], 0, MaxSize: 1)) { Profile = "pv" };

    [Fact]
    public void Map_TwoBusesHostWhatTheClosedFormGives()
    {
        CapacityMap map = Map(TwoBus(0));

        Assert.Equal((1, 5250, new BindingLimit(LimitKind.MaxVoltage, 1, 0)), Only(map));
        Assert.Empty(map.AlreadyBroken);
    }

    [Fact]
    public void Map_ALowVoltageThatGenerationCuresIsListedAndDoesNotBind()
    {
        CapacityMap map = Map(TwoBus(6000));

        Assert.Equal(11_250, map.Buses.Single().Kw);
        Assert.Equal((LimitKind.MinVoltage, 1), (map.AlreadyBroken.Single().Kind, map.AlreadyBroken[0].Place));
        Assert.Equal(0.5 + Math.Sqrt(0.19), map.AlreadyBroken[0].Value, 1e-7);
    }

    [Fact]
    public void Map_ABrokenLimitThatTheUnitMakesWorseLeavesNothing() =>
        Assert.Equal((1, 0, new BindingLimit(LimitKind.MaxVoltage, 1, 0)), Only(Map(TwoBus(-6000))));

    [Fact]
    public void Map_AScenarioWithNoSolutionIsListedAndSpoilsNoOther()
    {
        CapacityMap map = Map(TwoBus(1000) with { Scenarios = new(new ScenarioTable(["load"], [[1, 30, 1]], [1, 1, 1])) });

        Assert.Equal(6250, map.Buses.Single().Kw);
        Assert.Equal((LimitKind.NoSolution, 1), (map.AlreadyBroken.Single().Kind, map.AlreadyBroken[0].Scenario));
    }

    [Fact]
    public void Map_ANegativeLoadFollowsItsProfileAndAScenarioCountsWithoutWeight()
    {
        CapacityMap map = Map(
            TwoBus(-1000).With(Pv) with
            {
                Scenarios = new(
                    new ScenarioTable(
                        ["load", "pv"],
                        [
                            [1, 2, 5],
                            [1, 0.9, 0],
                        ],
                        [1, 0, 1])),
            });

        Assert.Equal(3250 / 0.9, map.Buses.Single().Kw!.Value, 0.02);
        Assert.Equal(1, map.Buses[0].Binding!.Value.Scenario);
    }

    [Fact]
    public void Map_WithNoImpedanceNothingBinds() =>
        Assert.Equal((1, null, null), Only(Map(TwoBus(0) with { Network = TestNetworks.TwoBus(0, rOhm: 0) })));

    [Fact]
    public void Map_EachOtherLimitBindsAtItsOwnFigure()
    {
        void Expect(LimitKind kind, double kw, Study study)
        {
            BusCapacity bus = Map(study).Buses.Single();
            Assert.Equal(kind, bus.Binding!.Value.Kind);
            Assert.Equal(kw, bus.Kw!.Value, 1e-5 * kw);
        }

        Study study = TwoBus(500);
        Expect(LimitKind.Current, 500 + (1000 * Math.Sqrt(3)) + 30, study with { Limits = FivePercent with { CurrentA = 100 } });
        Expect(LimitKind.Export, 500 + 1000 + 10, study with { Limits = FivePercent with { ExportKw = 1000 } });
        Expect(LimitKind.BusBackfeed, 500, study with { Limits = FivePercent with { BusBackfeed = false } });
        Expect(LimitKind.Generation, 700, study with { Limits = FivePercent with { GenerationKw = 700 } });
        Expect(LimitKind.GeneratorKva, 800, study.With(Pv with { MaxKva = 800 }));
        Expect(LimitKind.MaxVoltage, 500 + 10_500, study.With(Taps(0.95, 1.05, 0.01)));
        Expect(
            LimitKind.NoSolution,
            50_000,
            study with { Network = TestNetworks.TwoBus(0, 0, 0, 1), Limits = new() { MinVoltagePu = 0.1 } });
    }

    [Fact]
    public void Map_AVoltageThatRisesPastItsLimitAndFallsBackBindsOnTheWayUp()
    {
        Study study = TwoBus(0).With(Pv) with { Network = TestNetworks.TwoBus(0, 0, 1, 2), Limits = new() };

        Assert.True(new BruteForce(study).Fits(1, 39_000));
        AssertAgrees(study);
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(2, 0)]
    [InlineData(3, 0)]
    [InlineData(4, 0)]
    [InlineData(5, 0.1)]
    [InlineData(6, 0.3)]
    public void Map_IsWithinATenthOfAPercentOfABruteForceScan(int seed, double risk) =>
        AssertAgrees(
            Random(seed, TestNetworks.WithEveryElement(seed, buses: 9, ties: 2, sources: 1 + (seed % 2)), rows: 35) with
            {
                Limits = new()
                {
                    MinVoltagePu = 0.97,
                    MaxVoltagePu = 1.06,
                    CurrentA = 220,
                    ExportKw = seed % 3 == 0 ? 2000 : null,
                    Risk = risk,
                },
            });

    [Theory]
    [InlineData(1, 0.9, false)]
    [InlineData(2, 0.9, false)]
    [InlineData(3, 1, true)]
    [InlineData(4, 1, true)]
    [InlineData(5, 0.95, true)]
    [InlineData(6, 0.95, true)]
    public void Map_WithReactivePowerAndTapsIsWithinATenthOfAPercentOfABruteForceScan(int seed, double powerFactor, bool taps)
    {
        Study study = Random(seed, TestNetworks.Radial(seed, buses: 6), rows: 2).With(
            Pv with { MinPowerFactor = powerFactor },
            taps ? Taps(0.96, 1.04, 0.01) : null) with
        {
            Limits = new() { MinVoltagePu = 0.96, MaxVoltagePu = 1.03, CurrentA = 450 },
        };

        AssertAgrees(study, powerFactor < 1 ? 300 : 0);
    }

    [Fact(Explicit = true)]
    [Trait("Needs", "time")]
    public void Map_AgreesWithABruteForceScanOnManyNetworks() => Assert.All(Enumerable.Range(10, 30), seed =>
    {
        Map_IsWithinATenthOfAPercentOfABruteForceScan(seed, seed % 4 * 0.05);
        Map_WithReactivePowerAndTapsIsWithinATenthOfAPercentOfABruteForceScan(
            seed, seed % 3 == 0 ? 0.8 : 0.95, taps: seed % 4 > 0);
    });

    [Fact]
    public void Map_IsTheSameOnAnyNumberOfWorkers()
    {
        Study study = Random(7, TestNetworks.WithEveryElement(7, buses: 30, sources: 2), rows: 20);
        study = study with
        {
            Scenarios = study.Scenarios with { Sample = new Sampling(500, 0.1, 1) },
            Limits = new() { Risk = 0.01 },
        };

        Assert.Equal(
            CapacityMapper.Map(study, 1, TestContext.Current.CancellationToken).Buses.Select(CapacityMessages.Write),
            Map(study).Buses.Select(CapacityMessages.Write));
    }

    private static (int, double?, BindingLimit?) Only(CapacityMap map) =>
        map.Buses.Select(bus => (bus.Bus, bus.Kw, bus.Binding)).Single();

    private static Study TwoBus(double loadKw) => new("two", TestNetworks.TwoBus(loadKw), []) { Limits = FivePercent };

    private static CapacityMap Map(Study study) => CapacityMapper.Map(study, workers: 3, TestContext.Current.CancellationToken);

    private static Study Random(int seed, Network network, int rows)
    {
        Random random = new(seed);
        double[] Column(double low, double high) =>
            [.. Enumerable.Range(0, rows).Select(_ => Math.Max(0, low + ((high - low) * random.NextDouble())))];
        return new Study("random", network, [])
        {
            Scenarios =
                new(new ScenarioTable(["load", "pv"], [Column(0.2, 1.2), Column(rows > 2 ? -0.3 : 0.5, 1)], Column(0.5, 2))),
            Assets = [Pv],
        };
    }

    /// <summary>
    /// Every size on the way up fits, to 0.1 % below the capacity; 0.1 % above it, the scenario that is named fails.
    /// </summary>
    private static void AssertAgrees(Study study, int reactiveSteps = 0)
    {
        BruteForce scan = new(study, reactiveSteps);
        Assert.All(Map(study).Buses, bus =>
        {
            double kw = bus.Kw!.Value, above = (1.001 * kw) + 0.1;
            Assert.All([0.25, 0.5, 0.75, 0.999], share => Assert.True(scan.Fits(bus.Bus, share * kw)));
            Assert.False(scan.Fits(bus.Bus, above, (int)bus.Binding!.Value.Scenario));
            Assert.False(scan.Fits(bus.Bus, above));
        });
    }
}
