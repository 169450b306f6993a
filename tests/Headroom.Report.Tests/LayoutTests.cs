using Headroom.Grid.Networks;
using Headroom.Report.Diagrams;
using Headroom.Testing;

namespace Headroom.Report.Tests;

public sealed class LayoutTests
{
    [Theory]
    [InlineData(1, 2, 1)]
    [InlineData(2, 40, 1)]
    [InlineData(3, 150, 4)]
    public void Tidy_RadialNetwork_HasNoSharedPlaceAndNoCrossing(int seed, int buses, int sources)
    {
        Network network = TestNetworks.Radial(seed, buses, ties: buses / 10, sources);

        (double X, double Y)[] places = TidyLayout.Place(network);

        Assert.Equal(buses, places.Distinct().Count());
        Branch[] closed = [.. network.Branches.Where(branch => branch.Closed)];
        Assert.All(closed, a => Assert.DoesNotContain(closed, b => Straddles(a, b) && Straddles(b, a)));

        bool Straddles(Branch line, Branch other) => Side(line, other.From) * Side(line, other.To) < -1e-6;

        double Side(Branch line, int bus) =>
            ((places[line.To].X - places[line.From].X) * (places[bus].Y - places[line.From].Y))
            - ((places[line.To].Y - places[line.From].Y) * (places[bus].X - places[line.From].X));
    }

    [Fact]
    public void Surveyed_OneBusWithoutCoordinates_TakesItsNeighboursAndKeepsNorthUp()
    {
        Network network = TestNetworks.TwoBus(100);
        network = network with
        {
            Buses = [network.Buses[0] with { Position = (1, 2) }, network.Buses[1] with { Position = (3, 4) }, new Bus("3", 10)],
            Branches = [.. network.Branches, new Branch("2", 1, 2, 1, 1, Closed: true)],
        };

        Assert.Equal([(1, -2), (3, -4), (3, -4)], SurveyedLayout.Place(network)!);
        Assert.Null(SurveyedLayout.Place(TestNetworks.TwoBus(100)));
    }
}
