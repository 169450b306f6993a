using Headroom.Grid.Flows;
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
using Headroom.Planning.Tests.Workflow;
using Headroom.Testing;
using static Headroom.Testing.TestAssets;

namespace Headroom.Planning.Tests.Capacities;

/// <summary>Each kind of capacity against a scan by other means, and a study against the capacity.</summary>
public sealed class GridCodeTests
{
    private static readonly string[] OfGenerators = ["change", "one-way", "fault", "volt-var", "volt-watt", "curves and change"];

    public static MatrixTheoryData<string, int> Kinds => new([.. OfGenerators, "load"], [1, 2, 3]);

    public static MatrixTheoryData<string, int> Limits => new(OfGenerators, [1, 2]);

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Map_AndEachLimitAlone_AreWithinATenthOfAPercentOfAScan(string kind, int seed)
    {
        Study study = GridCodeStudies.Of(kind, seed);

        CapacityMap map = Map(study);

        Assert.Empty(map.AlreadyBroken);
        Assert.Contains(map.Buses, bus => bus.Binding!.Value.Kind != LimitKind.Current);
        Assert.All(map.Buses, bus =>
        {
            AssertIsEdge(bus.Kw!.Value, kw => new GridCodeScan(study).Fits((bus.Bus, kw)));
            Assert.Equal(bus.Kw, bus.ByLimit.Min(each => each.Kw));
            foreach ((LimitKind limit, double? alone) in bus.ByLimit.Where(each => each.Kw < 30_000))
                AssertIsEdge(alone!.Value, kw => new GridCodeScan(study) { Only = limit }.Fits((bus.Bus, kw)));
        });
    }

    [Theory]
    [MemberData(nameof(Limits))]
    public void Study_OfOneUnit_ReachesTheCapacity_AndALittleMoreFailsForTheSameCause(string kind, int seed)
    {
        BusCapacity bus = Map(GridCodeStudies.Of(kind, seed)).Limited()[0];
        Study study = GridCodeStudies.Of(kind, seed).At(bus.Bus);

        PlanResult best = Drive.Search(study).RecommendedPlan;
        PlanResult larger = Drive.Evaluate(study, new Plan([], [Generator(0, bus.Bus, 1.002 * bus.Kw!.Value)]));

        Assert.True(best.Metrics.Feasible);
        Assert.Equal(1, best.Metrics[Metric.HostingKw] / bus.Kw.Value, 1e-3);
        Assert.Equal((true, bus.Binding!.Value.Kind, bus.Binding.Value.Place),
            (larger.Limits[0].Broken, larger.Limits[0].Kind, larger.Limits[0].Place));
        Assert.Equal(kind switch
        {
            "change" => LimitKind.VoltageChange,
            "one-way" => LimitKind.OneWay,
            "fault" =>
            LimitKind.FaultLevel,
            _ => larger.Limits[0].Kind
        }, larger.Limits[0].Kind);
    }

    [Fact]
    public void FaultLevels_AreThoseOfTheInverseOfTheAdmittanceMatrix()
    {
        Study study = GridCodeStudies.Of("fault", 3);
        double[] ka = new GridCodeScan(study).FaultKa();

        Assert.All(Map(study).Buses, bus => Assert.Equal(ka[bus.Bus], bus.FaultKa!.Value, 1e-9));
    }

    [Theory]
    [InlineData("plain", 1, 0)]
    [InlineData("plain", 2, 0.15)]
    [InlineData("change", 3, 0)]
    [InlineData("volt-var", 2, 0)]
    [InlineData("volt-watt", 1, 0)]
    public void FlexibleSize_LosesJustItsBudget(string kind, int seed, double risk)
    {
        Study study = GridCodeStudies.Of(kind, seed, rows: 10);
        study = study with
        {
            Assets = [study.Generators[0] with { Curtailment = 0.05 }],
            Limits = study.Limits with { Risk = risk }
        };
        (GridCodeScan scan, IReadOnlyList<double> weights) = (new(study), study.Scenarios.Table.Weights);

        BusCapacity bus = Map(study).Limited()[0];

        bool IsWithinBudget(double kw)
        {
            double spare = risk;
            return scan.Rows
                .Select(row => (Weight: weights[row],
                    Lost: scan.Output(row) * (1 - GridCodeScan.Largest(share => scan.Fits(row, share, (bus.Bus, kw)), 1))))
                .OrderByDescending(row => row.Lost).Where(row => row.Weight > spare || (spare -= row.Weight) < 0)
                .Sum(row => row.Weight * row.Lost) <= 0.05 * scan.Rows.Sum(row => weights[row] * scan.Output(row));
        }

        Assert.True(bus.FlexibleKw > 1.03 * bus.Kw);
        AssertIsEdge(bus.FlexibleKw!.Value, IsWithinBudget);
    }

    [Theory]
    [InlineData("plain", 1)]
    [InlineData("load", 3)]
    [InlineData("fault", 2)]
    [InlineData("curves and change", 1)]
    public void Spread_InProportionToLoad_IsWithinATenthOfAPercentOfAScan(string kind, int seed)
    {
        Study study = GridCodeStudies.Of(kind, seed);
        study = study with
        {
            Capacity = study.Capacity with { Spread = SpreadBy.Load },
            Limits = study.Limits with { ExportKw = kind == "plain" ? 3000 : null },
        };
        Network network = study.Network;

        AssertIsEdge(
            Map(study).Totals.Single().Kw!.Value,
            kw => new GridCodeScan(study)
                .Fits([.. network.Loads.Select(load => (load.Bus, kw * load.PKw / network.NominalLoadKw))]));
    }

    /// <summary>Two feeders take 5,250 kW beyond their loads each, and one has three times the other's load.</summary>
    [Fact]
    public void Spread_AtRandom_HasTheQuantilesOfItsNegativeBinomial()
    {
        Network network = new(
            "two", [new("s", 10), new("a", 10), new("b", 10)], [new("1", 0, 1, 1, 0, true), new("2", 0, 2, 1, 0, true)],
            [new(0, 1)],
            [new(1, 300, 0), new(2, 100, 0)], []);
        Study study = Drive.StudyOf(network) with { Capacity = new() { Spread = SpreadBy.Random, UnitKw = 100, Samples = 2000 } };

        CapacityMap map = Map(study);

        // The 56th unit at the first bus breaks the limit; by then the second has had 56 / 3 in the mean.
        MathNet.Numerics.Distributions.NegativeBinomial others = new(56, 0.75);
        Assert.Equal(100 * (55 + others.Mean), map.Totals.Average(total => total.Kw!.Value), 30.0);
        Assert.All([0.05, 0.5, 0.95], share => Assert.Equal(
            100 * (55 + Enumerable.Range(0, 100).First(count => others.CumulativeDistribution(count) >= share)),
            map.TotalKw(share)!.Value, 100.0));
    }

    [Theory]
    [InlineData(1, 5, false)]
    [InlineData(2, 300, false)]
    [InlineData(3, 5, true)]
    public void SecureMap_IsTheLeastOverTheRestoredRings(int seed, int rows, bool ofLoad)
    {
        Study study = GridCodeStudies.Ring(seed, ofLoad ? Security.Loads : Security.All, rows) with
        {
            Capacity = new() { Of = ofLoad ? CapacityOf.Load : CapacityOf.Generation },
        };

        Assert.All(Map(study).Buses.Where(bus => rows < 100 || bus.Bus == 2), bus =>
        {
            Assert.Equal(bus.Kw, bus.ByLimit.Min(each => each.Kw));
            AssertIsEdge(bus.Kw!.Value, kw =>
                study.Contingencies!.Branches.All(branch => new GridCodeScan(study) { Open = [branch] }.Fits((bus.Bus, kw))));
        });
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void SecureStudy_OfOneUnit_ReachesTheSecureCapacity_UnlessOnlyLoadsMustBeSecure(int seed)
    {
        Study study = GridCodeStudies.Ring(seed, Security.All).At(1);
        Study ofLoads = GridCodeStudies.Ring(seed, Security.Loads).At(1);
        (BusCapacity secure, BusCapacity usual) = (Map(study).Buses[0], Map(ofLoads).Buses[0]);

        PlanResult larger = Drive.Evaluate(study, new Plan([3], [Generator(0, 1, 1.01 * secure.Kw!.Value)]));

        Assert.Equal(LimitKind.Outage, secure.Binding!.Value.Kind);
        Assert.Equal(1, Drive.Search(study).RecommendedPlan.Metrics[Metric.HostingKw] / secure.Kw.Value, 1e-3);
        Assert.Equal(1, Drive.Search(ofLoads).RecommendedPlan.Metrics[Metric.HostingKw] / usual.Kw!.Value, 1e-3);
        Assert.Equal((false, LimitKind.Outage, secure.Binding.Value.Place),
            (larger.Metrics.Feasible, larger.Limits[0].Kind, larger.Limits[0].Place));
    }

    /// <summary>
    /// With its own line out, bus 2 hangs on 2 ohms, through which it draws 2,375 kW at 0.95 pu. Bus 3 has no other way.
    /// </summary>
    [Theory]
    [InlineData(2370, 0)]
    [InlineData(2500, 125)]
    public void SecureLoads_AskOnlyForWhatSwitchingCanReach(double loadKw, double shortKw)
    {
        Network network =
            SmallStudies.Lines([(0, 1, 1, true), (0, 2, 1, true), (1, 2, 1, false), (0, 3, 1, true)], (2, 0, 0), (3, 100, 0));
        Study study = Drive.StudyOf(network with
        {
            Branches = [.. network.Branches.Select(line => line with { ROhm = 1, XOhm = 0 })],
            Loads = [new(2, loadKw, 0), new(3, 100, 0)],
        }) with
        { Contingencies = new([1, 3]) { Secure = Security.Loads } };

        PlanResult result = Drive.Evaluate(study, Plan.Bare(study.Network));

        Assert.Equal(shortKw == 0, result.Metrics.Feasible);
        Assert.Equal(shortKw, result.Limits.SingleOrDefault(use => use.Kind == LimitKind.Outage)?.Value ?? 0, 0.5);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Curves_HoldInTheSolvedFlow_AndWhatTheyTakeSpendsNoBudget(bool isRegulated)
    {
        Study study = GridCodeStudies.Of("curves and change", 2);
        Network network = study.Network with { Sources = [new(0, 1.05)] };
        study = study with
        {
            Network = isRegulated ? network.Regulated(0, 0.99, 1.03) : network,
            Limits = new() { MinVoltagePu = 0.8, MaxVoltagePu = 1.2 },
            Assets = [study.Generators[0] with { VoltVarKva = 6000 }],
        };
        (int, double)[] units = [(4, 6000), (6, 5000)];
        Plan plan = new([], [Generator(0, 4, 6000), Generator(0, 6, 5000)]);

        PlanMetrics metrics = Drive.Evaluate(study, plan).Metrics;

        (double availableKw, double deliveredKw, GridCodeScan scan) = (0, 0, new(study));
        foreach (OperationRow row in OperationLog.Rows(study, plan))
        {
            Assert.All(row.Generators.Zip(units), each => Assert.True(each.First.Dot(each.First) <= (6000.0 * 6000) + 1));
            (availableKw, deliveredKw) = (availableKw + (row.Weight * 11_000 * scan.Output((int)row.Scenario)),
                deliveredKw + (row.Weight * row.Generators.Sum(each => each.Kw)));
            Assert.Equal(
                scan.Solve((int)row.Scenario, 1, units)!.Value.Units.Select(each => new Injection(each.PKw, each.QKvar)),
                row.Generators,
                (a, b) => Math.Abs(a.Kw - b.Kw) + Math.Abs(a.Kvar - b.Kvar) < 0.1);
        }
        Assert.Equal(0, metrics.Violation);
        Assert.InRange(deliveredKw / availableKw, 0.5, 0.999);
        Assert.Equal(100 * (1 - (deliveredKw / availableKw)), metrics[Metric.CurtailedPercent], 1e-6);
        Assert.Equal(deliveredKw, metrics[Metric.GeneratedKw], 1e-6);
    }

    /// <summary>With its own line out, a unit at bus 1 feeds a fault at bus 2, which is nearer to its source.</summary>
    [Fact]
    public void SecureLoads_KeepTheFaultLevelOfEachRestoredSwitching_AsAStudyDoes()
    {
        Network network = SmallStudies.Lines([(0, 1, 1, true), (0, 2, 1, true), (1, 2, 1, false)], (1, 100, 0), (2, 100, 0));
        Study study = GridCodeStudies.Of("plain", 1).At(1) with
        {
            Network = network with
            {
                Sources = [network.Sources[0] with { Fault = new(120, 0.2) }],
                Branches = [.. network.Branches.Select((line, at) =>
                    line with { ROhm = at == 0 ? 0.4 : 0.1, XOhm = at == 0 ? 1 : 0.2 })],
            },
            Contingencies = new([0]) { Secure = Security.Loads },
        };
        GridCodeScan restored = new(study) { Open = [0] };
        study = study with { Limits = study.Limits with { FaultKa = restored.FaultKa((1, 2000))[2] } };

        BusCapacity bus = Map(study).Buses[0];

        Assert.Equal(2000, bus.Kw!.Value, 0.02);
        Assert.Equal(new BindingLimit(LimitKind.Outage, 0, -1), bus.Binding);
        Assert.Contains((LimitKind.Outage, bus.Kw), bus.ByLimit);
        Assert.True(Drive.Evaluate(study, new Plan([2], [Generator(0, 1, 1990)])).Metrics.Feasible);
        Assert.False(Drive.Evaluate(study, new Plan([2], [Generator(0, 1, 2010)])).Metrics.Feasible);
    }

    /// <summary>
    /// With its own line out, bus 2 hangs on 2 ohms, through which it may draw 2,375 kW and give 2,625. The generator is at its
    /// worst in the scenario of least load.
    /// </summary>
    [Theory]
    [InlineData(2370, 0, null)]
    [InlineData(2500, 0, 0L)]
    [InlineData(1000, 3500, 1L)]
    public void Map_ListsAnOutageThatIsInsecureWithoutAUnit_AsAStudyDoes(double loadKw, double existingKw, long? scenario)
    {
        Network network = SmallStudies.Lines([(0, 1, 1, true), (0, 2, 1, true), (1, 2, 1, false)], (2, 0, 0));
        Study study = Drive.StudyOf(network with
        {
            Branches = [.. network.Branches.Select(line => line with { ROhm = 1, XOhm = 0 })],
            Loads = [new(2, loadKw, 0)],
            Generators = [new(2, existingKw, 0)],
        }) with
        { Scenarios = Drive.Table(("load", [1, 0.2])), Contingencies = new([0, 1]) { Secure = Security.Loads } };

        IReadOnlyList<LimitUse> broken = Map(study).AlreadyBroken;

        Assert.Equal(scenario, broken.SingleOrDefault()?.Scenario);
        Assert.Equal(Drive.Evaluate(study, Plan.Bare(study.Network)).Limits.Where(use => use.Broken), broken);
    }

    /// <summary>
    /// Through 1 + 1j ohms at 10 kV, the flow collapses at 121 MW. The curve holds a larger unit just below 1.1 pu.
    /// </summary>
    [Theory]
    [InlineData(2e5)]
    [InlineData(1e9)]
    public void VoltWatt_OfAUnitWhoseFullPowerHasNoFlow_Settles(double kw)
    {
        Study study = TwoBusesWith(new("pv", new Siting([1], 1, kw)) { VoltWatt = VoltageCurve.Ieee1547VoltWatt });

        PlanMetrics metrics = Drive.Evaluate(study, new Plan([], [Generator(0, 1, kw)])).Metrics;

        // In pu on 100 MVA, (V² - P)² + P² = V².
        (double pu, double power) = (metrics[Metric.VmaxPu], metrics[Metric.GeneratedKw] / 1e5);
        Assert.True(metrics.Feasible);
        Assert.Equal(1.1 - (0.04 * metrics[Metric.GeneratedKw] / kw), pu, 1e-7);
        Assert.Equal(pu * pu, Math.Pow((pu * pu) - power, 2) + (power * power), 1e-6);
        Assert.Null(Map(study).Buses[0].Kw);
    }

    /// <summary>However steep its size makes the curve, the inverter stays on its circle.</summary>
    [Theory]
    [InlineData(4000, 0)]
    [InlineData(4000, 0.01)]
    [InlineData(1e9, 0)]
    public void VoltVar_KeepsWithinItsKvaByItself_AndSpendsNoBudget(double kw, double curtailment)
    {
        Study study = TwoBusesWith(new("pv", new Siting([1], 1, kw))
        {
            VoltVar = VoltageCurve.Ieee1547VoltVar,
            VoltVarKva = 3000,
            Curtailment = curtailment,
        });
        Plan plan = new([], [Generator(0, 1, kw)]);

        Injection given = OperationLog.Rows(study, plan).Single().Generators[0];

        Assert.True(Drive.Evaluate(study, plan).Metrics.Feasible);
        Assert.Equal(3000, Math.Sqrt(given.Dot(given)), 0.01);
        Assert.InRange(given.Kvar, -1000, -100);
        Assert.Null(Map(study).Buses[0].Kw);
    }

    private static Study TwoBusesWith(GeneratorGroup group) => Drive.StudyOf(
        new Network("two", [new("s", 10), new("a", 10)], [new("1", 0, 1, 1, 1, true)], [new(0, 1)], [], [])) with
    { Assets = [group], Limits = new() { MinVoltagePu = 0.9, MaxVoltagePu = 1.101 } };

    private static CapacityMap Map(Study study) => CapacityMapper.Map(study, 2, TestContext.Current.CancellationToken);

    private static void AssertIsEdge(double kw, Func<double, bool> fits)
    {
        Assert.True(fits(0.5 * kw) && fits(0.999 * kw), $"{kw} kW is too much");
        Assert.False(fits((1.001 * kw) + 0.01), $"{kw} kW is too little");
    }
}
