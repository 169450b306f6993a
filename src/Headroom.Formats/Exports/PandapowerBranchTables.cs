using Headroom.Formats.Networks.Checking;
using Headroom.Grid.Networks;
using Headroom.Numerics;

namespace Headroom.Formats.Exports;

/// <summary>pandapower's tables of lines, transformers, switches and tap controllers.</summary>
/// <param name="network">With no short circuit but those that are bus switches.</param>
/// <param name="buses">The index of each bus.</param>
/// <param name="warnings">Takes what they cannot hold.</param>
internal sealed class PandapowerBranchTables(Network network, int[] buses, GroupedWarnings warnings)
{
    /// <summary>Only the product of it and a capacitance counts.</summary>
    public const double FrequencyHz = 50;

    /// <summary>How pandapower's own converters mark a line that has no rating.</summary>
    private const double UnratedKa = 99999;

    private readonly PandapowerFrame lines = new(
        "line", "name:o std_type:o from_bus:u to_bus:u length_km:f r_ohm_per_km:f x_ohm_per_km:f c_nf_per_km:f g_us_per_km:f "
        + "max_i_ka:f df:f parallel:u type:o in_service:b geo:o origin_id:o");

    private readonly PandapowerFrame transformers = new(
        "trafo", "name:o std_type:o hv_bus:u lv_bus:u sn_mva:f vn_hv_kv:f vn_lv_kv:f vk_percent:f vkr_percent:f pfe_kw:f "
        + "i0_percent:f shift_degree:f tap_side:o tap_neutral:f tap_min:f tap_max:f tap_step_percent:f tap_step_degree:f "
        + "tap_pos:f tap_changer_type:o id_characteristic_table:I tap_dependency_table:b parallel:u df:f in_service:b "
        + "origin_id:o");

    private readonly PandapowerFrame switches =
        new("switch", "bus:i element:i et:o type:o closed:b name:o z_ohm:f in_ka:f origin_id:o?");

    private readonly PandapowerFrame controllers =
        new("controller", "object:o in_service:b order:f level:o initial_run:b recycle:o name:o");

    private readonly Branch[] all = [.. network.Lines()];

    /// <summary>pandapower judges all transformers by their power, or all by their currents.</summary>
    public bool RatesByPower => Array.Exists(all, line => line is { IsTransformer: true, MaxKva: not null })
        && !Array.Exists(all, line => line.IsTransformer && (line.MaxA ?? line.FromMaxA) is not null);

    /// <summary>The power flow starts from a DC flow unless it is told not to, and that divides by each reactance.</summary>
    public bool NeedsFlatStart => Array.Exists(all, line => line.XOhm == 0 && !IsBusSwitch(network, line));

    public static bool IsBusSwitch(Network network, Branch line) =>
        line is { IsTransformer: false, Ratio: 1, GUs: 0, BUs: 0 } && network.IsShort(line);

    public void AddTo(Dictionary<string, object?> net)
    {
        foreach ((Branch line, int index) in Numbered("switch:", line => IsBusSwitch(network, line)).OrderBy(each => each.Index))
            AddBusSwitch(line, index);
        foreach ((Branch line, int index) in Numbered("line:", line => !line.IsTransformer && !IsBusSwitch(network, line)))
            AddLine(line, index);
        bool byPower = RatesByPower;
        foreach ((Branch line, int index) in Numbered("trafo:", line => line.IsTransformer))
            AddTransformer(line, index, byPower);
        foreach (PandapowerFrame frame in (PandapowerFrame[])[lines, transformers, switches, controllers])
            frame.AddTo(net);
    }

    private static (string, object?)[] TapCells(Branch line, TransformerPlate plate)
    {
        if (plate.StepSize == 0 && Spelling.Tidy(plate.Tap) == 1)
            return [];
        // A ratio that cannot move is a tap with one position.
        (double present, double lowest, double highest, double size) = plate.StepSize != 0 && line.Taps is { } taps
            ? (taps.Positions[taps.Present].Step, taps.Positions[0].Step, taps.Positions[^1].Step, plate.StepSize)
            : (1, 1, 1, plate.Tap - 1);
        return
        [
            ("tap_side", plate.TapsTo ? "lv" : "hv"), ("tap_neutral", Math.Round(present - ((plate.Tap - 1) / size), 10)),
            ("tap_min", lowest), ("tap_max", highest), ("tap_step_percent", 100 * size), ("tap_pos", present),
            ("tap_changer_type", "Ratio"),
        ];
    }

    private IEnumerable<(Branch Line, int Index)> Numbered(string prefix, Predicate<Branch> belongs) =>
        Array.FindAll(all, belongs) is var own ? own.Zip(Spelling.Numbers(own.Select(line => line.Id), 0, prefix)) : [];

    private void AddBusSwitch(Branch line, int index) => switches.Add(
        index, ("bus", buses[line.From]), ("element", buses[line.To]), ("et", "b"), ("closed", line.Closed),
        ("name", line.Label ?? line.Id), ("z_ohm", 0), ("in_ka", network.RatingA(line) / 1000), ("origin_id", line.Id));

    private void AddLine(Branch line, int index)
    {
        double km = line.LengthKm is > 0 and var given ? given : 1;
        if (line.LengthKm is not > 0)
            warnings.Add(line.Id, "lines without a length are given 1 km");
        if (line.MaxKva is not null)
            warnings.Add(line.Id, "a line's rating in kVA becomes the current at nominal voltage");
        lines.Add(
            index, ("name", line.Label ?? line.Id), ("from_bus", buses[line.From]), ("to_bus", buses[line.To]), ("length_km", km),
            ("r_ohm_per_km", line.ROhm / km), ("x_ohm_per_km", line.XOhm / km),
            ("c_nf_per_km", line.BUs / (2e-3 * Math.PI * FrequencyHz * km)), ("g_us_per_km", line.GUs / km),
            ("max_i_ka", network.RatingA(line with { FromSwitchA = null, ToSwitchA = null }) / 1000 ?? UnratedKa), ("df", 1),
            ("parallel", 1), ("in_service", line.IsEnabled()), ("origin_id", line.Id));
        AddSwitches(line, index, "l");
    }

    private void AddTransformer(Branch line, int index, bool byPower)
    {
        TransformerPlate plate = TransformerPlate.Of(network, line, isTModel: true, warnings);
        if (line.MaxKva is not null && !byPower)
            warnings.Add(line.Id, "a transformer's rating in kVA becomes the current of its windings");
        transformers.Add(
            index,
            [
                ("name", line.Label ?? line.Id), ("hv_bus", buses[line.From]), ("lv_bus", buses[line.To]),
                ("sn_mva", plate.Kva / 1000), ("vn_hv_kv", network.Buses[line.From].Kv), ("vn_lv_kv", plate.ToKv),
                ("vk_percent", (plate.SeriesPu.Imaginary < 0 ? -100 : 100) * plate.SeriesPu.Size()),
                ("vkr_percent", 100 * plate.SeriesPu.Real), ("pfe_kw", plate.Kva * plate.CorePu.Real),
                ("i0_percent", 100 * plate.CorePu.Size()), ("shift_degree", line.ShiftDegrees), ("tap_dependency_table", false),
                ("parallel", 1), ("df", 1), ("in_service", line.IsEnabled()), ("origin_id", line.Id), .. TapCells(line, plate),
            ]);
        AddSwitches(line, index, "t");
        if (plate.StepSize != 0 && line.Taps?.Regulator is { } regulator)
            AddController(line, index, regulator);
    }

    private void AddSwitches(Branch line, int index, string kind)
    {
        foreach ((int bus, double? ratingA, BranchEnds other) in
            new[] { (line.From, line.FromSwitchA, BranchEnds.To), (line.To, line.ToSwitchA, BranchEnds.From) })
        {
            bool isCut = line.OpensAt != other, isOpen = isCut && !line.Closed && line.IsEnabled();
            if (isOpen || (isCut && line.Switchable) || ratingA is not null)
                switches.Add(
                    ("bus", buses[bus]), ("element", index), ("et", kind), ("closed", !isOpen), ("z_ohm", 0),
                    ("in_ka", ratingA / 1000));
        }
    }

    private void AddController(Branch line, int index, Regulator regulator)
    {
        if (regulator.Acts)
            warnings.Add(line.Id, "regulators act only in runpp(net, run_control=True)");
        if (regulator is not { CompensationROhm: 0, CompensationXOhm: 0, WaitsForUpstream: false })
            warnings.Add(line.Id, "regulators lose their line-drop compensation, and do not wait for one another");
        Dictionary<string, object?> state = new()
        {
            ["element"] = "trafo",
            ["element_index"] = index,
            ["matching_params"] = new Dictionary<string, object?> { ["element_index"] = index, ["element"] = "trafo" },
            ["side"] = regulator.WatchesFrom ? "hv" : "lv",
            ["vm_lower_pu"] = regulator.MinPu,
            ["vm_upper_pu"] = regulator.MaxPu,
            ["tol"] = 1e-3,
            ["_vm_set_pu"] = null,
            ["hunting_limit"] = null,
            ["trafobus"] = buses[regulator.WatchesFrom ? line.From : line.To],
            ["index"] = index,
        };
        const string Class = "DiscreteTapControl";
        controllers.Add(
            index, ("object", PandapowerFrame.Wrapped($"pandapower.control.controller.trafo.{Class}", Class, state)),
            ("in_service", true), ("order", 0), ("level", 0), ("initial_run", true), ("recycle", false));
    }
}
