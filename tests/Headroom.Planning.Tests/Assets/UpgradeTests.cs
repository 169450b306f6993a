using Headroom.Grid.Flows;
using Headroom.Grid.Limits;
using Headroom.Grid.Networks;
using Headroom.Model.Metrics;
using Headroom.Model.Results;
using Headroom.Model.Scenarios;
using Headroom.Model.Studies;
using Headroom.Operation.Assets.Connections;
using Headroom.Operation.Assets.Upgrades;
using Headroom.Planning.Stages;
using Headroom.Planning.Tests.Workflow;
using Headroom.Testing;

namespace Headroom.Planning.Tests.Assets;

public sealed class UpgradeTests
{
    private static readonly Conductor Thick = new(0.12, 0.11, 95, 420);

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 40)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Search_OnASmallNetwork_BuildsTheEnumeratedOptimum(int seed)
    {
        Random random = new(seed);
        double Between(double low, double high) => low + ((high - low) * random.NextDouble());
        Network network = TestNetworks.Radial(seed, 7);
        network = network with
        {
            Branches = [.. network.Branches.Select(line => line with { LengthKm = 2.5 * line.ROhm, MaxA = Between(130, 330) })],
        };
        (int bus, double kw, int[] lines) = (random.Next(3, 7), Between(2500, 6500), [0, 1, 2, 3, 4, 5]);
        (double perKm, double each) = (Between(20_000, 90_000), Between(40_000, 160_000));
        Study study = Drive.StudyOf(network, Metric.AnnualCost).With(
            new Upgrade("thick", Thick, network, lines) { PricePerKm = perKm, Years = 40 },
            new Upgrade("second", new SecondCircuit(), network, lines) { PriceEach = each },
            new ConnectedGenerator("farm", bus, kw) { Profile = "pv" }) with
        {
            Scenarios = Drive.Table(("load", [1.3, 0.3]), ("pv", [0, 1])),
            Limits = new LimitRules { MinVoltagePu = 0.96, MaxVoltagePu = 1.04 },
            Switching = Switching.None,
        };

        // Each line stays, gets the conductor or is doubled. The tests' own power flow judges all 729 ways.
        double CostOf(int way)
        {
            int[] choices = [.. lines.Select(line => way / (int)Math.Pow(3, line) % 3)];
            Branch[] built = [.. network.Branches.Zip(choices, (line, choice) => (choice, line.LengthKm!.Value) switch
            {
                (1, var km) => line with { ROhm = 0.12 * km, XOhm = 0.11 * km, BUs = 95 * km, MaxA = 420 },
                (2, _) => line with { ROhm = line.ROhm / 2, XOhm = line.XOhm / 2, MaxA = 2 * line.MaxA },
                _ => line,
            })];
            double cost = network.Branches.Zip(choices, (line, choice) => choice switch
            {
                1 => perKm * line.LengthKm!.Value * 0.08 / (1 - Math.Pow(1.08, -40)),
                2 => each * 0.08 / (1 - Math.Pow(1.08, -20)),
                _ => 0,
            }).Sum();
            foreach ((double load, double pv) in new[] { (1.3, 0.0), (0.3, 1.0) })
            {
                Load[] loads =
                    [.. network.Loads.Select(own => new Load(own.Bus, load * own.PKw, load * own.QKvar)), new(bus, -pv * kw, 0)];
                NewtonRaphson flow = NewtonRaphson.Solve(network with { Branches = built, Loads = loads }, []);
                bool holds = flow.VoltagesPu.All(pu => pu is >= 0.96 and <= 1.04) && built.Zip(flow.CurrentsA)
                    .All(line => line.Second <= line.First.MaxA);
                cost += holds ? 8760 * 0.06 * flow.LossKw / 2 : double.PositiveInfinity;
            }
            return cost;
        }

        double least = Enumerable.Range(0, 729).Min(CostOf);
        PlanMetrics found = Drive.Search(study).RecommendedPlan.Metrics;

        Assert.Equal(double.IsFinite(least), found.Feasible);
        Assert.Equal(least, found.Feasible ? found[Metric.AnnualCost] : double.PositiveInfinity, 0.5);
    }

    [Theory]
    [InlineData(2000, false)]
    [InlineData(2400, false)]
    [InlineData(1500, true)]
    [InlineData(1800, true)]
    public void Search_ForAConnectionWithACurve_BuildsTheEnumeratedOptimum_ThoughEachUpgradeTakesFromItsHelp(
        double kw, bool capsPower)
    {
        int[] lines = [0, 1, 2, 3, 4, 5, 6];
        Network network = SmallStudies.Lines([.. lines.Select(line => (line, line + 1, 0.3 + (0.11 * line), true))]);
        Study study = Drive.StudyOf(network, Metric.AnnualCost).With(
            new Upgrade("second", new SecondCircuit(), network, lines) { PriceEach = 200_000 },
            new ConnectedGenerator("farm", 7, kw)
            {
                VoltVar = capsPower ? null : VoltageCurve.Ieee1547VoltVar,
                VoltWatt = capsPower ? new([(1.04, 1), (1.1, 0)]) : null,
            }) with
        {
            Switching = Switching.None,
        };
        PlanMetrics Of(int way) => Drive.Evaluate(study, study.PlanOf(
            [], lines.Where(line => (way >> line) % 2 == 1).Select(line => study.UnitOf(0, line, 1)))).Metrics;
        double least = Enumerable.Range(0, 128).Select(Of).Where(each => each.Feasible).Min(each => each[Metric.AnnualCost]);

        PlanResult found = Drive.Search(study).RecommendedPlan;
        Reinforced alone = CablesAlone.For(study with { Switching = Switching.Static }, found.Plan, [])!;

        Assert.Equal((false, true, true), (Of(0).Feasible, found.Metrics.Feasible, alone.Feasible));
        Assert.Equal(least, found.Metrics[Metric.AnnualCost], 0.5);
    }

    [Fact]
    public void Search_ForHostingAgainstCost_TradesEachUpgradeForTheRoomThatItMakes()
    {
        // With no reactance, 1.05 pu is reached at 5,250 kW over the resistance in ohms.
        Network network = SmallStudies.Lines([(0, 1, 1, true), (1, 2, 2, true)]);
        network = network with { Branches = [.. network.Branches.Select(line => line with { XOhm = 0 })] };
        Study study = Drive.StudyOf(network, Metric.HostingKw, Metric.CapitalCost)
            .With(Drive.Group(2), new Upgrade("second", new SecondCircuit(), network, [0, 1]) { PriceEach = 1000 });

        StudyResult result = Drive.Search(study);

        Assert.Equal([5250 / 1.5, 5250 / 2.0, 5250 / 3.0], result.Plans.Select(plan => plan.Metrics[Metric.HostingKw]), (a, b) =>
            Math.Abs(a - b) < 1);
        Assert.Equal([3, 2, 1], result.Plans.Select(plan => plan.Plan.Units.Count));
    }

    [Fact]
    public void Search_WhereSwitchingCanTakeThePlaceOfACable_SaysWhatThatSaves()
    {
        Network network = SmallStudies.Lines([(0, 1, 4, true), (1, 2, 4, true), (0, 2, 1, false)], (2, 900, 0));
        Study study = Drive.StudyOf(network, Metric.AnnualCost)
            .With(new Upgrade("second", new SecondCircuit(), network, [0, 1]) { PriceEach = 100_000 });
        Network doubled = network with
        {
            Branches = [.. network.Branches.Select(line =>
            line with { ROhm = line.ROhm / 2, XOhm = line.XOhm / 2 })]
        };

        StudyResult result = Drive.Search(study);

        double cables = (2 * 100_000 * study.Costs.Annuity()) + (8760 * 0.06 * NewtonRaphson.Solve(doubled, [2]).LossKw);
        Assert.Empty(result.RecommendedPlan.Plan.Units);
        Assert.Equal((true, 2), (result.CablesAlone!.Feasible, result.CablesAlone.Upgrades));
        Assert.Equal(cables - (8760 * 0.06 * NewtonRaphson.Solve(network, [1]).LossKw), result.SavedOverCables!.Value, 0.1);
    }

    [Theory]
    [InlineData(1000, true)]
    [InlineData(1e7, false)]
    public void Search_BuildsANewLineOnlyWhereItPays_AndNoOutageIsRestoredOverOneThatIsNotBuilt(double price, bool pays)
    {
        Network given = SmallStudies.Lines([(0, 1, 2, true), (1, 2, 2, true)], (2, 900, 0));
        NewLine line = new(Thick, 2);
        Network network = given with { Branches = [.. given.Branches, line.Unbuilt("link", 0, 2, given)] };
        Study study = Drive.StudyOf(network, Metric.AnnualCost)
            .With(new Upgrade("link", line, network, [2]) { PriceEach = price }) with
        {
            Contingencies = new([0, 2]),
            Costs = new() { UnservedPerKwh = 1 },
        };

        PlanResult best = Drive.Search(study).RecommendedPlan;

        Assert.Equal(pays ? [study.UnitOf(0, 2, 1)] : [], best.Plan.Units);
        Assert.Equal(pays ? 1 : 0, best.Metrics[Metric.SwitchChanges]);
        Assert.Equal(NewtonRaphson.Solve(network, best.Plan.Open).LossKw, best.Metrics[Metric.LossKw], 1e-4);
        Assert.Equal(pays ? [0, 0] : [900], best.Outages.Select(outage => Math.Round(outage.UnservedKw)));
    }

    [Fact]
    public void Search_ForAConnectionWithABudget_BuildsNoMoreThanTheBudgetLeavesToDo()
    {
        // The line carries about 1,732 kW. A year's sun passes that in few hours, and the working set stands for them badly.
        double[] pv = [.. Enumerable.Range(0, 2000)
            .Select(row => Math.Pow(Math.Abs(Math.Sin(row * 0.37)), 3) * Math.Abs(Math.Cos(row * 0.011)))];
        Network network = SmallStudies.Lines([(0, 1, 0.001, true)]);
        double needed = pv.Sum(share => Math.Max(0, (2600 * share) - (1000 * Math.Sqrt(3)))) / pv.Sum(share => 2600 * share);
        PlanResult With(double budget) => Drive.Search(Drive.StudyOf(network, Metric.AnnualCost).With(
            new Upgrade("second", new SecondCircuit(), network, [0]) { PriceEach = 1000 },
            new ConnectedGenerator("farm", 1, 2600) { Profile = "pv", Curtailment = budget }) with
        {
            Scenarios = Drive.Table(("pv", pv)) with { Reduce = new(ReductionMethod.Backward, 4) },
            Limits = new LimitRules { CurrentA = 100 },
        }).RecommendedPlan;

        (PlanResult loose, PlanResult tight) = (With(1.1 * needed), With(0.95 * needed));

        Assert.Equal(
            (true, 0, true, 1), (loose.Metrics.Feasible, loose.Plan.Units.Count, tight.Metrics.Feasible, tight.Plan.Units.Count));
        Assert.Equal(100 * needed, loose.Metrics[Metric.CurtailedPercent], 0.01);
        Assert.Equal(0, loose.Metrics[Metric.HostingKw]);
    }
}
