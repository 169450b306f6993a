using System.Text.Json.Nodes;
using Headroom.Formats.Results;
using Headroom.Formats.Studies;
using Headroom.Grid.Limits;
using Headroom.Model.Studies;
using Headroom.Operation.Assets.Connections;
using Headroom.Operation.Assets.Generators;
using Headroom.Planning.Capacities;

namespace Headroom.Formats.Tests.Studies;

/// <summary>The keys for the limits of grid codes, inverter curves, capacities and the queue.</summary>
public sealed class GridCodeKeyTests
{
    private const string Start = "network: net\nobjectives: [loss_kw]\n";

    [Theory]
    [InlineData("faults: {max_ka: 16}", "need the impedance of each source, and the network's file has none at bus s")]
    [InlineData("generators: [{name: x, max_kw: 1, volt_watt: [[1.1, 1], [1.06, 0]]}]", "a curve's voltages must rise")]
    [InlineData("generators: [{name: x, max_kw: 1, volt_var: [[0.95, -0.4], [1.05, 0.4]]}]", "drive a high voltage higher")]
    [InlineData("generators: [{name: x, max_kw: 1, volt_watt: [[1.06, 1], [1.1, -1]]}]", "is [1.1, -1]")]
    [InlineData("generators: [{name: x, max_kw: 1, volt_var: ieee1547, min_power_factor: 0.9}]", "which volt_var fixes")]
    [InlineData("connections: [{name: x, bus: b, kw: 1, kind: load, volt_var: ieee1547}]", "is for a generator")]
    [InlineData("limits: {one_way: [L9]}", "which the network does not have")]
    [InlineData("contingencies: {secure: none}", "need costs.unserved_per_kwh")]
    [InlineData("search: {method: exact}\nlimits: {voltage_change_pu: 0.02}", "the exact method lacks")]
    [InlineData("scenarios: {series: day.csv}\ncapacity: {load_profile: ev}", "needs a column 'ev'")]
    public void WhatHasNoMeaning_IsRefusedWithItsCause(string keys, string cause) =>
        Assert.Contains(cause, Assert.Single(StudyText.Faults(Start + keys, Files())).Cause);

    [Fact]
    public void Connections_OfBothKinds_KeepTheirOrderAndTerms()
    {
        Study study = StudyText.One(
            Start + """
            contingencies: {secure: all}
            connections:
              - {name: one, bus: b, kw: 1, volt_var: ieee1547, fault_factor: 1.1}
              - {name: two, bus: b, kw: 1, kind: load}
              - {name: three, bus: b, kw: 1, volt_watt: [[1.06, 1], [1.1, 0.2]]}
            """,
            Files());

        Assert.Equal(["one", "two", "three"], study.Queue.Select(each => each.Name));
        Assert.Equal((-0.22, 1.1), (Math.Round(study.Producers[0].VoltVar!.At(1.05).Share, 9), study.Producers[0].FaultFactor));
        Assert.Equal(0.6, study.Producers[1].VoltWatt!.At(1.08).Share, 1e-9);
    }

    /// <summary>
    /// By IEC 60909 on the 21 kV side: the source is 1.1 x 110² / 2,000 ohm, over the square of 110 / 21; the transformer is 12 %
    /// of 21² / 10 ohm, times 0.95 x 1.1 / (1 + 0.6 x 0.12). Its tap and its loading cap do not count.
    /// </summary>
    [Theory]
    [InlineData("")]
    [InlineData("limits: {ratings: [{branches: [T], current_a: 100}]}\n")]
    public void FaultLevel_BehindATransformer_IsThatOfTheStandard(string keys)
    {
        Study study = StudyText.One(Start + keys + "faults: {max_ka: 16, source_mva: 2000, source_rx: 0}", Files());
        double ohm = (1.1 * 21 * 21 / 2000) + (0.12 * 21 * 21 / 10 * 0.95 * 1.1 / (1 + (0.6 * 0.12)));

        Assert.Equal(1.1 * 20 / Math.Sqrt(3) / ohm, CapacityMapper.Map(study, 1, CancellationToken.None)
            .Buses[0].FaultKa!.Value, 1e-6);
    }

    [Fact]
    public void GeoJson_OfAMap_HasEachBussCapacityAndTheLines_AndSaysWhatCannotBePlaced()
    {
        Study study = StudyText.One(Start, Files());
        CapacityMap map = CapacityMapper.Map(study, 1, CancellationToken.None);
        using MemoryStream content = new();

        CapacityGeoJson.Of(study.Network, CapacityFiles.Json(map)).File.Write(content);

        JsonNode file = JsonNode.Parse(content.ToArray())!;
        JsonNode[] features = [.. file["features"]!.AsArray().Select(feature => feature!["properties"]!)];
        Assert.Equal([null, map.Buses[0].Kw, map.Buses[1].Kw, null, null], features.Select(each => (double?)each["kw"]));
        Assert.Equal(map.Buses[1].ByLimit.Single(each => each.Kind == LimitKind.Current)
            .Kw, (double?)features[2]["by_current_kw"]);
        Assert.Contains("without coordinates", $"{file["warnings"]}");
    }

    [Fact]
    public void UnusedKeys_AreNamedForEachCommand()
    {
        Study study = StudyText.One(
            Start + "generators: [{name: x, max_kw: 1}]\ncontingencies: {secure: loads}\ncapacity: {samples: 5}\n"
                + "search: {seed: 2}", Files());

        Assert.Equal(["run and evaluate do not use capacity"], UnusedKeys.ByPlans(study).Select(each => each.Cause));
        Assert.Equal(["connect does not use objectives, generators and capacity"], UnusedKeys.ByConnect(study)
            .Select(each => each.Cause));
        Assert.Equal(
            ["capacity does not use objectives, capacity.samples and search",
                "the contingencies do not limit the capacity for generation"],
            UnusedKeys.ByCapacity(study).Select(each => each.Cause));
        Assert.EndsWith(
            "only by the fault level", UnusedKeys.ByCapacity(study with { Limits = new() { FaultKa = 16 } }).Last().Cause);
    }

    private static (string, string)[] Files() =>
    [
        ("net/buses.csv", "bus,kv,p_kw,q_kvar,source_pu\ns,110,0,0,1\na,20,0,0,\nb,20,1500,500,\n"),
        ("net/branches.csv", "branch,from,to,r_ohm,x_ohm,state\nL1,a,b,2,1,closed\n"),
        ("net/transformers.csv",
            "branch,from,to,rated_kva,uk_percent,copper_kw,to_kv,tap_side,tap_percent,max_loading_percent\n"
                + "T,s,a,10000,12,0,21,to,-3,80\n"),
    ];
}
