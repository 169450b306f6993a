using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Networks.Json;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks.Pandapower;

/// <summary>The figures of pandapower's two-winding transformers, on each step of their first tap changer.</summary>
internal sealed class PandapowerTransformers(PandapowerTables tables, NetworkDraft draft)
{
    private readonly ILookup<(string? Id, double? Step), JsonRow> tapTable =
        tables.Rows("trafo_characteristic_table").ToLookup(row => (row.Text("id_characteristic"), row.Optional("step")));

    private readonly bool tModel = tables.Options.Text("trafo_model") != "pi";
    private readonly bool ratedByPower = tables.Options.Text("trafo_loading") == "power";

    /// <param name="row">Of the table 'trafo'.</param>
    /// <param name="branch">With its ends and state.</param>
    /// <param name="loadable">The share of its rating that it may carry.</param>
    public Branch Fill(JsonRow row, Branch branch, double loadable)
    {
        (Changer first, Changer second) = (Changer.Of(row, "tap"), Changer.Of(row, "tap2"));
        bool hasTable = row.Flag("tap_dependency_table", false);
        string? tableId = hasTable ? row.Text("id_characteristic_table") : null;
        JsonRow? Tabled(double? step) => hasTable ? tapTable[(tableId, step)].FirstOrDefault() : null;

        JsonRow? present = Tabled(first.Position);
        if (present is null && (hasTable || row.Flag("tap_dependent_impedance", false)))
            draft.Assume(branch.Id, "the characteristic of these transformers' taps is not applied, only their step");
        if (row.Optional("leakage_resistance_ratio_hv") is not (null or 0.5)
            || row.Optional("leakage_reactance_ratio_hv") is not (null or 0.5))
            draft.Assume(branch.Id, "the leakage impedance of these transformers is split evenly between their windings");
        if ((present is null && first.IsIgnored) || second.IsIgnored)
            draft.Assume(branch.Id, "taps with no tap_changer_type have no effect, as in pandapower");

        double parallel = row.Number("parallel", 1);
        Nameplate rated = new(
            1000 * row.Number("sn_mva") * parallel, row.Number("vn_hv_kv"), row.Number("vn_lv_kv"),
            (present ?? row).Number("vk_percent"), (present ?? row).Number("vkr_percent"))
        {
            IronKw = row.Number("pfe_kw") * parallel,
            I0Percent = row.Number("i0_percent"),
            TModel = tModel,
            Loadable = loadable,
            RatedByPower = ratedByPower,
        };
        draft.PhaseShifts[branch.Id] = (row.Optional("shift_degree") ?? 0)
            + (first.Direction * (present is null ? first.On(first.Position).Degrees : present.Optional("angle_deg") ?? 0))
            + (second.Direction * second.On(second.Position).Degrees);
        branch = draft.Transformer(branch, OnStep(first.Position)!, row.Origin);
        return (row.Optional("tap_min"), row.Optional("tap_max"), first.Position ?? first.Neutral) is ({ } min, { } max, { } now)
            ? new TapRange(min, max, now).Tabulate(branch, step => OnStep(step), draft)
            : branch;

        Nameplate? OnStep(double? step)
        {
            Nameplate? tapped = present is null ? first.Tap(rated, first.On(step).Factor)
                : Tabled(step) is not { } line ? null
                : first.Tap(rated, line.Number("voltage_ratio")) with
                {
                    UkPercent = line.Number("vk_percent"),
                    UrPercent = line.Number("vkr_percent"),
                };
            return tapped is null ? null : second.Tap(tapped, second.On(second.Position).Factor);
        }
    }

    /// <summary>One of a transformer's two tap changers.</summary>
    private sealed record Changer(string? Type, string? Side, double? Position, double? Neutral, double Percent, double Degrees)
    {
        public int Direction => Side switch { "hv" => 1, "lv" => -1, _ => 0 };

        public bool IsIgnored => Type is not ("Ideal" or "Ratio" or "Symmetrical") && (Position - Neutral ?? 0) * Percent != 0;

        public static Changer Of(JsonRow row, string tap) => new(
            row.Has($"{tap}_changer_type") ? row.Text($"{tap}_changer_type")
            : row.Flag($"{tap}_phase_shifter", false) ? "Ideal"
            : "Ratio",
            row.Text($"{tap}_side"), row.Optional($"{tap}_pos"), row.Optional($"{tap}_neutral"),
            row.Optional($"{tap}_step_percent") ?? 0, row.Optional($"{tap}_step_degree") ?? 0);

        public Nameplate Tap(Nameplate nameplate, double factor) => nameplate with
        {
            FromTap = nameplate.FromTap * (Side == "hv" ? factor : 1),
            ToTap = nameplate.ToTap * (Side == "lv" ? factor : 1),
        };

        /// <summary>What it multiplies its winding's voltage by on a step, and the angle that it adds.</summary>
        public (double Factor, double Degrees) On(double? step)
        {
            double steps = step - Neutral ?? 0, share = steps * Percent / 100;
            if (Type == "Ideal")
                return (1, (steps * Degrees) + double.RadiansToDegrees(2 * Math.Asin(share / 2)));
            if (Type is not ("Ratio" or "Symmetrical"))
                return (1, 0);
            double along = 1 + (share * LibraryMath.Steady(double.CosPi(Degrees / 180)));
            double across = share * LibraryMath.Steady(double.SinPi(Degrees / 180));
            return (Math.Sqrt((along * along) + (across * across)), double.RadiansToDegrees(Math.Atan2(across, along)));
        }
    }
}
