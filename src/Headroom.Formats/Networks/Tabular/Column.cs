using Headroom.Formats.Tables;

namespace Headroom.Formats.Networks.Tabular;

/// <summary>A column of a network's tables, with the other names and units under which people keep it.</summary>
internal sealed class Column
{
    private static readonly (string, double)[] Kw = [("kw", 1), ("mw", 1e3), ("w", 1e-3)];
    private static readonly (string, double)[] Kvar = [("kvar", 1), ("mvar", 1e3), ("var", 1e-3)];
    private static readonly (string, double)[] Kva = [("kva", 1), ("mva", 1e3), ("va", 1e-3)];
    private static readonly (string, double)[] Volts = [("kv", 1), ("v", 1e-3)];
    private static readonly (string, double)[] Ohms = [("ohm", 1), ("ohms", 1), ("mohm", 1e-3)];
    private static readonly (string, double)[] OhmsPerKm = [("ohm/km", 1), ("ohm_per_km", 1)];
    private static readonly (string, double)[] Siemens = [("us", 1), ("ms", 1e3), ("s", 1e6)];
    private static readonly (string, double)[] Amperes = [("a", 1), ("ka", 1e3)];
    private static readonly (string, double)[] Hundredths = [("percent", 1), ("pct", 1)];
    private static readonly (string, double)[] PerUnit = [("pu", 1), ("percent", 0.01), ("pct", 0.01)];
    private static readonly (string, double)[] Percent = [("percent", 1), ("pct", 1), ("pu", 100)];
    private static readonly (string, double)[] Lengths = [("km", 1), ("m", 1e-3)];

    private static readonly HashSet<string> UnitKeys =
    [
        .. new[] { Kw, Kvar, Kva, Volts, Ohms, OhmsPerKm, Siemens, Amperes, Percent, Lengths }
            .SelectMany(units => units, (_, unit) => Table.Key(unit.Item1)),
    ];

    /// <param name="name">The name that we write.</param>
    /// <param name="stems">Other names, separated by spaces; with units, what comes before the unit.</param>
    /// <param name="units">Each with what one of it is in the unit of <paramref name="name"/>.</param>
    public Column(string name, string stems = "", (string Unit, double Factor)[]? units = null)
    {
        Name = name;
        Factors[Table.Key(name)] = 1;
        foreach (string stem in stems.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            foreach ((string unit, double factor) in units ?? [("", 1)])
                Factors[Table.Key(stem + unit)] = factor;
        }
    }

    public static Column Bus { get; } = new("bus", "bus_id node node_id id");
    public static Column AtBus { get; } = new("bus", "bus_id node node_id");
    public static Column Label { get; } = new("label", "name");
    public static Column Kv { get; } = new("kv", "base vn un voltage", Volts);
    public static Column KvAssumed { get; } = new("kv_assumed");
    public static Column PKw { get; } = new("p_kw", "p pd load p_load", Kw);
    public static Column QKvar { get; } = new("q_kvar", "q qd load q_load", Kvar);
    public static Column Profile { get; } = new("profile");
    public static Column QProfile { get; } = new("q_profile");
    public static Column UnscaledPKw { get; } = new("unscaled_p_kw", "unscaled_p", Kw);
    public static Column UnscaledQKvar { get; } = new("unscaled_q_kvar", "unscaled_q", Kvar);
    public static Column MinPu { get; } = new("min_pu", "min min_vm min_v v_min u_min vm_min", PerUnit);
    public static Column MaxPu { get; } = new("max_pu", "max max_vm max_v v_max u_max vm_max", PerUnit);
    public static Column SourcePu { get; } = new("source_pu");
    public static Column SourceROhm { get; } = new("source_r_ohm", "source_r", Ohms);
    public static Column SourceXOhm { get; } = new("source_x_ohm", "source_x", Ohms);
    public static Column SourceAngleDegrees { get; } = new("source_angle_degrees");
    public static Column Internal { get; } = new("internal");
    public static Column ShiftDegrees { get; } = new("shift_degrees");
    public static Column SourceMva { get; } = new("source_mva");
    public static Column SourceRx { get; } = new("source_rx");
    public static Column PlateKva { get; } = new("plate_kva");
    public static Column PlateRatio { get; } = new("plate_ratio");
    public static Column PlateOhmFactor { get; } = new("plate_ohm_factor");
    public static Column ShuntKw { get; } = new("shunt_kw", "shunt", Kw);
    public static Column ShuntKvar { get; } = new("shunt_kvar", "shunt", Kvar);
    public static Column X { get; } = new("x", "lon longitude easting");
    public static Column Y { get; } = new("y", "lat latitude northing");

    public static Column Branch { get; } = new("branch", "branch_id line line_id transformer id");
    public static Column From { get; } = new("from", "from_bus from_node hv_bus");
    public static Column To { get; } = new("to", "to_bus to_node lv_bus");
    public static Column ROhm { get; } = new("r_ohm", "r resistance", Ohms);
    public static Column XOhm { get; } = new("x_ohm", "x reactance", Ohms);
    public static Column ROhmPerKm { get; } = new("r_ohm_per_km", "r", OhmsPerKm);
    public static Column XOhmPerKm { get; } = new("x_ohm_per_km", "x", OhmsPerKm);
    public static Column LengthKm { get; } = new("length_km", "length", Lengths);
    public static Column State { get; } = new("state", "status closed");
    public static Column MaxA { get; } = new("max_a", "max max_i i_max rating", Amperes);
    public static Column FromMaxA { get; } = new("from_max_a", "from_max", Amperes);
    public static Column FromSwitchA { get; } = new("from_switch_a", "from_switch from_fuse", Amperes);
    public static Column ToSwitchA { get; } = new("to_switch_a", "to_switch to_fuse", Amperes);
    public static Column MaxLoadingPercent { get; } = new("max_loading_percent", "max_loading", Percent);
    public static Column InService { get; } = new("in_service");
    public static Column MaxKva { get; } = new("max_kva", "max rating", Kva);
    public static Column BUs { get; } = new("b_us", "b", Siemens);
    public static Column GUs { get; } = new("g_us", "g", Siemens);
    public static Column Switchable { get; } = new("switchable");
    public static Column OpensAt { get; } = new("opens_at");
    public static Column Kind { get; } = new("kind");
    public static Column Ratio { get; } = new("ratio");

    public static Column RatedKva { get; } = new("rated_kva", "rated sn s", Kva);
    public static Column FromKv { get; } = new("from_kv", "from vn_hv", Volts);
    public static Column ToKv { get; } = new("to_kv", "to vn_lv", Volts);
    public static Column UkPercent { get; } = new("uk_percent", "uk vk", Percent);
    public static Column CopperKw { get; } = new("copper_kw", "copper pk", Kw);
    public static Column IronKw { get; } = new("iron_kw", "iron p0 pfe", Kw);
    public static Column I0Percent { get; } = new("i0_percent", "i0", Percent);
    public static Column TapPercent { get; } = new("tap_percent", "tap", Hundredths);
    public static Column TapStepPercent { get; } = new("tap_step_percent", "tap_step", Hundredths);
    public static Column TapPosition { get; } = new("tap_position", "tap_pos");
    public static Column TapMin { get; } = new("tap_min");
    public static Column TapMax { get; } = new("tap_max");
    public static Column TapNeutral { get; } = new("tap_neutral");
    public static Column TapSide { get; } = new("tap_side");

    public static Column Position { get; } = new("position", "step tap_position tap_pos");
    public static Column HoldPu { get; } = new("hold_pu", "hold", PerUnit);
    public static Column BandPu { get; } = new("band_pu", "band", PerUnit);
    public static Column Watches { get; } = new("watches");
    public static Column CompensationROhm { get; } = new("compensation_r_ohm", "compensation_r", Ohms);
    public static Column CompensationXOhm { get; } = new("compensation_x_ohm", "compensation_x", Ohms);
    public static Column WaitsForUpstream { get; } = new("waits_for_upstream");
    public static Column Acts { get; } = new("acts");

    public string Name { get; }

    /// <summary>Whether a cell names a unit, or says by marks alone that its column has none.</summary>
    public static bool IsUnit(string cell) => Table.Key(cell) is var key && (key.Length == 0 || UnitKeys.Contains(key));

    /// <summary>By the <see cref="Table.Key"/> of a header, what its values are multiplied by.</summary>
    public Dictionary<string, double> Factors { get; } = [];
}
