using Headroom.Formats.Inputs;
using Headroom.Formats.Plans;
using Headroom.Model.Plans;
using Headroom.Model.Results;
using Headroom.Model.Studies;
using Headroom.Operation.Operators;
using Headroom.Planning.Capacities;
using Headroom.Testing;

namespace Headroom.Formats.Tests.Studies;

/// <summary>The keys for connections, upgrades, storage and multi-terminal SOPs, and plans that have them.</summary>
public sealed class BuildingTests
{
    private const string Start = "network: net\nobjectives: [loss_kw]\n";
    private const string Wire = "r_ohm_per_km: 0.1, x_ohm_per_km: 0.1, max_a: 400";
    private const string Lines =
        "branch,from,to,r_ohm,x_ohm,state,length_km,b_us,max_a\nL1,a,b,2,1,closed,5,300,90\nL2,b,c,1,1,closed,,,\n";
    private const string Transformers = "branch,from,to,rated_kva,uk_percent,copper_kw,iron_kw\n";

    private const string Catalogue = $$"""
        scenarios: {series: day.csv}
        upgrades:
          - {name: thick, branches: [L1], {{Wire}}}
          - {name: second, branches: [L1, T], parallel: true}
          - {name: large, rated_kva: 40000, uk_percent: 16, copper_kw: 130, iron_kw: 18}
          - {name: link, from: a, to: c, length_km: 2, {{Wire}}}
        storage: {max_kw: 100, max_kwh: 400}
        multi_sops: {sites: [[a, b, c]], max_kva: 500}
        """;

    [Theory]
    [InlineData("upgrades: [{name: u, parallel: true, cost_per_km: 5}]",
        "branch 'L2' has no length, and 'u' is priced by the km")]
    [InlineData($"upgrades: [{{name: u, branches: [L2], {Wire}}}]", "has no length, and 'u' is given by the km")]
    [InlineData($"upgrades: [{{name: u, branches: [T], {Wire}}}]", "is a transformer, and takes no conductor")]
    [InlineData($"upgrades: [{{name: u, branches: transformers, {Wire}}}]", "is a transformer, and takes no conductor")]
    [InlineData("upgrades: [{name: u, branches: [L1], rated_kva: 9, uk_percent: 9, copper_kw: 0}]",
        "is a line, and takes no transformer")]
    [InlineData($"upgrades: [{{name: u, from: s, to: c, length_km: 1, {Wire}}}]", "between two voltages")]
    [InlineData($"upgrades: [{{name: L1, from: a, to: c, length_km: 1, {Wire}}}]", "is the id of a branch")]
    [InlineData($"upgrades: [{{name: u, from: a, to: c, {Wire}}}]", "is a new line, and lacks length_km")]
    [InlineData("upgrades: [{name: u, parallel: true, max_a: 4}]", "has no meaning for a second circuit")]
    [InlineData("upgrades: [{name: u, cost: 4}]", "lacks r_ohm_per_km, x_ohm_per_km and max_a")]
    [InlineData("storage: {max_kw: 1, max_kwh: 1}", "needs a time series")]
    [InlineData("scenarios: {series: day.csv, sample: {count: 5}}\nstorage: {max_kw: 1, max_kwh: 1}", "no order in time")]
    [InlineData("multi_sops: {sites: [[a, a]], max_kva: 1}", "names only one bus")]
    [InlineData("connections: [{name: x, bus: z, kw: 1}]", "which the network does not have")]
    [InlineData("connections: [{name: x, bus: c, kw: 1, kind: load, curtailment: 0.1}]", "is for a generator")]
    [InlineData("generators: [{name: x, max_kw: 1}]\nconnections: [{name: x, bus: c, kw: 1}]", "as is that of an earlier")]
    [InlineData("scenarios: {series: day.csv}\nconnections: [{name: x, bus: c, kw: 1, kind: load, profile: ev}]",
        "needs a column 'ev'")]
    public void WhatCannotBeBuilt_IsRefusedWithItsCause(string keys, string cause) =>
        Assert.Contains(cause, Assert.Single(StudyText.Faults(Start + keys, Files())).Cause);

    [Theory]
    [InlineData("connections: [{name: x, bus: c, kw: 1}]")]
    [InlineData("upgrades: [{name: u, parallel: true}]")]
    [InlineData("scenarios: {series: day.csv}\nstorage: {max_kw: 1, max_kwh: 1}")]
    [InlineData("multi_sops: {sites: [[a, c]], max_kva: 1}")]
    public void ExactMethod_RefusesEach_AndNamesTheMethodsThatTakeIt(string keys) =>
        Assert.Contains("nsga2, mopso, momvo or dc-hss",
            Assert.Single(StudyText.Faults($"{Start}search: {{method: exact}}\n{keys}", Files())).Remedy);

    [Theory]
    [InlineData("second", "L1", "L1b,a,b,2,1,closed,5,300,90\n", "T,s,a,10000,12,60,10\n")]
    [InlineData("second", "T", "", "T,s,a,10000,12,60,10\nTb,s,a,10000,12,60,10\n")]
    [InlineData("large", "T", "", "T,s,a,40000,16,130,18\n")]
    public void Upgrade_GivesTheFiguresOfANetworkThatIsGivenSo(string name, string branch, string line, string transformers)
    {
        Study study = StudyText.One(Start + Catalogue, Files());
        Study given = StudyText.One(Start + "scenarios: {series: day.csv}", Files(line, transformers));

        Plan plan = Read(study, $$"""{"upgrades": [{"name": "{{name}}", "branch": "{{branch}}"}]}""");
        OperationRow built = OperationLog.Rows(study, plan).Last();
        OperationRow same = OperationLog.Rows(given, Plan.Bare(given.Network)).Last();

        Assert.Equal(
            [same.LossKw, same.VminPu, same.MaxLoadingPercent], [built.LossKw, built.VminPu, built.MaxLoadingPercent],
            (a, b) => Math.Abs(a - b) < 1e-5 * a);
    }

    [Theory]
    [InlineData("""{"upgrades": [{"name": "thick", "branch": "L1"}, {"name": "second", "branch": "L1"}]}""", "in the same place")]
    [InlineData("""{"upgrades": [{"name": "thick", "branch": "T"}]}""", "takes no conductor")]
    [InlineData("""{"upgrades": [{"name": "link", "branch": "L1"}]}""", "is not the new line")]
    [InlineData("""{"storage": [{"bus": "b", "kw": 5}]}""", "kwh")]
    [InlineData("""{"multi_sops": [{"ends": [{"bus": "b", "kva": 5}, {"bus": "c", "kva": 0}]}]}""", "fewer than two ends")]
    public void PlanThatCannotBeBuilt_IsRefusedWithItsCause(string json, string cause) => Assert.Contains(
        cause, Assert.Single(Assert.Throws<InputException>(() => Read(StudyText.One(Start + Catalogue, Files()), json)).Faults)
            .Cause);

    [Fact]
    public void NewLine_ThatClosesALoopIsSolvedAsItStands() =>
        Assert.Contains("solved as it stands", Assert.Single(PlanReader.Read(
        StudyText.Files(("p.json", """{"open": [], "upgrades": [{"name": "link", "branch": "link"}]}""")), "p.json",
        StudyText.One(Start + Catalogue, Files())).Warnings).Cause);

    [Fact]
    public void NewLine_IsABranchOnlyOnceBuilt()
    {
        Study study = StudyText.One(Start + Catalogue, Files());
        (Plan bare, Plan built) =
            (Read(study, """{"open": []}"""),
                Read(study, """{"open": ["L2"], "upgrades": [{"name": "link", "branch": "link"}]}"""));

        Assert.Equal([[], ["L2"]], new[] { bare, built }.Select(plan => plan.IdsOf(study.Network, plan.Open)));
        Assert.Equal([0, 1], new[] { bare, built }.Select(plan => plan.SwitchChanges(study.Network)));
    }

    [Fact]
    public void Connections_CountInFlowsAndCapacities_ButAreNotScaled()
    {
        const string Keys = "scenarios: {load_scale: 0.5}\nlimits: {ratings: [{branches: [L2], current_a: 20}]}\n";
        Study without = StudyText.One(Start + Keys, Files());
        Study study = StudyText.One(
            Start + Keys + "connections: [{name: farm, bus: c, kw: 300}, {name: depot, bus: c, kw: 100, kind: load}]", Files());
        static double Net(Study each) =>
            OperationLog.Rows(each, Plan.Bare(each.Network)).Select(row => row.ImportKw - row.LossKw).Single();
        static double Room(Study each) => CapacityMapper.Map(each, 1, CancellationToken.None).Buses[^1].Kw!.Value;

        Assert.Equal(Net(without) - 200, Net(study), 1e-3);
        Assert.Equal(Room(without) - 200, Room(study), 0.5);
        Assert.Equal(without.Network.NominalLoadKw, study.Network.NominalLoadKw);
    }

    /// <summary>The one that empties itself barely moves the other's limit, and must leave it to the other.</summary>
    [Fact]
    public void TwoBatteries_OnFeedersOfOneTransformer_KeepEveryHourWithinTheLimits()
    {
        string[] year = File.ReadAllLines(Checkout.Path("examples/synthetic-year.csv"));
        Study study = StudyText.One(
            """
            network: valley
            scenarios: {series: july.csv}
            limits: {voltage_pu: [0.95, 1.05]}
            connections:
              - {name: farm, bus: N6, kw: 6000, profile: pv}
              - {name: depot, bus: S5, kw: 3500, kind: load, profile: load, power_factor: 0.98}
            storage: {max_kw: 4000, max_kwh: 40000}
            objectives: [loss_kw]
            """,
            ("july.csv", string.Join('\n', [year[0], .. year[4369..4801]])));
        Plan plan = Read(study, """{"storage": [{"bus": "N6", "kw": 2100, "kwh": 8400}, {"bus": "S5", "kw": 800, "kwh": 7000}]}""");

        Assert.Contains(OperationLog.Rows(study, Plan.Bare(study.Network)), row => row.VminPu < 0.945);
        Assert.All(OperationLog.Rows(study, plan), row => Assert.True(row.WithinLimits));
    }

    private static Plan Read(Study study, string json) =>
        PlanReader.Read(StudyText.Files(("p.json", json)), "p.json", study).Plan;

    private static (string, string)[] Files(string line = "", string transformers = "T,s,a,10000,12,60,10\n") =>
    [
        ("net/buses.csv", "bus,kv,p_kw,q_kvar,source_pu\ns,110,0,0,1\na,20,0,0,\nb,20,1500,500,\nc,20,400,100,\n"),
        ("net/branches.csv", Lines + line), ("net/transformers.csv", Transformers + transformers),
    ];
}
