using System.Text.Json;
using Headroom.Formats.Exports;
using Headroom.Formats.Networks;
using Headroom.Formats.Plans;
using Headroom.Formats.Tests.Networks;
using Headroom.Formats.Tests.Studies;
using Headroom.Grid.Networks;
using Headroom.Grid.PowerFlow;
using Headroom.Model.Plans;
using Headroom.Model.Results;
using Headroom.Model.Studies;
using Headroom.Operation.Operators;
using Headroom.Testing;

namespace Headroom.Formats.Tests.Exports;

/// <summary>Plans, exported and read back, against the rows of their operation.</summary>
public sealed class PlanCaseTests
{
    private const string Hours = "time,load,pv\n2025-06-02T10:00,0.3,0.2\n2025-06-02T11:00,0.3,1\n2025-06-02T12:00,1.25,0\n";

    private const string Everything = """
        network: ieee33
        scenarios: {series: hours.csv}
        limits: {voltage_pu: [0.975, 1.02]}
        connections:
          - {name: depot, bus: 9, kw: 200, kind: load, power_factor: 0.9}
          - {name: quarry, bus: 9, kw: 300, profile: pv, volt_var: [[0.9, 0.4], [1.1, -0.4]], volt_watt: [[0.9, 0.8], [1.1, 0]]}
        generators: [{name: pv, profile: pv, max_kw: 6000, curtailment: 1, min_power_factor: 0.95}]
        sops: {max_kva: 1000}
        multi_sops: {sites: [[22, 25, 33]], max_kva: 500}
        capacitors: {max_kvar: 600, step_kvar: 150}
        storage: {max_kw: 500, max_kwh: 1000}
        tap_changer: {min_pu: 0.98, max_pu: 1.02, step_pu: 0.01}
        demand_response: {buses: all, max_fraction: 0.6}
        upgrades:
          - {name: twin, branches: lines, parallel: true, cost: 1}
          - {name: idle, from: 2, to: 30, length_km: 2, r_ohm_per_km: 0.2, x_ohm_per_km: 0.1, max_a: 400, cost: 1}
          - {name: link, from: 19, to: 28, length_km: 9, r_ohm_per_km: 0.9, x_ohm_per_km: 0.4, max_a: 400, cost: 1}
        objectives: [loss_kw]

        """;

    private const string Built = """
        {"open": [7, 27, 34, 35, 36, 37], "generators": [{"name": "pv", "bus": 18, "kw": 5000}],
         "sops": [{"branch": 35, "kva": 100}], "capacitors": [{"bus": 30, "kvar": 600}],
         "multi_sops": [{"ends": [{"bus": 22, "kva": 100}, {"bus": 25, "kva": 80}, {"bus": 33, "kva": 90}]}],
         "storage": [{"bus": 17, "kw": 200, "kwh": 500}],
         "upgrades": [{"name": "twin", "branch": 2}, {"name": "link", "branch": "link"}]}
        """;

    public static TheoryData<string> Paths => ["g.json", "g.dss", "g.m", "folder"];

    [Theory]
    [MemberData(nameof(Paths))]
    public void EveryKindOfAsset_InEachScenario_GivesTheFiguresOfItsOperation(string path)
    {
        (Study study, Plan plan) = Read(Everything, Built);

        OperationRow[] rows = AssertSameAsOperated(study, plan, path);

        // Each kind does something in one of these hours, so none can be left out unseen.
        Assert.All(
            rows.SelectMany(row => row.SetPoints).Where(each => each.Values.Length > 0).GroupBy(each => each.Unit.Kind),
            kind => Assert.Contains(kind, each => each.Values[0] != 0));
        Assert.InRange(rows[1].GeneratedKw, 100, 4900);
    }

    [Theory]
    [InlineData("scenarios: {series: hours.csv}\nswitching: per-scenario")]
    [InlineData("scenarios: {series: hours.csv, load_scale: 0.8, sample: {count: 5, load_spread: 0.3, seed: 4}}")]
    public void SwitchesAndNoisyLoads_AreThoseOfTheScenario(string keys)
    {
        (Study study, Plan plan) = Read(
            $"{StudyText.Least}generators: [{{name: pv, profile: pv, max_kw: 3000}}]\n{keys}",
            """{"generators": [{"name": "pv", "bus": 18, "kw": 2000}]}""");

        Assert.Distinct(AssertSameAsOperated(study, plan, "g.m").Select(row => row.LossKw));
    }

    [Theory]
    [MemberData(nameof(Paths))]
    public void RegulatedTransformersInParallel_StandOnTheScenariosTap(string path)
    {
        (Study study, Plan plan) = Read(
            "network: n\nobjectives: [loss_kw]\nscenarios: {series: hours.csv}\n"
            + "regulators: [{branches: [A], hold_pu: 1.02, band_pu: 0.02}]",
            "{}", ("n/buses.csv", "bus,kv,p_kw,q_kvar,source_pu\n1,110,0,0,1\n2,20,20000,12000,\n"),
            ("n/branches.csv", "branch,from,to,r_ohm,x_ohm,state\n"), ("n/generators.csv", "bus,p_kw,profile\n2,4000,pv\n"),
            ("n/transformers.csv", "branch,from,to,rated_kva,uk_percent,copper_kw,tap_step_percent,tap_min,tap_max\n"
                + "A,1,2,16000,12,80,1.5,-9,9\nB,1,2,25000,12,90,1.5,-9,9\n"));

        OperationRow[] rows = AssertSameAsOperated(study, plan, path);

        Assert.True(rows[2].TapSteps[0] < rows[0].TapSteps[0] && rows[0].TapSteps[0] < 0);
    }

    /// <summary>
    /// The stored feeder has a regulator, a switched capacitor, and loads of one phase that follow their voltage.
    /// </summary>
    [Theory]
    [InlineData("g.dss")]
    [InlineData("folder")]
    public void OnThreePhases_DevicesShedLoadAndControls_GiveTheFiguresOfTheOperation(string path)
    {
        (Study study, Plan plan) = Read(
            """
            network: n
            scenarios: {series: hours.csv}
            limits: {ratings: [{branches: [lateral], current_a: 45}]}
            switching: none
            connections: [{name: depot, bus: farm, kw: 20, kind: load, power_factor: 0.9}]
            generators: [{name: pv, profile: pv, max_kw: 900, min_power_factor: 0.95}]
            capacitors: {max_kvar: 100, step_kvar: 50}
            demand_response: {buses: [farm], max_fraction: 0.6}
            objectives: [loss_kw]
            """,
            """
            {"generators": [{"bus": "mid", "kw": 500}, {"bus": "house", "kw": 9}], "capacitors": [{"bus": "mill", "kvar": 100}]}
            """,
            [.. PhaseTableTests.Stored.Select(file => ($"n/{file.Name}", file.Text))]);
        GridCase[] cases = [.. Enumerable.Range(0, 3).Select(scenario => PlanCase.InScenario(study, plan, scenario)!)];

        Assert.All(cases, grid =>
        {
            Network back = grid.As(path).ReadBack().Network;
            NetworkFlow flow = back.Solve([]);
            Assert.False(back.HasControls);
            Assert.Equal(grid.Row!.LossKw, flow.LossKw, 1e-3);
            Assert.Equal(grid.Row.VminPu, flow.Phases.Skip(1).Min(bus => bus!.LowestPu), 1e-6);
        });
        Assert.InRange(cases[2].Network.Loads[1].PKw, 200, 0.9 * 1.25 * 300);
        Assert.Equal([0, 0, 1], cases.Select(grid => Math.Sign(grid.Network.Shunts[0].StepsIn)));
    }

    [Fact]
    public void WithoutAScenario_GeneratorsAreAtFullSizeWithTheirProfiles_AndOtherDevicesRest()
    {
        (Study study, Plan plan) = Read(Everything, Built);
        CaseFiles files = PlanCase.AsBuilt(study, plan).As("folder");

        NetworkFile back = files.ReadBack();

        Assert.Equal([new(17, 5000, 0, "pv"), new ExistingGenerator(8, 300, 0, "pv")], back.Network.Generators);
        Assert.Equal((3715 + 200, "constant"), (back.Network.NominalLoadKw, back.Network.Loads[^1].Profile));
        Assert.Equal(["7", "27", "34", "35", "36", "37"], back.Network.BranchIds(back.Network.OpenBranches()));
        Assert.Equal((38, 0.493 / 2, 8.1), (back.Network.Branches.Count, back.Branch("2").ROhm, back.Branch("link").ROhm));
        Assert.False(back.Branch("35").Switchable);
        Assert.Equal(new VoltageBand(0.975, 1.02), back.Network.Buses[5].Band);
        Assert.Contains("inject nothing are left out: sop@35@12, sop@35@22", files.Warned());
        Assert.Contains("these stand at rest: generators (pv), soft open points", files.Warned());
    }

    [Fact]
    public void Map_SaysWhatIsBuiltWhere_AndHasTheScenariosFlow()
    {
        (Study study, Plan plan) = Read(Everything, Built);
        GridCase grid = PlanCase.InScenario(study, plan, 1)!;

        JsonElement[] all = [.. JsonElement.Parse(grid.As("g.geojson").Text()).GetProperty("features").EnumerateArray()
            .Select(feature => feature.GetProperty("properties"))];

        string Of(string kind, string id, string key) =>
            $"{all.Single(each => each.TryGetProperty(kind, out JsonElement own) && $"{own}" == id).GetProperty(key)}";
        Assert.Equal(
            ["5000", "500", "80", "depot, quarry", "100", "twin", "link", "True"],
            [
                Of("bus", "18", "generators_kw"), Of("bus", "17", "storage_kwh"), Of("bus", "25", "multi_sops_kva"),
                Of("bus", "9", "connections"), Of("branch", "35", "sops_kva"), Of("branch", "2", "upgrades"),
                Of("branch", "link", "upgrades"), Of("branch", "33", "switched"),
            ]);
        Assert.Equal(grid.Row!.VmaxPu, all[1..33].Max(bus => bus.GetProperty("v_pu").GetDouble()), 1e-6);
    }

    private static (Study, Plan) Read(string yaml, string plan, params (string, string)[] files)
    {
        Study study = StudyText.One(yaml, [("hours.csv", Hours), .. files]);
        return (study, PlanReader.Read(StudyText.Files(("p.json", plan)), "p.json", study).Plan);
    }

    private static OperationRow[] AssertSameAsOperated(Study study, Plan plan, string path)
    {
        OperationRow[] rows = [.. OperationLog.Rows(study, plan)];
        foreach (OperationRow row in rows)
        {
            GridCase grid = PlanCase.InScenario(study, plan, row.Scenario)!;
            Network back = grid.As(path).ReadBack().Network;
            NewtonRaphson flow = NewtonRaphson.Solve(back, back.OpenBranches());
            double[] voltages = [.. flow.VoltagesPu.Where((_, bus) => bus != back.Sources[0].Bus)];
            Assert.Equal(row.LossKw, flow.LossKw + grid.DeviceLossKw, 1e-3);
            Assert.Equal(row.ImportKw, flow.ImportKw, 1e-3);
            Assert.Equal(row.VminPu, voltages.Min(), 1e-7);
            Assert.Equal(row.VmaxPu, voltages.Max(), 1e-7);
        }
        return rows;
    }
}
