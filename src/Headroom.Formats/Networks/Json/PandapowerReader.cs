using System.Text.Json;
using Headroom.Formats.Networks.Checking;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks.Json;

/// <summary>Reads a pandapower network as its balanced power flow does by default.</summary>
internal sealed class PandapowerReader(PandapowerTables tables, NetworkDraft draft)
{
    private static readonly Dictionary<string, string> NotModelled = new()
    {
        ["trafo3w"] = "a three-winding transformer",
        ["xward"] = "an extended ward equivalent",
        ["dcline"] = "a DC line",
        ["line_dc"] = "a DC line",
        ["tcsc"] = "a controlled series capacitor",
        ["svc"] = "a static var compensator",
        ["ssc"] = "a static synchronous compensator",
        ["vsc"] = "a converter",
        ["b2b_vsc"] = "a converter",
        ["bi_vsc"] = "a converter",
    };

    /// <summary>Tables with no bearing on a power flow.</summary>
    private static readonly string[] Beside = ["line_geodata", "poly_cost", "pwl_cost", "measurement", "group"];

    private static readonly string[] Phases = ["a", "b", "c"];

    private readonly HashSet<int> deadBuses = [];

    public static bool Recognises(JsonElement root) =>
        root.Field("_class")?.ToString() == "pandapowerNet"
            || (root.Field("bus") is not null && root.Field("ext_grid") is not null);

    public static void Read(JsonElement root, NetworkDraft draft) =>
        new PandapowerReader(new PandapowerTables(root, draft), draft).Read();

    private void Read()
    {
        ReadBuses();
        new PandapowerBranches(tables, draft, deadBuses).Read();
        foreach ((JsonRow row, int bus) in InService("ext_grid"))
            draft.Sources.Add((new Source(bus, row.Number("vm_pu")), row.Origin));
        ReadLoads();
        ReadGenerators();
        foreach ((JsonRow row, int bus) in InService("shunt"))
            ReadShunt(row, bus);
        foreach (string table in tables.Unread().Except(Beside)
            .Where(table => !table.TrimStart('_').StartsWith("res_", StringComparison.Ordinal)))
            ReadOther(table);
        foreach (JsonProperty option in tables.Net.Field("user_pf_options").Fields()
            .Where(option => option.Name != "trafo_model"))
            draft.Assume(option.Name, "these power flow options are not applied");
    }

    private void ReadBuses()
    {
        bool plainFrame = tables.Net.Field("bus_geodata")?.Field("_class")?.ToString() == "DataFrame";
        ILookup<string, JsonRow> places = (plainFrame ? tables.Rows("bus_geodata") : []).ToLookup(place => place.Id);
        foreach (JsonRow row in tables.Rows("bus"))
        {
            JsonRow? place = places[row.Id].FirstOrDefault();
            (double, double)? position = (place?.Optional("x"), place?.Optional("y")) is ({ } x, { } y) ? (x, y) : Point(row);
            int bus =
                draft.AddBus(new Bus(row.Id, row.Number("vn_kv")) { Label = row.Text("name"), Position = position }, row.Origin);
            if (!row.Flag("in_service", true))
                deadBuses.Add(bus);
        }
    }

    /// <summary>From version 3, a bus has its place as GeoJSON. Only drawings use it, so a broken one is no fault.</summary>
    private (double, double)? Point(JsonRow row)
    {
        try
        {
            JsonElement? geo = row.Text("geo") is { } text ? JsonText.Parse(text, row.Origin) : null;
            if ((geo?.Field("coordinates"))
                .Items() is [{ ValueKind: JsonValueKind.Number } x, { ValueKind: JsonValueKind.Number } y, ..])
                return (x.GetDouble(), y.GetDouble());
        }
        catch (Inputs.InputException)
        {
            draft.Assume(row.Id, "the coordinates of these buses cannot be read");
        }
        return null;
    }

    private IEnumerable<(JsonRow Row, int Bus)> InService(string table)
    {
        foreach (JsonRow row in tables.Rows(table))
        {
            int bus = row.Bus("bus");
            if (row.Flag("in_service", true) && !deadBuses.Contains(bus))
                yield return (row, bus);
            else
                draft.Assume(row.Name, "elements that are out of service, or on a bus that is, are left out");
        }
    }

    private void ReadLoads()
    {
        foreach ((JsonRow row, int bus) in InService("load"))
        {
            double Share(string kind, string power) =>
                (row.Optional($"const_{kind}_{power}_percent") ?? row.Optional($"const_{kind}_percent") ?? 0) / 100;
            VoltageResponse response = new(Share("z", "p"), Share("i", "p"), Share("z", "q"), Share("i", "q"));
            if (response != new VoltageResponse(0, 0, 0, 0))
                draft.LoadResponses[draft.Loads.Count] = response;
            AddLoad(row, bus, Scaled(row, row.Number("p_mw"), row.Number("q_mvar")));
        }
        foreach ((JsonRow row, int bus) in InService("asymmetric_load"))
            AddLoad(row, bus, Balanced(row));
        foreach ((JsonRow row, int bus) in InService("motor"))
        {
            double mw = row.Number("pn_mech_mw") * row.Number("loading_percent") / row.Number("efficiency_percent");
            double cos = row.Number("cos_phi");
            AddLoad(row, bus, Scaled(row, mw, mw * Math.Sqrt(1 - (cos * cos)) / cos));
        }
        foreach ((JsonRow row, int bus) in InService("ward"))
        {
            AddLoad(row, bus, (1000 * row.Number("ps_mw"), 1000 * row.Number("qs_mvar")));
            draft.AddShunt(bus, 1000 * row.Number("pz_mw"), -1000 * row.Number("qz_mvar"));
        }
    }

    private void ReadGenerators()
    {
        foreach ((JsonRow row, int bus) in InService("sgen"))
            AddGenerator(row, bus, Scaled(row, row.Number("p_mw"), row.Number("q_mvar")));
        foreach ((JsonRow row, int bus) in InService("asymmetric_sgen"))
            AddGenerator(row, bus, Balanced(row));
        foreach ((JsonRow row, int bus) in InService("storage"))
        {
            draft.Assume(row.Id, "storage units keep their given power, as generators");
            AddGenerator(row, bus, Scaled(row, -row.Number("p_mw"), -row.Number("q_mvar")));
        }
        foreach ((JsonRow row, int bus) in InService("gen"))
        {
            if (row.Flag("slack", false))
            {
                draft.Sources.Add((new Source(bus, row.Number("vm_pu")), row.Origin));
                continue;
            }
            draft.VoltageControls.Add(new VoltageControl(draft.Generators.Count, row.Name, row.Number("vm_pu")));
            AddGenerator(row, bus, Scaled(row, row.Number("p_mw"), 0));
        }
    }

    private void AddLoad(JsonRow row, int bus, (double Kw, double Kvar) power) =>
        draft.Loads.Add((new Load(bus, power.Kw, power.Kvar, row.Text("profile") ?? Load.DefaultProfile), row.Origin));

    private void AddGenerator(JsonRow row, int bus, (double Kw, double Kvar) power) =>
        draft.Generators.Add((new ExistingGenerator(bus, power.Kw, power.Kvar, row.Text("profile")), row.Origin));

    private (double Kw, double Kvar) Scaled(JsonRow row, double mw, double mvar)
    {
        double scaling = row.Optional("scaling") ?? 1;
        if (scaling == 0)
            draft.Assume(row.Name, "elements with a scaling of 0 have no power, and are left out");
        return (1000 * scaling * mw, 1000 * scaling * mvar);
    }

    private (double Kw, double Kvar) Balanced(JsonRow row)
    {
        draft.Assume(row.Name, "unbalanced powers are spread evenly over the phases");
        return Scaled(row, Phases.Sum(phase => row.Number($"p_{phase}_mw")), Phases.Sum(phase => row.Number($"q_{phase}_mvar")));
    }

    private void ReadShunt(JsonRow row, int bus)
    {
        if (row.Flag("step_dependency_table", false))
            row.Refuse(
                "step_dependency_table",
                "a shunt whose steps come from a table is not read",
                "Give the power of its present step");
        double ratio = draft.Kv(bus) / (row.Optional("vn_kv") ?? draft.Kv(bus));
        double scale = 1000 * ratio * ratio * (row.Optional("step") ?? 1);
        draft.AddShunt(bus, scale * row.Number("p_mw"), -scale * row.Number("q_mvar"));
    }

    private void ReadOther(string table)
    {
        if (!NotModelled.TryGetValue(table, out string? what))
        {
            if (tables.HasRows(table))
                draft.Assume(
                    table,
                    table == "controller" ? "controllers do not act, so this table is not used" : "these tables are not used");
            return;
        }
        foreach (JsonRow row in tables.Rows(table))
        {
            if (row.Flag("in_service", true))
                draft.Refuse(row.Origin, $"{what} is not modelled", "Replace it by elements that are, or take it out of service");
            else
                draft.Assume(row.Name, "elements that are out of service, or on a bus that is, are left out");
        }
    }
}
