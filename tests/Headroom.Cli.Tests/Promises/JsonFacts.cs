using System.Text.Json;
using System.Text.Json.Nodes;

namespace Headroom.Cli.Tests.Promises;

/// <summary>Turns JSON documents and JSON Schemas into the lines of a <see cref="Listing"/>.</summary>
internal static class JsonFacts
{
    /// <summary>Fields whose text is one of a few words, which programs compare.</summary>
    private static readonly string[] WordFields = ["kind", "limit", "ended", "state"];

    private static readonly (string Keyword, string Words)[] Bounds =
    [
        ("minimum", "at least"), ("exclusiveMinimum", "above"), ("maximum", "at most"),
        ("minItems", "at least"), ("maxItems", "at most"), ("minProperties", "at least"),
    ];

    /// <summary>Every field, with its type. A null or an empty list tells no type, so the samples must fill each once.</summary>
    public static IEnumerable<string> OfDocument(string path, JsonNode? node) => node switch
    {
        null => [],
        JsonObject fields => fields.SelectMany(field => OfField($"{path}.{field.Key}", field.Key, field.Value)),
        JsonArray items => items.SelectMany(item => OfDocument($"{path}[]", item)),
        _ => [$"{path}: {(node.GetValueKind() is JsonValueKind.True or JsonValueKind.False ? "boolean" : Kind(node))}"],
    };

    /// <summary>What a caller may send: each key, type and word is a fact, and each bound and required key a demand.</summary>
    public static IEnumerable<string> OfInputSchema(string path, JsonNode schema)
    {
        List<string> lines = [.. Items(schema["enum"]).Select(word => $"{path} = {word}")];
        foreach (string fact in Types(schema).Select(type => $"{path}: {type}"))
        {
            lines.Add(fact);
            lines.AddRange(Items(schema["required"]).Select(key => Listing.Demand(fact, $"{key}")));
            lines.AddRange(Bounds.Where(bound => schema[bound.Keyword] is not null)
                .Select(bound => Listing.Demand(fact, $"{bound.Words} {schema[bound.Keyword]}")));
        }
        return [.. lines, .. Parts(path, schema).SelectMany(part => OfInputSchema(part.Path, part.Schema))];
    }

    /// <summary>What a caller gets. A type or word that is new would surprise it, so each field's are all on one line.</summary>
    public static IEnumerable<string> OfOutputSchema(string path, JsonNode schema)
    {
        IEnumerable<string> forms =
            [.. Types(schema), .. Items(schema["enum"]).Select(word => $"'{word}'"), .. Reference(schema)];
        return
        [
            $"{path}: {string.Join(" or ", forms)}",
            .. Parts(path, schema).SelectMany(part => OfOutputSchema(part.Path, part.Schema)),
        ];
    }

    /// <summary>None where the list is left out.</summary>
    public static IEnumerable<JsonNode> Items(JsonNode? list) => (list as JsonArray ?? []).OfType<JsonNode>();

    /// <summary>None where the object is left out.</summary>
    public static IEnumerable<(string Name, JsonNode Value)> Fields(JsonNode? node) =>
        (node as JsonObject ?? []).Select(field => (field.Key, field.Value!));

    private static IEnumerable<string> OfField(string path, string name, JsonNode? value) => value switch
    {
        JsonValue when name == "format" || (WordFields.Contains(name) && Kind(value) == "string") => [$"{path} = {value}"],
        JsonObject or JsonArray => [$"{path}: {Kind(value)}", .. OfDocument(path, value)],
        _ => OfDocument(path, value),
    };

    private static string Kind(JsonNode node) => node.GetValueKind().ToString().ToLowerInvariant();

    private static IEnumerable<string> Types(JsonNode schema) =>
        schema["type"] is JsonValue one ? [$"{one}"] : Items(schema["type"]).Select(type => $"{type}");

    private static IEnumerable<string> Reference(JsonNode schema) => schema["$ref"] is { } to ? [$"{to}".Split('/')[^1]] : [];

    private static IEnumerable<(string Path, JsonNode Schema)> Parts(string path, JsonNode schema)
    {
        foreach ((string name, JsonNode property) in Fields(schema["properties"]))
            yield return ($"{path}.{name}", property);
        foreach (JsonNode choice in Items(schema["anyOf"]).Concat(Items(schema["oneOf"])))
            yield return (path, choice);
        if (schema["items"] is JsonObject item)
            yield return ($"{path}[]", item);
        if (schema["propertyNames"] is JsonObject names)
            yield return ($"{path} key", names);
        if (schema["additionalProperties"] is JsonObject values)
            yield return ($"{path}.*", values);
    }
}
