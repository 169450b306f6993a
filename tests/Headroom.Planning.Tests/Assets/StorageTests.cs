using Headroom.Grid.Limits;
using Headroom.Grid.Networks;
using Headroom.Model.Assets;
using Headroom.Model.Metrics;
using Headroom.Model.Plans;
using Headroom.Model.Results;
using Headroom.Model.Studies;
using Headroom.Numerics;
using Headroom.Operation.Assets.Capacitors;
using Headroom.Operation.Assets.Connections;
using Headroom.Operation.Assets.Storage;
using Headroom.Operation.Operators;
using Headroom.Planning.Tests.Workflow;
using Headroom.Testing;

namespace Headroom.Planning.Tests.Assets;

public sealed class StorageTests
{
    /// <summary>Through 1 ohm at 10 kV, bus 2 is at 0.95 pu when it draws this much, and at 1.05 when it gives that.</summary>
    private const double MostDrawnKw = 4750, MostGivenKw = 5250;

    private static readonly double OneWay = Math.Sqrt(0.85);

    private static readonly double[] Evening = [.. Enumerable.Range(0, 48).Select(hour => (hour % 24) switch
    {
        18 => 1.0,
        19 => hour < 24 ? 1.1 : 1.05,
        20 => 0.98,
        _ => 0.5,
    })];

    [Fact]
    public void Search_OnTwoBuses_SizesAndRunsTheBatteryAsItsClosedForm()
    {
        Study study = Peaks(Evening);
        double[] lackingKw = [.. Evening.Select(load => Math.Max(0, (5000 * load) - MostDrawnKw))];

        Plan plan = Drive.Search(study).RecommendedPlan.Plan;

        double[][] rows = Timetable(study, plan)[0];
        Assert.Equal(1, plan.Units[0].Size / lackingKw.Max(), 0.003);
        Assert.Equal(1, plan.Units[0].SecondSize / (lackingKw[..24].Sum() / OneWay), 0.003);
        Assert.Equal(lackingKw, rows.Select(row => Math.Max(0, row[0])), (a, b) => Math.Abs(a - b) < 0.5);
        Assert.Equal(lackingKw.Sum() / 0.85, -rows.Sum(row => Math.Min(0, row[0])), 2.0);
    }

    [Fact]
    public void Search_OnTwoBuses_HostsWhatTheLineAndTheBatteryTakeInTheLongestSurplus()
    {
        // One surplus lasts 30 hours, past midnight and past the end of the working set's days.
        double[] wind =
            [.. Enumerable.Range(0, 2400).Select(hour => hour is >= 1210 and < 1240 ? 0.9 : hour % 200 == 7 ? 1 : 0.3)];
        Study study = Drive.StudyOf(TestNetworks.TwoBus(0), Metric.HostingKw)
            .With(Drive.Group(1) with { Profile = "pv" }, Battery([1], 2000, 9000)) with
        {
            Scenarios = SmallStudies.Series(wind, wind),
        };

        PlanResult best = Drive.Search(study).RecommendedPlan;

        Assert.True(best.Metrics.Feasible);
        Assert.Equal(1, best.Metrics[Metric.HostingKw] / ((MostGivenKw + (9000 / OneWay / 30)) / 0.9), 0.001);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(5)]
    [InlineData(6)]
    public void Evaluate_TwoBatteriesBehindOneLimit_CostWhatALinearProgramFinds(int seed)
    {
        // The band is so narrow that voltage is linear in power, and the lines lose next to nothing.
        const double RisePerKw = 0.02 / 100_000, MostRise = 4e-4;
        Random random = new(seed);
        double[] pv = [.. Enumerable.Range(0, 72)
            .Select(hour => Math.Max(0, Math.Sin(Math.PI * ((hour % 24) - 4) / 16)) * (0.5 + (0.5 * random.NextDouble())))];
        (double Kw, double Kwh, double Lever)[] batteries =
            [(150 + random.Next(200), 1500 + random.Next(1500), 2), (900, 400 + random.Next(800), 1)];
        Study study = SmallStudies.Of(SmallStudies.Lines([(0, 1, 0.02, true), (1, 2, 0.02, true)]))
            .With(Battery([1, 2], 1000, 4000), new ConnectedGenerator("farm", 2, 2100) { Profile = "pv", Curtailment = 1 }) with
        {
            Scenarios = SmallStudies.Series(pv, pv),
            Limits = new LimitRules { MaxVoltagePu = 1 + MostRise },
        };
        LinearProgram program = new();
        List<double> prices = [];
        int Add(double most, double price)
        {
            prices.Add(price);
            return program.AddVariable(0, 0, most, price);
        }

        int[] cut = [.. pv.Select(share => Add(2100 * share, 1))];
        (int Start, int[] Taken, int[] Given)[] own = [.. batteries.Select(each => (
            Add(each.Kwh, 0), pv.Select(_ => Add(each.Kw, 2 * (1 - OneWay))).ToArray(),
            pv.Select(_ => Add(each.Kw, 2 * ((1 / OneWay) - 1))).ToArray()))];
        program.Start();
        for (int row = 0; row < pv.Length; row++)
        {
            program.AddRow(
                [new(cut[row], -2), .. own.Zip(batteries).SelectMany(each =>
                    (Term[])[new(each.First.Given[row], each.Second.Lever), new(each.First.Taken[row], -each.Second.Lever)])],
                ((MostRise - 1e-6) / RisePerKw) - (2 * 2100 * pv[row]));
            foreach (((int start, int[] taken, int[] given), (_, double kwh, _)) in own.Zip(batteries))
            {
                Term[] gained = [.. Enumerable.Range(0, row + 1)
                    .SelectMany(at => (Term[])[new(taken[at], OneWay), new(given[at], -1 / OneWay)])];
                Term[] lost = [.. gained.Select(term => term with { Factor = -term.Factor })];
                program.AddRow([new(start, 1), .. gained], kwh);
                program.AddRow(row == pv.Length - 1 ? lost : [new(start, -1), .. lost], 0);
            }
        }
        program.Solve();
        double least = prices.Zip(program.Values.ToArray(), (price, value) => price * value).Sum() / pv.Length;
        Plan plan = new(
            [], [Unit(study, 1, batteries[1].Kw, batteries[1].Kwh), Unit(study, 2, batteries[0].Kw, batteries[0].Kwh)]);

        PlanMetrics metrics = Drive.Evaluate(study, plan).Metrics;

        Assert.True(metrics.Feasible);
        Assert.Equal(1,
            ((metrics[Metric.CurtailedPercent] / 100 * 2100 * pv.Average()) + (2 * metrics[Metric.StorageLossKw])) / least, 0.01);
        AssertEnergyHolds(study, plan);
    }

    [Fact]
    public void Evaluate_ALosslessBatteryThatServesTheLosses_LevelsTheLoad()
    {
        double[] load = [.. Enumerable.Range(0, 24).Select(hour => hour < 8 ? 0.8 : 0.2)];
        Study study = Drive.StudyOf(TestNetworks.TwoBus(3000), Metric.LossKw)
            .With(Battery([1], 5000, 20_000) with { Efficiency = 1 }) with
        {
            Scenarios = SmallStudies.Series(load),
        };

        double[][] rows = Timetable(study, new([], [Unit(study, 1, 5000, 20_000)]))[0];

        Assert.Equal(load.Select(share => 3000 * (share - 0.4)), rows.Select(row => row[0]), (a, b) => Math.Abs(a - b) < 10);
    }

    [Fact]
    public void Evaluate_AYearInScatteredJobs_CarriesItsEnergyAcrossEveryCut()
    {
        // Peaks of three days fall on every midnight, cut and end in turn.
        double[] load = [.. Enumerable.Range(0, 8760).Select(hour => (hour + 40) % 146 < 70 ? 0.96 : 0.5)];
        Network network = TestNetworks.TwoBus(5000);
        network = network with
        {
            Buses = [.. network.Buses, .. Enumerable.Range(2, 100).Select(bus => new Bus($"idle{bus}", 10))],
            Branches = [.. network.Branches, .. Enumerable.Range(2, 100)
                .Select(bus => new Branch($"idle{bus}", 0, bus, 1, 1, true))],
        };
        Study study = Peaks(load) with { Network = network };
        Plan plan = new([], [Unit(study, 1, 60, 70 * 50.3 / OneWay)]);

        PlanMetrics scattered = Drive.EvaluateScattered(study, plan).Metrics;

        Assert.True(ReplayCost.BlockScenarios(study) < 8760 / 4);
        Assert.True(scattered.Feasible);
        Assert.Equal(Drive.Evaluate(study, plan).Metrics.Values, scattered.Values);
        Assert.Equal(1, scattered[Metric.StorageLossKw] / (50 * 70 / 146.0 * ((1 / 0.85) - 1)), 0.01);
        Assert.False(Drive.Evaluate(study, new([], [Unit(study, 1, 60, 70 * 49.7 / OneWay)])).Metrics.Feasible);
        AssertEnergyHolds(study, plan);
    }

    [Fact]
    public void Evaluate_WithReactivePower_NeedsNoEnergyWhereKvarKeepTheVoltage()
    {
        Study study = Peaks(Evening) with { Network = TestNetworks.TwoBus(4500, 0, 1, 2) };
        Study reactive = study.With(study.Find<Batteries>()! with { IsReactive = true });
        Plan plan = new([], [Unit(study, 1, 600, 1)]);

        Assert.False(Drive.Evaluate(study, plan).Metrics.Feasible);
        Assert.True(Drive.Evaluate(reactive, plan).Metrics.Feasible);
        Assert.All(Timetable(reactive, plan)[0], row => Assert.InRange(double.Hypot(row[0], row[1]), 0, 600.001));
    }

    [Fact]
    public void Evaluate_BesideABankThatCannotSlide_MakesUpForItsSteps()
    {
        Study study = Peaks(Evening) with { Network = TestNetworks.TwoBus(5000, 0, 1, 0.1) };
        study = study.With(new CapacitorBanks(new Siting([1], 1, 4000) { Step = 2000 }, MaxSwitchingsPerDay: 2));
        Plan plan = study.PlanOf([], [Unit(study, 1, 1000, 3000), TestAssets.Bank(1, 4000)]);

        Assert.True(Drive.Evaluate(study, plan).Metrics.Feasible);
        AssertEnergyHolds(study, plan);
    }

    [Theory]
    [InlineData(1000, 8000, 0)]
    [InlineData(200, 8000, 100)]
    [InlineData(1000, 400, 300 - (400 * 0.9219544457 / 4))]
    public void Evaluate_AnOutage_IsBridgedWithWhatTheBatteryKeepsUpUntilTheRepair(double kw, double kwh, double unservedKw)
    {
        Study study = Peaks([.. Enumerable.Repeat(0.06, 24)]) with
        {
            Contingencies = new([0]),
            Costs = new() { UnservedPerKwh = 10 }
        };

        OutageResult outage = Drive.Evaluate(study, new([], [Unit(study, 1, kw, kwh)])).Outages[0];

        Assert.Equal(unservedKw, outage.UnservedKw, 0.1);
        Assert.Equal([~1], outage.Worst.Holders);
    }

    private static Batteries Battery(int[] buses, double kw, double kwh) => new(new Siting(buses, buses.Length, kw))
    {
        SecondSiting = new([], 0, kwh),
        PricePerSize = 300,
        PricePerSecondSize = 250,
    };

    private static Study Peaks(double[] load) =>
        Drive.StudyOf(TestNetworks.TwoBus(5000), Metric.AnnualCost).With(Battery([1], 3000, 20_000)) with
        {
            Scenarios = SmallStudies.Series(load),
        };

    private static Unit Unit(Study study, int bus, double kw, double kwh) =>
        new(study.Find<Batteries>()!.Kind, 0, bus, kw) { SecondSize = kwh };

    /// <summary>By battery and row: kW, kvar and kWh.</summary>
    private static double[][][] Timetable(Study study, Plan plan)
    {
        OperationRow[] rows = [.. OperationLog.Rows(study, plan)];
        return [.. plan.Of(Batteries.Storage)
            .Select(unit => rows.Select(row => row.SetPoints.Single(each => each.Unit == unit).Values).ToArray())];
    }

    private static void AssertEnergyHolds(Study study, Plan plan)
    {
        static double Drawn(double kw) => kw > 0 ? kw / OneWay : kw * OneWay;
        foreach ((Unit unit, double[][] rows) in plan.Of(Batteries.Storage).Zip(Timetable(study, plan)))
        {
            Assert.All(rows, row =>
                Assert.True(Math.Abs(row[0]) <= unit.Size + 1e-3 && row[2] >= 0 && row[2] <= unit.SecondSize));
            Assert.All(rows.Zip(rows.Skip(1)), pair => Assert.Equal(pair.First[2] - Drawn(pair.Second[0]), pair.Second[2], 1e-3));
            Assert.InRange(rows[0][2] + Drawn(rows[0][0]), -1e-3, rows[^1][2] + 1e-3);
        }
    }
}
