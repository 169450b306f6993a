using Headroom.Formats.Networks;
using Headroom.Grid.Networks;
using static Headroom.Formats.Tests.Networks.NetworkText;

namespace Headroom.Formats.Tests.Networks;

public class OpenDssTests
{
    private static NetworkFile After(string commands) => Read($"{Samples.OpenDss}\n{commands}");

    [Theory]
    [InlineData("Edit Load.Mill kW=1000", 1000, 400)]
    [InlineData("load.MILL.kva=1000 pf=-0.8", 800, -600)]
    [InlineData("Edit Load.Mill pf=0.8 xfkva=2000", 800, 600)]
    [InlineData("Edit Load.Mill kwh=72000 pf=1", 400, 0)]
    [InlineData("BatchEdit Load..* kW=30 pf=0.6", 30, 40)]
    [InlineData("Set loadmult=0.5", 1000, 400)]
    [InlineData("var @p=70\nSelect Load.Mill\nmore kW=@p kvar=1", 70, 1)]
    public void Read_TheLastWordOnALoadCounts(string commands, double kw, double kvar)
    {
        Load load = After(commands).Network.Loads[0];

        Assert.Equal(kw, load.PKw, 1e-9);
        Assert.Equal(kvar, load.QKvar, 1e-9);
    }

    [Theory]
    [InlineData("linecode=cable length=1 units=mi", 0.3 * 1.609344)]
    [InlineData("units=ft length=1000 linecode=cable", 0.3 * 0.3048)]
    [InlineData("linecode=cable length=2", 0.6)]
    [InlineData("r1=0.5 length=2 units=kft", 1)]
    [InlineData("length=2", 0.116)]
    [InlineData("switch=yes", 0.001)]
    public void Read_LengthsFollowTheirUnits(string properties, double rOhm) =>
        Assert.Equal(rOhm, After($"New Line.X 4 5 {properties}").Branch("X").ROhm, 1e-12);

    [Fact]
    public void Read_OnlyWhatHasASwitchIsSwitchableOnceAnythingHas()
    {
        NetworkFile file = After("Enable Line.Tie\nNew SwtControl.S switchedobj=Line.tie switchedterm=2 action=open");

        Assert.Equal((false, BranchEnds.To), (file.Branch("Tie").Closed, file.Branch("Tie").OpensAt));
        Assert.Equal(["Tie"], file.Network.Branches.Where(branch => branch.Switchable).Select(branch => branch.Id));
        Assert.Equal(BranchEnds.From, After("Enable Line.Tie\nOpen Line.B 1").Branch("B").OpensAt);
    }

    [Fact]
    public void Read_FollowsRedirectsAndCoordinatesWhateverTheirLetterCase()
    {
        NetworkFile file = Read(
            ("case/master.dss", "Redirect parts\\ALL.dss\nBuscoords XY.csv"), ("case/parts/all.dss", "compile ../../grid"),
            ("grid.DSS", Samples.OpenDss), ("case/xy.csv", "3, 10.5, 20\n"));

        Assert.Equal(Read(Samples.OpenDss).Solve().LossKw, file.Solve().LossKw);
        Assert.Equal((10.5, 20), file.Network.Buses[2].Position);
    }

    [Fact]
    public void Read_RedirectsThatCircleOrMultiplyAreRefused()
    {
        AssertRefused(() => Read(("a.dss", "Redirect b.dss"), ("b.dss", "\nRedirect a.dss")), "b.dss, line 2", "circle");
        AssertRefused(
            () =>
                Read(
                    [
                        .. Enumerable.Range(0, 30)
                            .Select(n => ($"{n}.dss", n == 29 ? "" : $"Redirect {n + 1}.dss\nRedirect {n + 1}.dss")),
                    ]),
            "far more work");
    }

    [Fact]
    public void Read_EqualLoadsOnEachPhaseAreBalanced()
    {
        string loads =
            string.Concat(Enumerable.Range(1, 3).Select(phase => $"New Load.P{phase} phases=1 bus1=2.{phase} kW=10 pf=1\n"));

        Assert.Equal(3030, After(loads).Network.NominalLoadKw);
        Assert.False(After(loads).Network.HasPhases);
        Assert.True(After(loads + "Load.P2.kW=11").Network.HasPhases);
    }

    [Fact]
    public void Read_ACircuitOfOnePhaseKeepsItsFiguresPerPhase()
    {
        NetworkFile file = Read("""
            New Circuit.c phases=1 basekv=10 bus1=a.1 r1=0 x1=1e-9
            New Line.L a.1 b.1 phases=1 rmatrix=[1] xmatrix=[0] cmatrix=[0] normamps=1000
            New Load.L phases=1 bus1=b.1 kW=9000 pf=1
            """);

        Assert.Equal(1000, file.Solve().LossKw, 1e-4);
        Assert.Equal(file.Branch("L").MaxA!.Value, file.Solve().Branches[0].Lines[0].CurrentA, 1e-4);
        Assert.Contains("per phase", file.Assumed());
    }

    [Fact]
    public void Read_NamesThatTwoKindsShareGetTheirKind() =>
        Assert.Equal(
            ["trafo:T1", "line:A", "line:B", "line:Tie", "line:t1"],
            After("New Line.t1 4 5").Network.Branches.Select(branch => branch.Id));

    [Fact]
    public void Read_PvAndReactors()
    {
        NetworkFile file =
            After("New PVSystem.P bus1=2 pmpp=600 irrad=0.9 kva=500 kvar=300 yearly=Sun\nNew Reactor.R bus1=2 kv=20 kvar=70");

        Assert.Equal(new ExistingGenerator(1, 400, 300, "sun"), file.Network.Generators[1]);
        Assert.Equal(-70, file.Network.Buses[1].ShuntKvar, 1e-9);
    }

    [Theory]
    [InlineData("New InvControl.I", "invcontrol.I")]
    [InlineData("Edit Load.Mill kvar=5 kW=9", "kvar that comes before kW")]
    [InlineData("Disable Load.Farm", "left out: load.Farm")]
    [InlineData("Set year=3", "year=3")]
    public void Read_ListsWhatItAssumes(string commands, string assumed) => Assert.Contains(assumed, After(commands).Assumed());

    [Theory]
    [InlineData("New Line.X 4 5 geometry=pole", "'linegeometry.pole' has not been defined")]
    [InlineData("New Isource.X bus1=4", "isource.X")]
    [InlineData("New Line.X 4 5 lenght=2", "nearest known one is 'length'")]
    [InlineData("New Line.X 4 5 linecode=cabel", "nearest known one is 'linecode.cable'")]
    [InlineData("New Line.X 4 5 length=(1,5)", "is not a number")]
    [InlineData("Open Line.B 7", "terminal=7")]
    [InlineData("Reduce", "the command 'Reduce'")]
    [InlineData("Redirect gone.dss", "no file 'gone.dss'")]
    public void Read_RefusesWithTheLine(string command, string cause) => AssertRefused(() => After(command), "line 19", cause);

    [Fact]
    public void Read_ADecimalCommaIsNotTakenForTwoValues() =>
        AssertRefused(() => After("New Line.X 4 5 r1=1,5"), "line 19", "1,5");
}
