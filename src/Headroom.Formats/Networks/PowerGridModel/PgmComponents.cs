using System.Text.Json;
using Headroom.Formats.Inputs;
using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Networks.Json;

namespace Headroom.Formats.Networks.PowerGridModel;

/// <summary>The lists of elements in a power-grid-model dataset. Attributes that we do not know are named.</summary>
internal sealed class PgmComponents
{
    private const string Branch = "from_node to_node from_status to_status ";
    private const string Power = "node status type p_specified q_specified";

    /// <summary>What is used, by component.</summary>
    public static readonly Dictionary<string, HashSet<string>> Known = new Dictionary<string, string>
    {
        ["node"] = "u_rated",
        ["line"] = Branch + "r1 x1 c1 tan1 i_n r0 x0 c0 tan0",
        ["asym_line"] = Branch + "i_n c0 c1 r_aa r_ba r_bb r_ca r_cb r_cc r_na r_nb r_nc r_nn x_aa x_ba x_bb x_ca x_cb x_cc x_na "
            + "x_nb x_nc x_nn c_aa c_ba c_bb c_ca c_cb c_cc c_na c_nb c_nc c_nn",
        ["link"] = Branch,
        ["generic_branch"] = Branch + "r1 x1 g1 b1 k theta sn",
        ["transformer"] = Branch + "u1 u2 sn uk pk i0 p0 clock tap_side tap_pos tap_min tap_max tap_nom tap_size uk_min uk_max "
            + "pk_min pk_max winding_from winding_to i0_zero_sequence p0_zero_sequence r_grounding_from x_grounding_from "
            + "r_grounding_to x_grounding_to",
        ["three_winding_transformer"] =
            "node_1 node_2 node_3 status_1 status_2 status_3 u1 u2 u3 sn_1 sn_2 sn_3 uk_12 uk_13 uk_23 "
            + "pk_12 pk_13 pk_23 i0 p0 winding_1 winding_2 winding_3 clock_12 clock_13 tap_side tap_pos tap_min tap_max tap_nom "
            + "tap_size uk_12_min uk_12_max uk_13_min uk_13_max uk_23_min uk_23_max pk_12_min pk_12_max pk_13_min pk_13_max "
            + "pk_23_min pk_23_max r_grounding_1 x_grounding_1 r_grounding_2 x_grounding_2 r_grounding_3 x_grounding_3",
        ["source"] = "node status u_ref sk rx_ratio u_ref_angle z01_ratio",
        ["shunt"] = "node status g1 b1 g0 b0",
        ["sym_load"] = Power,
        ["asym_load"] = Power,
        ["sym_gen"] = Power,
        ["asym_gen"] = Power,
        ["voltage_regulator"] = "regulated_object status u_ref q_min q_max",
        ["transformer_tap_regulator"] =
            "regulated_object status control_side u_set u_band line_drop_compensation_r line_drop_compensation_x",
    }.ToDictionary(
        each => each.Key,
        each => $"id id_reference name Name {each.Value}".Split(' ', StringSplitOptions.RemoveEmptyEntries).ToHashSet());

    private readonly JsonElement root;
    private readonly JsonElement data;
    private readonly NetworkDraft draft;
    private readonly Dictionary<string, JsonRow[]> read = [];

    public PgmComponents(JsonElement root, NetworkDraft draft)
    {
        (this.root, data, this.draft) = (root, root.Field("data") ?? root, draft);
        if (root.Field("type")?.ToString() is not (null or "input") || data.ValueKind != JsonValueKind.Object)
            throw new InputException(
                draft.File, "", "this power-grid-model dataset is a batch, an update or a result",
                "Give the dataset of type 'input'");
    }

    /// <summary>The components that nobody has asked for yet.</summary>
    public string[] Unread() => [.. JsonText.Fields(data).Select(field => field.Name).Except(read.Keys)];

    public JsonRow[] Rows(string component)
    {
        if (read.TryGetValue(component, out JsonRow[]? rows))
            return rows;
        read[component] = rows = [.. Elements(component)];
        if (Known.TryGetValue(component, out HashSet<string>? known))
            JsonRow.NameUnknown(component, rows, known, draft);
        return rows;
    }

    /// <summary>Those that are switched on. The others are named.</summary>
    public IEnumerable<JsonRow> Connected(string component)
    {
        foreach (JsonRow row in Rows(component))
        {
            if (row.Number("status") != 0)
                yield return row;
            else
                draft.LeaveOut(row.Name, ExtentOf(row, component), "elements that are switched off are left out");
        }
    }

    private Extent ExtentOf(JsonRow row, string component) => component switch
    {
        "sym_load" or "asym_load" => Extent.Load(row.Glance("p_specified") / 1000),
        "sym_gen" or "asym_gen" => Extent.Generator(row.Glance("p_specified") / 1000),
        "shunt" when draft.HasBus(row.Text("node") ?? "") && draft.Kv(row.Bus("node")) is var kv =>
            Extent.Shunt(1000 * kv * kv * row.Glance("b1")),
        _ => new Extent(component.Split('_')[^1]),
    };

    private IEnumerable<JsonRow> Elements(string component)
    {
        Dictionary<string, int> columns = [];
        JsonElement[] names = (root.Field("attributes")?.Field(component)).Items();
        foreach ((int index, JsonElement name) in names.Index())
            columns[name.ToString()] = index;
        if (data.Field(component) is { ValueKind: not JsonValueKind.Array })
            draft.Refuse(new Origin(draft.File, component), "this is not a list of elements", "Export the dataset again");
        foreach ((int index, JsonElement item) in data.Field(component).Items().Index())
        {
            JsonElement[] values = JsonText.Items(item);
            bool isObject = item.ValueKind == JsonValueKind.Object;
            Func<string, JsonElement?> cell = isObject
                ? name => item.Field(name)
                : name => values.Length == names.Length && columns.TryGetValue(name, out int column) ? values[column] : null;
            if (cell("id") is { ValueKind: JsonValueKind.Number } id)
            {
                yield return new JsonRow(component, JsonRow.Text(id), cell, draft)
                {
                    Attributes = isObject ? JsonText.Fields(item).Select(field => field.Name) : columns.Keys,
                };
            }
            else
            {
                draft.Refuse(
                    new Origin(draft.File, $"{component}, entry {index + 1}"),
                    "it has no id, or does not fit the list of attributes",
                    "Export the dataset again");
            }
        }
    }
}
