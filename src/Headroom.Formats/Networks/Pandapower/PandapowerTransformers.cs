using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Networks.Json;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks.Pandapower;

/// <summary>The figures of pandapower's transformers, on each step of their first tap changer.</summary>
internal sealed class PandapowerTransformers(PandapowerTables tables, NetworkDraft draft)
{
    private readonly ILookup<(string? Id, double? Step), JsonRow> tapTable =
        tables.Rows("trafo_characteristic_table").ToLookup(row => (row.Text("id_characteristic"), row.Optional("step")));

    private readonly bool tModel = tables.Options.Text("trafo_model") != "pi";
    private readonly bool ratedByPower = tables.Options.Text("trafo_loading") == "power";
    private readonly bool hasAngles = tables.HasAngles;

    /// <summary>The windings of a transformer that has three.</summary>
    public static string[] Sides { get; } = ["hv", "mv", "lv"];

    /// <param name="row">Of the table 'trafo'.</param>
    /// <param name="branch">With its ends and state.</param>
    /// <param name="loadable">The share of its rating that it may carry.</param>
    public Branch Fill(JsonRow row, Branch branch, double loadable)
    {
        (Steps first, PandapowerTap second) = (new(row, branch.Id, tapTable, draft), PandapowerTap.Of(row, "tap2"));
        if (row.Optional("leakage_resistance_ratio_hv") is not (null or 0.5)
            || row.Optional("leakage_reactance_ratio_hv") is not (null or 0.5))
            draft.Assume(branch.Id, "the leakage impedance of these transformers is split evenly between their windings");
        if (second.IsIgnored)
            draft.Assume(branch.Id, Steps.NoType);

        double parallel = row.Number("parallel", 1);
        Nameplate rated = Rated(1000 * row.Number("sn_mva") * parallel, row.Number("vn_hv_kv"), row.Number("vn_lv_kv"), loadable)
            with
        { IronKw = row.Number("pfe_kw") * parallel, I0Percent = row.Number("i0_percent") };
        Nameplate? OnStep(double? step)
        {
            if (first.On(step) is not var (figures, factor))
                return null;
            (double uk, double ur) = (figures.Number("vk_percent"), figures.Number("vkr_percent"));
            Nameplate own = rated with { UkPercent = uk, UrPercent = ur, IsStarLeg = uk < 0 || ur < 0 };
            return second.Tap(first.Tap.Tap(own, factor), second.On(second.Position).Factor);
        }

        double degrees = (row.Optional("shift_degree") ?? 0) + first.Degrees
            + (second.Direction * second.On(second.Position).Degrees);
        Nameplate present = OnStep(first.Tap.Position)!;
        branch = draft.Transformer(branch with { ShiftDegrees = hasAngles ? degrees : 0 }, present, row.Origin);
        branch = first.Tabulate(branch, step => OnStep(step));
        return !draft.HasPhases ? branch : branch with
        {
            Wiring = Sequences.Transformer(branch, present.Turns, PandapowerPhases.ZeroSequence(
                row, present, branch.ShiftDegrees, tables.Parameters.Optional("sn_mva") ?? 1)),
        };
    }

    /// <param name="row">Of the table 'trafo3w'.</param>
    /// <param name="legs">With their ends and states: from the high side to the star point, and from there to the others.</param>
    /// <param name="loadable">The share of its rating that each may carry.</param>
    public Branch[] Fill(JsonRow row, Branch[] legs, double loadable)
    {
        Steps steps = new(row, $"trafo3w:{row.Id}", tapTable, draft);
        double[] kva = [.. Sides.Select(side => 1000 * row.Number($"sn_{side}_mva"))];
        double[] kv = [.. Sides.Select(side => row.Number($"vn_{side}_kv"))];
        (double ironKw, double i0Percent) = (row.Number("pfe_kw"), row.Number("i0_percent"));
        string lossSide = (row.Text("loss_side") ?? tables.Options.Text("trafo3w_losses") ?? "hv").ToLowerInvariant();
        bool isAtStar = row.Flag("tap_at_star_point", false);
        if (lossSide == "star" && draft.Kv(legs[0].To) / kv[0] is var pu)
            draft.AddShunt(legs[0].To, pu * pu * ironKw, -pu * pu * Nameplate.Remainder(kva[0] * i0Percent / 100, ironKw));

        Nameplate[] Untapped(JsonRow figures)
        {
            // Each column is named after the first of its pair, in the round of high, middle and low.
            (double Uk, double Ur)[] pairs = [.. ((string[])["hv", "lv", "mv"])
                .Select(pair => (figures.Number($"vk_{pair}_percent"), figures.Number($"vkr_{pair}_percent")))];
            double[] r = StarEquivalent.Legs([.. pairs.Select(pair => pair.Ur)], kva);
            double[] x = StarEquivalent.Legs([.. pairs.Select(pair => Nameplate.Remainder(pair.Uk, pair.Ur))], kva);
            return [.. Sides.Select((side, at) => Rated(kva[at], kv[0], kv[at], loadable) with
            {
                UkPercent = Math.CopySign(Math.Sqrt((r[at] * r[at]) + (x[at] * x[at])), x[at]),
                UrPercent = r[at],
                IronKw = side == lossSide ? ironKw : 0,
                I0Percent = side == lossSide ? i0Percent : 0,
                IsStarLeg = true,
            })];
        }

        (JsonRow given, double now) = steps.On(steps.Tap.Position)!.Value;
        Nameplate[] present = Untapped(given);
        Branch Leg(Branch leg, int at)
        {
            bool isTapped = steps.Tap.Side == Sides[at];
            Nameplate Tapped(Nameplate own, double factor) => (isAtStar ? 1 / factor : factor) is var tap && at == 0 != isAtStar
                ? own with { FromTap = tap }
                : own with { ToTap = tap };
            double degrees = (at == 0 ? 0 : row.Optional($"shift_{Sides[at]}_degree") ?? 0) + (isTapped ? steps.Degrees : 0);
            leg = draft.Transformer(
                leg with { ShiftDegrees = hasAngles ? degrees : 0 }, Tapped(present[at], isTapped ? now : 1), row.Origin);
            return !isTapped ? leg
                : steps.Tabulate(
                    leg, step => steps.On(step) is var (figures, factor) ? Tapped(Untapped(figures)[at], factor) : null);
        }

        return [.. legs.Select(Leg)];
    }

    private Nameplate Rated(double kva, double fromKv, double toKv, double loadable) =>
        new(kva, fromKv, toKv, 0, 0) { TModel = tModel, Loadable = loadable, RatedByPower = ratedByPower };

    /// <summary>A transformer's first tap changer, with the table that may replace its steps.</summary>
    private sealed class Steps
    {
        public const string NoType = "taps with no tap_changer_type have no effect, as in pandapower";

        private readonly JsonRow row;
        private readonly NetworkDraft draft;
        private readonly Func<double?, JsonRow?> tabled;
        private readonly JsonRow? present;

        public Steps(JsonRow row, string id, ILookup<(string? Id, double? Step), JsonRow> table, NetworkDraft draft)
        {
            (this.row, this.draft, Tap) = (row, draft, PandapowerTap.Of(row, "tap"));
            bool hasTable = row.Flag("tap_dependency_table", false);
            string? tableId = hasTable ? row.Text("id_characteristic_table") : null;
            tabled = step => hasTable ? table[(tableId, step)].FirstOrDefault() : null;
            present = tabled(Tap.Position);
            if (present is null && (hasTable || row.Flag("tap_dependent_impedance", false)))
                draft.Assume(id, "the characteristic of these transformers' taps is not applied, only their step");
            if (present is null && Tap.IsIgnored)
                draft.Assume(id, NoType);
        }

        public PandapowerTap Tap { get; }

        /// <summary>What its present step adds to the shift.</summary>
        public double Degrees =>
            Tap.Direction * (present is null ? Tap.On(Tap.Position).Degrees : present.Optional("angle_deg") ?? 0);

        /// <summary>The row that has a step's short-circuit figures, and its factor; null where the table lacks it.</summary>
        public (JsonRow Figures, double Factor)? On(double? step) =>
            present is null ? (row, Tap.On(step).Factor) : tabled(step) is { } line ? (line, line.Number("voltage_ratio")) : null;

        public Branch Tabulate(Branch branch, Func<double, Nameplate?> onStep) =>
            (row.Optional("tap_min"), row.Optional("tap_max"), Tap.Position ?? Tap.Neutral) is ({ } min, { } max, { } now)
                ? new TapRange(min, max, now).Tabulate(branch, onStep, draft)
                : branch;
    }
}
