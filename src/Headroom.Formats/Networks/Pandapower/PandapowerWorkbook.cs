using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Networks.Json;
using Headroom.Formats.Networks.Tabular;
using Headroom.Formats.Tables;

namespace Headroom.Formats.Networks.Pandapower;

/// <summary>What <c>to_excel</c> writes: a sheet for each table, with the index in a first column that has no name.</summary>
internal sealed partial class PandapowerWorkbook : PandapowerTables
{
    private const string Profiles = "_profiles";

    private readonly Dictionary<string, Sheet> sheets;
    private readonly NetworkDraft draft;

    public PandapowerWorkbook(IReadOnlyList<Sheet> sheets, NetworkDraft draft)
        : base(draft)
    {
        (this.sheets, this.draft) = (sheets.DistinctBy(sheet => sheet.Name).ToDictionary(sheet => sheet.Name), draft);
        Parameters = Only("parameters");
        Options = Only("user_pf_options");
        RequireVersion2(hasBuses: true);
    }

    public override JsonRow Parameters { get; }

    public override JsonRow Options { get; }

    protected override IEnumerable<string> Names => sheets.Keys.Where(name =>
        name is not ("parameters" or "user_pf_options" or "dtypes")
        && !name.EndsWith("_std_types", StringComparison.Ordinal) && !name.EndsWith(Profiles, StringComparison.Ordinal));

    /// <summary>Our own workbook may have a sheet 'bus' with a column vn_kv too, but it marks its sources there.</summary>
    public static bool Recognises(IReadOnlyList<Sheet> sheets) =>
        sheets.Any(sheet => sheet.Name is "ext_grid" or "dtypes" or "line_std_types")
        && sheets.FirstOrDefault(sheet => sheet.Name == "bus") is { } buses
        && !buses.Rows.Take(HeaderFinder.Reach).Any(row => row.Cells.Select(Table.Key).Contains("sourcepu"));

    public override int CountRows(string table) => sheets[table].Rows.Count - 1;

    public override void ReadProfiles()
    {
        foreach (Sheet sheet in sheets.Values.Where(sheet => sheet.Name.EndsWith(Profiles, StringComparison.Ordinal)))
        {
            int first = sheet.Rows[0][0].Length == 0 ? 1 : 0;
            AddProfiles($"sheet {sheet.Name}", [.. sheet.Rows[0].Cells.Skip(first)], () => NetworkSeries.Csv(sheet, first));
        }
    }

    protected override IEnumerable<JsonRow> Load(string table)
    {
        if (!sheets.TryGetValue(table, out Sheet? sheet))
            yield break;
        // Someone may have typed a title above the header.
        TableRow header = sheet.Rows.Take(HeaderFinder.Reach).FirstOrDefault(row => row[1].Length > 0) ?? sheet.Rows[0];
        Dictionary<string, int> columns = [];
        foreach ((int at, string name) in header.Cells.Index().Skip(1).Where(cell => cell.Item.Length > 0))
        {
            if (!columns.TryAdd(name, at))
                draft.Refuse(new Origin(draft.File, Place(header)), $"two columns are named '{name}'", "Keep one");
        }
        foreach (TableRow row in sheet.Rows.Where(row => row.Number > header.Number))
        {
            if (!long.TryParse(row[0], CultureInfo.InvariantCulture, out _))
            {
                draft.Refuse(
                    new Origin(draft.File, Place(row)),
                    row[0].Length == 0 ? "the row has no index in its first cell" : $"'{row[0]}' in its first cell is no index",
                    "Give it a whole number, or remove it if it is a row of sums or a note");
                continue;
            }
            yield return new JsonRow(table, row[0], name => columns.TryGetValue(name, out int at) ? Value(row, at) : null, draft)
            {
                Place = Place(row),
                Attributes = columns.Keys,
            };
        }

        string Place(TableRow row) => $"sheet {table}, row {row.Number}";
    }

    /// <summary>A cell as <c>to_json</c> would have written it.</summary>
    private static JsonElement Value(TableRow row, int column) => JsonElement.Parse(row[column] switch
    {
        _ when row.StoredNumber(column) is { } number => number.ToString("R", CultureInfo.InvariantCulture),
        "" => "null",
        "True" or "TRUE" or "true" => "true",
        "False" or "FALSE" or "false" => "false",
        string text => PlainNumber().IsMatch(text) ? text : JsonValue.Create(text).ToJsonString(),
    });

    [GeneratedRegex(@"\A-?(0|[1-9][0-9]*)(\.[0-9]+)?\z")]
    private static partial Regex PlainNumber();

    private JsonRow Only(string table) => Load(table).FirstOrDefault() ?? new JsonRow("the", table, _ => null, draft);
}
