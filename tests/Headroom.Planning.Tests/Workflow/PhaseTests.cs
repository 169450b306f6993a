using System.Numerics;
using Headroom.Grid.Flows;
using Headroom.Grid.Limits;
using Headroom.Grid.Networks;
using Headroom.Model.Assets;
using Headroom.Model.Metrics;
using Headroom.Model.Plans;
using Headroom.Model.Results;
using Headroom.Model.Scenarios;
using Headroom.Model.Studies;
using Headroom.Operation.Assets.Capacitors;
using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Assets.MultiSops;
using Headroom.Operation.Assets.Storage;
using Headroom.Operation.Assets.Upgrades;
using Headroom.Operation.Operators;
using Headroom.Planning.Capacities;
using Headroom.Testing;
using static Headroom.Testing.TestAssets;

namespace Headroom.Planning.Tests.Workflow;

/// <summary>The planner on three-phase networks, checked by the tests' own Newton-Raphson.</summary>
public sealed class PhaseTests
{
    private const int Buses = 10;
    private static readonly double[] Loads = [1, 0.4, 0.5], Sun = [0.1, 1, 0.7];

    [Theory]
    [InlineData(1, CapacityOf.Generation, null)]
    [InlineData(2, CapacityOf.Load, null)]
    [InlineData(3, CapacityOf.Generation, 0.6)]
    internal void Capacity_HoldsOnEveryPhase_AndNoMoreDoes(int seed, CapacityOf of, double? unbalancePercent)
    {
        Study study = StudyOf(UnbalancedNetworks.Draw(seed, Buses)).With(Pv([1])) with { Capacity = new() { Of = of } };
        study = study with { Limits = study.Limits with { UnbalancePercent = unbalancePercent, MinVoltagePu = 0.9 } };

        CapacityMap map = CapacityMapper.Map(study, 1, TestContext.Current.CancellationToken);

        Assert.Empty(map.AlreadyBroken);
        Assert.Equal(unbalancePercent is not null, map.Buses.Any(bus => bus.Binding?.Kind == LimitKind.Unbalance));
        foreach ((int bus, double? kw, BindingLimit? binding) in map.Buses.DistinctBy(bus => bus.Binding?.Kind))
        {
            int row = (int)binding!.Value.Scenario;
            double Violation(double share) => ViolationOf(
                study, Loaded(study.Network, row, [new(bus, share * kw!.Value * (of == CapacityOf.Load ? 1 : -Sun[row]), 0)]),
                null);
            Assert.True(Violation(0.999) < 0 && Violation(1.001) > 0, $"bus {bus}: {Violation(0.999)}, {Violation(1.001)}");
        }
    }

    [Theory]
    [InlineData("generators")]
    [InlineData("curves")]
    [InlineData("storage")]
    [InlineData("sops")]
    [InlineData("multi_sops")]
    [InlineData("upgrades")]
    [InlineData("switching")]
    public void Search_WithEachKind_HostsMoreAndHolds(string kind)
    {
        (Network network, int far) = WithTie(phases: 3);
        int tie = network.Branches.Count - 1;
        Study plain = StudyOf(network).With(Pv([far]));
        Study study = kind switch
        {
            "generators" => StudyOf(network).With(Pv([far]) with { MinPowerFactor = 0.9, Curtailment = 0.05 }),
            "curves" => StudyOf(network).With(Pv([far]) with { VoltVar = VoltageCurve.Ieee1547VoltVar }),
            "storage" => plain.With(Pv([far]), new Batteries(new Siting([far], 1, 800)) { SecondSiting = new([], 0, 2000) }),
            "sops" => plain.With(Pv([far]), SopsAt(new Siting([tie], 1, 1500))),
            "multi_sops" => plain.With(Pv([far]), new MultiTerminalSops(new Siting([1, far], 2, 1500))),
            "upgrades" => plain.With(
                Pv([far]), new Upgrade("thick", new Conductor(0.05, 0.2, 4, 700), network, [0, 2, 3]) { PriceEach = 1 }),
            _ => plain with { Switching = Switching.Static },
        };

        (PlanResult before, PlanResult best) = (Drive.Search(plain).RecommendedPlan, Drive.Search(study).RecommendedPlan);

        Assert.True(best.Metrics.Feasible);
        Assert.True(best.Metrics[Metric.HostingKw] > 1.01 * before.Metrics[Metric.HostingKw]);
        double[] violations = [.. OperationLog.Rows(study, best.Plan).Select(row => Check(study, best.Plan, row))];
        Assert.InRange(violations.Max(), -2e-3, 1e-7);
        Assert.Equal(best.Phases!.All, Drive.EvaluateScattered(study, best.Plan).Phases!.All);
    }

    [Fact]
    public void CapacitorBanks_AreSharedAmongThePhases()
    {
        Network network = UnbalancedNetworks.Draw(1, Buses);
        CapacitorBanks banks = new(new Siting([1], 1, 600) { Step = 50 });
        Study study = Drive.StudyOf(network with { Shunts = [] }, Metric.LossKw).With(banks) with { Limits = new() };

        PlanResult best = Drive.Search(study).RecommendedPlan;

        double kvar = OperationLog.Rows(study, best.Plan).Single().SetPoints.Single().Values[0];
        Complex step = new(0, kvar / (1000 * network.Buses[1].Kv * network.Buses[1].Kv));
        Shunt bank = new("new", 1, network.Buses[1].Phases!.Legs, [step], 1);
        Assert.Equal(PhaseNewton.Solve(network with { Shunts = [bank] }).LossKw, best.Metrics[Metric.LossKw], 1e-4);
    }

    [Theory]
    [InlineData(3, false)]
    [InlineData(1, true)]
    public void Outage_IsRestoredOnlyByATieWithAllPhases(int phases, bool isLost)
    {
        (Network network, _) = WithTie(phases);
        Study study = StudyOf(network) with { Limits = new(), Contingencies = new ContingencyRules([0]) };

        OutageResult outage = Drive.Evaluate(study, new Plan(network.OpenBranches(), [])).Outages.Single();

        Assert.Equal(isLost ? outage.CutOffKw : 0, outage.UnservedKw, 1e-6);
        Assert.True(outage.CutOffKw > 100);
    }

    [Fact]
    public void Switching_NeverCutsAPhaseOff()
    {
        (Network network, int far) = WithTie(phases: 1);

        PlanResult best = Drive.Search(StudyOf(network).With(Pv([far])) with { Switching = Switching.Static }).RecommendedPlan;

        Assert.True(best.Metrics.Feasible);
        Assert.Equal(network.OpenBranches(), best.Plan.Open);
    }

    [Fact]
    public void Result_HasEachPhasesRange()
    {
        Study study = StudyOf(UnbalancedNetworks.Draw(5, Buses));
        PhaseNewton[] flows = [.. Loads.Select((_, row) => PhaseNewton.Solve(Loaded(study.Network, row, [])))];

        PlanResult result = Drive.Evaluate(study, new Plan([], []));

        foreach (IGrouping<int, Spread?> bus in result.Phases!.Legs.GroupBy(leg => leg.At.Bus, leg => leg.Pu))
        {
            Assert.All(bus.Index(), leg =>
                Assert.Equal(flows.Min(flow => flow.JudgedPu(bus.Key)[leg.Index]), leg.Item!.Value.Lowest, 1e-7));
            Assert.Equal(flows.Max(flow => flow.JudgedPu(bus.Key).Max()), result.VoltagesPu[bus.Key]!.Value.Highest, 1e-7);
        }
        Assert.All(result.Phases.Unbalance, bus =>
            Assert.Equal(flows.Average(flow => flow.UnbalancePercent(bus.Bus)), bus.Percent!.Value.Mean, 1e-5));
        Assert.Equal(
            flows.Max(flow => flow.CurrentA(study.Network.Branches[0])),
            result.Phases.Conductors.Where(each => each.At.Branch == 0).Max(each => each.A!.Value.Highest), 0.05);
        LimitUse lowest = result.Limits.Single(use => use.Kind == LimitKind.MinVoltage);
        Assert.Equal(lowest.Value, result.Phases.Legs.Single(leg => leg.At == (lowest.Place, lowest.Phase))
            .Pu!.Value.Lowest, 1e-9);
    }

    private static GeneratorGroup Pv(int[] buses) => new("pv", new Siting(buses, 1, 20_000)) { Profile = "pv" };

    private static Study StudyOf(Network network) => Drive.StudyOf(network, Metric.HostingKw) with
    {
        Scenarios = new(new ScenarioTable(
            ["load", "pv"], [Loads, Sun], [1, 1, 1], [.. Loads.Select((_, row) => new DateTime(2025, 6, 2).AddHours(row))])),
        Limits = new() { MinVoltagePu = 0.93, MaxVoltagePu = 1.04 },
        Switching = Switching.None,
    };

    /// <summary>With an open tie from the source to the last bus that has three phases at its voltage.</summary>
    private static (Network Network, int Far) WithTie(int phases)
    {
        Network network = UnbalancedNetworks.Draw(1, Buses);
        int far = network.Buses.Index()
            .Last(bus => bus.Item.Kv == network.Buses[0].Kv && bus.Item.Phases!.Legs.Length == 3).Index;
        Branch tie = new("tie", 0, far, 0.2, 0.3, Closed: false) { MaxA = 400 };
        tie = tie with { Wiring = Wiring.Alike(tie, [.. Enumerable.Range(1, phases)], 1, 1) };
        return (network with { Branches = [.. network.Branches.Select(line => line with { LengthKm = 1 }), tie] }, far);
    }

    private static Network Loaded(Network network, int row, IEnumerable<Load> devices) => network with
    {
        Loads = [.. network.Loads.Select(load => load with { PKw = Loads[row] * load.PKw, QKvar = Loads[row] * load.QKvar }),
            .. devices],
    };

    /// <summary>Gives the row's violation, once its loss is seen to be right.</summary>
    private static double Check(Study study, Plan plan, OperationRow row)
    {
        Network built = study.RatedUnder(plan);
        IEnumerable<Load> devices =
            row.SetPoints.Where(each => each.Values.Length >= 2).SelectMany(each => each.Unit.Kind.Site == SiteKind.Bus
            ? (Load[])[new(each.Unit.Site, -each.Values[0], -each.Values[1])]
            :
            [
                new(built.Branches[each.Unit.Site].From, -each.Values[0], -each.Values[1]),
                new(built.Branches[each.Unit.Site].To, -each.Values[2], -each.Values[3]),
            ]);
        Network loaded = Loaded(built, (int)row.Scenario, devices);
        Assert.Equal(PhaseNewton.Solve(loaded, plan.Open).ImportKva.Real, row.ImportKw, 1e-3);
        return ViolationOf(study, loaded, plan.Open);
    }

    private static double ViolationOf(Study study, Network network, IReadOnlyCollection<int>? open)
    {
        (PhaseNewton flow, LimitRules limits) = (PhaseNewton.Solve(network, open ??= network.OpenBranches()), study.Limits);
        int[] limited = [.. Enumerable.Range(1, network.Buses.Count - 1)];
        return Enumerable.Max(
        [
            .. limited.SelectMany(flow.JudgedPu)
                .Select(pu => Math.Max(pu - limits.MaxVoltagePu!.Value, limits.MinVoltagePu!.Value - pu)),
            .. network.Branches.Where((_, at) => !open.Contains(at)).Select(line => (flow.CurrentA(line) / line.MaxA!.Value) - 1),
            .. limited.Where(bus => network.Buses[bus].Phases!.Legs.Length == 3)
                .Select(bus => (flow.UnbalancePercent(bus) - (limits.UnbalancePercent ?? 100)) / 100),
        ]);
    }
}
