using Headroom.Formats.Networks;
using Headroom.Grid.Networks;
using static Headroom.Formats.Tests.Networks.NetworkText;

namespace Headroom.Formats.Tests.Networks;

/// <summary>The values that bands, ratings and states get. That each field is read at all is in the tables of fields.</summary>
public class LimitTests
{
    private readonly Dictionary<string, string[]> tables = Samples.PandapowerTables();

    private NetworkFile Pandapower() => Read(Samples.Pandapower(tables));

    private void AddColumns(string table, string names, params string[] values) =>
        tables[table] = [.. tables[table].Select((row, at) => $"{row},{(at == 0 ? names : values[at - 1])}")];

    [Fact]
    public void Pandapower_BandsAreEachBusesOwn_AndPlaceholdersAreNone()
    {
        AddColumns("bus", "'min_vm_pu','max_vm_pu'", "1.02,1.02", "0,2", "0.95,2", "null,1.02");
        NetworkFile file = Pandapower();

        Assert.Equal(
            [(null, null), (null, null), (0.95, null), (null, 1.02)], file.Network.Buses.Select(bus => (bus.MinPu, bus.MaxPu)));
        Assert.DoesNotContain("band", file.Assumed());
    }

    [Fact]
    public void Pandapower_CapsAndDeratingScaleALine_AndItsSwitchAndFuseKeepTheirOwn()
    {
        AddColumns("line", "'df','max_loading_percent'", "0.8,50", "1,120", "1,50");
        tables["switch"] = ["'bus','element','et','in_ka'", "2,1,'l',0.25", "3,2,'l',0.63", "1,1,'t',0.06"];
        tables["protection"] = ["'object'", "{'_class':'Fuse','_object':{'switch_index':2,'rated_i_a':160}}"];
        NetworkFile file = Pandapower();

        Assert.Equal(
            [(120, 250, 250), (240, 160, 160), (null, null, null)],
            file.Network.Branches.Take(3).Select(line => (line.MaxA, line.FromSwitchA, line.ToSwitchA)));
        Assert.Equal((60, null), (file.Branch("trafo:1").FromSwitchA, file.Branch("trafo:1").ToSwitchA));
        Assert.Equal([2, 1, 1, null], file.Network.Branches.Select(branch => branch.LengthKm));
    }

    [Fact]
    public void Pandapower_EachWindingHasItsRatedCurrent()
    {
        Assert.Null(Pandapower().Branch("trafo:1").FromMaxA);

        tables["trafo"][1] = tables["trafo"][1].With("110,20", "115,21");
        AddColumns("trafo", "'max_loading_percent'", "50");
        Branch transformer = Pandapower().Branch("trafo:1");

        Assert.Equal(25.102, transformer.FromMaxA!.Value, 1e-3);
        Assert.Equal(137.464, transformer.MaxA!.Value, 1e-3);
    }

    [Theory]
    [InlineData("2,1,'l'")]
    [InlineData("2,1,'t'")]
    public void Pandapower_WhatIsOutOfServiceStaysOutWhereTheFileHasSwitches(string aSwitch)
    {
        Assert.True(Pandapower().Branch("line:3") is { InService: true, Switchable: true, Closed: false });

        tables["switch"] = ["'bus','element','et'", aSwitch, .. aSwitch.Contains('l') ? (string[])["2,3,'l'"] : []];

        Assert.True(Pandapower().Branch("line:3") is { InService: false, Switchable: false, Closed: false });
        Assert.Contains("stay open: line:3 (1 line of 1 km)", Pandapower().Assumed());
    }

    [Fact]
    public void Pandapower_WhatOnlyEquipmentOutOfServiceCouldSupplyIsLeftOutWithItsSize()
    {
        tables["switch"] = ["'bus','element','et'", "2,1,'l'"];
        tables["line"][2] = tables["line"][2].With("true", "false");
        NetworkFile file = Pandapower();

        Assert.Equal(2000, file.Network.NominalLoadKw);
        Assert.Contains("(2 loads of 1 MW in all and 1 generator of 500 kW)", file.Assumed());
    }

    [Fact]
    public void Pandapower_AGeneratorAtAScalingOf0IsKept_AndLoadsNoBus()
    {
        tables["sgen"] = ["'bus','p_mw','q_mvar','scaling'", "4,0.5,0.1,0", "3,0.5,0.1,0.2", "3,0.5,0,1"];
        tables.Remove("load");
        tables["line"][2] = tables["line"][2].With("true", "false");
        NetworkFile file = Pandapower();

        Assert.Equal(
            [(0, (500, 100)), (100, (500, 100)), (500, null)], file.Network.Generators.Select(unit => (unit.PKw, unit.Unscaled)));
        Assert.Empty(file.Assumptions);
        Assert.Equal(file.Parts(), file.Converted().Parts());
    }

    [Fact]
    public void Pandapower_TwoSetPointsOnBusesThatASwitchJoinsAreRefused()
    {
        tables["bus"] = [.. tables["bus"], "null,20,true,null"];
        tables["switch"] = ["'bus','element','et'", "3,5,'b'"];
        tables["gen"] = ["'bus','p_mw','vm_pu'", "3,0.1,1", "5,0.1,1.03"];

        AssertRefused(Pandapower, "gen 2: bus '5' is held at different voltages: 1.03 pu here, and 1 pu by gen 1");
    }

    [Theory]
    [InlineData("1 0   0 10 -10 1.02 10 1 10 0;", "1 0 0 10 -10 1.04 10 1 10 0;", "1")]
    [InlineData("4 1/2 0 10 -10 1    10 1 10 0;", "4 0 0 10 -10 1.04 10 1 10 0;", "4")]
    public void Matpower_TheLastSetPointOnABusCounts(string first, string last, string bus)
    {
        NetworkFile file = Read(Samples.Matpower.With("4 1 1000", "4 2 1000").With(first, first + last));

        Assert.Equal(1.04, file.VoltageAt(bus), 1e-6);
        Assert.Contains($"{bus} (1.04 pu, not 1", file.Assumed());
    }

    [Fact]
    public void OpenDss_HasBandsFusesAndLengths_AndADisabledLineIsNoTieBesideSwitches()
    {
        NetworkFile file = Read(Samples.OpenDss + """

            Set normvminpu=0.94 normvmaxpu=1.04
            Edit Load.Mill vminnorm=0.97
            New Fuse.F Line.A monitoredterm=2 ratedcurrent=100
            New Line.S 4 5 switch=yes enabled=no
            New Line.C 4 6 units=mi length=2 r1=0.1
            """);

        Assert.Equal([0.94, 0.94, 0.97, 0.94, 0.94, 0.94], file.Network.Buses.Select(bus => bus.MinPu));
        Assert.All(file.Network.Buses, bus => Assert.Equal(1.04, bus.MaxPu));
        Assert.Equal((null, 100), (file.Branch("A").FromSwitchA, file.Branch("A").ToSwitchA));
        Assert.Equal([null, 2, null, null, null, 3.218688], file.Network.Branches.Select(branch => branch.LengthKm));
        Assert.Equal((false, true), (file.Branch("Tie").InService, file.Branch("S").InService));
    }

    [Fact]
    public void Tables_BothRatingsHold_AndACapScalesThem()
    {
        Branch line = Folder(
            "bus,kv,p_kw,q_kvar,source_pu\n1,10,0,0,1\n2,10,9,0,",
            "branch,from,to,r_ohm,x_ohm,state,max_a,Rating (MVA),Max loading (%),length_m\n1,1,2,1,0,closed,300,4,50,250")
                .Branch("1");

        Assert.Equal((150, 2000, 0.25, 1), (line.MaxA, line.MaxKva, line.LengthKm, line.ROhm));
    }
}
