using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Results;
using Headroom.Grid.Flows;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Exports;

/// <summary>Writes a case as pandapower's <c>to_json</c> would, for its plain <c>runpp</c>.</summary>
internal static class PandapowerWriter
{
    /// <summary>The format whose columns these are. Later releases convert it as they read it.</summary>
    private const string Version = "3.0.0";

    public static ResultFile Of(GridCase grid, string name, GroupedWarnings warnings)
    {
        Network network = grid.Network.WithIdealSources(warnings).WithLinesAs(
            Equivalents.WithPlainCore, "a transformer's charging becomes a shunt at each of its buses", warnings);
        network = network.WithoutShorts(warnings, line => PandapowerBranchTables.IsBusSwitch(grid.Network, line));
        int[] buses = Spelling.Numbers(network.Buses.Select(bus => bus.Id), lowest: 0);
        PandapowerBranchTables branches = new(network, buses, warnings);
        Dictionary<string, object?> options = [];
        if (branches.RatesByPower)
            options["trafo_loading"] = "power";
        if (branches.NeedsFlatStart)
            options["init"] = "flat";
        Dictionary<string, object?> net = new()
        {
            ["version"] = Version,
            ["format_version"] = Version,
            ["name"] = grid.Title,
            ["f_hz"] = PandapowerBranchTables.FrequencyHz,
            ["sn_mva"] = 1,
            ["user_pf_options"] = options,
        };
        Buses(network, buses, warnings).AddTo(net);
        branches.AddTo(net);
        Sources(network, buses).AddTo(net);
        Loads(grid, buses, warnings).AddTo(net);
        Generators(grid, buses).AddTo(net);
        Stores(grid, buses).AddTo(net);
        Shunts(network, grid.Attachments, buses).AddTo(net);
        net["_warnings"] = grid.WarningsWith(warnings);
        return ResultFile.Json(name, json =>
        {
            json.WriteString("_module", "pandapower.auxiliary");
            json.WriteString("_class", "pandapowerNet");
            json.WritePropertyName("_object");
            PandapowerFrame.WriteValue(json, net);
        });
    }

    private static PandapowerFrame Buses(Network network, int[] buses, GroupedWarnings warnings)
    {
        PandapowerFrame frame =
            new("bus", "name:o vn_kv:f type:o zone:o in_service:b geo:o min_vm_pu:f? max_vm_pu:f? origin_id:o");
        foreach ((Bus bus, int index) in network.Buses.Zip(buses))
        {
            if ($"{index}" != bus.Id)
                warnings.Add($"{bus.Id} as {index}", "buses need numbers, so their ids are in the column origin_id");
            string? place = bus.Position is var (x, y)
                ? PandapowerFrame.Text(new() { ["coordinates"] = new[] { x, y }, ["type"] = "Point" })
                : null;
            frame.Add(
                index, ("name", bus.Label ?? bus.Id), ("vn_kv", bus.Kv), ("type", "b"), ("in_service", true), ("geo", place),
                ("min_vm_pu", bus.MinPu), ("max_vm_pu", bus.MaxPu), ("origin_id", bus.Id));
        }
        return frame;
    }

    private static PandapowerFrame Sources(Network network, int[] buses)
    {
        PandapowerFrame frame = new(
            "ext_grid", "name:o bus:u vm_pu:f va_degree:f slack_weight:f in_service:b controllable:b s_sc_max_mva:f? rx_max:f?");
        foreach (Source source in network.Sources)
            frame.Add(
                ("bus", buses[source.Bus]), ("vm_pu", source.VoltagePu), ("va_degree", source.AngleDegrees), ("slack_weight", 1),
                ("in_service", true), ("controllable", false), ("s_sc_max_mva", source.Fault?.Mva), ("rx_max", source.Fault?.Rx));
        return frame;
    }

    private static PandapowerFrame Loads(GridCase grid, int[] buses, GroupedWarnings warnings)
    {
        PandapowerFrame frame = new(
            "load",
            "name:o bus:u p_mw:f q_mvar:f const_z_percent:f const_i_percent:f sn_mva:f scaling:f in_service:b type:o profile:o?");
        foreach ((int index, Load load) in grid.Network.Loads.Index())
        {
            if (load.QProfile is { } profile)
                warnings.Add(profile, "a load has one profile, so those of reactive power are left out");
            frame.Add(
            [
                .. Power(grid.LoadNames.GetValueOrDefault(index), buses[load.Bus], new(load.PKw, load.QKvar), 0),
                ("const_z_percent", 0), ("const_i_percent", 0),
                ("profile", load.Profile == Load.DefaultProfile ? null : load.Profile),
            ]);
        }
        return frame;
    }

    private static PandapowerFrame Generators(GridCase grid, int[] buses)
    {
        PandapowerFrame frame =
            new("sgen", "name:o bus:i p_mw:f q_mvar:f sn_mva:f scaling:f in_service:b type:o current_source:b profile:o?");
        void Add((string, object?)[] power, string? profile) =>
            frame.Add([.. power, ("current_source", true), ("profile", profile)]);
        foreach (ExistingGenerator unit in grid.Network.Generators)
        {
            Injection power = new(unit.PKw, unit.QKvar), rated = unit.Unscaled is var (kw, kvar) ? new(kw, kvar) : default;
            double scaling = rated.Dot(power) / rated.Dot(rated);
            bool isScaled = (scaling * rated) + (-1 * power) is var rest && rest.Dot(rest) < 1e-18;
            Add(Power(null, buses[unit.Bus], isScaled ? rated : power, 0, isScaled ? scaling : 1), unit.Profile);
        }
        foreach (Attachment each in grid.Attachments.Where(each => each is { IsShunt: false, CapacityKwh: null }))
            Add(Power(each.Name, buses[each.Bus], each.Power, each.Size), each.Profile);
        return frame;
    }

    private static PandapowerFrame Stores(GridCase grid, int[] buses)
    {
        PandapowerFrame frame = new(
            "storage",
            "name:o bus:i p_mw:f q_mvar:f sn_mva:f soc_percent:f min_e_mwh:f max_e_mwh:f scaling:f in_service:b type:o");
        foreach (Attachment each in grid.Attachments.Where(each => each.CapacityKwh is not null))
            frame.Add(
            [
                .. Power(each.Name, buses[each.Bus], -1 * each.Power, each.Size), ("min_e_mwh", 0),
                ("max_e_mwh", each.CapacityKwh / 1000),
            ]);
        return frame;
    }

    private static PandapowerFrame Shunts(Network network, IReadOnlyList<Attachment> attachments, int[] buses)
    {
        PandapowerFrame frame = new(
            "shunt", "bus:u name:o q_mvar:f p_mw:f vn_kv:f step:u max_step:u id_characteristic_table:I step_dependency_table:b "
            + "in_service:b");
        void Add(string? name, int bus, (int Count, int In, Injection Each) steps) => frame.Add(
        [
            .. Power(name, buses[bus], -1 * steps.Each, 0), ("vn_kv", network.Buses[bus].Kv), ("step", steps.In),
            ("max_step", steps.Count), ("step_dependency_table", false),
        ]);
        foreach ((int index, Bus bus) in network.Buses.Index().Where(each => each.Item is not { ShuntKw: 0, ShuntKvar: 0 }))
            Add(null, index, (1, 1, new(-bus.ShuntKw, bus.ShuntKvar)));
        foreach (Attachment each in attachments.Where(each => each.IsShunt))
            Add(each.Name, each.Bus, each.Steps);
        return frame;
    }

    private static (string, object?)[] Power(string? name, int bus, Injection power, double size, double scaling = 1) =>
    [
        ("name", name), ("bus", bus), ("p_mw", power.Kw / 1000), ("q_mvar", power.Kvar / 1000),
        ("sn_mva", size > 0 ? size / 1000 : null), ("scaling", scaling), ("in_service", true), ("type", "wye"),
    ];
}
