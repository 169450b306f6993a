using System.Text.Json;
using Headroom.Formats.Exports;
using Headroom.Formats.Tests.Networks;
using Headroom.Grid.Networks;
using Headroom.Testing;

namespace Headroom.Formats.Tests.Exports;

/// <summary>Ids and labels that each format could take for something else.</summary>
public sealed class NameTests
{
    private static readonly string[] Names =
    [
        "a b", "A B", "a_b", "a.1", "Süd \"1\"", "it's", "50% !x", "// c", "@v", "x=1,2", "[q]'};", "两个", "007", "7", "0",
        "=1+1", "x\nClear", "y\u2028Clear", "1e3", "source", "T1", "t1",
    ];

    private static Network Awkward()
    {
        Network plain = TestNetworks.Radial(seed: 1, Names.Length);
        return plain with
        {
            Name = "my net.\nClear",
            Buses = [.. plain.Buses.Zip(Names, (bus, name) => bus with { Id = name, Position = (1, 2) })],
            Branches = [.. plain.Branches.Zip(Names, (branch, name) => branch with { Id = name, Label = $"{name}\r\nClear" })],
        };
    }

    [Theory]
    [InlineData("g.json")]
    [InlineData("g.dss")]
    [InlineData("g.m")]
    public void AwkwardNames_LeaveTheNetworkAsItIs(string path)
    {
        Network network = Awkward(), back = network.As(path).ReadBack().Network;

        Assert.Equal((Names.Length, Names.Length - 1), (back.Buses.Count, back.Branches.Count));
        Assert.Equal(NewtonRaphson.Solve(network, []).LossKw, back.Solve([]).LossKw, 1e-6);
    }

    [Fact]
    public void Pandapower_KeepsNamesAsText_AndNumbersThatAreIds()
    {
        Dictionary<string, string> ids =
            Awkward().As("g.json").ReadBack().Network.Buses.ToDictionary(bus => bus.Label!, bus => bus.Id);

        Assert.Equal(Names.Order(), ids.Keys.Order());
        Assert.Equal(("7", "0", "8"), (ids["7"], ids["0"], ids["a b"]));
    }

    [Fact]
    public void Matpower_KeepsNamesAsText_AndSaysWhichBusesItNumbers()
    {
        CaseFiles files = Awkward().As("2nd grid.m");

        Assert.Equal(
            Names.Select(name => name.Replace('\n', ' ').Replace('\u2028', ' ')),
            files.ReadBack().Network.Buses.Select(bus => bus.Label));
        Assert.StartsWith("function mpc = case_2nd_grid\n", files.Text());
        Assert.Contains("mpc.bus_id: a b as 8, A B as 9", files.Warned());
        Assert.Contains("Rename it case_2nd_grid.m", files.Warned());
    }

    [Fact]
    public void OpenDss_ChangesOnlyWhatItWouldMisread_AndKeepsThatInAComment()
    {
        CaseFiles files = Awkward().As("g.dss");

        Assert.Superset(
            new HashSet<string> { "a_b", "a_b_2", "A_B_3", "a_1", "_v", "两个", "007", "7", "T1", "t1_2" },
            files.ReadBack().Network.Buses.Select(bus => bus.Id).ToHashSet());
        Assert.Contains("SetBusXY bus=50___x x=1 y=2 ! id: 50% !x\n", files.Text());
        Assert.Contains("t1 as t1_2", files.Warned());
    }

    [Fact]
    public void GeoJson_KeepsIdsExactly() => Assert.Equal(
        Names,
        JsonElement.Parse(Awkward().As("g.geojson").Text()).GetProperty("features").EnumerateArray().Take(Names.Length)
            .Select(feature => feature.GetProperty("properties").GetProperty("bus").GetString()));
}
