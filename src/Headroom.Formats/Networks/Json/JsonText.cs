using System.Buffers;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using Headroom.Formats.Inputs;
using Headroom.Formats.Networks.Checking;

namespace Headroom.Formats.Networks.Json;

/// <summary>
/// JSON as Python writes it, which has NaN and Infinity, and may escape half of a surrogate pair. It stays in UTF-8, since a
/// network may hold a year of a thousand profiles.
/// </summary>
internal static class JsonText
{
    private const int MaxNesting = 64;

    public static JsonElement Parse(string text, Origin origin) => Parse(Encoding.UTF8.GetBytes(text), origin);

    /// <summary>The element refers to the bytes, which must not change afterwards.</summary>
    public static JsonElement Parse(ReadOnlyMemory<byte> utf8, Origin origin)
    {
        JsonDocumentOptions options = new()
        {
            MaxDepth = MaxNesting,
            AllowTrailingCommas = true,
            CommentHandling = JsonCommentHandling.Skip,
        };
        try
        {
            return JsonDocument.Parse(Standardise(utf8), options).RootElement;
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

    /// <summary>The text of a JSON string, in UTF-8.</summary>
    public static ReadOnlyMemory<byte> Unescape(JsonElement text)
    {
        Utf8JsonReader reader = new(JsonMarshal.GetRawUtf8Value(text));
        reader.Read();
        byte[] utf8 = new byte[reader.ValueSpan.Length];
        return utf8.AsMemory(0, reader.CopyString(utf8));
    }

    /// <summary>The same bytes where they are standard already.</summary>
    private static ReadOnlyMemory<byte> Standardise(ReadOnlyMemory<byte> utf8)
    {
        ReadOnlySpan<byte> text = utf8.Span;
        ArrayBufferWriter<byte>? standard = null;
        int copied = 0;
        bool inString = false;
        for (int at = 0; at < text.Length && text[at..].IndexOfAny(inString ? "\"\\"u8 : "\"NI"u8) is >= 0 and int skip;)
        {
            at += skip;
            inString ^= text[at] == '"';
            int length = Oddity(text[at..], out ReadOnlySpan<byte> replacement);
            if (!replacement.IsEmpty)
            {
                standard ??= new ArrayBufferWriter<byte>(text.Length + (1 << 16));
                standard.Write(text[copied..at]);
                standard.Write(replacement);
                copied = at + length;
            }
            at += length;
        }
        standard?.Write(text[copied..]);
        return standard?.WrittenMemory ?? utf8;
    }

    /// <summary>The length of the word or escape that starts here, and what stands for it if it is not standard.</summary>
    private static int Oddity(ReadOnlySpan<byte> text, out ReadOnlySpan<byte> replacement)
    {
        replacement = [];
        if (text.StartsWith("NaN"u8) || text.StartsWith("Infinity"u8))
        {
            replacement = text[0] == 'N' ? "null"u8 : "1e999"u8;
            return text[0] == 'N' ? 3 : 8;
        }
        if (!char.IsSurrogate(Escaped(text)))
            return text[0] == '\\' ? 2 : 1;
        if (char.IsSurrogatePair(Escaped(text), Escaped(text[6..])))
            return 12;
        replacement = @"\uFFFD"u8;
        return 6;
    }

    private static char Escaped(ReadOnlySpan<byte> text) =>
        text.Length >= 6 && text.StartsWith(@"\u"u8)
        && ushort.TryParse(text[2..6], NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out ushort code)
            ? (char)code
            : '\0';
}
