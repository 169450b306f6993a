using Headroom.Formats.Networks.Checking;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks.Json;

/// <summary>The lines, transformers, impedances and switches of a pandapower network, each kind numbered apart.</summary>
internal sealed class PandapowerBranches(PandapowerTables tables, NetworkDraft draft, IReadOnlySet<int> deadBuses)
{
    /// <summary>pandapower's converters mark a line that has no rating by 99999 kA.</summary>
    private const double UnratedKa = 9999;

    private readonly ILookup<(string? Kind, string? Element), JsonRow> switches =
        tables.Rows("switch").ToLookup(row => (row.Text("et"), row.Text("element")));

    private readonly ILookup<(string? Id, string? Step), JsonRow> tapTable =
        tables.Rows("trafo_characteristic_table").ToLookup(row => (row.Text("id_characteristic"), row.Text("step")));

    private readonly bool tModel = tables.Net.Field("user_pf_options")?.Field("trafo_model")?.ToString() != "pi";
    private readonly HashSet<(string?, string?)> switched = [];

    public void Read()
    {
        double frequencyHz = new JsonRow("the", "network", name => tables.Net.Field(name), draft).Optional("f_hz") ?? 50;
        bool hasSwitches = switches.Any(group => group.Key.Kind == "l");
        foreach (JsonRow row in tables.Rows("line"))
        {
            Branch line = Line(row, Ends(row, "line", "l", "from_bus", "to_bus", switchable: !hasSwitches), frequencyHz);
            if (hasSwitches && !switches.Contains(("l", row.Id)))
                draft.Assume(
                    line.Id,
                    "lines without a switch cannot be switched",
                    "To change that, convert the network and edit its column switchable");
            draft.Branches.Add((line, row.Origin));
        }
        foreach (JsonRow row in tables.Rows("trafo"))
            draft.Branches.Add((Transformer(row, Ends(row, "trafo", "t", "hv_bus", "lv_bus", switchable: false)), row.Origin));
        foreach (JsonRow row in tables.Rows("impedance"))
            draft.Branches.Add((Impedance(row, Ends(row, "impedance", "", "from_bus", "to_bus", switchable: false)), row.Origin));
        ReadBusSwitches();
        foreach (JsonRow row in switches.Where(group => group.Key.Kind is not ("b" or "t3") && !switched.Contains(group.Key))
            .SelectMany(group => group))
            draft.Assume(row.Id, "switches on an element that the network does not have are left out");
    }

    private static Branch Line(JsonRow row, Branch line, double frequencyHz)
    {
        double km = row.Number("length_km"), parallel = row.Optional("parallel") ?? 1;
        return line with
        {
            ROhm = row.Number("r_ohm_per_km") * km / parallel,
            XOhm = row.Number("x_ohm_per_km") * km / parallel,
            BUs = 2e-3 * Math.PI * frequencyHz * row.Number("c_nf_per_km") * km * parallel,
            GUs = (row.Optional("g_us_per_km") ?? 0) * km * parallel,
            MaxA = row.Optional("max_i_ka") is > 0 and < UnratedKa and double ka
                ? 1000 * ka * (row.Optional("df") ?? 1) * parallel
                : null,
        };
    }

    /// <summary>A branch that is open is cut where it is open now; a closed one would be cut where it has switches.</summary>
    private Branch Ends(JsonRow row, string table, string switchKind, string fromColumn, string toColumn, bool switchable)
    {
        (int from, int to) = (row.Bus(fromColumn), row.Bus(toColumn));
        switched.Add((switchKind, row.Id));
        (JsonRow Row, int Bus)[] own = [.. switches[(switchKind, row.Id)].Select(each => (each, each.Bus("bus")))];
        foreach ((JsonRow stray, _) in own.Where(each => each.Bus != from && each.Bus != to && each.Bus != NetworkDraft.NoBus))
            stray.Refuse("bus", $"the switch is at neither end of {row.Name}", "Correct its bus or its element");
        int[] dead = [.. new[] { from, to }.Where(deadBuses.Contains)];
        int[] open = !row.Flag("in_service", true) || (dead.Length > 0 && table != "line") ? [from, to]
            : [.. dead, .. own.Where(each => !each.Row.Flag("closed", true)).Select(each => each.Bus)];
        int[] cut = open.Length > 0 ? open : [.. own.Select(each => each.Bus)];
        return new Branch($"{table}:{row.Id}", from, to, 0, 0, Closed: open.Length == 0)
        {
            Label = row.Text("name"),
            Switchable = dead.Length == 0 && (switchable || own.Length > 0),
            OpensAt = cut.Contains(from) == cut.Contains(to) ? BranchEnds.Both
                : cut.Contains(from) ? BranchEnds.From
                : BranchEnds.To,
        };
    }

    private Branch Transformer(JsonRow row, Branch branch)
    {
        double parallel = row.Optional("parallel") ?? 1;
        JsonRow? step = row.Flag("tap_dependency_table", false)
            ? tapTable[(row.Text("id_characteristic_table"), row.Text("tap_pos"))].FirstOrDefault()
            : null;
        if (step is null && (row.Flag("tap_dependency_table", false) || row.Flag("tap_dependent_impedance", false)))
            draft.Assume(branch.Id, "the characteristic of these transformers' taps is not applied, only their step");
        if (row.Optional("leakage_resistance_ratio_hv") is not (null or 0.5)
            || row.Optional("leakage_reactance_ratio_hv") is not (null or 0.5))
            draft.Assume(branch.Id, "the leakage impedance of these transformers is split evenly between their windings");
        Nameplate nameplate = new(
            1000 * row.Number("sn_mva") * parallel, row.Number("vn_hv_kv"), row.Number("vn_lv_kv"),
            (step ?? row).Number("vk_percent"), (step ?? row).Number("vkr_percent"))
        {
            IronKw = row.Number("pfe_kw") * parallel,
            I0Percent = row.Number("i0_percent"),
            TModel = tModel,
        };
        draft.PhaseShifts[branch.Id] = row.Optional("shift_degree") ?? 0;
        foreach (string tap in (ReadOnlySpan<string>)["tap", "tap2"])
        {
            (double factor, double degrees) = tap == "tap" && step is not null
                ? (step.Number("voltage_ratio"), step.Optional("angle_deg") ?? 0)
                : Tap(row, tap);
            string? side = row.Text($"{tap}_side");
            nameplate = nameplate with
            {
                FromTap = nameplate.FromTap * (side == "hv" ? factor : 1),
                ToTap = nameplate.ToTap * (side == "lv" ? factor : 1),
            };
            draft.PhaseShifts[branch.Id] += side switch { "hv" => degrees, "lv" => -degrees, _ => 0 };
        }
        branch = draft.Transformer(branch, nameplate, row.Origin);
        return branch with { MaxA = branch.MaxA * (row.Optional("df") ?? 1) };
    }

    /// <summary>What a tap changer multiplies its winding's voltage by, and the angle that it adds.</summary>
    private (double Factor, double Degrees) Tap(JsonRow row, string tap)
    {
        double steps = row.Optional($"{tap}_pos") - row.Optional($"{tap}_neutral") ?? 0;
        double share = steps * (row.Optional($"{tap}_step_percent") ?? 0) / 100;
        double degrees = row.Optional($"{tap}_step_degree") ?? 0;
        string? type = row.Has($"{tap}_changer_type") ? row.Text($"{tap}_changer_type")
            : row.Flag($"{tap}_phase_shifter", false) ? "Ideal"
            : "Ratio";
        if (type == "Ideal")
            return (1, (steps * degrees) + double.RadiansToDegrees(2 * Math.Asin(share / 2)));
        if (type is not ("Ratio" or "Symmetrical"))
        {
            if (share != 0)
                draft.Assume($"trafo:{row.Id}", "taps with no tap_changer_type have no effect, as in pandapower");
            return (1, 0);
        }
        double along = 1 + (share * LibraryMath.Steady(double.CosPi(degrees / 180)));
        double across = share * LibraryMath.Steady(double.SinPi(degrees / 180));
        return (Math.Sqrt((along * along) + (across * across)), double.RadiansToDegrees(Math.Atan2(across, along)));
    }

    private Branch Impedance(JsonRow row, Branch branch)
    {
        double Both(string forward, string backward) => (row.Optional(forward) ?? 0) == (row.Optional(backward) ?? 0)
            ? row.Optional(forward) ?? 0
            : row.Refuse(backward, "an impedance that differs by direction is not modelled", $"Make it equal to {forward}");
        double baseOhm = draft.Kv(branch.To) * draft.Kv(branch.To) / row.Number("sn_mva");
        return branch with
        {
            ROhm = Both("rft_pu", "rtf_pu") * baseOhm,
            XOhm = Both("xft_pu", "xtf_pu") * baseOhm,
            GUs = 2e6 * Both("gf_pu", "gt_pu") / baseOhm,
            BUs = 2e6 * Both("bf_pu", "bt_pu") / baseOhm,
            IsTransformer = draft.Kv(branch.From) != draft.Kv(branch.To),
        };
    }

    /// <summary>pandapower fuses buses that ideal switches join, so a ring of those is no loop, and one can open.</summary>
    private void ReadBusSwitches()
    {
        int[] fused = [.. Enumerable.Range(0, draft.Buses.Count)];
        int Root(int bus)
        {
            while (fused[bus] != bus)
                (fused[bus], bus) = (fused[fused[bus]], fused[fused[bus]]);
            return bus;
        }

        foreach (JsonRow row in switches.Where(group => group.Key.Kind == "b").SelectMany(group => group))
        {
            (int from, int to, double ohm) = (row.Bus("bus"), row.Bus("element"), row.Optional("z_ohm") ?? 0);
            bool live = !deadBuses.Contains(from) && !deadBuses.Contains(to), closed = live && row.Flag("closed", true);
            if (closed && ohm == 0 && from != NetworkDraft.NoBus && to != NetworkDraft.NoBus)
            {
                (int a, int b) = (Root(from), Root(to));
                (fused[a], closed) = (b, a != b);
                if (!closed)
                    draft.Assume(
                        $"switch:{row.Id}", "closed switches between buses that other switches already join are taken as open");
            }
            // pandapower gives a switch's impedance twice as much resistance as reactance.
            Branch branch = new($"switch:{row.Id}", from, to, 2 * ohm / Math.Sqrt(5), ohm / Math.Sqrt(5), closed)
            {
                Label = row.Text("name"),
                Switchable = live,
                MaxA = row.Optional("in_ka") is > 0 and < UnratedKa and double ka ? 1000 * ka : null,
            };
            draft.Branches.Add((branch, row.Origin));
        }
    }
}
