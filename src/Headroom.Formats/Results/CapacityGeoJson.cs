using System.Text.Json;
using Headroom.Formats.Inputs;
using Headroom.Formats.Networks.Checking;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Results;

/// <summary>A capacity map for a GIS. It is made of capacity.json, so it is the same wherever the map was found.</summary>
internal static class CapacityGeoJson
{
    public const string Name = "capacity.geojson";

    /// <summary>With what a GIS will not be able to place.</summary>
    public static (ResultFile File, IReadOnlyList<Fault> Warnings) Of(Network network, ResultFile capacityJson)
    {
        using MemoryStream content = new();
        capacityJson.Write(content);
        JsonElement map = JsonSerializer.Deserialize<JsonElement>(content.ToArray());
        Dictionary<string, JsonElement> buses =
            map.GetProperty("buses").EnumerateArray().ToDictionary(bus => $"{bus.GetProperty("bus")}");
        network = network with { Branches = [.. network.Branches.Where(branch => !branch.IsNew)] };
        GroupedWarnings warnings = new(Name);
        GeoJson.Warn(network, warnings);
        return (GeoJson.File(Name, network, OfBus, OfMap), warnings.All());

        void OfMap(Utf8JsonWriter json)
        {
            foreach (JsonProperty field in map.EnumerateObject().Where(field => field.Name is not ("buses" or "warnings")))
                field.WriteTo(json);
            json.WriteStrings(
                "warnings", [.. map.GetProperty("warnings").EnumerateArray().Select(each => $"{each}"), .. warnings.All()
                    .Select(each => $"{each}")]);
        }

        void OfBus(Utf8JsonWriter json, int index)
        {
            if (!buses.TryGetValue(network.Buses[index].Id, out JsonElement bus))
                return;
            foreach (JsonProperty field in bus.EnumerateObject()
                .Where(field => field.Name is not ("bus" or "label" or "x" or "y")))
                field.WriteTo(json);

            // A GIS makes a column only of a plain property.
            foreach (JsonProperty limit in bus.GetProperty("by_limit").EnumerateObject())
            {
                json.WritePropertyName(CapacityFiles.ColumnOf(limit.Name));
                limit.Value.WriteTo(json);
            }
        }
    }
}
