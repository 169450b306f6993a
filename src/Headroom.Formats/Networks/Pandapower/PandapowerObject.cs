using System.Text.Json;
using Headroom.Formats.Inputs;
using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Networks.Json;

namespace Headroom.Formats.Networks.Pandapower;

/// <summary>A Python object in the column 'object' of a table: a controller, or a fuse.</summary>
internal sealed record PandapowerObject(string Class, JsonElement? State)
{
    public static PandapowerObject Of(JsonRow row)
    {
        JsonElement? wrapper = Parsed(row.Value("object"), row.Origin);
        return new(
            Wording.Short(wrapper?.Field("_class")?.ToString() ?? "unknown"), Parsed(wrapper?.Field("_object"), row.Origin));
    }

    /// <summary>An attribute's entries. A single value counts as a list of one.</summary>
    public JsonElement[] List(string attribute) => Plain(State?.Field(attribute)) switch
    {
        { ValueKind: JsonValueKind.Array } list => [.. list.EnumerateArray().Select(item => Plain(item) ?? item)],
        { } one => [one],
        null => [],
    };

    /// <summary>Its attributes for one of the elements that it acts on: a list has an entry for each.</summary>
    public JsonRow For(int element, JsonRow row, NetworkDraft draft) => new(
        Class,
        row.Id,
        name => List(name) switch { [var one] => one, var all => element < all.Length ? all[element] : null },
        draft)
    {
        Place = row.Origin.Place,
    };

    /// <summary>Without the wrapper that numpy's numbers and arrays have.</summary>
    private static JsonElement? Plain(JsonElement? value) => value?.Field("_class") is null ? value : value?.Field("_object");

    private static JsonElement? Parsed(JsonElement? value, Origin origin) =>
        value is { ValueKind: JsonValueKind.String } text && text.GetString() is ['{', ..] json
            ? JsonText.Parse(json, origin)
            : value;
}
