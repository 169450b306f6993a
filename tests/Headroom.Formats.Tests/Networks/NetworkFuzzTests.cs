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

    [Theory(Explicit = true)]
    [Trait("Needs", "time")]
    [MemberData(nameof(Formats))]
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
        Exception? refusal = Record.Exception(() => Assert.Equal(flow.LossKw, file.Converted().Solve().LossKw));
        Assert.True(refusal is null, $"After convert: {refusal}");
    }
}
