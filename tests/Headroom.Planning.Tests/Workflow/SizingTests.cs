using Headroom.Grid.Limits;
using Headroom.Grid.Networks;
using Headroom.Model.Assets;
using Headroom.Model.Metrics;
using Headroom.Model.Results;
using Headroom.Model.Scenarios;
using Headroom.Model.Studies;
using Headroom.Operation.Assets.Generators;
using Headroom.Testing;
using MathNet.Numerics.Distributions;
using static Headroom.Testing.TestAssets;

namespace Headroom.Planning.Tests.Workflow;

/// <summary>Searches on two buses, which take a net injection from -4750 to 5250 kW within 0.95 and 1.05 pu.</summary>
public sealed class SizingTests
{
    private static readonly double[] Ramp = [.. Enumerable.Range(1, 1000).Select(hour => hour / 1000.0)];

    [Theory]
    [InlineData(0, 5250)]
    [InlineData(6000, 11_250)]
    [InlineData(30_000, 35_250)]
    public void Hosting_ReachesTheVoltageLimit_EvenWhereOnlyGenerationMendsTheNetwork(double loadKw, double hostingKw)
    {
        Study study = Hosting(loadKw).With(new GeneratorGroup("dg", new Siting([1], 1, 50_000)));

        Assert.InRange(HostingKw(study), hostingKw - 0.5, hostingKw);
    }

    [Fact]
    public void Hosting_WhereEveryHourSagsAndTheLargestSizeCollapses_IsWhatASmallerCapFinds()
    {
        double UpTo(double maxKw) => HostingKw(
            Drive.StudyOf(SmallStudies.Lines([(0, 1, 4, true)], (1, 1500, 500)), Metric.HostingKw)
                .With(new GeneratorGroup("dg", new Siting([1], 1, maxKw)) { MinPowerFactor = 0.95 }) with
            {
                Scenarios = Drive.Table(("load", [1, 0.95, 0.9])),
            });

        Assert.InRange(UpTo(8000), 2000, 7000);
        Assert.Equal(UpTo(8000), UpTo(500_000), 1.0);
    }

    [Fact]
    public void Hosting_InSteps_TakesTheLastStepThatHolds() =>
        Assert.Equal(
            5200,
            HostingKw(Hosting(0).With(
                new GeneratorGroup("dg", new Siting([1], 1, 9000) { Step = 400 }))));

    [Theory]
    [InlineData(300.0, null, true, 1300.9)]
    [InlineData(null, 777.0, true, 777)]
    [InlineData(null, null, false, 1000)]
    public void Hosting_StopsAtEachLimitOnPower(double? exportKw, double? generationKw, bool backfeed, double hostingKw)
    {
        Study study = Hosting(1000) with
        {
            Limits = new LimitRules
            {
                ExportKw = exportKw,
                GenerationKw = generationKw,
                BusBackfeed = backfeed,
            },
        };

        Assert.Equal(hostingKw, HostingKw(study), 0.02);
    }

    [Fact]
    public void Hosting_WithATapChanger_UsesItsLowestStep() =>
        Assert.InRange(HostingKw(Hosting(0).With(Taps(0.96, 1.04, 0.02))), 9449, 9450);

    [Fact]
    public void Hosting_UnderARisk_LetsJustThatShareFail() =>
        Assert.InRange(
            HostingKw(
                OnRamp(Drive.Group(1)) with
                {
                    Limits = new LimitRules { MaxVoltagePu = 1.05, Risk = 0.1 },
                }),
            0.997 * 5250 / 0.9, 5250 / 0.9);

    [Fact]
    public void Hosting_UnderARiskOnSamples_LetsJustThatShareFail()
    {
        Study study = Hosting(2000) with
        {
            Scenarios = new ScenarioSettings(ScenarioTable.Nominal) { Sample = new Sampling(50_000, 0.2, 1) },
            Limits = new LimitRules { MaxVoltagePu = 1.05, Risk = 0.01 },
        };

        Assert.Equal(7250 + (400 * Normal.InvCDF(0, 1, 0.01)), HostingKw(study), 35.0);
    }

    /// <summary>On a ramp, a unit that is cut off at a share c of its size loses (1 - c)² of its energy.</summary>
    [Fact]
    public void Hosting_WithACurtailmentBudget_SpendsItOnTheFullSet() =>
        Assert.InRange(HostingKw(OnRamp(Drive.Group(1) with { Curtailment = 0.04 })), 0.995 * 5250 / 0.8, 5250 / 0.8);

    [Fact]
    public void Hosting_WithNoGenerationAllowed_BuildsNothing() =>
        Assert.Equal(
            0, HostingKw(
                OnRamp(Drive.Group(1) with { Curtailment = 0.04 }) with { Limits = new LimitRules { GenerationKw = 0 } }));

    [Fact]
    public void CandidateBus_ThatIsNotSupplied_IsNamed()
    {
        Network two = TestNetworks.TwoBus(100);
        Network network = two with
        {
            Buses = [.. two.Buses, new Bus("spur", 10)],
            Branches = [.. two.Branches, new Branch("2", 1, 2, 1, 0, Closed: false)],
        };
        Study study = Drive.StudyOf(network, Metric.HostingKw).With(Drive.Group(2));

        Assert.Contains("'spur'", Assert.Single(Drive.Search(study).Notes));
    }

    [Fact]
    public void NoFeasiblePlan_GivesTheLeastViolatingOne()
    {
        StudyResult result = Drive.Search(
            Hosting(9000).With(new GeneratorGroup("dg", new Siting([1], 1, 2000))));
        PlanResult plan = Assert.Single(result.Plans);

        Assert.False(plan.Metrics.Feasible);
        Assert.Equal(2000, plan.Metrics[Metric.HostingKw]);
        Assert.Equal((LimitKind.MinVoltage, 1), (plan.Limits[0].Kind, plan.Limits[0].Place));
    }

    [Fact]
    public void DemandedSop_IsNotPaddedWithIdleOnes()
    {
        Network network = TestNetworks.Radial(3, buses: 12, ties: 3);
        Study study = Drive.StudyOf(network, Metric.LossKw).With(
            SopsAt(new Siting(network.OpenBranches(), 3, 500) { MinUnits = 1 }, lossFactor: 0.4)) with
        {
            Limits = new LimitRules(),
        };

        Assert.Single(Drive.Search(study).RecommendedPlan.Plan.Sops);
    }

    private static Study Hosting(double loadKw) =>
        Drive.StudyOf(TestNetworks.TwoBus(loadKw), Metric.HostingKw).With(Drive.Group(1));

    private static Study OnRamp(GeneratorGroup group) =>
        Hosting(0).With(group with { Profile = "pv" }) with
        {
            Scenarios = Drive.Table(("pv", Ramp)),
        };

    private static double HostingKw(Study study)
    {
        PlanMetrics metrics = Assert.Single(Drive.Search(study).Plans).Metrics;
        Assert.True(metrics.Feasible);
        return metrics[Metric.HostingKw];
    }
}
