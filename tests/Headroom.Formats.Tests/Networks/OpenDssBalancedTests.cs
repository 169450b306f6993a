using Headroom.Formats.Networks;
using Headroom.Grid.PowerFlow;
using static Headroom.Formats.Tests.Networks.NetworkText;

namespace Headroom.Formats.Tests.Networks;

/// <summary>
/// Scripts whose elements all have three phases. The figures are those of OpenDSS itself (DSS C-API 0.14.5, to 1e-10): the loss
/// in kW, and the lowest and highest voltage of any node in pu.
/// </summary>
public class OpenDssBalancedTests
{
    private const string Feeder = """
        New Circuit.c basekv=12.47 pu=1.02 bus1=s mvasc3=150 mvasc1=120
        New Linecode.k r1=0.3 x1=0.4 r0=0.7 x0=1.2 units=km normamps=300
        New Line.sa s a k 3 units=km
        New Line.ab a b k 2 units=km
        New Load.b bus1=b kv=12.47 kw=1500 kvar=600 vminpu=0.7 vmaxpu=1.3
        """;

    private const string Tie = "New Line.tie s b k 6 units=km\n";
    private const string Far = "New Load.c bus1=c kw=900 pf=0.9 vminpu=0.7 vmaxpu=1.3\n";
    private const string Booster = Far + "New Transformer.t buses=[b c] kvas=[3000 3000] xhl=6\n";

    [Theory]
    [InlineData(Booster + "~ tap=1.05 %r=1", 75.0298, 0.970416, 1.008555)]
    [InlineData(Booster + "~ xhl=-2", 71.2219, 0.971048, 1.008755)]
    [InlineData(Booster + "New RegControl.r transformer=t winding=2 tapnum=5 enabled=no", 71.9609, 0.970456, 1.008562)]
    [InlineData(Booster + "New Transformer.u buses=[a c] kvas=[300 300] conns=[delta wye]", 200.1817, 0.928869, 1.001780)]
    [InlineData(
        Booster + "~ conns=[delta wye]\nNew Transformer.u buses=[c a] kvas=[300 300] conns=[wye delta] leadlag=lead",
        68.8442, 0.962991, 1.008598)]
    [InlineData("New Vsource.two bus1=b basekv=12.47 pu=1.02 angle=-5 mvasc3=100 mvasc1=100", 97.8379, 1.006443, 1.021427)]
    [InlineData("Edit Vsource.source r1=1 x1=2\nEdit Vsource.source mvasc1=50", 26.0447, 0.983086, 1.005741)]
    [InlineData(Far + "New Line.x b c r1=.3 x1=.4 rmatrix=[.9|.1 .9|.1 .1 .9] length=2", 74.3910, 0.964835, 1.008667)]
    [InlineData(Far + "New Line.x b c r1=.0003 x1=.0004 length=4000 units=m", 78.9387, 0.958704, 1.008634)]
    [InlineData(Far + "New Line.x like=sa bus1=b bus2=c length=2 units=mi", 74.3910, 0.964835, 1.008667)]
    [InlineData(
        Far
        + "New Linecode.n nphases=4 rmatrix=[.5|.1 .5|.1 .1 .5|.1 .1 .1 .6]\n"
        + "~ xmatrix=[.9|.4 .9|.4 .4 .9|.4 .4 .4 .9] kron=yes\nNew Line.x b c n 2",
        75.8995, 0.962990, 1.008655)]
    [InlineData("New Capacitor.k bus1=b conn=delta kvar=[300 600] numsteps=2", 21.9267, 0.999847, 1.016401)]
    [InlineData("New Capacitor.k bus1=b numsteps=2 kvar=600", 24.8668, 1.014855, 1.021354)]
    [InlineData("New Capacitor.k bus1=b kvar=600 r=20", 22.9621, 1.002181, 1.017263)]
    [InlineData("New Capacitor.k bus1=b kvar=600\nOpen Capacitor.k 2", 25.6294, 0.991015, 1.013488)]
    [InlineData("New Reactor.k bus1=b conn=delta x=900", 34.6449, 0.980999, 1.010188)]
    [InlineData("New PVSystem.p bus1=b kva=2000 pmpp=2000 irradiance=.1", 25.6294, 0.991015, 1.013488)]
    [InlineData("New PVSystem.p bus1=b kvar=300 kvarmax=100", 12.2770, 0.998852, 1.015072)]
    [InlineData("Edit Load.b xfkva=2000 pf=0.8", 13.0926, 0.995947, 1.013940)]
    [InlineData("Edit Load.b xfkva=2000\nSet allocationfactors=0.7", 19.0915, 0.995014, 1.014399)]
    [InlineData(Tie + "New Recloser.r Line.tie 1 state=open", 25.6144, 0.991039, 1.013496)]
    [InlineData(Tie + "New Relay.r Line.tie 2 action=open", 25.6290, 0.991023, 1.013496)]
    [InlineData(Tie + "New Relay.r Line.tie 1 state=open\nClose Line.tie 1", 13.6843, 1.001515, 1.013618)]
    [InlineData(Tie + "Open Line.tie 1\nNew Fuse.f Line.tie 1 ratedcurrent=500", 13.6843, 1.001515, 1.013618)]
    [InlineData(Tie + "Open Line.tie 1\nNew Relay.f Line.tie 1 enabled=no", 13.6843, 1.001515, 1.013618)]
    [InlineData(Tie + "Open Line.tie 2\nNew Fuse.f Line.tie 1 ratedcurrent=500", 25.6290, 0.991023, 1.013496)]
    [InlineData(
        Tie + "New SwtControl.s Line.tie 1 action=open\nNew Fuse.f Line.tie 1 ratedcurrent=500",
        25.6144, 0.991039, 1.013496)]
    public void ThePositiveSequence_HasOpenDssFigures(string commands, double lossKw, double lowestPu, double highestPu) =>
        AssertFlow(commands, hasPhases: false, lossKw, lowestPu, highestPu);

    [Theory]
    [InlineData(Booster + "New RegControl.r transformer=t winding=2 vreg=123 band=2", 71.9609, 0.970456, 1.019952)]
    [InlineData(
        "New Capacitor.k bus1=b kvar=900\nNew CapControl.k Line.ab 1 k current ctratio=1 on=300 off=200",
        25.6294, 0.991015, 1.013488)]
    [InlineData("New Line.tie s.1.2.3 b.2.3.1 k 600 units=km", 959.7232, 0.970149, 1.004614)]
    [InlineData("New Load.p bus1=b.1.1.1 kw=600 vminpu=.7", 74.6889, 0.923361, 1.017026)]
    [InlineData(
        "New Load.p 1 b.1 7.2 600 model=2\nNew Load.q 1 b.2 7.2 600\nNew Load.r 1 b.3 7.2 600",
        137.6802, 0.945941, 1.004262)]
    [InlineData(
        Tie + "~ c1=0 c0=0\nNew Fuse.f Line.tie 1 ratedcurrent=500 state=[closed open open]",
        22.9340, 0.986735, 1.013632)]
    public void WhatItCannotFollow_IsSolvedByPhase(string commands, double lossKw, double lowestPu, double highestPu) =>
        AssertFlow(commands, hasPhases: true, lossKw, lowestPu, highestPu);

    [Fact]
    public void EqualLoadsWithShapesOfTheirOwn_AreSolvedByPhase()
    {
        const string Loads = "New Load.p 1 b.1 daily=x\nNew Load.q 1 b.2 daily=x\nNew Load.r 1 b.3 daily=";

        Assert.False(After(Loads + "x").Network.HasPhases);
        Assert.True(After(Loads + "y").Network.HasPhases);
    }

    [Fact]
    public void AControlBesideWhatPhasesRefuse_DoesNotAct_AndTheCauseIsNamed()
    {
        NetworkFile file = After(Booster + "New RegControl.r transformer=t winding=2 vreg=123\nNew InvControl.i");

        Assert.Equal(After(Booster).Solve().LossKw, file.Solve().LossKw);
        Assert.Contains("invcontrol.i; so only the positive sequence is solved", file.Assumed());
        Assert.Contains("controls do not act", file.Assumed());
    }

    [Theory]
    [InlineData("New Line.x b c r1=.3 rmatrix=[.9|.1 .9|.1 .1 .9]", "matrices have no effect after its sequence values")]
    [InlineData("New Line.x like=sa bus1=b bus2=c length=200 units=m", "'like' copies no units")]
    [InlineData("New PVSystem.p bus1=b pmpp=50", "pvsystem.p (1 generator of 50 kW)")]
    [InlineData("New XYCurve.e csvfile=e.csv\nNew PVSystem.p bus1=b effcurve=e", "count as 1: xycurve.e")]
    [InlineData(Tie + "Open Line.tie 1\nNew Fuse.f Line.tie 1", "close what the script had opened")]
    [InlineData("New Reactor.e bus1=b bus2=a.0.0.0 r=9000 x=1", "though OpenDSS counts it: reactor.e")]
    [InlineData("New Reactor.e phases=1 bus1=b.1 bus2=a.0 r=9000 x=1", "though OpenDSS counts it: reactor.e")]
    [InlineData("New Loadshape.s npts=2 mult=[9 90] useactual=yes\nLoad.b.daily=s", "shape's peak: load.b")]
    [InlineData("Set mode=daily", "not applied: mode=daily")]
    [InlineData("Set loadm=admittance", "not applied: loadmodel=admittance")]
    public void WhatWouldSurprise_IsNamed(string commands, string warning) =>
        Assert.Contains(warning, After(commands).Assumed());

    [Fact]
    public void ALineLikeAnotherInTheSameUnit_IsNoSurprise() =>
        Assert.Equal(After("").Assumed(), After("New Line.x like=sa bus1=b bus2=c length=2 units=km\nSolve mode=snap").Assumed());

    private static NetworkFile After(string commands) => Read($"{Feeder}\n{commands}");

    private static void AssertFlow(string commands, bool hasPhases, double lossKw, double lowestPu, double highestPu)
    {
        NetworkFile file = After(commands);
        NetworkFlow flow = file.Solve();
        (double Low, double High)[] ranges = [.. file.Network.Buses.Select((_, bus) => flow.RangeOf(bus)!.Value)];

        Assert.Equal(hasPhases, file.Network.HasPhases);
        Assert.Equal(lossKw, flow.LossKw, 1e-3);
        Assert.Equal(lowestPu, ranges.Min(range => range.Low), 2e-6);
        Assert.Equal(highestPu, ranges.Max(range => range.High), 2e-6);
    }
}
