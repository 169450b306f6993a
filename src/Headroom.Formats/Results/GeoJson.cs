using System.Text.Json;
using Headroom.Formats.Networks.Checking;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Results;

/// <summary>A network as a GeoJSON FeatureCollection: a point for each bus, and then a straight line for each branch.</summary>
internal static class GeoJson
{
    private const double KmPerDegree = 111.2;

    /// <summary>A typical branch spans at most so many times its length, or where it has none, so many km.</summary>
    private const double MostStretch = 3, MostKm = 20;

    /// <param name="name">Of the file.</param>
    /// <param name="network">What has no coordinates gets a null geometry.</param>
    /// <param name="ofBus">Writes further properties of a bus, by its index.</param>
    /// <param name="ofFile">Writes further members of the collection.</param>
    /// <param name="ofLine">Writes further properties of a line, by its branch's index and its own among the members.</param>
    public static ResultFile File(
        string name, Network network, Action<Utf8JsonWriter, int> ofBus, Action<Utf8JsonWriter> ofFile,
        Action<Utf8JsonWriter, int, int>? ofLine = null) => ResultFile.Json(name, json =>
    {
        json.WriteString("type", "FeatureCollection");
        json.WriteBoolean("longitude_latitude", IsLongitudeLatitude(network));
        ofFile(json);
        json.WriteStartArray("features");
        WriteBuses(json, network, ofBus);
        WriteLines(json, network, ofLine);
        json.WriteEndArray();
    });

    /// <summary>Says what a GIS will not be able to place.</summary>
    public static void Warn(Network network, GroupedWarnings warnings)
    {
        (double X, double Y)[] places = [.. network.Buses.Select(bus => bus.Position).OfType<(double, double)>()];
        foreach (Bus bus in network.Buses.Where(bus => bus.Position is null))
            warnings.Add(
                bus.Id, "buses without coordinates have no geometry, nor have their branches",
                "To place them, convert the network and fill in the columns x and y", new Extent("bus"));
        if (places.Length > 0 && !IsLongitudeLatitude(network))
            warnings.Add(
                $"x from {Words.Number(places.Min(place => place.X))} to {Words.Number(places.Max(place => place.X))} "
                + $"and y from {Words.Number(places.Min(place => place.Y))} to {Words.Number(places.Max(place => place.Y))}",
                "the coordinates are not longitude and latitude, as GeoJSON expects, and are written as they are",
                "In the GIS, give the layer their reference system");
    }

    /// <summary>A drawing's coordinates may lie in the range of degrees too, but its lines would then be far too long.</summary>
    private static bool IsLongitudeLatitude(Network network)
    {
        (double X, double Y)[] places = [.. network.Buses.Select(bus => bus.Position).OfType<(double, double)>()];
        List<bool> fits = [];
        foreach (Branch branch in network.Branches)
        {
            if ((network.Buses[branch.From].Position, network.Buses[branch.To].Position) is not ({ } from, { } to) || from == to)
                continue;
            // Near enough to the cosine of the latitude, in arithmetic that every platform shares.
            (double east, double north) = ((to.X - from.X) * (1 - (from.Y * from.Y / 8100)), to.Y - from.Y);
            fits.Add(KmPerDegree * Math.Sqrt((east * east) + (north * north))
                <= (branch.LengthKm is > 0 and var km ? MostStretch * km : MostKm));
        }
        return places.Length > 0 && Array.TrueForAll(places, place => Math.Abs(place.X) <= 180 && Math.Abs(place.Y) <= 90)
            && 2 * fits.Count(fit => fit) >= fits.Count;
    }

    private static void WriteBuses(Utf8JsonWriter json, Network network, Action<Utf8JsonWriter, int> ofBus)
    {
        HashSet<int> sources = [.. network.Sources.Select(source => source.Bus)];
        ILookup<int, double> loadsKw = network.Loads.ToLookup(load => load.Bus, load => load.PKw);
        ILookup<int, double> generatorsKw = network.Generators.ToLookup(unit => unit.Bus, unit => unit.PKw);
        foreach ((int index, Bus bus) in network.Buses.Index())
        {
            WriteFeature(json, [bus.Position], "bus", () =>
            {
                json.WriteString("bus", bus.Id);
                json.WriteString("label", bus.Label);
                json.WriteNumber("kv", bus.Kv);
                json.WriteBoolean("source", sources.Contains(index));
                json.WriteNumber("load_kw", Math.Round(loadsKw[index].Sum(), 4));
                json.WriteNumber("existing_generation_kw", Math.Round(generatorsKw[index].Sum(), 4));
                ofBus(json, index);
            });
        }
    }

    private static void WriteLines(Utf8JsonWriter json, Network network, Action<Utf8JsonWriter, int, int>? ofLine)
    {
        foreach ((int index, Branch branch) in network.Branches.Index())
        {
            foreach ((int member, (Branch line, _)) in branch.Members().Index())
            {
                (Bus from, Bus to) = (network.Buses[line.From], network.Buses[line.To]);
                WriteFeature(json, [from.Position, to.Position], line.IsTransformer ? "transformer" : "line", () =>
                {
                    json.WriteString("branch", line.Id);
                    json.WriteString("label", line.Label);
                    json.WriteString("from", from.Id);
                    json.WriteString("to", to.Id);
                    json.WriteBoolean("closed", branch.Closed);
                    if (line.LengthKm is { } km)
                        json.WriteNumber("length_km", km);
                    if (network.HasVoltageBase && network.RatingA(line) is { } amperes)
                        json.WriteNumber("rating_a", Math.Round(amperes, 4));
                    ofLine?.Invoke(json, index, member);
                });
            }
        }
    }

    private static void WriteFeature(Utf8JsonWriter json, (double X, double Y)?[] places, string element, Action properties)
    {
        json.WriteStartObject();
        json.WriteString("type", "Feature");
        json.WritePropertyName("geometry");
        if (Array.Exists(places, place => place is null))
        {
            json.WriteNullValue();
        }
        else
        {
            string[] pairs = [.. places.Select(place => FormattableString.Invariant($"[{place!.Value.X}, {place.Value.Y}]"))];
            json.WriteRawValue(pairs is [string point]
                ? $$"""{"type": "Point", "coordinates": {{point}}}"""
                : $$"""{"type": "LineString", "coordinates": [{{string.Join(", ", pairs)}}]}""");
        }
        json.WriteStartObject("properties");
        json.WriteString("element", element);
        properties();
        json.WriteEndObject();
        json.WriteEndObject();
    }
}
