using System.Globalization;
using System.Text;
using System.Text.Json;
using Headroom.Formats.Inputs;
using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Networks.Json;

namespace Headroom.Formats.Networks.Pandapower;

/// <summary>
/// A table of <c>net.profiles</c> in a JSON file. It may hold tens of millions of values, so it is only streamed.
/// </summary>
/// <param name="text">The JSON string that holds the frame.</param>
/// <param name="origin">For faults.</param>
internal sealed class ProfileFrame(JsonElement text, Origin origin)
{
    private delegate T Reading<T>(ref Utf8JsonReader reader);

    /// <summary>None where it has no rows.</summary>
    public string[] Columns()
    {
        ReadOnlyMemory<byte> frame = JsonText.Unescape(text);
        bool isEmpty = Read(frame, "index", (ref reader) => reader.Read() && reader.TokenType == JsonTokenType.EndArray);
        return isEmpty ? [] : Names(frame);
    }

    public byte[] Csv() => Write(JsonText.Unescape(text)).ToArray();

    private static void WriteRow(ref Utf8JsonReader reader, int timeColumn, MemoryStream csv)
    {
        for (int column = 0; reader.Read() && reader.TokenType != JsonTokenType.EndArray; column++)
        {
            if (column > 0)
                csv.WriteByte((byte)',');
            // pandas writes a column of true times as milliseconds since 1970.
            if (column == timeColumn && reader.TokenType == JsonTokenType.Number
                && reader.GetDouble() is > 1e11 and < 1e13 and var ms)
                WriteText(DateTime.UnixEpoch.AddMilliseconds(ms).ToString("s", CultureInfo.InvariantCulture), csv);
            else if (reader.TokenType == JsonTokenType.String)
                WriteText(reader.GetString()!, csv);
            else if (reader.TokenType != JsonTokenType.Null)
                csv.Write(reader.ValueSpan);
            reader.Skip();
        }
        csv.WriteByte((byte)'\n');
    }

    private static void WriteText(string cell, MemoryStream csv) => csv.Write(Encoding.UTF8.GetBytes(Quoted(cell)));

    private static string Quoted(string cell) =>
        cell.AsSpan().ContainsAny(",;|\t\"\r\n") ? $"\"{cell.Replace("\"", "\"\"")}\"" : cell;

    private string[] Names(ReadOnlyMemory<byte> frame) =>
        Read<string[]>(
            frame, "columns", (ref reader) => [.. JsonText.Items(JsonElement.ParseValue(ref reader)).Select(JsonRow.Text)]);

    private MemoryStream Write(ReadOnlyMemory<byte> frame)
    {
        string[] names = Names(frame);
        MemoryStream csv = new(frame.Length);
        csv.Write(Encoding.UTF8.GetBytes($"{string.Join(',', names.Select(Quoted))}\n"));
        return Read(frame, "data", (ref reader) =>
        {
            while (reader.Read() && reader.TokenType == JsonTokenType.StartArray)
                WriteRow(ref reader, Array.IndexOf(names, "time"), csv);
            return reader.TokenType == JsonTokenType.EndArray ? csv : throw Broken();
        });
    }

    /// <summary>Reads one of the frame's three lists, from its opening bracket.</summary>
    private T Read<T>(ReadOnlyMemory<byte> frame, string list, Reading<T> read)
    {
        try
        {
            Utf8JsonReader reader = new(frame.Span);
            reader.Read();
            for (; reader.Read() && reader.TokenType == JsonTokenType.PropertyName; reader.Skip())
            {
                if (reader.ValueTextEquals(list) && reader.Read() && reader.TokenType == JsonTokenType.StartArray)
                    return read(ref reader);
            }
        }
        catch (Exception exception) when (exception is JsonException or InvalidOperationException)
        {
            throw Broken();
        }
        throw Broken();
    }

    private InputException Broken() =>
        new([origin.Fault("this is not a table of columns, index and data", "Save the network again with to_json")]);
}
