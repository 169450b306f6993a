using Headroom.Formats.Networks;
using Headroom.Grid.Networks;
using static Headroom.Formats.Tests.Networks.NetworkText;

namespace Headroom.Formats.Tests.Networks;

/// <summary>pandapower and power-grid-model.</summary>
public class JsonNetworkTests
{
    private const string Switches = "'bus','element','et','closed'";

    private readonly Dictionary<string, string[]> tables = Samples.PandapowerTables();

    private NetworkFile Pandapower() => Read(Samples.Pandapower(tables));

    [Fact]
    public void Pandapower_KeepsIdsNamesProfilesAndPlaces()
    {
        tables["bus_geodata"] = ["'x','y'", "7.5,48"];
        tables["bus"][2] = """7,20,true,'{\'coordinates\': [1, 2], \'type\': \'Point\'}'""";
        NetworkFile file = Pandapower();

        Assert.Equal(["line:1", "line:2", "line:3", "trafo:1"], file.Network.Branches.Select(branch => branch.Id));
        Assert.Equal([300, 200, null], file.Network.Branches.Take(3).Select(branch => branch.MaxA));
        Assert.Equal(["Grid", "7", null, "Farm"], file.Network.Buses.Select(bus => bus.Label));
        Assert.Equal([(7.5, 48), (1, 2), null, null], file.Network.Buses.Select(bus => bus.Position));
        Assert.Equal("pv", file.Network.Generators.Single().Profile);
        Assert.Contains("left out: load 4", file.Assumed());
    }

    [Fact]
    public void Pandapower_SwitchesOfALineAndATransformerWithOneNumberStayApart()
    {
        tables["line"][3] = tables["line"][3].With("false", "true");
        tables["switch"] = [Switches, "3,1,'l',false", "2,1,'t',true"];
        NetworkFile file = Pandapower();

        Assert.Equal(
            (false, BranchEnds.To, true),
            (file.Branch("line:1").Closed, file.Branch("line:1").OpensAt, file.Branch("line:1").Switchable));
        Assert.True(file.Branch("trafo:1").Closed);
        Assert.False(file.Branch("line:2").Switchable);
    }

    [Fact]
    public void Pandapower_ALineOpenAtOneEndStillDrawsItsCharging()
    {
        tables.Remove("shunt");
        double withoutKvar = Pandapower().Solve().Branches[3].ToKvar;
        tables["line"][3] = tables["line"][3].With("false", "true");
        tables["switch"] = [Switches, "4,3,'l',false"];
        NetworkFile file = Pandapower();

        double kv = 20 * file.VoltageAt("2");
        Assert.Equal(kv * kv * 25e-3 * Math.PI, file.Solve().Branches[3].ToKvar - withoutKvar, 0.1);
    }

    [Fact]
    public void Pandapower_ARingOfBusSwitchesIsNoLoop()
    {
        double lossKw = Pandapower().Solve().LossKw;
        tables["bus"] = [.. tables["bus"], "null,20,true,null", "null,20,true,null"];
        tables["switch"] = [Switches, "4,5,'b',true", "5,6,'b',true", "6,4,'b',true"];
        tables["sgen"][1] = "6,0.5,0,null";

        Assert.Equal(lossKw, Pandapower().Solve().LossKw, 1e-9);
        Assert.Contains("taken as open: switch:3", Pandapower().Assumed());
    }

    [Theory]
    [InlineData("'hv',0,2,2.5,'Ratio'", 1.02 / 1.05)]
    [InlineData("'lv',0,2,2.5,'Ratio'", 1.02 * 1.05)]
    [InlineData("'hv',0,2,2.5,'Ideal'", 1.02)]
    [InlineData("'hv',0,2,2.5,null", 1.02)]
    public void Pandapower_WithNoLoadTheTapSetsTheVoltage(string tap, double expectedPu)
    {
        Unload();
        tables["trafo"][1] = $"1,2,10,110,20,4.1,0.9,0,0,1,{tap}";

        Assert.Equal(expectedPu, Pandapower().VoltageAt("2"), 1e-9);
    }

    [Fact]
    public void Pandapower_ATapTableReplacesTheStepAndTheImpedance()
    {
        string[] expected = Pandapower().Parts();
        tables["trafo"] =
        [
            tables["trafo"][0] + ",'tap_dependency_table','id_characteristic_table'",
            "1,2,5,110,20,9,1,0,0,2,'hv',0,-1,9,'Ratio',true,0",
        ];
        tables["trafo_characteristic_table"] =
            ["'id_characteristic','step','voltage_ratio','vk_percent','vkr_percent'", "0,0,1,5,1", "0,-1,0.975,4.1,0.9"];

        Assert.Equal(expected, Pandapower().Parts());
    }

    [Fact]
    public void Pandapower_ANoLoadCurrentRoundedBelowTheIronLossIsAccepted()
    {
        Unload();
        tables["trafo"][1] = "1,2,10,110,20,4.1,4.11,20,0.19,1,null,null,null,null,null";

        Assert.Equal(20 * 1.02 * 1.02, Pandapower().Solve().LossKw, 0.01);
    }

    [Fact]
    public void Pandapower_WhatIsNotModelledIsRefusedByNameOrListed()
    {
        tables["controller"] = ["'object'", "'x'"];
        tables["dcline"] = ["'in_service'", "false"];
        Assert.Contains("controllers are not modelled", Pandapower().Assumed());
        Assert.Contains("dcline 1", Pandapower().Assumed());

        tables["dcline"][1] = "true";
        tables["line"][1] = "2,9,2,null,0.4,250,0.3,1,true";
        AssertRefused(
            Pandapower, "dcline 1: a DC line", "line 1, to_bus: there is no bus '9'", "line 1, r_ohm_per_km");
    }

    [Fact]
    public void Pandapower_Version1IsRefused() =>
        AssertRefused(() => Read(Samples.Pandapower(tables).With("3.1.0", "1.6.1")), "pandapower 2.0 or later");

    [Fact]
    public void PowerGridModel_ASourceStandsBehindItsShortCircuitImpedance()
    {
        Source source = Read(Samples.PowerGridModel.With(", \"sk\": 1e30", ", \"rx_ratio\": 0.75")).Network.Sources.Single();

        Assert.Equal(0.6 * 1.21, source.ROhm, 1e-12);
        Assert.Equal(0.8 * 1.21, source.XOhm, 1e-12);
    }

    [Fact]
    public void PowerGridModel_TheImpedanceFollowsTheTap()
    {
        NetworkFile file =
            Read(Samples.PowerGridModel.With("\"uk\": 0.041", "\"uk\": 0.04, \"uk_min\": 0.042, \"uk_max\": 0.03"));

        Assert.Equal(1.6, file.Branch("5").XOhm, 1e-9);
    }

    [Fact]
    public void PowerGridModel_ListsWhatItAssumes()
    {
        string assumed = Read(Samples.PowerGridModel).Assumed();

        Assert.Contains("50 Hz", assumed);
        Assert.Contains("spread evenly over the phases: asym_load 12.", assumed);
    }

    [Theory]
    [InlineData("\"shunt\"", "\"converter\"", "converter 10")]
    [InlineData("\"input\"", "\"sym_output\"", "type 'input'")]
    [InlineData("[2, 20e3]", "[2]", "node, entry 2")]
    [InlineData("\"r1\": 0.6", "\"r1\": \"0,6\"", "line 6, r1")]
    public void PowerGridModel_RefusesByName(string old, string replacement, string named) =>
        AssertRefused(() => Read(Samples.PowerGridModel.With(old, replacement)), named);

    private void Unload()
    {
        foreach (string table in new[] { "line", "load", "sgen", "shunt" })
            tables.Remove(table);
    }
}
