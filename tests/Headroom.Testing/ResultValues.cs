using System.Globalization;
using System.Text.Json.Nodes;

namespace Headroom.Testing;

/// <summary>Compares result files value by value. The second may have fields and columns that the first lacks.</summary>
internal static class ResultValues
{
    /// <summary>Below this, a figure is what rounding left of zero.</summary>
    private const double Negligible = 1e-9;

    /// <summary>Of two JSON files, or of two CSV files with no quoted cell.</summary>
    public static IEnumerable<string> Differences(string expectedPath, string actualPath, double relativeTolerance) =>
        Differences(Path.GetFileName(expectedPath), Read(expectedPath), Read(actualPath), relativeTolerance);

    public static IEnumerable<string> Differences(string place, JsonNode? expected, JsonNode? actual, double relativeTolerance) =>
        (expected, actual) switch
        {
            (JsonObject fields, JsonObject others) => fields.SelectMany(
                field => Differences($"{place}.{field.Key}", field.Value, others[field.Key], relativeTolerance)),
            (JsonArray items, JsonArray others) when items.Count == others.Count => items.SelectMany(
                (item, index) => Differences($"{place}[{index}]", item, others[index], relativeTolerance)),
            _ when expected?.ToString() == actual?.ToString() => [],
            _ when Math.Abs(Number(actual) - Number(expected)) <= Negligible + (relativeTolerance * Math.Abs(Number(expected))) =>
                [],
            _ => [$"{place} is {actual?.ToJsonString() ?? "missing"}, not {expected?.ToJsonString() ?? "null"}"],
        };

    /// <summary>A CSV file becomes a list with an object for each row.</summary>
    public static JsonNode Read(string path)
    {
        if (Path.GetExtension(path) == ".json")
            return JsonNode.Parse(File.ReadAllText(path))!;
        string[][] rows = [.. File.ReadLines(path).Select(line => line.Split(','))];
        JsonObject Record(string[] row) => new(rows[0].Zip(row, (name, cell) => KeyValuePair.Create(name, (JsonNode?)cell)));
        return new JsonArray([.. rows[1..].Select(Record)]);
    }

    private static double Number(JsonNode? value) =>
        double.TryParse($"{value}", NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : double.NaN;
}
