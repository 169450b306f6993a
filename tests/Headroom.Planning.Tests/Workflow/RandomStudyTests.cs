using Headroom.Grid.Limits;
using Headroom.Grid.Networks;
using Headroom.Grid.Reconfiguration;
using Headroom.Model.Assets;
using Headroom.Model.Metrics;
using Headroom.Model.Results;
using Headroom.Model.Scenarios;
using Headroom.Model.Studies;
using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Assets.Shedding;
using Headroom.Operation.Operators;
using Headroom.Testing;
using static Headroom.Testing.TestAssets;

namespace Headroom.Planning.Tests.Workflow;

/// <summary>Studies that mix every device, limit and method at random. Whatever they find must be true.</summary>
public sealed class RandomStudyTests
{
    public static TheoryData<int> FewSeeds => [.. Enumerable.Range(0, 20), 181];

    public static TheoryData<int> ManySeeds => [.. Enumerable.Range(20, 280)];

    [Theory]
    [MemberData(nameof(FewSeeds))]
    public void Search_GivesPlansThatAreAllowedAndHoldUnderNewtonRaphson(int seed) => Check(seed);

    [Theory(Explicit = true)]
    [Trait("Needs", "time")]
    [MemberData(nameof(ManySeeds))]
    public void Search_OnManyMoreStudies_DoesToo(int seed) => Check(seed);

    private static void Check(int seed)
    {
        Study study = Draw(seed);
        StudyResult result = Drive.Search(study);
        foreach (PlanResult found in result.Plans)
        {
            Assert.All(found.Metrics.Values.Values, value => Assert.True(double.IsFinite(value)));
            Assert.All(found.Plan.Sops, sop => Assert.Contains(sop.Site, found.Plan.Open));
            Assert.Equal(study.Network.OpenBranches().Length, found.Plan.Open.Count);
            Assert.Distinct(found.Plan.Generators.Select(unit => unit.Site));
            for (int group = 0; group < study.Generators.Length; group++)
                AssertAllowed(
                    study.Generators[group].Siting,
                    [.. found.Plan.Generators.Where(unit => unit.Group == group).Select(unit => (unit.Site, unit.Size))]);
            if (study.Sops is { } sops)
                AssertAllowed(sops.Siting, [.. found.Plan.Sops.Select(sop => (sop.Site, sop.Size))]);
        }

        PlanResult plan = result.RecommendedPlan, again = Drive.Evaluate(study, plan.Plan);
        Assert.Equal(plan.Plan, again.Plan);
        Assert.Equal(plan.Metrics.Values, again.Metrics.Values);
        bool bareIsAllowed = study.Generators.All(group => group.Siting.MinUnits == 0) && study.Switching != Switching.First;
        Assert.True(plan.Metrics.Feasible || !result.Baseline.Metrics.Feasible || !bareIsAllowed);
        OperationRow[] rows = [.. OperationLog.Rows(study, plan.Plan)];
        Assert.Equal(rows.Where(row => !row.WithinLimits).Sum(row => row.Weight), plan.Metrics[Metric.ViolationShare], 1e-9);
        foreach (OperationRow row in rows.Where(row => row.WithinLimits))
        {
            NewtonRaphson check = Drive.Check(study, plan.Plan, row);
            Assert.Equal(row.ImportKw, check.ImportKw, 0.01);
            Assert.InRange(-check.ImportKw, double.MinValue, (study.Limits.ExportKw ?? double.MaxValue) + 0.02);
            Assert.InRange(check.CurrentsA.Max(), 0, (study.Limits.CurrentA ?? double.MaxValue) + 1e-3);
            Assert.All(
                check.VoltagesPu.Skip(study.Network.Sources.Count),
                pu => Assert.InRange(pu, (study.Limits.MinVoltagePu ?? 0.9) - 1e-7, (study.Limits.MaxVoltagePu ?? 1.1) + 1e-7));
        }
    }

    private static void AssertAllowed(Siting siting, (int Site, double Size)[] units)
    {
        Assert.InRange(units.Length, siting.MinUnits, siting.MaxUnits);
        Assert.All(units, unit => Assert.Contains(unit.Site, siting.Sites));
        Assert.All(units, unit => Assert.InRange(unit.Size, Math.Max(1e-6, siting.MinSize), siting.MaxSize));
        Assert.All(units, unit => Assert.Equal(0, Math.IEEERemainder(unit.Size, siting.Step ?? unit.Size), 1e-6));
    }

    private static Study Draw(int seed)
    {
        const int Buses = 10;
        Random random = new(seed);
        T Any<T>(params T[] choices) => choices[random.Next(choices.Length)];
        int sources = Any(1, 2), rows = Any(1, 2, 7, 20, 80);
        Network network = Any(true, false)
            ? TestNetworks.Radial(seed, Buses, Any(0, 1, 3), sources)
            : TestNetworks.WithEveryElement(seed, Buses, 2, sources);
        double[] Column(double low) =>
            [.. Enumerable.Range(0, rows).Select(_ => Math.Max(0, low + ((1 - low) * random.NextDouble())))];
        GeneratorGroup Group(int index) =>
            new(
                $"g{index}", new Siting([.. Enumerable.Range(2 + (3 * index), 5)], Any(1, 2, 5), Any(1000.0, 8000, 60_000))
                {
                    Step = Any<double?>(null, 250),
                    MinUnits = Any(0, 0, 0, 1),
                    MinSize = Any(0.0, 0, 300),
                })
            {
                Profile = Any("pv", "pv", null),
                Curtailment = Any(0, 0, 0.05, 1),
                MinPowerFactor = Any(1, 1, 0.9),
                MaxKva = Any<double?>(null, null, 3000),
                PricePerSize = Any(0, 0, 100),
            };
        Metric[] objectives = Any<Metric[]>(
            [Metric.HostingKw], [Metric.LossKw], [Metric.VoltageDeviation], [Metric.HostingKw, Metric.AnnualCost],
            [Metric.HostingPercent, Metric.LossKw], [Metric.AnnualCost, Metric.Vcpi, Metric.SopUtilisation]);
        return Drive.StudyOf(network, objectives).With([
            .. Enumerable.Range(0, Any(0, 1, 1, 1, 2)).Select(Group),
            Any(
                null,
                SopsAt(
                    new Siting([.. Enumerable.Range(0, network.Branches.Count)], 2, 1500) { Step = Any<double?>(null, 100) },
                    Any(0, 0.02))),
            Any(null, null, Taps(0.96, 1.04, 0.02)),
            Any(null, null, new DemandResponse(new Siting([7, 9]), 0.3))]) with
        {
            Scenarios = Drive.Table(("load", Column(0.2)), ("pv", Column(-0.5))) with
            {
                Reduce = Any(null, new Reduction(ReductionMethod.Backward, 4)),
            },
            Limits = new LimitRules
            {
                MinVoltagePu = Any(0.9, 0.95),
                MaxVoltagePu = Any(1.1, 1.05),
                CurrentA = Any<double?>(null, 200),
                ExportKw = Any<double?>(null, null, 0, 2000),
                GenerationKw = Any<double?>(null, null, 4000),
                BusBackfeed = Any(true, true, true, false),
                Overcompensation = Any(true, true, false),
                Risk = Any(0, 0, 0, 0.1),
            },
            Switching = Any(
                Switching.None, Switching.First, Switching.Static, Switching.Static,
                rows < 10 ? Switching.PerScenario : Switching.Static),
            Search = new SearchSettings
            {
                Population = 8,
                Generations = 2,
                Seed = seed,
                Method = Any(SearchMethod.Nsga2, SearchMethod.Mopso, SearchMethod.Momvo),
                Reconfiguration = Any(
                    ReconfigurationMethod.Search, ReconfigurationMethod.Search, ReconfigurationMethod.Wvd,
                    ReconfigurationMethod.RandomExchange),
            },
        };
    }
}
