using System.Text.Encodings.Web;
using System.Text.Json;

namespace Headroom.Cli.Output;

internal static class JsonOutput
{
    /// <summary>Prints one JSON object to standard output.</summary>
    public static void Print(Action<Utf8JsonWriter> writeFields)
    {
        using Stream output = Console.OpenStandardOutput();
        using (Utf8JsonWriter json = new(
            output, new() { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            json.WriteStartObject();
            writeFields(json);
            json.WriteEndObject();
        }
        output.WriteByte((byte)'\n');
    }

    public static void WriteNumberOrNull(this Utf8JsonWriter json, string name, double? value)
    {
        if (value is { } number)
            json.WriteNumber(name, number);
        else
            json.WriteNull(name);
    }
}
