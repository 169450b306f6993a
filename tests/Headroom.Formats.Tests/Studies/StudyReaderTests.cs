using System.Text;
using Headroom.Formats.Inputs;
using Headroom.Formats.Studies;
using Headroom.Grid.Limits;
using Headroom.Grid.Reconfiguration;
using Headroom.Model.Assets;
using Headroom.Model.Metrics;
using Headroom.Model.Scenarios;
using Headroom.Model.Studies;
using Headroom.Operation.Assets.Capacitors;
using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Assets.Shedding;
using Headroom.Operation.Assets.Sops;
using Headroom.Operation.Assets.Taps;
using Headroom.Testing;
using static Headroom.Formats.Tests.Studies.StudyText;
using static Headroom.Testing.TestAssets;

namespace Headroom.Formats.Tests.Studies;

public sealed class StudyReaderTests
{
    [Fact]
    public void Read_EveryKeyReachesTheStudy()
    {
        Study study = One(EveryKey);
        GeneratorGroup pv = Assert.Single(study.Generators);

        Assert.Equal(("example", "ieee33", Switching.PerScenario), (study.Name, study.Network.Name, study.Switching));
        Assert.Equal((1.3, new Reduction(ReductionMethod.Backward, 12)), (study.Scenarios.LoadScale, study.Scenarios.Reduce));
        Assert.Equal(["load", "sun"], study.Scenarios.Table.Profiles);
        Assert.Equal([[0.5, 1], [1, 1.0 / 3]], study.Scenarios.Table.Columns);
        Assert.Equal([456, 456, 300], Enumerable.Range(0, 3).Select(study.Limits.ApplyTo(study.Network).RatingA));
        Assert.Equal(
            new LimitRules
            {
                MinVoltagePu = 0.95,
                MaxVoltagePu = 1.05,
                CurrentA = 300,
                RatingsA = study.Limits.RatingsA,
                ExportKw = 0,
                GenerationKw = 5000,
                GeneratorUnits = 6,
                BusBackfeed = false,
                Overcompensation = false,
                Risk = 0.001,
            },
            study.Limits);
        Assert.Equal([6, 17, 29], pv.Siting.Sites);
        Assert.Equal(
            new GeneratorGroup("pv", new Siting(pv.Siting.Sites, 2, 15000) { MinUnits = 1, MinSize = 200, Step = 100 })
            {
                Profile = "sun",
                Curtailment = 0.03,
                MinPowerFactor = 0.95,
                MaxKva = 16000,
                PricePerSize = 7,
            },
            pv);
        Assert.Equal([32, 33, 34, 35, 36], study.Sops!.Siting.Sites);
        Siting[] sitings = [.. study.Assets.Skip(1).Select(asset => asset.Siting)];
        Assert.Equal(
            [
                new SoftOpenPoints(new Siting(sitings[0].Sites, 3, 3000) { Step = 100 }, 0.01) { PricePerSize = 2, Upkeep = 0.3 },
                new CapacitorBanks(new Siting(sitings[1].Sites, 2, 500) { Step = 50 }, 5) { PricePerSize = 6,
                    PricePerSwitching = 7 },
                new TapChangers(sitings[2], 0.9, 1.1, 0.01),
                new DemandResponse(sitings[3], 0.2),
            ],
            study.Assets.Skip(1));
        Assert.Equal(
            [[23, 29], [0], [6, 9], [21, 31]], [.. sitings[1..].Select(siting => siting.Sites), study.Contingencies!.Branches]);
        Assert.Equal((4.0, false), (study.Contingencies.HoursPerYear, study.Contingencies.RestoreBySwitching));
        Assert.Equal([(Metric.LossKw, 40), (Metric.VoltageDeviation, 0.3)], study.Robustness!.Tolerances);
        Assert.Equal(0.2, study.Robustness.ReferenceRadius);
        Assert.Equal(
            new Costs { EnergyPerKwh = 1, Interest = 0.4, Years = 5, EmissionPerKwh = 8, ShedPerKwh = 9, UnservedPerKwh = 10 },
            study.Costs);
        Assert.Equal(
            [[(Metric.HostingKw, 1)], [(Metric.LossKw, 168), (Metric.VoltageDeviation, 1)]],
            study.Objectives.Select(each => each.Terms));
        Assert.Equal(
            new SearchSettings
            {
                Method = SearchMethod.Mopso,
                Islands = 2,
                Population = 30,
                Generations = 200,
                Seed = 4,
                Reconfiguration = ReconfigurationMethod.Wvd,
            },
            study.Search);
        Assert.Equal(DecisionMethod.Fuzzy, study.Decision.Method);
        Assert.Equal([3.0, 1], study.Decision.Weights);
    }

    [Fact]
    public void Read_WhatIsLeftOutTakesItsDefault()
    {
        Study study =
            One(Least + "scenarios: {sample: {count: 1e6}}\ngenerators: [{name: g, max_kw: 5}]\nsops: {max_kva: 5}\nlimits:\n");

        Assert.Equal(
            ("s", Switching.Static, 0.9, 1.1),
            (study.Name, study.Switching, study.Network.TightestBand().MinPu, study.Network.TightestBand().MaxPu));
        Assert.Equal(new Sampling(1_000_000, 0, 1), study.Scenarios.Sample);
        Assert.Equal(3145.196, 100 * study.Sops!.PricePerSize * study.Costs.Annuity(), 3);
        Assert.Equal(Enumerable.Range(1, 32), study.Generators[0].Siting.Sites);
        // Only the branch out of the substation lies on no loop.
        Assert.Equal(Enumerable.Range(1, 36), study.Sops!.Siting.Sites);
    }

    [Fact]
    public void Read_WithoutSwitchingSopsStandOnlyOnTies()
    {
        StudyFile file = Read(Least + "switching: none\nsops: {branches: [7, 33], max_kva: 5}");

        Assert.Equal([32], file.Cases[0].Study.Sops!.Siting.Sites);
        Assert.Contains("branch '7'", Assert.Single(file.Warnings).Cause);
    }

    [Theory]
    [InlineData("limts: {}", "'limts' is unknown", "'limits'")]
    [InlineData("export_kw: 0", "'export_kw' is unknown", "under limits")]
    [InlineData("sops: {max_kvs: 5}", "'sops.max_kvs' is unknown", "'max_kva'")]
    [InlineData("sops: {max_units: 1}", "sops.max_kva is missing", "number")]
    [InlineData("network: taiwan83", "duplicate", "Keep one")]
    [InlineData("switching: statik", "switching must be", "'static'")]
    [InlineData("scenarios:\n  load_scale: 1,5", "'1,5'", "decimal point")]
    [InlineData("limits: {risk: 3 %}", "limits.risk", "fraction")]
    [InlineData("limits: {current_a: .nan}", "limits.current_a", "")]
    [InlineData("limits: {voltage_pu: [0,95, 1,05]}", "two numbers", "point")]
    [InlineData("limits: {voltage_pu: [1.05, 0.95]}", "from 1.05 to 0.95", "lowest voltage first")]
    [InlineData("limits: {ratings: [{branches: [1], current_a: 5}, {branches: [1], current_a: 6}]}", "second rating", "Keep one")]
    [InlineData("generators: [{name: g, buses: [1], max_kw: 5}]", "is a source", "another bus")]
    [InlineData("generators: [{name: g, buses: [b18], max_kw: 5}]", "bus 'b18'", "'18'")]
    [InlineData("generators: [{name: g, max_kw: 5}, {name: g, max_kw: 5}]", "earlier group", "own name")]
    [InlineData("generators: [{name: g, min_kw: 6, max_kw: 5}]", "above max_kw", "Lower")]
    [InlineData("generators: [{name: g, min_kw: 110, max_kw: 190, step_kw: 100}]", "no multiple", "smaller")]
    [InlineData("generators: [{name: g, buses: [2], min_units: 2, max_kw: 5}]", "min_units is 2", "more places")]
    [InlineData("generators: [{name: g, min_units: 2, max_kw: 5}]\nlimits: {generator_units: 1}", "2 units", "Raise")]
    [InlineData("sops: {branches: [1], max_kva: 5}", "only way", "another branch")]
    [InlineData("tap_changer: {min_pu: 1.1, max_pu: 0.9, step_pu: 0.01}", "above max_pu", "Swap")]
    [InlineData("capacitors: {max_kvar: 5, max_switchings_per_day: 2}", "needs a time series", "scenarios.series")]
    [InlineData("robustness: {tolerance: {unserved_kw: 1}}", "no set-points to hold", "loss_kw")]
    [InlineData("contingencies: {}", "unserved_per_kwh", "price")]
    [InlineData("costs: {unserved_per_kwh: 1}\ncontingencies: {branches: [322]}", "branch '322'", "nearest")]
    [InlineData("decision: {weights: [3, 1]}", "2 values", "each objective")]
    [InlineData("scenarios: {series: dya.csv}", "no such file", "'day.csv'")]
    [InlineData("scenarios: {sample: {count: 1e10}}", "1000000000", "")]
    [InlineData("scenarios: {profiles: {load: x}}", "none is given", "scenarios.series")]
    [InlineData("switching: per-scenario\ncosts: {per_switch_operation: 1}", "no order in time", "scenarios.series")]
    [InlineData("search: {method: exact}\nlimits: {switch_changes: 2}", "cap on switch changes", "search.method")]
    public void Read_NamesTheLineTheCauseAndTheRemedy(string lines, string cause, string remedy)
    {
        Fault fault = Assert.Single(Faults(Least + lines));

        Assert.Equal(("s.yaml", $"line {3 + lines.Count('\n')}"), (fault.File, fault.Place));
        Assert.Contains(cause, fault.Cause);
        Assert.Contains(remedy, fault.Remedy);
    }

    [Theory]
    [InlineData("[los_kw]", "'loss_kw'")]
    [InlineData("[loss_kw, loss_kw]", "repeats")]
    [InlineData("[{loss_kw: 0}]", "weight of 0")]
    [InlineData("[robustness_radius]", "needs robustness")]
    [InlineData("[unserved_kw]", "needs contingencies")]
    [InlineData("[hosting_kw, loss_kw]\nsearch: {method: dc-hss}", "takes one objective")]
    [InlineData("[outage_vcpi]\ncontingencies: {}\ncosts: {unserved_per_kwh: 1}", "annual_cost")]
    [InlineData("[loss_kw, switch_changes]\nswitching: first", "all plans have the same switches")]
    public void Read_RefusesObjectivesThatDoNotFit(string objectives, string message) =>
        Assert.Contains(message, Assert.Single(Faults($"network: ieee33\nobjectives: {objectives}")).ToString());

    [Fact]
    public void Read_TakesThePricesAndTheCapOfSwitching()
    {
        Study study = One(Least + "limits: {switch_changes: 6}\ncosts: {per_switch_change: 500, per_switch_operation: 2}");

        Assert.Equal((6, 500, 2), (study.Limits.SwitchChanges, study.Costs.PerSwitchChange, study.Costs.PerSwitchOperation));
    }

    [Fact]
    public void Read_GivesTheFaultsOfAllFilesAtOnce()
    {
        IReadOnlyList<Fault> faults = Faults(
            "objectives: [los]\nnetwork: net\nscenarios: {table: t.csv}\nswitching: 3",
            ("net/buses.csv", "bus,kv,p_kw,q_kvar,source_pu\n1,10,0,0,1\n2,10,x,0,\n"),
            ("net/branches.csv", "branch,from,to,r_ohm,x_ohm,state\n1,1,2,1,0,closed\n"),
            ("t.csv", "weight,load\n1,0.5\n1,\n"));

        Assert.Equal(
            ["s.yaml line 1", "s.yaml line 4", "net/buses.csv row 3, column p_kw", "t.csv row 3, column load"],
            faults.Select(fault => $"{fault.File} {fault.Place}"));
    }

    [Fact]
    public void Read_PathsStartFromTheStudyAndIdsKeepTheirSpelling()
    {
        InputBundle files = Files(
            ("a/s.yaml", "network: ../net\ngenerators: [{name: g, buses: [007], max_kw: 1}]\nobjectives: [loss_kw]"),
            ("a/lost.yaml", "network: net\nobjectives: [loss_kw]"),
            ("net/buses.csv", "bus,kv,p_kw,q_kvar,source_pu\n1,10,0,0,1\n7,10,1,0,\n007,10,1,0,\n"),
            ("net/branches.csv", "branch,from,to,r_ohm,x_ohm,state\n1,1,7,1,0,closed\n2,7,007,1,0,closed\n"));

        Assert.Equal([2], StudyReader.Read(files, "a/s.yaml").Cases[0].Study.Generators[0].Siting.Sites);
        Assert.Contains(
            "no such file, folder", Assert.Throws<InputException>(() => StudyReader.Read(files, "a/lost.yaml")).Message);
    }

    [Theory]
    [InlineData(65001, "\r\n")]
    [InlineData(1200, "\r\n")]
    [InlineData(1201, "\n")]
    [InlineData(28591, "\r")]
    public void Read_AnyEncodingLineEndingAndLetterCase(int codePage, string ending)
    {
        var encoding = Encoding.GetEncoding(codePage);
        string text =
            "---\nName: Süd 7\n\nNETWORK: IEEE33  \nSwitching:\u00A0None\nobjectives:\n- LOSS_KW\n".Replace("\n", ending);

        Study study = StudyReader.Read(
            new InputBundle("s", [new("s", [.. encoding.GetPreamble(), .. encoding.GetBytes(text)])]), "s").Single("s");

        Assert.Equal(("Süd 7", Switching.None, 33), (study.Name, study.Switching, study.Network.Buses.Count));
    }

    [Fact]
    public void Read_RefusesWhatIsPastALimit()
    {
        string laughs =
            "a0: &a0 [x, x]\n" + string.Concat(Enumerable.Range(1, 25).Select(n => $"a{n}: &a{n} [*a{n - 1}, *a{n - 1}]\n"));

        Assert.Contains("aliases are expanded", Faults(laughs)[^1].Cause);
        Assert.Contains("nested more than", Faults("name: " + new string('[', 5000))[^1].Cause);
        Assert.Contains("no finished anchor", Faults("name: &a [*a]")[^1].Cause);
        Assert.Contains("at most 4 MB", Faults(new string('#', StudyReader.MaxBytes + 1))[^1].Cause);
    }

    [Fact]
    public void Read_TabsForIndentationAreNamed() => Assert.Contains("tabs", Faults(Least + "limits:\n\trisk: 0\n")[^1].Remedy);
}
