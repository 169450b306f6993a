using System.Text;
using Headroom.Formats.Inputs;
using static Headroom.Formats.Tests.Networks.NetworkText;

namespace Headroom.Formats.Tests.Networks;

public class NetworkSizeTests
{
    [Theory]
    [MemberData(nameof(NetworkFuzzTests.Formats), MemberType = typeof(NetworkFuzzTests))]
    public void Read_TenTimesTheBusesAllocateAboutTenTimesTheMemory(string format)
    {
        long Allocated(int buses)
        {
            (string, byte[])[] files = Chain(format, buses);
            long before = GC.GetAllocatedBytesForCurrentThread();
            Assert.Equal(buses, Read(files).Network.Buses.Count);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Allocated(10);
        Assert.InRange(Allocated(10_000) / (double)Allocated(1000), 1, 13);
    }

    [Fact]
    public void Read_FaultsOfAKindShowTheirFirstFewAndACount()
    {
        string rows = string.Concat(Enumerable.Range(1, 5000).Select(bus => $"{bus},10,x{bus},{(bus == 4000 ? "?" : "0")},\n"));

        IReadOnlyList<Fault> faults =
            Assert.Throws<InputException>(() => Folder("bus,kv,p_kw,q_kvar,source_pu\n" + rows, Samples.Branches)).Faults;

        Assert.Equal(7, faults.Count);
        Assert.Equal("there are 4,995 more faults of this kind, the last at row 5001, column p_kw", faults[5].Cause);
        Assert.Equal("row 4001, column q_kvar", faults[6].Place);
    }

    /// <summary>Buses in one long row, which is the deepest that a network can be.</summary>
    private static (string, byte[])[] Chain(string format, int buses)
    {
        IEnumerable<string> Rows(Func<int, string> row) => Enumerable.Range(2, buses - 1).Select(row);
        string Lines(Func<int, string> row) => string.Concat(Rows(bus => row(bus) + "\n"));
        string busTable = "bus,kv,p_kw,q_kvar,source_pu\n1,10,0,0,1\n" + Lines(bus => $"{bus},10,1,0,");
        string branchTable = "branch,from,to,r_ohm,x_ohm,state\n" + Lines(bus => $"{bus},{bus - 1},{bus},0.1,0,closed");
        if (format == "workbook")
            return [("grid", SavedTableTests.Workbook(("buses", busTable), ("branches", branchTable)))];
        if (format == "CSV")
            return [("buses.csv", Encoding.UTF8.GetBytes(busTable)), ("branches.csv", Encoding.UTF8.GetBytes(branchTable))];
        string text = format switch
        {
            "MATPOWER" => $"mpc.baseMVA = 1;\nmpc.gen = [1 0 0 0 0 1 1 1];\nmpc.bus = [1 3 0 0 0 0 1 1 0 10\n{Lines(bus => $"{bus} 1 0 0 0 0 1 1 0 10")}];\n"
                + $"mpc.branch = [{Lines(bus => $"{bus - 1} {bus} 0.1 0 0 0 0 0 0 0 1")}];\n{Lines(bus => $"mpc.bus({bus}, 3) = 0.001;")}",
            "OpenDSS" => "New Circuit.c bus1=1\nNew Linecode.c r1=0.1\n" + Lines(
                bus => $"New Line.{bus} {bus - 1} {bus} c\nNew Load.{bus} bus1={bus} kw=1"),
            "pandapower" => Samples.Pandapower(new()
            {
                ["bus"] = ["'vn_kv'", "10", .. Rows(_ => "10")],
                ["ext_grid"] = ["'bus','vm_pu'", "1,1"],
                ["line"] = ["'from_bus','to_bus','length_km','r_ohm_per_km','x_ohm_per_km','c_nf_per_km'", .. Rows(bus => $"{bus - 1},{bus},1,0.1,0,0")],
                ["switch"] = ["'bus','element','et'", .. Rows(bus => $"{bus},{bus - 1},'l'")],
            }),
            _ => $$"""
                {"source": [{"id": 0, "node": 1, "status": 1, "u_ref": 1}],
                "node": [{"id": 1, "u_rated": 1e4}{{Lines(bus => $$""",{"id": {{bus}}, "u_rated": 1e4}""")}}],
                "link": [{{Lines(bus => $$"""{"id": -{{bus}}, "from_node": {{bus - 1}}, "to_node": {{bus}}, "from_status": 1, "to_status": 1},""")}}]}
                """,
        };
        return [("grid", Encoding.UTF8.GetBytes(text))];
    }
}
