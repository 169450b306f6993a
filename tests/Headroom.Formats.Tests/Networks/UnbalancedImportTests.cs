using System.Text.RegularExpressions;
using System.Numerics;
using Headroom.Formats.Networks;
using Headroom.Formats.Networks.Tabular;
using Headroom.Formats.Tests.Exports;
using Headroom.Formats.Tests.Networks.Fields;
using Headroom.Formats.Tests.Studies;
using static Headroom.Formats.Tests.Networks.NetworkText;

namespace Headroom.Formats.Tests.Networks;

/// <summary>Expected figures are those of pandapower 3.3.2 and power-grid-model 1.9.68, or closed forms.</summary>
public class UnbalancedImportTests
{
    private const string Dyn = "winding_from=2 winding_to=1 clock=5";

    [Theory]
    [InlineData("Dyn", 150, 5.9589, 0.903605, 1.001553, 1.042188)]
    [InlineData("YNyn", 0, 5.9638, 0.902745, 1.002643, 1.041971)]
    [InlineData("Yzn", 330, 5.9442, 0.904070, 1.001423, 1.041839)]
    public void Pandapower_HasTheFiguresOfRunpp3ph(string group, int shift, double lossKw, params double[] phasesPu) =>
        AssertPhases(
        Pandapower(PeerSamples.UnbalancedPandapower.With("=Dyn", $"={group}").With("=150 tap", $"={shift} tap")), "4",
        lossKw, phasesPu);

    [Theory]
    [InlineData("=Dyn", "=Yyn", "a vector_group of Dyn, YNyn, Yzn, Yy, Yd, Dy or Dd for trafo 1")]
    [InlineData(" x0_ohm_per_km=0.35", "", "x0_ohm_per_km of line 2")]
    [InlineData(" x0x_max=2", "", "x0x_max of ext_grid 1")]
    public void Pandapower_WhatRunpp3phCouldNotSolveIsBalanced_AndNamed(string old, string replacement, string lack)
    {
        NetworkFile file = Pandapower(PeerSamples.UnbalancedPandapower.With(old, replacement));

        Assert.False(file.Network.HasPhases);
        Assert.Contains("spread evenly over the phases: asymmetric_load 1, asymmetric_load 2, asymmetric_sgen 1", file.Assumed());
        Assert.Contains(lack, file.Assumed());
        Assert.Equal(95, file.Network.NominalLoadKw, 1e-9);
    }

    [Fact]
    public void Pandapower_WithItsUnevenElementsOffIsBalanced() => Assert.False(Pandapower(
        PeerSamples.UnbalancedPandapower.With("load bus=4", "load in_service=false bus=4")
            .With("sgen bus=4", "sgen scaling=0 bus=4")
            .With("asymmetric_load bus=3", "asymmetric_load in_service=false bus=3")).Network.HasPhases);

    [Theory]
    [InlineData("hv", "false", 150.996, 0.980382, 0.980826, 1.000401)]
    [InlineData("hv", "true", 142.182, 0.981877, 0.982484, 1.000779)]
    [InlineData("mv", "false", 169.569, 1.028285, 0.997900, 1.024641)]
    [InlineData("lv", "true", 133.901, 1.005760, 1.058767, 1.013003)]
    public void Pandapower_ThreeWindingsAnXwardAndAnglesInALoop(string side, string atStar, double lossKw, params double[] pu)
    {
        NetworkFile file = Pandapower(
            PeerSamples.ThreeWindingPandapower.With("tap_side=hv", $"tap_side={side}").With("point=false", $"point={atStar}"));

        Assert.All([file, file.Converted(), file.Network.As("g.json").ReadBack()], each =>
        {
            Assert.Equal(lossKw, each.Solve().LossKw, 1e-3);
            Assert.Equal(pu, [each.VoltageAt("2"), each.VoltageAt("3"), each.VoltageAt("5")], (a, b) => Math.Abs(a - b) < 1e-6);
        });

        Assert.Equal(pu[0], file.Network.As("g.m").ReadBack().VoltageAt("2"), 1e-6);
        Assert.Equal(11, file.Branch($"trafo3w:1:{side}").Taps!.Positions.Count);
        Assert.Equal(["trafo3w:1:star", "xward:1"], file.Network.Buses.Where(bus => bus.IsInternal).Select(bus => bus.Id));
    }

    /// <summary>With no cores, whose figures an export fits to OpenDSS's model and not to our reader's.</summary>
    [Fact]
    public void Pandapower_NegativeLegsAndAnglesComeBackFromOpenDss()
    {
        NetworkFile file = Pandapower(Regex.Replace(PeerSamples.ThreeWindingPandapower, @"(pfe_kw|i0_percent)=[\d.]+", "$1=0"));
        NetworkFile back = file.Network.As("g.dss").ReadBack();

        Assert.Contains(back.Network.Branches, leg => leg.ROhm < 0);
        Assert.Equal(file.Solve().LossKw, back.Solve().LossKw, 1e-3);
        Assert.Equal(file.VoltageAt("2"), back.VoltageAt("2"), 1e-7);
    }

    [Theory]
    [InlineData("mv", "2")]
    [InlineData("lv", "3")]
    public void Pandapower_AControllerOfThreeWindingsHoldsTheSideOfItsTap(string side, string bus)
    {
        string tapped = PeerSamples.ThreeWindingPandapower.With("tap_side=hv", $"tap_side={side}");
        NetworkFile Watching(string watched) => Pandapower(tapped + (
            "\ncontroller object={'_class':'DiscreteTapControl','_object':{'element':'trafo3w','element_index':1,"
            + $"'side':'{watched}','vm_lower_pu':0.98,'vm_upper_pu':1}}}}").Replace('\'', '"'));
        NetworkFile file = Watching(side);

        Assert.True(file.VoltageAt(bus) > 1.02);
        Assert.InRange((file with { Network = file.Network.WithControls(acting: true) }).VoltageAt(bus), 0.98, 1);
        Assert.Contains("watch another of three windings", Watching(side == "mv" ? "lv" : "mv").Assumed());
    }

    [Fact]
    public void PowerGridModel_ARegulatorOfThreeWindingsHoldsTheSideOfItsTap()
    {
        NetworkFile Watching(int side) => PowerGridModel(
            PeerSamples.UnbalancedPowerGridModel.With("clock_13=5 tap_side=0", "clock_13=5 tap_side=1")
            + $"\ntransformer_tap_regulator id=30 regulated_object=11 status=1 control_side={side} u_set=10e3 u_band=700");
        NetworkFile file = Watching(1);

        Assert.True(file.VoltageAt("2") > 1.1);
        Assert.InRange((file with { Network = file.Network.WithControls(acting: true) }).VoltageAt("2"), 0.965, 1.035);
        Assert.Contains("watch another of three windings", Watching(2).Assumed());
    }

    [Fact]
    public void Pandapower_ASwitchOpensOneWinding()
    {
        NetworkFile file = Pandapower(PeerSamples.ThreeWindingPandapower + "\nswitch bus=2 element=1 et=t3 closed=false");

        Assert.Equal(["trafo3w:1:mv"], file.Network.BranchIds(file.Network.OpenBranches()));
    }

    [Fact]
    public void Study_NeitherLimitsAStarPointNorBuildsOnIt()
    {
        (string, string)[] tables = [.. NetworkWriter.Files(Pandapower(PeerSamples.ThreeWindingPandapower).Network)
            .Select(file => ($"n/{file.Name}", System.Text.Encoding.UTF8.GetString(file.Content)))];
        const string Head = "network: n\nobjectives: [loss_kw]\nlimits: {voltage_pu: [0.95, 1.05]}\n";

        Assert.Equal(["2", "3", "5"], StudyText.One(Head, tables).Network.LimitedBuses().Select(bus => bus.Id));
        Assert.Contains("is a point inside an element", Assert.Single(
            StudyText.Faults(Head + "generators: [{name: pv, buses: ['trafo3w:1:star'], max_kw: 9}]", tables)).Cause);
    }

    [Theory]
    [InlineData(Dyn, 27.6471, 0.976381, 1.031657, 1.071476)]
    [InlineData("winding_from=1 winding_to=1 clock=6", 27.3317, 0.980172, 1.026847, 1.072768)]
    [InlineData("winding_from=0 winding_to=4 clock=11", 27.6228, 0.978466, 1.028778, 1.072191)]
    public void PowerGridModel_HasTheFiguresOfItsAsymmetricCalculation(
        string windings, double lossKw, params double[] phasesPu) =>
        AssertPhases(PowerGridModel(PeerSamples.UnbalancedPowerGridModel.With(Dyn, windings)), "6", lossKw, phasesPu);

    [Fact]
    public void PowerGridModel_WithoutAZeroSequenceHasTheFiguresOfItsSymmetricCalculation()
    {
        NetworkFile file = PowerGridModel(PeerSamples.UnbalancedPowerGridModel.With(" r0=3.3", ""));

        Assert.Equal(22.9093, file.Solve().LossKw, 1e-4);
        Assert.Equal(1.026358, file.VoltageAt("6"), 1e-6);
        Assert.Contains("needs r0 of line 12", file.Assumed());
    }

    /// <summary>
    /// One impedance of 1 ohm on the first phase divides the voltage with that phase's, less the neutral's part.
    /// </summary>
    [Fact]
    public void PowerGridModel_TheNeutralOfAnAsymmetricLineIsEarthedAtBothEnds()
    {
        NetworkFile file = PowerGridModel("""
            node id=1 u_rated=300
            node id=2 u_rated=300
            source id=3 node=1 status=1 u_ref=1 sk=1e20
            asym_line id=4 from_node=1 to_node=2 from_status=1 to_status=1 c0=0 c1=0
              r_aa=0.05 r_ba=0.005 r_bb=0.05 r_ca=0.005 r_cb=0.005 r_cc=0.05 r_na=0.004 r_nb=0.005 r_nc=0.005 r_nn=0.07
              x_aa=0.08 x_ba=0.07 x_bb=0.08 x_ca=0.065 x_cb=0.07 x_cc=0.08 x_na=0.06 x_nb=0.065 x_nc=0.07 x_nn=0.085
            asym_load id=5 node=2 status=1 type=1 p_specified=[30e3,0,0] q_specified=[0,0,0]
            """);
        Complex ohm = new Complex(0.05, 0.08) - (new Complex(0.004, 0.06) * new Complex(0.004, 0.06) / new Complex(0.07, 0.085));

        Assert.Equal(1 / (1 + ohm).Magnitude, file.PhasesAt("2")[0], 1e-6);
    }

    /// <summary>Two sources 10 degrees apart, less a shift of 4, drive their difference through 1 + j1 ohm.</summary>
    [Fact]
    public void Matpower_TheAnglesOfSourcesAndTheShiftDriveACurrent()
    {
        NetworkFile file = Read("""
            mpc.baseMVA = 100;
            mpc.bus = [1 3 0 0 0 0 1 1 10 10 1 1.1 0.9; 2 1 0 0 0 0 1 1 0 10 1 1.1 0.9; 3 3 0 0 0 0 1 1 0 10 1 1.1 0.9];
            mpc.gen = [1 0 0 1e9 -1e9 1 10 1 1e9 -1e9; 3 0 0 1e9 -1e9 1 10 1 1e9 -1e9];
            mpc.branch = [1 2 0.5 0.5 0 0 0 0 0 4 1; 2 3 0.5 0.5 0 0 0 0 0 0 1];
            """);
        double kv = 20 * double.SinPi(3 / 180.0);

        Assert.All(
            [file, file.Converted(), file.Network.As("g.m").ReadBack(), file.Network.As("g.json").ReadBack()],
            each => Assert.Equal(1000 * kv * kv / 2, each.Solve().LossKw, 1e-3));
    }

    private static NetworkFile Pandapower(string elements) => PandapowerFieldTests.FromJson(new(elements));

    private static NetworkFile PowerGridModel(string elements) => PowerGridModelFieldTests.FromJson(new(elements));

    /// <summary>As read, after convert, and after an export to OpenDSS, whose reactors our reader takes for shunts.</summary>
    private static void AssertPhases(NetworkFile file, string bus, double lossKw, double[] phasesPu)
    {
        Assert.All([file, file.Converted()], each =>
        {
            Assert.Equal(lossKw, each.Solve().LossKw, 2e-4);
            Assert.Equal(phasesPu, each.PhasesAt(bus), (a, b) => Math.Abs(a - b) < 3e-6);
        });
        Assert.Equal(phasesPu, file.Network.As("g.dss").ReadBack().PhasesAt(bus), (a, b) => Math.Abs(a - b) < 2e-5);
    }
}
