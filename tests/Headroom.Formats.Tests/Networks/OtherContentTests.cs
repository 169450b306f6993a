using System.IO.Compression;
using System.Text;
using System.Text.Json;
using Headroom.Formats.Inputs;
using Headroom.Formats.Networks;
using Headroom.Testing;
using static Headroom.Formats.Tests.Networks.NetworkText;

namespace Headroom.Formats.Tests.Networks;

/// <summary>What a network's files hold besides the network: sums, series, or another tool's model.</summary>
public class OtherContentTests
{
    private const string Cim = "<?xml version='1.0'?>\n<rdf:RDF xmlns:cim=\"http://iec.ch/TC57/CIM100#\">";

    private static string Csv(StoredSeries series) => Encoding.UTF8.GetString(series.Csv());

    [Theory]
    [InlineData("Total,170,2500.5,1100.25,1.02,300,", "", "row 6 ('Total', with 2500.5 under p_kw)")]
    [InlineData("Netz Süd,170,2500,1100,1.02,,", "", "row 6 ('Netz Süd'")]
    [InlineData(",,2500.5,1100.25,,,", "", "row 6")]
    [InlineData("Summe Abgang 1,,7,7,,,", "", "row 6")]
    [InlineData("", "Total,,,1.56,3.2,,300,", "row 6 ('Total', with 1.56 under r_ohm)")]
    [InlineData("", ",8,13,1.56,3.2,0,300,0.975", "row 6")]
    public void Read_ARowOfSumsIsLeftOutAndNamed(string busRow, string branchRow, string named)
    {
        (string buses, string branches) = (Samples.Buses + busRow, Samples.Branches + branchRow);

        Assert.All(
            [Folder(buses, branches), Read(("grid", SavedTableTests.Workbook(("buses", buses), ("branches", branches))))],
            file =>
            {
                Assert.Equal(Folder(Samples.Buses, Samples.Branches).Parts(), file.Parts());
                Assert.Contains(named, file.Assumed());
            });
    }

    [Fact]
    public void Read_SubtotalsOfLoadsAreLeftOut_ButNotABusThatIsJoined()
    {
        NetworkFile file = Read(
            ("buses.csv", "bus,kv,source_pu\n1,10,1\nTotal,10,"),
            ("branches.csv", "branch,from,to,r_ohm,x_ohm,state\n1,1,Total,1,0,1"),
            ("loads.csv", "bus,p_kw,q_kvar\n1,1,0\n1,2,0\nNorth,3,0\nTotal,3,0\n1,5,0\nSouth,8,0\nAll,11,0"));

        Assert.Equal([1, 2, 3, 5], file.Network.Loads.Select(load => load.PKw));
    }

    [Fact]
    public void Read_LoadOnASourceThatNoBranchTouchesIsNamed() =>
        Assert.Contains(
            "at buses: All (1 load of 2.4 MW)", Folder(Samples.Buses + "All,20,2400,0,1,,", Samples.Branches).Assumed());

    [Fact]
    public void Read_ATableThatWeDoNotHaveIsNamed() => Assert.Contains(
        "not part of the network: switches.csv",
        Read(("buses.csv", Samples.Buses), ("branches.csv", Samples.Branches), ("switches.csv", "id\n1")).Assumed());

    [Fact]
    public void Read_TheRecordOfAFolderHasItsSeries_ThoughNobodyAskedForThem()
    {
        using Scratch scratch = new();
        foreach ((string name, string text) in
            new[] { ("buses", Samples.Buses), ("branches", Samples.Branches), ("network_series", "time,load") })
            scratch.Write($"{name}.csv", text);
        DiskFiles disk = new(scratch.Folder);
        NetworkReader.Read(disk, "buses.csv");

        Assert.Equal("time,load", Csv(Assert.Single(NetworkReader.Read(disk.ToBundle("buses.csv"), "buses.csv").Series)));
    }

    [Fact]
    public void Pandapower_ProfilesAreItsSeries_BeforeAndAfterConvert()
    {
        static string Frame(string columns, string rows) => """{"_class": "DataFrame", "orient": "split", "_object": """
            + JsonSerializer.Serialize($"{{'columns':[{columns}],'index':[0,1],'data':[{rows}]}}".Replace('\'', '"')) + "}";
        NetworkFile file = Read(Samples.Text("pandapower").With("\"version\"", $$"""
            "profiles": {
              "load": {{Frame("'time','H0-A_pload','a,b'", "['01.01.2016 00:00',0.3,null],['01.01.2016 00:15',1e-3,2]")}},
              "renewables": {{Frame("'pv','time'", "[0.5,1451606400000],[0,1451607300000]")}},
              "storage": {{Frame("'time'", "['a'],['b']")}}, "mine": {{Frame("'wind'", "[1],[2]")}} }, "version"
            """));

        Assert.Equal(
            [
                "time,H0-A_pload,\"a,b\"\n01.01.2016 00:00,0.3,\n01.01.2016 00:15,1e-3,2\n",
                "pv,time\n0.5,2016-01-01T00:00:00\n0,2016-01-01T00:15:00\n",
            ],
            file.Series.Select(Csv));
        Assert.Equal(file.Series.Select(Csv), file.Converted().Series.Select(Csv));
        Assert.Contains("profiles.mine has no column 'time', so its profiles are left out: wind (1 profile)", file.Assumed());
    }

    [Fact]
    public void Workbooks_HaveTheirSeriesInSheets_AndPandapowersRefusesARowWithoutAnIndex()
    {
        (string, string)[] sheets =
            [("bus", ",vn_kv\n0,20"), ("ext_grid", ",bus,vm_pu\n0,0,1"), ("load_profiles", ",time,H0\n0,1 May 2016,0.5")];
        byte[] own = SavedTableTests.Workbook(
            ("buses", Samples.Buses), ("branches", Samples.Branches), ("network_series", "time,H0\n1 May 2016,0.5"));

        Assert.All(
            [SavedTableTests.Workbook(sheets), own],
            workbook => Assert.Equal("time,H0\n1 May 2016,0.5\n", Csv(Assert.Single(Read(("grid", workbook)).Series))));
        AssertRefused(
            () => Read(("grid", SavedTableTests.Workbook([.. sheets, ("load", ",bus,p_mw,q_mvar\n0,0,1,0\nTotal,0,1,0")]))),
            "sheet load, row 3: 'Total' in its first cell is no index");
    }

    [Theory]
    [InlineData(Cim, "CIM")]
    [InlineData("[GENERAL]\nDATE=May 3\nCYME_VERSION=9.0\n[NODE]", "CYME")]
    [InlineData("0,   100.00, 33, 0, 1, 60.00     / created today\n\n\n1,'A', 20.0", "PSS/E")]
    [InlineData("{\"network\": {\"caseid\": {\"fields\": []}}}", "PSS/E")]
    [InlineData("clock {}\nmodule powerflow {\n solver_method NR;\n}", "GridLAB-D")]
    [InlineData("\u0089HDF\r\n\u001a\n\0\0", "PyPSA")]
    [InlineData("$$General;ID(a:40);Descr(a:40)\n1;Version;5.0", "PowerFactory")]
    public void Read_AnotherToolsFileIsCalledByItsName(string text, string name) =>
        AssertRefused(() => Read(("grid.txt", Encoding.Latin1.GetBytes(text))), name, "which Headroom does not read");

    [Fact]
    public void Read_AnotherToolsFolderArchiveOrWorkbookIsCalledByItsName()
    {
        const string Buses = "name,v_nom,control\na,20,Slack", Lines = "name,bus0,bus1,x\nl,a,b,0.1";
        using MemoryStream archive = new();
        using (ZipArchive zip = new(archive, ZipArchiveMode.Create))
        using (StreamWriter entry = new(zip.CreateEntry("grid_EQ.xml").Open()))
            entry.Write(Cim);

        AssertRefused(() => Read(("buses.csv", Buses), ("lines.csv", Lines)), "this is a PyPSA network");
        AssertRefused(
            () => Read(("grid", SavedTableTests.Workbook(("buses", Buses), ("lines", Lines)))), "this is a PyPSA network");
        AssertRefused(() => Read(("grid.zip", archive.ToArray())), "this is a CIM");
    }
}
