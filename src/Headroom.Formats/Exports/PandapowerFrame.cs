using System.Text;
using System.Text.Json;

namespace Headroom.Formats.Exports;

/// <summary>A table of pandapower, as pandas writes one: JSON within a JSON string, and the type of each column.</summary>
/// <param name="name">Of the table.</param>
/// <param name="columns">Each as name:dtype. One that ends in ? is left out unless a row fills it.</param>
internal sealed class PandapowerFrame(string name, string columns)
{
    private static readonly Dictionary<string, string> Types =
        new() { ["f"] = "float64", ["i"] = "int64", ["u"] = "uint32", ["I"] = "Int64", ["b"] = "bool", ["o"] = "object" };

    private readonly List<(int Index, Dictionary<string, object?> Cells)> rows = [];

    /// <summary>An object of Python, or a table, whose content is JSON in a string.</summary>
    public static Dictionary<string, object?> Wrapped(string module, string type, Dictionary<string, object?> content) =>
        new() { ["_module"] = module, ["_class"] = type, ["_object"] = Text(content) };

    public static string Text(Dictionary<string, object?> content)
    {
        using MemoryStream text = new();
        using (Utf8JsonWriter json = new(text))
            WriteValue(json, content);
        return Encoding.UTF8.GetString(text.GetBuffer(), 0, (int)text.Length);
    }

    public static void WriteValue(Utf8JsonWriter json, object? value)
    {
        switch (value)
        {
            case null:
                json.WriteNullValue();
                break;
            case string text:
                json.WriteStringValue(text);
                break;
            case bool flag:
                json.WriteBooleanValue(flag);
                break;
            case int whole:
                json.WriteNumberValue(whole);
                break;
            case double number:
                json.WriteNumberValue(Spelling.Tidy(number));
                break;
            case Dictionary<string, object?> fields:
                json.WriteStartObject();
                foreach ((string key, object? field) in fields)
                {
                    json.WritePropertyName(key);
                    WriteValue(json, field);
                }
                json.WriteEndObject();
                break;
            default:
                json.WriteStartArray();
                foreach (object? item in (System.Collections.IEnumerable)value)
                    WriteValue(json, item);
                json.WriteEndArray();
                break;
        }
    }

    /// <summary>A column that is not named is empty.</summary>
    public void Add(int index, params (string Column, object? Value)[] cells) => rows.Add((index, cells.ToDictionary()));

    /// <summary>Under the next index.</summary>
    public void Add(params (string Column, object? Value)[] cells) => Add(rows.Count == 0 ? 0 : rows[^1].Index + 1, cells);

    /// <summary>pandapower makes the tables that a file lacks, so an empty one is left out.</summary>
    public void AddTo(Dictionary<string, object?> net)
    {
        if (rows.Count == 0)
            return;
        bool IsFilled(string column) => rows.Exists(row => row.Cells.GetValueOrDefault(column) is not null);
        string[][] kept = [.. columns.Split(' ').Select(column => column.Split(':'))
            .Where(column => column[1] is not [_, '?'] || IsFilled(column[0]))];
        rows.Sort((a, b) => a.Index.CompareTo(b.Index));
        net[name] = new Dictionary<string, object?>(Wrapped("pandas.core.frame", "DataFrame", new()
        {
            ["columns"] = kept.Select(column => column[0]),
            ["index"] = rows.Select(row => row.Index),
            ["data"] = rows.Select(row => kept.Select(column => row.Cells.GetValueOrDefault(column[0]))),
        }))
        {
            ["orient"] = "split",
            ["dtype"] = kept.ToDictionary(column => column[0], object? (column) => Types[column[1][..1]]),
        };
    }
}
