using System.Text.Json;
using Headroom.Formats.Inputs;
using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Networks.Json;

namespace Headroom.Formats.Networks.Pandapower;

/// <summary>What <c>to_json</c> writes: pandas frames, each of them JSON within a JSON string.</summary>
internal sealed class PandapowerJson : PandapowerTables
{
    private readonly NetworkDraft draft;
    private readonly JsonElement net;

    public PandapowerJson(JsonElement root, NetworkDraft draft)
        : base(draft)
    {
        this.draft = draft;
        net = Unwrap(root, "the network");
        RequireVersion2(IsFrame(net.Field("bus")));
    }

    public override JsonRow Parameters => new("the", "network", name => net.Field(name), draft)
    {
        Attributes = JsonText.Fields(net).Where(entry => !IsFrame(entry.Value)).Select(entry => entry.Name),
    };

    public override JsonRow Options => new("the", "user_pf_options", name => net.Field("user_pf_options")?.Field(name), draft)
    {
        Attributes = net.Field("user_pf_options").Fields().Select(option => option.Name),
    };

    protected override IEnumerable<string> Names =>
        JsonText.Fields(net).Where(entry => IsFrame(entry.Value)).Select(entry => entry.Name);

    public static bool Recognises(JsonElement root) =>
        root.Field("_class")?.ToString() == "pandapowerNet"
            || (root.Field("bus") is not null && root.Field("ext_grid") is not null);

    public override int CountRows(string table)
    {
        JsonElement frame = Unwrap(net.Field(table) ?? default, $"table {table}");
        return (frame.Field("data") ?? frame.Field("features")) is { } rows
            ? JsonText.Items(rows).Length
            : JsonText.Fields(frame).Select(column => JsonText.Fields(column.Value).Count()).DefaultIfEmpty().Max();
    }

    public override void ReadProfiles()
    {
        foreach (JsonProperty table in net.Field("profiles").Fields())
        {
            string name = $"profiles.{table.Name}";
            if (table.Value.Field("orient")?.ToString() == "split"
                && table.Value.Field("_object") is { ValueKind: JsonValueKind.String } text)
            {
                ProfileFrame frame = new(text, new Origin(draft.File, name));
                AddProfiles(name, frame.Columns(), frame.Csv);
            }
            else
            {
                draft.Assume(name, "these profiles are not a table as to_json writes it, and are left out");
            }
        }
    }

    protected override IEnumerable<JsonRow> Load(string table)
    {
        // Only drawings use coordinates, so those that geopandas wrote are passed over.
        if (net.Field(table) is not { } wrapped || (table == "bus_geodata" && wrapped.Field("_class")?.ToString() != "DataFrame"))
            return [];
        JsonElement frame = Unwrap(wrapped, $"table {table}");
        return wrapped.Field("orient")?.ToString() == "columns" ? ByColumns(table, frame) : Split(table, frame);
    }

    private static bool IsFrame(JsonElement? json) => json?.Field("_class")?.ToString() is "DataFrame" or "GeoDataFrame";

    private JsonElement Unwrap(JsonElement json, string what) => json.Field("_object") switch
    {
        { ValueKind: JsonValueKind.String } text => JsonText.Parse(JsonText.Unescape(text), new Origin(draft.File, what)),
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
                draft.File, $"table {table}", "its columns, index and data do not fit each other",
                "Save the network again with to_json");
        return ids.Zip(rows, (id, row) =>
            new JsonRow(table, JsonRow.Text(id), name => columns.TryGetValue(name, out int at) ? row[at] : null, draft)
            {
                Attributes = columns.Keys,
            });
    }

    private IEnumerable<JsonRow> ByColumns(string table, JsonElement frame) =>
        from column in JsonText.Fields(frame)
        from cell in JsonText.Fields(column.Value)
        group (Column: column.Name, cell.Value) by cell.Name into row
        let cells = row.DistinctBy(cell => cell.Column).ToDictionary()
        select new JsonRow(table, row.Key, name => cells.TryGetValue(name, out JsonElement value) ? value : null, draft)
        {
            Attributes = cells.Keys,
        };
}
