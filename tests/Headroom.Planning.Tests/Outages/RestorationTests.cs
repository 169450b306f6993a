using Headroom.Grid.Limits;
using Headroom.Grid.Networks;
using Headroom.Model.Assets;
using Headroom.Model.Metrics;
using Headroom.Model.Plans;
using Headroom.Model.Results;
using Headroom.Model.Studies;
using Headroom.Operation.Assets.Capacitors;
using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Assets.Shedding;
using Headroom.Planning.Tests.Workflow;
using Headroom.Testing;
using static Headroom.Testing.TestAssets;

namespace Headroom.Planning.Tests.Outages;

public sealed class RestorationTests
{
    private static readonly Costs Prices = new() { ShedPerKwh = 1, UnservedPerKwh = 10 };

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(5)]
    [InlineData(6)]
    public void Evaluate_EveryOutageWithSwitching_HasTheEnumeratedOptimum(int seed)
    {
        Random random = new(seed);
        double Between(double low, double high) => low + ((high - low) * random.NextDouble());
        (int, int)[] ends = [(0, 1), (1, 2), (0, 3), (3, 4), (0, 5), (2, 4), (4, 5), (1, 3)];
        Network network = SmallStudies.Lines(
            [.. ends.Select((line, index) => (line.Item1, line.Item2, Between(0.5, 4), index < 5))],
            (2, Between(500, 1200), Between(0, 700)), (4, Between(500, 1200), Between(0, 700)));
        network = network with
        {
            Branches = [.. network.Branches.Select((branch, index) => branch with { Switchable = index != seed })],
        };
        Study study = WithOutages(network, [.. Enumerable.Range(0, ends.Length)])
            .With(new DemandResponse(new Siting([4]), 0.15)) with
        {
            Limits = new LimitRules { MinVoltagePu = 0.93, CurrentA = seed % 2 == 0 ? 85 : null },
        };

        AssertEnumerated(study, Plan.Bare(network));
    }

    [Theory]
    [InlineData(300, 0.9, false)]
    [InlineData(900, 0.95, false)]
    [InlineData(700, 0.965, true)]
    public void Evaluate_IslandHeldByAnSop_HasTheEnumeratedOptimum(double kva, double minPu, bool switches)
    {
        // Every way to restore leaves the SOP with one dark end or an island, or needs nothing of it.
        Network network = SmallStudies.Lines(
            [(0, 1, 1, true), (1, 2, 3, true), (0, 3, 4, true), (1, 3, 1, false)], (2, 700, 400), (3, 600, 250));
        Study study = WithOutages(network, [0], switches).With(
            SopsAt(new Siting([3], 1, kva)),
            new DemandResponse(new Siting([3]), 0.1)) with
        {
            Limits = new LimitRules { MinVoltagePu = minPu },
        };

        OutageResult outage = AssertEnumerated(study, new Plan([3], [Sop(3, kva)]))[0];

        Assert.Equal([3], outage.Worst.Holders);
        Assert.InRange(outage.HeldKw, 1, 700);
    }

    [Fact]
    public void Evaluate_SopAtTheLoad_ServesWhatItsRatingAllows()
    {
        Network network = SmallStudies.Lines([(0, 1, 1, true), (0, 2, 0.01, true), (2, 1, 1, false)], (1, 400, 300));
        Study study = WithOutages(network, [0, 2], switches: false).With(SopsAt(new Siting([2], 1, 250))) with
        {
            Scenarios = SmallStudies.Series([1, 0.25]),
            Contingencies = new ContingencyRules([0, 2], HoursPerYear: 4, RestoreBySwitching: false),
        };

        PlanResult result = Drive.Evaluate(study, new Plan([2], [Sop(2, 250)]));

        // At a power factor of 0.8, 250 kVA carry 200 kW: half of the peak, and all of the other hour.
        Assert.Equal((1, 250), (result.Outages[0].CutOffBuses, result.Outages[0].CutOffKw));
        Assert.Equal(150, result.Outages[0].HeldKw, 0.01);
        Assert.Equal(200, result.Outages[0].Worst.UnservedKw, 0.02);
        Assert.Equal(4 * 10 * 100, result.Metrics[Metric.OutageCost], 0.4);
        Assert.Equal(100 / 2, result.Metrics[Metric.UnservedKw], 0.01);
    }

    [Fact]
    public void Evaluate_GeneratorOnAnIsland_ServesItsLoadAndIsCurtailedToTheRating()
    {
        Network network = SmallStudies.Lines([(0, 1, 1, true), (0, 2, 1, true), (2, 1, 1, false)], (1, 400, 0));
        Study study = WithOutages(network, [0], switches: false).With(
            SopsAt(new Siting([2], 1, 100)),
            new GeneratorGroup("pv", new Siting([1], 1, 1000)) { Profile = "pv" }) with
        {
            Scenarios = SmallStudies.Series([1, 1], [1, 0.1]),
        };

        OutageResult outage = Drive.Evaluate(study, new Plan([2], [Generator(0, 1, 1000), Sop(2, 100)])).Outages[0];

        // The supplying end is the fuller one: it also carries both losses.
        Assert.Equal((400 - 100 - (100 * 0.98 / 1.02)) / 2, outage.UnservedKw, 0.02);
        Assert.Equal(0, outage.ViolationShare);
    }

    [Fact]
    public void Evaluate_BankAndTap_HelpInWholeSteps()
    {
        Network network = SmallStudies.Lines([(0, 1, 1, true), (0, 1, 12, false)], (1, 1000, 500));
        Study study = WithOutages(network, [0]).With(
            new CapacitorBanks(new Siting([1], 1, 300) { Step = 100 }),
            Taps(0.98, 1.025, 0.01)) with
        {
            Limits = new LimitRules { MinVoltagePu = 0.95 },
        };

        double served = 1 - (Drive.Evaluate(study, new Plan([1], [Bank(1, 300)])).Metrics[Metric.UnservedKw] / 1000);

        Network restored = network with
        {
            Buses = [network.Buses[0], network.Buses[1] with { ShuntKvar = 300 }],
            Sources = [new Source(0, 1.02)],
            Loads = [new Load(1, 1000 * served, 500 * served)],
        };
        Assert.Equal(0.95, NewtonRaphson.Solve(restored, [0]).VoltagesPu[1], 1e-5);
    }

    [Fact]
    public void Evaluate_TiePastItsCollapse_ServesWhatTheLimitAllows()
    {
        Network network = SmallStudies.Lines([(0, 1, 1, true), (0, 1, 60, false)], (1, 2000, 0));

        double unservedKw = Drive.Evaluate(WithOutages(network, [0]), Plan.Bare(network)).Metrics[Metric.UnservedKw];

        Assert.Equal(
            0.9, NewtonRaphson.Solve(network with { Loads = [new Load(1, 2000 - unservedKw, 0)] }, [0]).VoltagesPu[1], 1e-5);
    }

    [Fact]
    public void Evaluate_OutageThatNothingRestores_IsAResultAndLeavesThePlanFeasible()
    {
        Network network = TestNetworks.TwoBus(500, 100);

        PlanResult result = Drive.Evaluate(WithOutages(network, [0]), Plan.Bare(network));

        Assert.True(result.Metrics.Feasible);
        Assert.Equal(
            (500, 5000, 0),
            (result.Metrics[Metric.UnservedKw], result.Metrics[Metric.OutageCost], result.Metrics[Metric.OutageVcpi]));
        Assert.Equal(1, result.Outages[0].Worst.DeEnergisedBuses);
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(0.8)]
    [InlineData(0.9999)]
    public void Evaluate_TwoBuses_GivesTheClosedFormOfVcpiWhichIsOneAtTheNose(double share)
    {
        // The most that a line of impedance Z∠θ delivers at an angle φ is V² / (4 Z cos²((θ - φ) / 2)).
        double theta = Math.Atan2(4, 3),
            phi = Math.Acos(0.9),
            kva = share * 1000 * 10 * 10 / (4 * 5 * Math.Pow(Math.Cos((theta - phi) / 2), 2));
        Network network = TestNetworks.TwoBus(kva * Math.Cos(phi), kva * Math.Sin(phi), rOhm: 3, xOhm: 4);
        network = network with { Branches = [network.Branches[0], network.Branches[0] with { Id = "spare", Closed = false }] };

        PlanMetrics metrics = Drive
            .Evaluate(WithOutages(network, [0]) with { Limits = new LimitRules { MinVoltagePu = 0.3 } }, Plan.Bare(network))
            .Metrics;

        Assert.Equal(share, metrics[Metric.Vcpi], 1e-6);
        Assert.Equal(share, metrics[Metric.OutageVcpi], 1e-6);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Evaluate_EveryElementInAnyOrder_GivesTheSameSoundFigures(int seed)
    {
        Network network = TestNetworks.WithEveryElement(seed, 24, ties: 4, sources: 2);
        int[] ties = network.OpenBranches();
        Study study = WithOutages(network, [.. Enumerable.Range(0, network.Branches.Count)]).With(
            new GeneratorGroup("pv", new Siting([9], 1, 2000))
            {
                Profile = "pv",
                MinPowerFactor = 0.9,
                MaxKva = 2100,
                Curtailment = 0.5
            },
            SopsAt(new Siting(ties, 2, 400)),
            new CapacitorBanks(new Siting([15], 1, 300) { Step = 100 }, 1),
            seed == 1 ? Taps(0.95, 1.05, 0.0125) : null) with
        {
            Scenarios = SmallStudies.Series([0.3, 1, 1.6], [1, 0.5, 0]),
            Limits = new LimitRules
            {
                MinVoltagePu = 0.93,
                MaxVoltagePu = 1.12,
                CurrentA = 150,
                ExportKw = 500,
                Overcompensation = seed == 1,
            },
            Robustness = new Robustness([(Metric.LossKw, 10)], 0.2),
        };
        Plan plan = new(ties, [Generator(0, 9, 2000), Sop(ties[0], 400), Sop(ties[1], 400), Bank(15, 300)]);

        PlanResult result = Drive.Evaluate(study, plan);

        Assert.Equal(result.Metrics.Values, Drive.EvaluateScattered(study, plan).Metrics.Values);
        Assert.All(
            result.Outages,
            outage => Assert.True(outage.SwitchedKw + outage.HeldKw + outage.UnservedKw >= outage.CutOffKw - 1e-6));
        Assert.All(result.Outages, outage => Assert.Equal(0, outage.ViolationShare));
    }

    private static Study WithOutages(Network network, int[] branches, bool switches = true) =>
        SmallStudies.Of(network) with
        {
            Costs = Prices,
            Contingencies = new ContingencyRules(branches, RestoreBySwitching: switches),
        };

    private static IReadOnlyList<OutageResult> AssertEnumerated(Study study, Plan plan)
    {
        IReadOnlyList<OutageResult> outages = Drive.Evaluate(study, plan).Outages;
        Assert.Contains(outages, outage => outage.Cost > 0);
        Assert.All(outages, outage =>
        {
            (double cost, int operations) = new EnumeratedRestoration(study, plan).Best(outage.Branch);
            Assert.Equal(cost, outage.Cost, 1 + (5e-4 * cost));
            Assert.Equal(operations, outage.SwitchOperations);
        });
        return outages;
    }
}
