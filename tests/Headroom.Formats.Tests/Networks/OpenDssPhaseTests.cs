using System.Text;
using Headroom.Formats.Inputs;
using Headroom.Formats.Networks;
using Headroom.Formats.Networks.Opening;
using Headroom.Formats.Tests.Studies;
using Headroom.Grid.Networks;
using static Headroom.Formats.Tests.Networks.NetworkText;

namespace Headroom.Formats.Tests.Networks;

/// <summary>What an unbalanced script becomes, apart from its flow.</summary>
public class OpenDssPhaseTests
{
    private const string Shapes = """
        New Loadshape.day npts=4 minterval=30 mult=(file=Shapes\Day.CSV col=2 header=yes) qmult=[1 2 3 4]
        New Loadshape.sun npts=1 interval=1 sngfile=shapes/sun.sng
        New Loadshape.kw npts=2 interval=1 mult=[100 400] useactual=yes
        New Loadshape.unused npts=9 mult=(file=gone.csv)
        Edit Load.a1 daily=kw yearly=Day
        New Load.m phases=1 bus1=a.2 kv=7.2 daily=kw
        New Load.n phases=1 bus1=a.3 kv=7.2 daily=kw kw=200
        New PVSystem.p bus1=b daily=sun
        """;

    /// <summary>Its second line starts on a phase that the first does not have.</summary>
    private const string DeadLateral = "New Line.x b.2 c.2 phases=1\nNew Line.y c.1 d.1 phases=1\n";

    private static NetworkFile After(string commands) => Read($"{OpenDssEngineTests.Feeder}\n{commands}");

    [Theory]
    [InlineData("", false)]
    [InlineData("New Load.X phases=1 bus1=4.1 kv=11.5 enabled=no", false)]
    [InlineData("New Load.X phases=1 bus1=4.1 kv=11.5", true)]
    [InlineData("New Line.X bus1=4.1 bus2=5.1 phases=1", true)]
    [InlineData("Line.B.rmatrix=[0.5|0.2 0.6|0.2 0.2 0.4]", true)]
    [InlineData("New Transformer.X windings=3 buses=[4 5 6] kvs=[20 10 0.4]", true)]
    [InlineData("Open Line.B 1 2", true)]
    public void Read_HasPhasesOnlyWhereTheyDiffer(string command, bool hasPhases) =>
        Assert.Equal(hasPhases, Read($"{Samples.OpenDss}\n{command}").Network.HasPhases);

    [Theory]
    [InlineData("kvs=[12.47 4.2]", "", 4.16)]
    [InlineData("kvs=[12.47 4.2]", "SetkVBase bus=c kvln=(4.3 3 sqrt /)", 4.3)]
    [InlineData("kvs=[12.47 2.4] taps=[1 1.05] conns=[delta delta]", "", 2.4)]
    [InlineData("phases=1 kvs=[7.2 0.12]", "", 0.208)]
    public void Read_ABusTakesTheNearestBaseOrItsRating(string transformer, string command, double kv) =>
        Assert.Equal(kv, After($"New Transformer.t buses=[b c] {transformer}\n{command}").Network.Buses[^1].Kv, 1e-9);

    [Fact]
    public void Read_RatesEachConductor()
    {
        NetworkFile file = After("""
            New Line.x b.1.2.3.0 c.1.2.3.0 geometry=arm length=2 units=kft
            New Transformer.t phases=1 buses=[b.1 d.1] kvs=[7.2 0.24] kvas=[48 48] normhkva=60
            """);

        Assert.Equal((500, 0.6096), (file.Branch("x").MaxA, file.Branch("x").LengthKm));
        Assert.Equal(250, file.Branch("t").MaxA!.Value, 1e-9);
        Assert.Equal(60 / 7.2, file.Branch("t").FromMaxA!.Value, 1e-9);
    }

    [Theory]
    [InlineData("New Load.far bus1=nowhere kw=70", "left out, as in OpenDSS, at buses: nowhere (1 load of 70 kW)")]
    [InlineData("Open Line.ab 2", "at buses: b (1 load of 1.5 MW)")]
    [InlineData("Open Line.ab 2 1", "at buses: b (1 load of 500 kW)")]
    [InlineData(DeadLateral, "no phase reaches these buses: d")]
    [InlineData(DeadLateral + "New Load.d phases=1 bus1=d.1 kv=7.2 kw=77", "at buses: d (1 load of 77 kW)")]
    [InlineData(DeadLateral + "New Generator.d phases=1 bus1=d.1 kv=7.2 kw=77", "at buses: d (1 generator of 77 kW)")]
    [InlineData("New Fuse.f Line.ab 2 state=[closed open open]", "at buses: b (1 load of 1 MW)")]
    [InlineData("New Transformer.t buses=[b c] kvs=[12.47 2.4]", "no voltage base of the script is near")]
    [InlineData("New InvControl.i\nSet controlmode=off", "invcontrol.i")]
    [InlineData("New Storage.s bus1=b", "storage.s (-0.25 kW)")]
    [InlineData("Edit Load.a1 bus1=a.1.4 rneut=2", "earth the neutrals of these loads")]
    [InlineData("Edit Load.b yearly=own", "no points for the shapes")]
    public void Read_ListsWhatItAssumes(string commands, string assumed)
    {
        NetworkFile file = After(commands);

        Assert.Contains(assumed, file.Assumed());
        Assert.NotNull(file.Solve());
    }

    [Theory]
    [InlineData("New InvControl.i\nNew InvControl.j", "the class invcontrol is not modelled: invcontrol.i, invcontrol.j")]
    [InlineData("New Generator.g bus1=b model=6", "generator.model")]
    [InlineData("New PVSystem.p bus1=b controlmode=GFM", "pvsystem.controlmode")]
    [InlineData("New Capacitor.k b\nNew CapControl.k capacitor=k type=time", "a capcontrol by time")]
    [InlineData("New Capacitor.k b\nOpen Capacitor.k 1 2", "opening single conductors")]
    [InlineData("New Transformer.t buses=[b b.4.5.6]", "all its windings on one bus")]
    [InlineData("New RegControl.r transformer=gone", "'transformer.gone' has not been defined")]
    [InlineData("New Transformer.t buses=[b c]\nNew RegControl.r transformer=t vregg=1", "nearest known one is 'vreg'")]
    [InlineData("New Line.x b c spacing=arm wires=[big big]", "lacks a wire")]
    [InlineData("New Line.x b c rmatrix=[1|2 3]", "not a matrix of 3 phases")]
    [InlineData("New Line.x b.one c", "has a node that is not")]
    [InlineData("New Transformer.t buses=[b c] conns=[d d] ppm=0", "floats")]
    [InlineData("Set loadmodel=admittance", "loadmodel=admittance is not modelled")]
    public void Read_RefusesByName(string commands, string cause) => AssertRefused(() => After(commands), cause);

    [Fact]
    public void Study_ABusThatNoPhaseReachesHasNoLoadAndTakesNoDevice()
    {
        (string, string)[] script = [("n.dss", $"{OpenDssEngineTests.Feeder}\n{DeadLateral}New Load.d 1 d.1 7.2 77")];
        const string Head = "network: n.dss\nobjectives: [loss_kw]\n";

        Assert.Equal(2000, StudyText.One(Head, script).Network.NominalLoadKw);
        Assert.Contains("has no live phase", Assert.Single(
            StudyText.Faults(Head + "generators: [{name: pv, buses: [d], max_kw: 9}]", script)).Cause);
    }

    [Fact]
    public void Read_ShapesAreTheSeries()
    {
        NetworkFile file = Read(
            ("m.dss", Encoding.UTF8.GetBytes($"{OpenDssEngineTests.Feeder}\n{Shapes}")),
            ("shapes/day.csv", "h,p\n1,0.5\n2,0.6\n3,0.7\n4,0.8\n"u8.ToArray()),
            ("shapes/sun.sng", BitConverter.GetBytes(0.25f)));

        Assert.Equal(["day", "load", "kw", "kw@load.n"], file.Network.Loads.Select(load => load.Profile));
        Assert.Equal(400, file.Network.Loads[2].PKw);
        Assert.Equal(
            """
            time,day_pload,day_qload,kw,kw@load.n,sun
            2001-01-01T00:00:00,0.5,1,0.25,0.5,0.25
            2001-01-01T00:30:00,0.6,2,0.25,0.5,0.25
            2001-01-01T01:00:00,0.7,3,1,2,0.25
            2001-01-01T01:30:00,0.8,4,1,2,0.25
            """,
            Encoding.UTF8.GetString(file.Series.Single().Csv()).ReplaceLineEndings("\n").Trim('\uFEFF', '\n'));
    }

    [Fact]
    public void Read_OpensTheFilesOfShapesOnlyWhenAsked() =>
        Assert.Contains("no file 'Shapes\\Day.CSV'", Assert.Throws<InputException>(After(Shapes).Series.Single().Csv).Message);

    [Fact]
    public void Read_AScriptFromWindowsOpensOnDiskAndFromItsBundle()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory();
        try
        {
            File.WriteAllText(
                Path.Combine(folder.CreateSubdirectory("Run").FullName, "m.dss"),
                "Redirect ..\\MODEL\\parts\\Grid.DSS\0\r\nvar @at=b\r\nNew Load.x bus1=@at.2 phases=1 kv=7.2 "
                + "kw=(30 sin 20 *)\r\n");
            File.WriteAllText(
                Path.Combine(folder.CreateSubdirectory("Model/Parts").FullName, "grid.dss"),
                OpenDssEngineTests.Feeder.With("a1", "a1\0"));
            (DiskFiles files, string entry) = DiskFiles.Around(Path.Combine(folder.FullName, "Run", "m.dss"));
            Network network = NetworkReader.Read(files, entry).Network;

            Assert.Equal(2010, network.NominalLoadKw, 1e-9);
            Assert.Equal(network.NominalLoadKw, NetworkReader.Read(files.ToBundle(entry), entry).Network.NominalLoadKw);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
