using System.Text;
using System.Text.RegularExpressions;
using Headroom.Formats.Inputs;
using Headroom.Formats.Networks;
using Headroom.Formats.Tests.Networks.Fields;
using Headroom.Grid.PowerFlow;
using Headroom.Grid.Topologies;
using static Headroom.Formats.Tests.Networks.NetworkText;

namespace Headroom.Formats.Tests.Networks;

/// <summary>A damaged file ends in a network that can be solved and converted, or in faults that name their file.</summary>
public class NetworkFuzzTests
{
    private static readonly string[] Odd =
    [
        "", "0", "-1", "1", "2", "3", "1e308", "1e-308", "1e999", "NaN", "Inf", "null", "true", "[]", "{}", "[", "]", "(", ")",
        "'", "\"", ",", ";", ":", "=",
        ".", "\n", "end", "1,5", "%{", "...", "~", "|", "\\", "é", "99999999999", "like=", "/*", "\t",
    ];

    public static TheoryData<string> Formats => ["MATPOWER", "pandapower", "power-grid-model", "OpenDSS", "CSV", "workbook"];

    [Theory]
    [MemberData(nameof(Formats))]
    public void Read_Damaged(string format) => Fuzz(format, 1500);

    /// <summary>These have every kind of element that their formats do.</summary>
    [Theory]
    [InlineData("SimBench")]
    [InlineData("tables with taps")]
    public void Read_DamagedFolder(string format) => Fuzz(format, 600);

    [Fact]
    public void Read_DamagedScriptOfThreePhases() => Fuzz("OpenDSS by phase", 1000);

    [Theory(Explicit = true)]
    [Trait("Needs", "time")]
    [MemberData(nameof(Formats))]
    [InlineData("OpenDSS by phase")]
    public void Read_DamagedManyTimes(string format) => Fuzz(format, 60_000);

    private static void Fuzz(string format, int count)
    {
        (string Name, byte[] Content)[] clean = Files(format);
        int read = 0;
        for (int seed = 0; seed < count; seed++)
        {
            Random random = new(seed);
            (string Name, byte[] Content)[] files = [.. clean];
            ref byte[] content = ref files[random.Next(files.Length)].Content;
            for (int edits = random.Next(1, 4); edits > 0; edits--)
                content = Damage(content, random);
            try
            {
                Use(Read(files));
                read++;
            }
            catch (InputException exception)
            {
                Assert.All(exception.Faults, fault => Assert.True(fault.File.Length > 0 && fault.Cause.Length > 0));
            }
            catch (Exception exception)
            {
                Assert.Fail($"Seed {seed}: {exception}\n{Encoding.UTF8.GetString(content)}");
            }
        }
        Assert.InRange(read, format == "workbook" ? 0 : count / 100, count - (count / 100));
    }

    private static (string, byte[])[] Files(string format)
    {
        Dictionary<string, string[]> tables = Samples.PandapowerTables();
        tables["switch"] = ["'bus','element','et','closed'", "3,1,'l',true", "2,1,'t',true", "3,4,'b',false"];
        tables["gen"] = ["'bus','p_mw','vm_pu'", "3,0.1,1.03"];
        (string Name, string Text)[] files = format switch
        {
            "CSV" => [("buses.csv", Samples.Buses), ("branches.csv", Samples.Branches), ("generators.csv", "bus;p_kw\n4;1,5")],
            "SimBench" => SimBenchFieldTests.Files(new(SimBenchFieldTests.Sample)),
            "tables with taps" => TableFieldTests.Files(new(TableFieldTests.Sample)),
            "pandapower" => [("grid", Samples.Pandapower(tables))],
            "OpenDSS" => [("grid", Samples.OpenDss + "\nRedirect more"), ("more", """
                New PVSystem.P bus1=2 pmpp=600 kva=500 pf=0.9
                New Reactor.R bus1=4 bus2=5 z=[1, 2]
                New SwtControl.S Line.A 2 close
                BatchEdit Load..* model=8 zipv=[0.2 0.3 0.5 1 0 0 0.8]
                Open Line.Tie 2
                """)],
            "OpenDSS by phase" => [("grid", OpenDssEngineTests.Feeder + "\nRedirect more"), ("more", """
                New Line.x b.1.2.3.0 c.1.2.3.4 geometry=arm length=200 earthmodel=full rho=50
                New Reactor.n phases=1 bus1=c.4 r=5 x=0
                New Line.y b d spacing=trench cncables=[cn cn cn] wires=[small] length=0.3 units=km
                New Line.z d.2 e.2 phases=1 switch=yes
                New Transformer.t windings=3 buses=[d f g] conns=[wye wye delta] kvs=[12.47 4.16 0.48] xhl=6 xht=11 xlt=4
                New Transformer.ct phases=1 windings=3 buses=[e.2 h.1.0 h.0.2] kvs=[7.2 0.12 0.12] kvas=[50 50 50] xlt=5 xht=7
                New RegControl.r transformer=t winding=2 ptratio=20 vreg=121 band=2 r=1 x=2 bus=f.2 reversible=yes tapnum=2
                New Capacitor.k bus1=b kvar=900 numsteps=3 states=[1 0 0]
                New CapControl.k Line.ab 1 k kvar on=400 off=-100 voltoverride=yes vbus=a ptphase=max
                New Loadshape.s npts=3 interval=0 hour=[1 2 4] mult=[5 9 7] useactual=yes
                New Load.h phases=2 bus1=h.1.2 kv=0.208 model=4 cvrwatts=0.8 pf=0.9 yearly=s
                New Load.g bus1=g conn=delta kv=0.48 kw=90 model=8 zipv=[0.2 0.3 0.5 1 0 0 0.8]
                New XYcurve.e npts=2 points=[0.1 0.9 1 0.97]
                New PVSystem.p bus1=f kv=4.16 pmpp=90 kva=80 effcurve=e pf=0.9
                New Storage.s bus1=c.1.2.3.4 kwrated=50 kw=20
                New Fuse.f Line.y 1 ratedcurrent=100 state=[closed closed closed]
                Close Line.x 2 3
                """)],
            _ => [("grid", Samples.Text(format))],
        };
        return format == "workbook"
            ? [("grid", SavedTableTests.Workbook(("buses", Samples.Buses), ("branches", Samples.Branches)))]
            : [.. files.Select(file => (file.Name, Encoding.UTF8.GetBytes(file.Text)))];
    }

    private static byte[] Damage(byte[] content, Random random)
    {
        string text = Encoding.Latin1.GetString(content);
        MatchCollection words = Regex.Matches(text, random.Next(2) == 0 ? @"[\d.]+" : @"\w+|\W");
        if (words.Count == 0)
            return content;
        Match word = words[random.Next(words.Count)];
        int at = word.Index, end = Math.Min(text.Length, at + random.Next(80));
        return Encoding.Latin1.GetBytes(random.Next(10) switch
        {
            0 => text[..at] + text[end..],
            1 => text[..end] + text[at..],
            2 => text[..at] + (char)random.Next(256) + text[(at + 1)..],
            3 or 4 => text[..at] + words[random.Next(words.Count)].Value + text[(at + word.Length)..],
            _ => text[..at] + Odd[random.Next(Odd.Length)] + text[(at + word.Length)..],
        });
    }

    private static void Use(NetworkFile file)
    {
        if (Topology.Build(new PerUnitNetwork(file.Network), file.Network.OpenBranches()) is not { } topology
            || NetworkFlow.Solve(topology) is not { } flow)
            return;
        Assert.True(double.IsFinite(flow.LossKw + flow.ImportKw + flow.VoltagesPu.Sum()!.Value));
        double roundingKw = file.Network.HasPhases ? 1e-6 * (1 + Math.Abs(flow.LossKw)) : 0;
        Exception? refusal = Record.Exception(() => Assert.Equal(flow.LossKw, file.Converted().Solve().LossKw, roundingKw));
        Assert.True(refusal is null, $"After convert: {refusal}");
    }
}
