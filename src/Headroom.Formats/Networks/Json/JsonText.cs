using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Headroom.Formats.Inputs;
using Headroom.Formats.Networks.Checking;

namespace Headroom.Formats.Networks.Json;

/// <summary>JSON as Python writes it, which has NaN and Infinity, and may escape half of a surrogate pair.</summary>
internal static partial class JsonText
{
    private const int MaxNesting = 64;

    public static JsonElement Parse(string text, Origin origin)
    {
        JsonDocumentOptions options = new()
        {
            MaxDepth = MaxNesting,
            AllowTrailingCommas = true,
            CommentHandling = JsonCommentHandling.Skip,
        };
        try
        {
            return JsonElement.Parse(Encoding.UTF8.GetBytes(Standardise(text)), options);
        }
        catch (JsonException exception)
        {
            string place = origin.Place.Length > 0 ? origin.Place : $"line {exception.LineNumber + 1}";
            string cause = exception.Message.Split(" LineNumber:")[0].TrimEnd('.');
            throw new InputException(origin.File, place, $"this is not valid JSON: {cause}", "Export the network again");
        }
    }

    /// <summary>Null where it is absent or null, or where this is no object.</summary>
    public static JsonElement? Field(this JsonElement json, string name) =>
        json.ValueKind == JsonValueKind.Object && json.TryGetProperty(name, out JsonElement value)
            && value.ValueKind != JsonValueKind.Null
            ? value
            : null;

    public static IEnumerable<JsonProperty> Fields(this JsonElement? json) =>
        json is { ValueKind: JsonValueKind.Object } value ? value.EnumerateObject() : [];

    public static JsonElement[] Items(this JsonElement? json) =>
        json is { ValueKind: JsonValueKind.Array } value ? [.. value.EnumerateArray()] : [];

    private static string Standardise(string text) => Oddities().Replace(text, match => match.ValueSpan switch
    {
        ['N', ..] => "null",
        ['I', ..] => "1e999",
        _ when match.ValueSpan.Contains(@"\ud", StringComparison.OrdinalIgnoreCase) =>
            Escapes().Replace(match.Value, escape => escape.Groups["half"].Success ? @"\uFFFD" : escape.Value),
        _ => match.Value,
    });

    [GeneratedRegex("""
        "(?>[^"\\]+|\\.)*"?|NaN|Infinity
        """)]
    private static partial Regex Oddities();

    [GeneratedRegex(@"\\ud[89ab]\w\w\\ud[c-f]\w\w|(?<half>\\ud[89a-f]\w\w)|\\.", RegexOptions.IgnoreCase)]
    private static partial Regex Escapes();
}
