using System.Text.Json;
using Headroom.Formats.Exports;
using Headroom.Grid.Networks;
using Headroom.Testing;

namespace Headroom.Formats.Tests.Exports;

public sealed class GeoJsonTests
{
    [Fact]
    public void Map_HasAPointForEachBusAndALineForEachBranch()
    {
        JsonElement map = JsonElement.Parse(Placed((7.85, 48.4), (7.86, 48.41), km: 2).As("g.geojson").Text());

        Assert.Equal("FeatureCollection", map.GetProperty("type").GetString());
        Assert.True(JsonElement.DeepEquals(
            JsonElement.Parse("""
                [{"type": "Feature", "geometry": {"type": "Point", "coordinates": [7.85, 48.4]}, "properties":
                   {"element": "bus", "bus": "1", "label": null, "kv": 10, "source": true, "load_kw": 0,
                    "existing_generation_kw": 0}},
                 {"type": "Feature", "geometry": {"type": "Point", "coordinates": [7.86, 48.41]}, "properties":
                   {"element": "bus", "bus": "2", "label": null, "kv": 10, "source": false, "load_kw": 90,
                    "existing_generation_kw": 0}},
                 {"type": "Feature", "geometry": {"type": "LineString", "coordinates": [[7.85, 48.4], [7.86, 48.41]]},
                  "properties":
                   {"element": "line", "branch": "1", "label": null, "from": "1", "to": "2", "closed": true, "length_km": 2}}]
                """),
            map.GetProperty("features")));
    }

    [Theory]
    [InlineData(7.85, 48.4, 0.01, 2.0, true)]
    [InlineData(-122.3, 37.8, 0.01, null, true)]
    [InlineData(3410000, 5360000, 900, 1.0, false)]
    [InlineData(2, 3, 1, null, false)]
    [InlineData(0.2, 0.3, 0.1, 0.5, false)]
    public void Coordinates_AreDegreesOnlyInRangeAndToScale(double x, double y, double apart, double? km, bool expected)
    {
        CaseFiles files = Placed((x, y), (x, y + apart), km).As("g.geojson");

        Assert.Equal(expected, JsonElement.Parse(files.Text()).GetProperty("longitude_latitude").GetBoolean());
        Assert.Equal(!expected, files.Warned().Contains("not longitude and latitude"));
        Assert.Equal(!expected, files.Text().Contains("not longitude and latitude"));
    }

    [Fact]
    public void BusWithoutCoordinates_AndItsBranch_HaveNoGeometry()
    {
        CaseFiles files = Placed((7.85, 48.4), null, null).As("g.geojson");

        Assert.Equal(
            [JsonValueKind.Object, JsonValueKind.Null, JsonValueKind.Null],
            JsonElement.Parse(files.Text()).GetProperty("features").EnumerateArray()
                .Select(each => each.GetProperty("geometry").ValueKind));
        Assert.Contains("nor have their branches: 2 (1 bus)", files.Warned());
    }

    private static Network Placed((double, double) first, (double, double)? second, double? km)
    {
        Network network = TestNetworks.TwoBus(90);
        return network with
        {
            Buses = [network.Buses[0] with { Position = first }, network.Buses[1] with { Position = second }],
            Branches = [network.Branches[0] with { LengthKm = km }],
        };
    }
}
