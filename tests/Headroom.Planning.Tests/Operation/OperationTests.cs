using Headroom.Grid.Flows;
using Headroom.Grid.Limits;
using Headroom.Grid.Networks;
using Headroom.Model.Assets;
using Headroom.Model.Metrics;
using Headroom.Model.Plans;
using Headroom.Model.Results;
using Headroom.Model.Scenarios;
using Headroom.Model.Studies;
using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Assets.Shedding;
using Headroom.Operation.Operators;
using Headroom.Planning.Tests.Workflow;
using Headroom.Testing;
using static Headroom.Testing.TestAssets;

namespace Headroom.Planning.Tests.Operation;

/// <summary>On two buses joined by 1 ohm at 10 kV, a net injection of P kW gives V (V - 1) = P / 100,000.</summary>
public sealed class OperationTests
{
    private static readonly Plan Bare = new([], []);

    [Fact]
    public void Curtailment_GoesOnlyAsFarAsTheVoltageLimitNeeds()
    {
        Study study = Drive.StudyOf(TestNetworks.TwoBus(0), Metric.HostingKw)
            .With(Drive.Group(1) with { Profile = "pv", Curtailment = 0.3 }) with
        {
            Scenarios = Drive.Table(("pv", [0.5, 1])),
        };
        OperationRow[] rows = [.. OperationLog.Rows(study, Unit(8000))];

        Assert.Equal(4000, rows[0].Generators[0].Kw);
        Assert.InRange(rows[1].Generators[0].Kw, 5249.5, 5250);
        Assert.Equal(100 * 2750 / 12000.0, Drive.Evaluate(study, Unit(8000)).Metrics[Metric.CurtailedPercent], 0.01);
        Assert.True(Drive.Evaluate(study, Unit(8000)).Metrics.Feasible);
        Assert.Equal(LimitKind.Curtailment, Drive.Evaluate(study, Unit(10_500)).Limits.Single(use => use.Broken).Kind);
    }

    /// <summary>Without the unit, 2,500 kW lie past this line's nose of 2,071 kW.</summary>
    [Fact]
    public void Curtailment_OfAUnitThatAloneHoldsTheVoltageUp_FindsTheOutputThatFits()
    {
        Study study = Drive.StudyOf(TestNetworks.TwoBus(2500, 0, 10, 10), Metric.LossKw)
            .With(Drive.Group(1) with { Curtailment = 1 }) with
        {
            Limits = new LimitRules { CurrentA = 50 },
        };
        OperationRow row = OperationLog.Rows(study, Unit(5000)).Single();

        Assert.InRange(row.Generators[0].Kw, 2500 - (Math.Sqrt(3) * 11 * 50), 2500 + (Math.Sqrt(3) * 11 * 50));
        Assert.True(Drive.Evaluate(study, Unit(5000)).Metrics.Feasible);
    }

    [Fact]
    public void FirmUnit_FarPastALimit_StillDeliversAllItsPower()
    {
        Study study = Drive.StudyOf(TestNetworks.TwoBus(0), Metric.HostingKw).With(Drive.Group(1)) with
        {
            Limits = new LimitRules { CurrentA = 100 },
        };

        Assert.Equal(3000, Drive.Evaluate(study, Unit(3000)).Metrics[Metric.GeneratedKw]);
    }

    [Fact]
    public void DispatchableUnit_UnderAnExportLimit_IsTrimmedToTheLoad()
    {
        Study study = Drive.StudyOf(TestNetworks.TwoBus(1000), Metric.HostingPercent)
            .With(Drive.Group(1) with { Curtailment = 1 }) with
        {
            Limits = new LimitRules { ExportKw = 0 },
        };
        PlanResult result = Drive.Evaluate(study, Unit(20_000));

        Assert.Equal(1000, result.Plan.Generators[0].Size, 0.01);
        Assert.Equal(result.Plan, Drive.Evaluate(study, result.Plan).Plan);
    }

    [Theory]
    [InlineData(5000, 1.0)]
    [InlineData(6000, 0.99)]
    [InlineData(9000, 0.96)]
    [InlineData(-6000, 1.02)]
    public void TapChanger_TakesTheNearestStepThatKeepsTheLimits(double injectedKw, double sourcePu)
    {
        Study study = Drive.StudyOf(TestNetworks.TwoBus(-injectedKw), Metric.LossKw).With(Taps(0.9, 1.1, 0.01));

        Assert.Equal(sourcePu, OperationLog.Rows(study, Bare).Single().SourcesPu[0]);
    }

    [Fact]
    public void DemandResponse_ShedsOnlyToKeepTheLimits()
    {
        Study study = Drive.StudyOf(TestNetworks.TwoBus(5000), Metric.AnnualCost)
            .With(new DemandResponse(new Siting([1]), 0.2)) with
        {
            Scenarios = Drive.Table(("load", [0.9, 1])),
            Costs = new Costs { ShedPerKwh = 2 },
        };

        Assert.Equal([0, 0.05], OperationLog.Rows(study, Bare).Select(row => Math.Round(row.ShedFractions[0], 4)));
        Assert.Equal(1, Drive.Evaluate(study, Bare).Metrics[Metric.ShedCost] / (8760 * 2 * 125), 1e-3);
    }

    [Fact]
    public void UnsolvedScenario_CountsAsTheHeaviestAndDisturbsNoOther()
    {
        Study study = Drive.StudyOf(TestNetworks.TwoBus(1000), Metric.LossKw) with
        {
            Scenarios = Drive.Table(("load", [1, 30, 1, 0])),
        };
        OperationRow[] rows = [.. OperationLog.Rows(study, Bare)];
        PlanResult result = Drive.Evaluate(study, Bare);
        double voltagePu = (1 + Math.Sqrt(0.96)) / 2;

        Assert.Equal([true, false, true, true], rows.Select(row => row.Solved));
        Assert.Equal(rows[0].LossKw, rows[2].LossKw);
        Assert.Equal(0.75 * 10 / (voltagePu * voltagePu), result.Metrics[Metric.LossKw], 1e-5);
        Assert.Equal(voltagePu, result.Metrics[Metric.VminPu], 1e-8);
        Assert.Equal(voltagePu, result.VoltagesPu[1]!.Value.Lowest, 1e-8);
        Assert.Equal(0.25, result.Metrics[Metric.ViolationShare]);
        Assert.Equal((LimitKind.NoSolution, 1, 1), (result.Limits[0].Kind, result.Limits[0].Place, result.Limits[0].Scenario));
    }

    /// <summary>A pattern search through the tests' own power flow must find nothing better.</summary>
    [Theory]
    [InlineData(1, 0.0, 2000)]
    [InlineData(2, 0.02, 2000)]
    [InlineData(3, 0.005, 300)]
    [InlineData(4, 0.3, 2000)]
    public void Sop_LosesAsLittleAsAPatternSearchFinds(int seed, double lossFactor, double kva)
    {
        (Study study, Plan plan) = WithSop(seed, lossFactor, kva);
        study = study with { Limits = new LimitRules { MinVoltagePu = 0.5, MaxVoltagePu = 1.5 } };
        OperationRow row = OperationLog.Rows(study, plan).Single();
        double LossKw(double[] x)
        {
            double from = Math.Sqrt((x[0] * x[0]) + (x[1] * x[1])), toKw = 0, to = 0;
            for (int round = 0; round < 30; round++)
                (toKw, to) = (-x[0] - (lossFactor * (from + to)), Math.Sqrt((toKw * toKw) + (x[2] * x[2])));
            return Math.Max(from, to) > kva
                ? double.PositiveInfinity
                : Drive.Check(study, plan, row with { SetPoints = [row.SetPoints[0], (plan.Sops[0], [x[0], x[1], toKw, x[2]])] })
                    .LossKw
                    + (lossFactor * (from + to));
        }

        (double[] best, double leastKw) = ([0, 0, 0], LossKw([0, 0, 0]));
        Random random = new(seed);
        for (int trial = 0; trial < 600; trial++)
        {
            double[] next = [.. best.Select(value => value + (kva * Math.Pow(0.99, trial) * (random.NextDouble() - 0.5)))];
            (best, leastKw) = LossKw(next) is var lossKw && lossKw < leastKw ? (next, lossKw) : (best, leastKw);
        }
        Assert.InRange(row.LossKw, 0.98 * leastKw, 1.0001 * leastKw);
        Assert.Equal(row.LossKw, Drive.Check(study, plan, row).LossKw - row.Sops[0].From.Kw - row.Sops[0].To.Kw, 1e-4);
    }

    [Fact]
    public void Sop_AcrossABusCoupler_SuppliesTheLoadsKvarOnce()
    {
        Study study = SmallStudies.Of(SmallStudies.Lines([(0, 1, 1, true), (1, 2, 0, true), (1, 2, 0, false)], (2, 0, 300)))
            .With(SopsAt(new Siting([2], 1, 1000), 0));
        OperationRow row = OperationLog.Rows(study, new Plan([2], [Sop(2, 1000)])).Single();
        Assert.Equal(300, row.Sops[0].From.Kvar + row.Sops[0].To.Kvar, 1.0);
        Assert.Equal(0, row.LossKw, 1e-4);
    }

    [Theory]
    [InlineData(5)]
    [InlineData(6)]
    [InlineData(7)]
    public void Rows_WithEveryControl_AgreeWithNewtonRaphsonAndKeepEachDeviceRule(int seed)
    {
        (Study study, Plan plan) = WithSop(seed, 0.02, 800);
        Random random = new(seed);
        double[] Column() => [.. Enumerable.Range(0, 40).Select(_ => random.NextDouble())];
        study = study.With(
            Drive.Group(11) with { Profile = "pv", Curtailment = 0.5, MinPowerFactor = 0.9, MaxKva = 5000 }) with
        {
            Scenarios = Drive.Table(("load", Column()), ("pv", Column())),
            Limits = new LimitRules
            {
                MinVoltagePu = 0.93,
                MaxVoltagePu = 1.02,
                CurrentA = 250,
                ExportKw = 1500,
                Overcompensation = false,
            },
        };
        plan = Drive.Evaluate(study, plan.WithGenerators([Generator(0, 11, 9000)])).Plan;
        OperationRow[] rows = [.. OperationLog.Rows(study, plan)];
        foreach (OperationRow row in rows)
        {
            (NewtonRaphson check, Injection unit, (Injection from, Injection to)) = (
                Drive.Check(study, plan, row), row.Generators[0], row.Sops[0]);
            static double Kva(Injection injection) => double.Hypot(injection.Kw, injection.Kvar);
            Assert.True(row.WithinLimits);
            Assert.Equal(row.ImportKw, check.ImportKw, 1e-3);
            Assert.InRange(check.ImportKw, -1500.01, double.MaxValue);
            Assert.All(check.VoltagesPu, pu => Assert.InRange(pu, 0.93, 1.02 + 1e-8));
            Assert.InRange(check.CurrentsA.Max(), 0, 250.0001);
            Assert.InRange(Math.Abs(unit.Kvar), 0, (unit.Kw * Math.Tan(Math.Acos(0.9))) + 1e-6);
            Assert.InRange(Kva(unit), 0, 5000 + 1e-6);
            Assert.InRange(Math.Max(Kva(from), Kva(to)), 0, 800 + 1e-6);
            Assert.Equal(0, from.Kw + to.Kw + (0.02 * (Kva(from) + Kva(to))), 1e-6);
        }

        // A scenario's answer must not depend on its neighbours in the lanes.
        Assert.Equal(
            [rows[37].Generators[0], rows[3].Generators[0]],
            OperationLog.Rows(study, plan, [37, 3]).Select(row => row.Generators[0]));
        Assert.Equal(rows.Average(row => row.LossKw), Drive.Evaluate(study, plan).Metrics[Metric.LossKw], 1e-8);
    }

    [Fact]
    public void PerScenarioSwitching_FindsEachScenariosBestTopologyAndCountsTheOperations()
    {
        Network network = new(
            "ring", [.. Enumerable.Range(0, 6).Select(bus => new Bus($"{bus}", 10))],
            [.. Enumerable.Range(0, 6).Select(bus => new Branch($"{bus}", bus, (bus + 1) % 6, 1, 1, Closed: bus != 2))],
            [new Source(0, 1)],
            [
                .. Enumerable.Range(1, 5).Select(bus => new Load(bus, 100 + bus, 0)),
                new Load(1, 1500, 0, "a"),
                new Load(5, 1500, 0, "b"),
            ],
            []);
        double[] a = [1, 0, 0, 1];
        Study study = Drive.StudyOf(network, Metric.LossKw) with
        {
            Limits = new LimitRules(),
            Switching = Switching.PerScenario,
            Scenarios = Drive.Table(("a", a), ("b", [.. a.Select(value => 1 - value)])),
        };
        int[][] best = [.. a.Select(value => RadialSets.Of(network).MinBy(open => NewtonRaphson.Solve(
            network with { Loads = [.. network.Loads.Where(load => load.Profile != (value == 1 ? "b" : "a"))] }, open).LossKw)!)];

        Assert.NotEqual(best[0], best[1]);
        Assert.Equal(best, OperationLog.Rows(study, Plan.Bare(network)).Select(row => row.Open!.ToArray()));
        Assert.Equal(4, Drive.Evaluate(study, Plan.Bare(network)).Metrics[Metric.SwitchOperations]);
    }

    [Fact]
    public void WeightedSum_OfVoltageDeviation_HoldsTheBusAtOnePu()
    {
        Study study = Drive.StudyOf(TestNetworks.TwoBus(1000, 0, rOhm: 1, xOhm: 4))
            .With(Drive.Group(1) with { MinPowerFactor = 0.6 }) with
        {
            Objectives = [new Objective([(Metric.LossKw, 1), (Metric.VoltageDeviation, 1e5)])],
        };

        Assert.Equal(1, OperationLog.Rows(study, Unit(400)).Single().VminPu, 1e-4);
    }

    [Fact]
    public void Costs_OfAHundredKvaSop_AreThoseOfTheModel()
    {
        (Study study, Plan plan) = WithSop(1, 0.02, 100);
        PlanMetrics metrics = Drive.Evaluate(study, plan).Metrics;

        Assert.Equal(3145.196, metrics[Metric.CapitalCost], 1e-3);
        Assert.Equal(3145.196 + 308.8 + (8760 * 0.06 * metrics[Metric.LossKw]), metrics[Metric.AnnualCost], 1e-3);
    }

    private static Plan Unit(double kw) => Bare.WithGenerators([Generator(0, 1, kw)]);

    private static (Study, Plan) WithSop(int seed, double lossFactor, double kva)
    {
        Network network = TestNetworks.Radial(seed, buses: 12, ties: 1, sources: 2);
        int tie = network.Branches.Count - 1;
        Study study = Drive.StudyOf(network, Metric.HostingKw).With(
            Drive.Group(11),
            SopsAt(new Siting([tie], 1, kva), lossFactor)) with
        {
            Scenarios = new ScenarioSettings(ScenarioTable.Nominal),
        };
        return (study, new Plan([tie], [Generator(0, network.Branches[tie].To, 4000), Sop(tie, kva)]));
    }
}
