using System.Numerics;
using Headroom.Grid.Networks;
using Headroom.Model.Assets;
using Headroom.Model.Metrics;
using Headroom.Model.Plans;
using Headroom.Model.Results;
using Headroom.Model.Scenarios;
using Headroom.Model.Studies;
using Headroom.Operation.Assets.Capacitors;
using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Operators;
using Headroom.Planning.Stresses;
using Headroom.Planning.Tests.Workflow;
using Headroom.Testing;
using static Headroom.Testing.TestAssets;

namespace Headroom.Planning.Tests.Stresses;

public sealed class RadiusTests
{
    [Theory]
    [InlineData(1, 2, 3, 0.05)]
    [InlineData(2, 2, 12, 0.5)]
    [InlineData(3, 2, 100, 0.06)]
    [InlineData(4, 3, 4, 0.08)]
    [InlineData(5, 3, 10, 0.03)]
    public void Evaluate_DenseScanOfDirections_HoldsAt98PercentAndBreaksAt105(
        int seed, int profiles, double lossKw, double deviation)
    {
        Network network = TestNetworks.Radial(seed, 14, ties: 1);
        network = network with
        {
            Loads =
                [.. network.Loads.Select(load => profiles == 3 && load.Bus % 3 == 0 ? load with { Profile = "works" } : load)],
        };
        int tie = network.OpenBranches()[0];
        Study study = SmallStudies.Of(network).With(
            new GeneratorGroup("pv", new Siting([12], 1, 3000)) { Profile = "pv", MinPowerFactor = 0.95 },
            SopsAt(new Siting([tie], 1, 300)),
            new CapacitorBanks(new Siting([10], 1, 600) { Step = 200 })) with
        {
            Scenarios = SmallStudies.Series([0.5, 0.8, 1, 1.2], [0, 1, 0.6, 0.1]),
            Robustness = new Robustness([(Metric.LossKw, lossKw), (Metric.VoltageDeviation, deviation)], 0.2),
        };
        Plan plan = new([tie], [Generator(0, 12, 3000), Sop(tie, 300), Bank(10, 600)]);

        PlanMetrics metrics = Drive.Evaluate(study, plan).Metrics;

        double radius = metrics[Metric.RobustnessRadius];
        OperationRow[] rows = [.. OperationLog.Rows(study, plan)];
        (double LossKw, double Deviation) forecast = Held(study, plan, rows, [0, 0, 0]);
        bool Breaks(double[] direction, double share) =>
            Held(study, plan, rows, [.. direction.Select(value => value * share * radius)]) is var moved
            && (Math.Abs(moved.LossKw - forecast.LossKw) > lossKw || Math.Abs(moved.Deviation - forecast.Deviation) > deviation);
        Assert.InRange(radius, 0.01, 0.99);
        Assert.DoesNotContain(Directions(profiles), direction => Breaks(direction, 0.98) || Breaks(direction, 0.6));
        Assert.Contains(Directions(profiles), direction => Breaks(direction, 1.05));
        Assert.Equal(forecast.Deviation * 0.2 / radius, metrics[Metric.RobustVoltageDeviation], 1e-6);
        Assert.Equal(metrics[Metric.SopUtilisation] * radius / 0.2, metrics[Metric.RobustSopUtilisation], 1e-12);
    }

    [Theory]
    [InlineData(100, 0, 0.1)]
    [InlineData(5000, 0, 1)]
    [InlineData(100, 70_000, 0.1)]
    public void Evaluate_ImportOfOneLoad_GivesTheShareOfItsToleranceUpToOne(double toleranceKw, int samples, double radius)
    {
        Network network = TestNetworks.TwoBus(1000, rOhm: 1e-6);
        Study study = SmallStudies.Of(network) with
        {
            Scenarios = new ScenarioSettings(ScenarioTable.Nominal)
            {
                Sample = samples > 0 ? new Sampling(samples, 0.05, 1) : null,
            },
            Robustness = new Robustness([(Metric.ImportKw, toleranceKw)], 1),
        };

        Assert.Equal(radius, Drive.Evaluate(study, Plan.Bare(network)).Metrics[Metric.RobustnessRadius], 1e-4);
    }

    [Fact]
    public void Evaluate_ReactivePowerWithItsOwnProfile_FollowsItAndItsError()
    {
        Network network = TestNetworks.TwoBus(0, rOhm: 1) with { Loads = [new Load(1, 0, 1000) { QProfile = "q" }] };
        Study study = SmallStudies.Of(network) with
        {
            Scenarios = new ScenarioSettings(new ScenarioTable(["load", "q"], [[1], [0.5]], [1])),
            Robustness = new Robustness([(Metric.LossKw, 2.5 * ((1.1 * 1.1) - 1))], 1),
        };

        PlanMetrics metrics = Drive.Evaluate(study, Plan.Bare(network)).Metrics;

        // 500 kvar at 10 kV through 1 ohm.
        Assert.Equal(2.5, metrics[Metric.LossKw], 1e-3);
        Assert.Equal(0.1, metrics[Metric.RobustnessRadius], 1e-3);
    }

    [Fact]
    public void Find_MetricThatOnlyMovesInAStep_FindsTheNearestPointOfItsEdge() =>
        Assert.Equal(
            0.3, new RadiusSearch(errors => [(0.6 * errors[0]) - (0.8 * errors[1]) > 0.3 ? 2 : 0], 2, RadiusEffort.Dense).Find(),
            1e-3);

    [Fact]
    public void Find_RoughlyInManyDimensions_FollowsTheGradient() =>
        Assert.Equal(0.2, new RadiusSearch(errors => [errors.Sum() / 0.6], 9, RadiusEffort.Rough).Find(), 1e-3);

    /// <summary>Errors of load, pv and works: evenly round a circle, or on a Fibonacci spiral over a sphere.</summary>
    private static IEnumerable<double[]> Directions(int profiles) =>
        profiles == 2
            ? Enumerable.Range(0, 360)
                .Select(degree => new[] { Math.Cos(degree * Math.PI / 180), Math.Sin(degree * Math.PI / 180), 0 })
            : from index in Enumerable.Range(0, 1000)
              let height = 1 - ((index + 0.5) / 500)
              let width = Math.Sqrt(1 - (height * height))
              select new[] { width * Math.Cos(index * 2.399963), width * Math.Sin(index * 2.399963), height };

    private static (double LossKw, double Deviation) Held(Study study, Plan plan, OperationRow[] rows, double[] errors)
    {
        (Network network, double lossKw, double deviation) = (study.Network, 0, 0);
        PhasorFlow flow = new(network, plan.Open, 0);
        foreach (OperationRow row in rows)
        {
            (Complex[] demand, double[] shunts) = (new Complex[network.Buses.Count], new double[network.Buses.Count]);
            foreach (Load load in network.Loads)
                demand[load.Bus] +=
                    new Complex(load.PKw, load.QKvar)
                    * (
                        load.Profile == "works" ? 1 + errors[2] : study.Scenarios.Table.Columns[0][row.Scenario] * (1 + errors[0])
                    );
            demand[plan.Generators[0].Site] -= new Complex(row.Generators[0].Kw * (1 + errors[1]), row.Generators[0].Kvar);
            demand[network.Branches[plan.Sops[0].Site].From] -= new Complex(row.Sops[0].From.Kw, row.Sops[0].From.Kvar);
            demand[network.Branches[plan.Sops[0].Site].To] -= new Complex(row.Sops[0].To.Kw, row.Sops[0].To.Kvar);
            shunts[plan.Capacitors[0].Site] = row.CapacitorsKvar[0];
            Assert.True(flow.Solve(demand, shunts));
            (lossKw, deviation) = (lossKw + (row.Weight * flow.LossKw), deviation + (row.Weight * flow.VoltageDeviation));
        }
        return (lossKw, deviation);
    }
}
