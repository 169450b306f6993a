using System.Text.Json;
using Headroom.Formats.Inputs;
using Headroom.Formats.Networks.Checking;

namespace Headroom.Formats.Networks.Json;

/// <summary>The tables of a pandapower network: pandas frames, each of them JSON within a JSON string.</summary>
internal sealed class PandapowerTables
{
    private readonly NetworkDraft draft;
    private readonly HashSet<string> read = [];

    public PandapowerTables(JsonElement root, NetworkDraft draft)
    {
        this.draft = draft;
        Net = Unwrap(root, "the network");
        string version = (Net.Field("format_version") ?? Net.Field("version"))?.ToString() ?? "";
        if (version is ['0' or '1'] or ['0' or '1', '.', ..] || !IsFrame(Net.Field("bus")))
        {
            throw new InputException(
                draft.File, "", "this is no network of pandapower 2.0 or later",
                "Open it in a present pandapower, and save it with to_json");
        }
    }

    public JsonElement Net { get; }

    /// <summary>The tables that nobody has asked for yet.</summary>
    public string[] Unread() =>
        [.. JsonText.Fields(Net).Where(field => IsFrame(field.Value)).Select(field => field.Name).Except(read)];

    public IEnumerable<JsonRow> Rows(string table)
    {
        read.Add(table);
        if (Net.Field(table) is not { } wrapped)
            return [];
        JsonElement frame = Unwrap(wrapped, $"table {table}");
        return wrapped.Field("orient")?.ToString() == "columns" ? ByColumns(table, frame) : Split(table, frame);
    }

    /// <summary>Of a table in any layout, since users add their own.</summary>
    public bool HasRows(string table)
    {
        JsonElement frame = Unwrap(Net.Field(table) ?? default, $"table {table}");
        return (frame.Field("data") ?? frame.Field("features")) is { } rows
            ? JsonText.Items(rows).Length > 0
            : JsonText.Fields(frame).Any(column => JsonText.Fields(column.Value).Any());
    }

    private static bool IsFrame(JsonElement? json) => json?.Field("_class")?.ToString() is "DataFrame" or "GeoDataFrame";

    private JsonElement Unwrap(JsonElement json, string what) => json.Field("_object") switch
    {
        { ValueKind: JsonValueKind.String } text => JsonText.Parse(text.GetString()!, new Origin(draft.File, what)),
        { } inner => inner,
        null => json,
    };

    private IEnumerable<JsonRow> Split(string table, JsonElement frame)
    {
        Dictionary<string, int> columns = [];
        JsonElement[] names = frame.Field("columns").Items(), ids = frame.Field("index").Items();
        foreach ((int index, JsonElement name) in names.Index())
            columns[name.ToString()] = index;
        JsonElement[][] rows = [.. frame.Field("data").Items().Select(row => JsonText.Items(row))];
        if (frame.Field("data") is null || ids.Length != rows.Length || rows.Any(row => row.Length != names.Length))
            throw new InputException(
                draft.File,
                $"table {table}",
                "its columns, index and data do not fit each other",
                "Save the network again with to_json");
        return ids.Zip(
            rows,
            (id, row) =>
                new JsonRow(table, JsonRow.Text(id), name => columns.TryGetValue(name, out int at) ? row[at] : null, draft));
    }

    private IEnumerable<JsonRow> ByColumns(string table, JsonElement frame) =>
        from column in JsonText.Fields(frame)
        from cell in JsonText.Fields(column.Value)
        group (Column: column.Name, cell.Value) by cell.Name into row
        let cells = row.DistinctBy(cell => cell.Column).ToDictionary()
        select new JsonRow(table, row.Key, name => cells.TryGetValue(name, out JsonElement value) ? value : null, draft);
}
