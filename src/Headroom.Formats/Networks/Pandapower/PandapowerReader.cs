using System.Text.Json;
using Headroom.Formats.Inputs;
using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Networks.Json;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks.Pandapower;

/// <summary>Reads a pandapower network as <c>runpp</c> does by default, or as <c>runpp_3ph</c> where its phases differ.</summary>
internal sealed class PandapowerReader(PandapowerTables tables, NetworkDraft draft)
{
    public const string OutOfService = "elements that are out of service, or on a bus that is, are left out";

    private static readonly Dictionary<string, string> NotModelled = new()
    {
        ["dcline"] = "a DC line",
        ["line_dc"] = "a DC line",
        ["tcsc"] = "a controlled series capacitor",
        ["svc"] = "a static var compensator",
        ["ssc"] = "a static synchronous compensator",
        ["vsc"] = "a converter",
        ["b2b_vsc"] = "a converter",
        ["bi_vsc"] = "a converter",
    };

    private readonly HashSet<int> deadBuses = [];

    public void Read()
    {
        ReadBuses();
        PandapowerPhases.Choose(tables, draft);
        new PandapowerBranches(tables, draft, deadBuses).Read();
        new PandapowerPowers(tables, draft, deadBuses).Read();
        new PandapowerControllers(tables, draft).Read();
        tables.ReadProfiles();
        foreach (string table in tables.Unread().Except(PandapowerFields.Beside).Where(table => !IsResult(table)))
            ReadOther(table);
        foreach (string entry in tables.Parameters.Attributes.Except(PandapowerFields.Parameters)
            .Where(name => name is not ['_', ..]))
            draft.Assume(Wording.Short(entry), "these entries of the network are not used");
        foreach (string option in tables.Options.Attributes.Except(PandapowerFields.Options))
            draft.Assume(Wording.Short($"{option}={tables.Options.Value(option)}"), "these power flow options are not applied");
    }

    private static bool IsResult(string table) => table.TrimStart('_').StartsWith("res_", StringComparison.Ordinal);

    private void ReadBuses()
    {
        ILookup<string, JsonRow> places = tables.Rows("bus_geodata").ToLookup(place => place.Id);
        foreach (JsonRow row in tables.Rows("bus"))
        {
            JsonRow? place = places[row.Id].FirstOrDefault();
            (double, double)? position = (place?.Optional("x"), place?.Optional("y")) is ({ } x, { } y) ? (x, y) : Point(row);
            Bus bus = new(row.Id, row.Number("vn_kv")) { Label = row.Text("name"), Position = position };
            int index = draft.AddBus(bus.Within(row.Optional("min_vm_pu"), row.Optional("max_vm_pu")), row.Origin);
            if (row.Number("in_service", 1) == 0)
                deadBuses.Add(index);
        }
    }

    /// <summary>From version 3, a bus has its place as GeoJSON. Only drawings use it, so a broken one is no fault.</summary>
    private (double, double)? Point(JsonRow row)
    {
        try
        {
            // A workbook has it as text within text.
            JsonElement? geo = row.Value("geo");
            while (geo is { ValueKind: JsonValueKind.String } text)
                geo = JsonRow.Text(text) is { Length: > 0 } json ? JsonText.Parse(json, row.Origin) : null;
            if ((geo?.Field("coordinates")).Items() is
                [{ ValueKind: JsonValueKind.Number } x, { ValueKind: JsonValueKind.Number } y, ..])
                return (x.GetDouble(), y.GetDouble());
        }
        catch (InputException)
        {
            draft.Assume(row.Id, "the coordinates of these buses cannot be read");
        }
        return null;
    }

    private void ReadOther(string table)
    {
        if (!NotModelled.TryGetValue(table, out string? what))
        {
            if (tables.CountRows(table) is > 0 and int rows)
                draft.Assume($"{Wording.Short(table)} ({Words.Count(rows, "row")})", "these tables are not used");
            return;
        }
        foreach (JsonRow row in tables.Rows(table))
        {
            if (row.Flag("in_service", true))
                draft.Refuse(row.Origin, $"{what} is not modelled", "Replace it by elements that are, or take it out of service");
            else
                draft.LeaveOut(row.Name, new Extent(table), OutOfService);
        }
    }
}
