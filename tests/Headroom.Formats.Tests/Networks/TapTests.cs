using Headroom.Formats.Networks;
using Headroom.Grid.Networks;
using static Headroom.Formats.Tests.Networks.NetworkText;

namespace Headroom.Formats.Tests.Networks;

/// <summary>Tap ranges, and the regulators on them.</summary>
public class TapTests
{
    private const string Buses = "bus,kv,p_kw,q_kvar,source_pu\n1,20,0,0,1\n2,0.4,100,0,\n3,20,0,0,";
    private const string Line = "branch,from,to,r_ohm,x_ohm,state\nL,1,3,1,1,closed";
    private const string Transformers =
        "branch,from,to,rated_kva,uk_percent,copper_kw,tap_side,tap_step_percent,tap_min,tap_max\n";

    private readonly Dictionary<string, string[]> tables = Samples.PandapowerTables();

    public TapTests() => tables["trafo"] = [tables["trafo"][0] + ",'tap_min','tap_max'", tables["trafo"][1] + ",-2,3"];

    private NetworkFile WithController(string kind, string state)
    {
        tables["controller"] = ["'object','in_service'", $"{{'_class':'{kind}','_object':{{{state}}}}},true"];
        return Read(Samples.Pandapower(tables));
    }

    private static NetworkFile Parallel(string second, string regulators) => Read(
        ("buses.csv", Buses), ("branches.csv", Line), ("transformers.csv", $"{Transformers}A,1,2,400,6,4,to,2.5,-2,2\n{second}"),
        ("regulators.csv", "branch,hold_pu,band_pu,compensation_r_ohm\n" + regulators));

    /// <summary>The files were read for a fixed tap before they were for a range, and match their tools there.</summary>
    [Theory]
    [InlineData("pandapower", "'hv',1,-1,", "'hv',1,3,", 3, 6)]
    [InlineData("power-grid-model", "\"tap_pos\": 2", "\"tap_pos\": -3", -3, 9)]
    [InlineData("OpenDSS", "tap = 0.975", "tap = 1.05", 4, 17)]
    public void Read_EachPositionIsTheTransformerOnThatStep(string format, string present, string moved, double step, int count)
    {
        string text = format switch
        {
            "pandapower" => Samples.Pandapower(tables),
            "OpenDSS" => Samples.OpenDss.With("wdg=1", "wdg=1 numtaps=16"),
            _ => Samples.PowerGridModel.With("\"tap_side\": 0", "\"tap_side\": 1, \"uk_max\": 0.05").With("1375", "250"),
        };
        TapChanger taps = Read(text).Network.Branches.Single(branch => branch.IsTransformer).Taps!;
        Branch there = Read(text.With(present.Replace("'", "\\\""), moved.Replace("'", "\\\""))).Network.Branches
            .Single(branch => branch.IsTransformer);
        TapPosition position = taps.Positions.Single(each => each.Step == step);

        Assert.Equal(count, taps.Positions.Count);
        Assert.NotEqual(step, taps.Positions[taps.Present].Step);
        Assert.Equal(
            [there.Ratio, there.ROhm, there.XOhm], [position.Ratio, position.ROhm, position.XOhm],
            (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Theory]
    [InlineData("'element':'trafo','element_index':1,'side':'lv','vm_lower_pu':0.99,'vm_upper_pu':1.01")]
    [InlineData("'trafotable':'trafo','tid':{'_class':'int64','_object':1},'vm_lower_pu':0.99,'vm_upper_pu':1.01")]
    [InlineData("'element_index':[9,1],'vm_lower_pu':{'_class':'array','_object':[0.9,0.99]},'vm_upper_pu':1.01")]
    public void Pandapower_ADiscreteControllerIsARegulatorThatDoesNotAct(string state)
    {
        NetworkFile file = WithController("DiscreteTapControl", state);

        Assert.Equal(new Regulator(0.99, 1.01) { Acts = false }, file.Branch("trafo:1").Taps!.Regulator);
        Assert.Equal(file.Parts(), file.Converted().Parts());
    }

    [Fact]
    public void Pandapower_AContinuousControllerHoldsABandOfAStep_AndOthersAreNamed()
    {
        NetworkFile file = WithController("ContinuousTapControl", "'element_index':1,'vm_set_pu':1.02,'tol':0.002");

        Assert.Equal(1.02 - 0.00625 - 0.002, file.Branch("trafo:1").Taps!.Regulator!.MinPu, 1e-12);
        Assert.Contains("whole steps", file.Assumed());
        Assert.Contains("left out: ConstControl 1 (1 controller)", WithController("ConstControl", "'element':'load'").Assumed());
    }

    [Fact]
    public void PowerGridModel_ARegulatorIsInPuOfTheNodeThatItWatches()
    {
        NetworkFile file = Read(Samples.PowerGridModel.With("\"source\":", """
            "transformer_tap_regulator": [{"id": 20, "regulated_object": 5, "status": 1, "control_side": 1, "u_set": 20000,
              "u_band": 5000, "line_drop_compensation_r": 0.3, "line_drop_compensation_x": 0.4}], "source":
            """));

        Assert.Equal(
            new Regulator(0.875, 1.125) { CompensationROhm = 0.3, CompensationXOhm = 0.4, WaitsForUpstream = true, Acts = false },
            file.Branch("5").Taps!.Regulator);
    }

    [Fact]
    public void Tables_TransformersInParallelMoveAsOne()
    {
        NetworkFile file = Parallel("B,1,2,400,6,4,to,2.5,-2,2", "A,1,0.25,0.01\nB,1,0.25,0.01");
        TapChanger taps = file.Branch("A").Taps!;

        Assert.Equal(new Regulator(0.875, 1.125) { CompensationROhm = 0.005 }, taps.Regulator);
        Assert.Equal(1 / 1.05, taps.Positions[^1].Ratio, 1e-12);
        Assert.Equal(0.01 * 0.42 * 0.42 / 0.8, taps.Positions[^1].ROhm, 1e-12);
        Assert.Equal(file.Parts(), file.Converted().Parts());
    }

    [Theory]
    [InlineData("B,1,2,400,6,4,to,2.5,-1,2", "A,1,0.03,\nB,1,0.03,")]
    [InlineData("B,1,2,400,6,4,to,2,-2,2", "A,1,0.03,\nB,1,0.03,")]
    [InlineData("B,1,2,400,6,4,to,2.5,-2,2", "A,1,0.03,")]
    [InlineData("B,1,2,630,6,4,to,2.5,-2,2", "A,1,0.03,0.01\nB,1,0.03,0.01")]
    public void Tables_TransformersInParallelThatDifferKeepTheirTaps(string second, string regulators)
    {
        NetworkFile file = Parallel(second, regulators);

        Assert.Null(file.Branch("A").Taps);
        Assert.Contains("keep their present taps: A + B", file.Assumed());
        Assert.Equal(file.Parts(), file.Converted().Parts());
    }

    [Fact]
    public void Tables_ABranchThatWasEditedOffItsTapPositionIsRefused() => AssertRefused(
        () => Read(
            ("buses.csv", Buses),
            ("branches.csv", "branch,from,to,r_ohm,x_ohm,state,ratio,tap_position\nT,1,2,0,0.01,closed,1.03,1"),
            ("tap_positions.csv", "branch,position,ratio\nT,0,1\nT,1,1.025")),
        "row 2: the figures of branch 'T' are not those of its tap position 1");
}
