using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Networks.Json;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks.PowerGridModel;

/// <summary>The transformers of a power-grid-model dataset, and their tap regulators.</summary>
internal static class PgmTransformers
{
    public static Branch Fill(JsonRow row, Branch branch, NetworkDraft draft)
    {
        (double min, double max, double nominal) = (row.Number("tap_min"), row.Number("tap_max"), row.Optional("tap_nom") ?? 0);
        double present = Math.Max(Math.Min(min, max), Math.Min(Math.Max(min, max), row.Optional("tap_pos") ?? nominal));
        (double u1, double u2, double va) = (row.Number("u1"), row.Number("u2"), row.Number("sn"));
        (double stepVolts, bool tapsFrom) = (row.Number("tap_size"), IsFrom(row, "tap_side"));
        (double ironKw, double i0Percent) = (row.Number("p0") / 1000, 100 * row.Number("i0"));
        (Func<double, double> uk, Func<double, double> pk) = (ByTap("uk"), ByTap("pk"));
        draft.PhaseShifts[branch.Id] = 30 * (row.Optional("clock") ?? 0);
        return new TapRange(min, max, present).Tabulate(draft.Transformer(branch, OnTap(present), row.Origin), OnTap, draft);

        Nameplate OnTap(double tap)
        {
            double volts = (max > min ? 1 : -1) * (tap - nominal) * stepVolts;
            return new Nameplate(va / 1000, u1 / 1000, u2 / 1000, 100 * uk(tap), 100 * pk(tap) / va)
            {
                IronKw = ironKw,
                I0Percent = i0Percent,
                FromTap = tapsFrom ? 1 + (volts / u1) : 1,
                ToTap = tapsFrom ? 1 : 1 + (volts / u2),
                TModel = false,
                RatedByPower = true,
            };
        }

        // A figure runs in straight lines from the nominal tap to its values at the two extreme taps.
        Func<double, double> ByTap(string attribute)
        {
            double value = row.Number(attribute);
            (double atMin, double atMax) = (row.Optional($"{attribute}_min") ?? value, row.Optional($"{attribute}_max") ?? value);
            return tap =>
            {
                (double end, double atEnd) = (tap - nominal) * (max - nominal) > 0 ? (max, atMax) : (min, atMin);
                return end == nominal ? value : value + ((atEnd - value) * (tap - nominal) / (end - nominal));
            };
        }
    }

    /// <summary>The library watches U + Z I with I entering the transformer, which is our V - Z I with I leaving it.</summary>
    public static void ReadRegulators(IEnumerable<JsonRow> rows, NetworkDraft draft)
    {
        Regulators regulators = new(draft);
        foreach (JsonRow row in rows)
        {
            if (regulators.Find(row.Text("regulated_object") ?? "") is not { } transformer)
            {
                draft.LeaveOut(
                    row.Name, new Extent("regulator"), "regulators of what is no two-winding transformer are left out");
                continue;
            }
            bool watchesFrom = IsFrom(row, "control_side");
            double ratedVolts = 1000 * draft.Kv(watchesFrom ? transformer.From : transformer.To);
            (double holdPu, double bandPu) = (row.Number("u_set") / ratedVolts, row.Number("u_band") / ratedVolts);
            Regulator regulator = new(holdPu - (bandPu / 2), holdPu + (bandPu / 2))
            {
                WatchesFrom = watchesFrom,
                CompensationROhm = row.Optional("line_drop_compensation_r") ?? 0,
                CompensationXOhm = row.Optional("line_drop_compensation_x") ?? 0,
                WaitsForUpstream = true,
                Acts = false,
            };
            regulators.Attach(transformer.Id, regulator, row.Name, row.Origin);
        }
    }

    private static bool IsFrom(JsonRow row, string attribute)
    {
        double side = row.Number(attribute);
        if (side is not (0 or 1 or double.NaN))
            row.Refuse(attribute, $"{side} is no side of a two-winding transformer", "Give 0 for from, or 1 for to");
        return side == 0;
    }
}
