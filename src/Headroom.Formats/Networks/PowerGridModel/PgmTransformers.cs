using System.Numerics;
using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Networks.Json;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks.PowerGridModel;

/// <summary>The transformers of a power-grid-model dataset, and their tap regulators.</summary>
internal static class PgmTransformers
{
    public static Branch Fill(JsonRow row, Branch branch, NetworkDraft draft)
    {
        (PgmTap changer, bool tapsFrom) = (new(row), IsFrom(row, "tap_side"));
        (double u1, double u2, double va) = (row.Number("u1"), row.Number("u2"), row.Number("sn"));
        (double ironKw, double i0) = (row.Number("p0") / 1000, row.Number("i0"));
        (Func<double, double> uk, Func<double, double> pk) = (changer.ByTap("uk"), changer.ByTap("pk"));
        Nameplate OnTap(double tap) => Rated(va, u1, u2, uk(tap), 100 * pk(tap) / va) with
        {
            IronKw = ironKw,
            I0Percent = 100 * i0,
            FromTap = tapsFrom ? changer.Factor(tap, u1) : 1,
            ToTap = tapsFrom ? 1 : changer.Factor(tap, u2),
        };

        Nameplate present = OnTap(changer.Range.Present);
        branch = draft.Transformer(branch with { ShiftDegrees = 30 * (row.Optional("clock") ?? 0) }, present, row.Origin);
        branch = changer.Range.Tabulate(branch, OnTap, draft);
        if (!draft.HasPhases)
            return branch;
        double zeroI0 = row.Optional("i0_zero_sequence") ?? i0;
        double zeroKw =
            row.Optional("p0_zero_sequence") / 1000 ?? (ironKw + (row.Glance("pk") * ((zeroI0 * zeroI0) - (i0 * i0)) / 1000));
        return PgmPhases.Wired(
            branch, present with { IronKw = zeroKw, I0Percent = 100 * zeroI0 }, PgmPhases.Winding(row, "from"),
            PgmPhases.Winding(row, "to"));
    }

    /// <summary>From the first winding of a three-winding transformer to its star point, and from there to the others.</summary>
    public static IEnumerable<Branch> Legs(JsonRow row, NetworkDraft draft)
    {
        (string[] sides, string[] pairs, PgmTap changer) = (["1", "2", "3"], ["12", "13", "23"], new(row));
        int[] buses = [.. sides.Select(side => row.Bus($"node_{side}"))];
        (double[] volts, double[] va) =
            ([.. sides.Select(side => row.Number($"u{side}"))], [.. sides.Select(side => row.Number($"sn_{side}"))]);
        (double ironKw, double i0, double tapped) = (row.Number("p0") / 1000, row.Number("i0"), row.Number("tap_side"));
        if (tapped is not (0 or 1 or 2 or double.NaN))
            row.Refuse("tap_side", $"{tapped} is no side of a three-winding transformer", "Give 0, 1 or 2");
        Func<double, double>[] uk = [.. pairs.Select(pair => changer.ByTap($"uk_{pair}"))];
        Func<double, double>[] pk = [.. pairs.Select(pair => changer.ByTap($"pk_{pair}"))];
        double[] smaller = [Math.Min(va[0], va[1]), Math.Min(va[0], va[2]), Math.Min(va[1], va[2])];
        int star = StarEquivalent.AddStarPoint(draft, row.Id, buses[0], row.Origin);
        (int Kind, Complex Ohm)[] windings = draft.HasPhases ? [.. sides.Select(side => PgmPhases.Winding(row, side))] : [];
        foreach ((int at, string side) in sides.Index())
        {
            Nameplate OnTap(double tap)
            {
                double factor = at == tapped ? changer.Factor(tap, volts[at]) : 1;
                Nameplate own = Rated(
                    va[at], volts[0], volts[at], StarEquivalent.Legs([.. uk.Select(of => of(tap))], va)[at],
                    StarEquivalent.Legs([.. pk.Zip(smaller, (of, rating) => 100 * of(tap) / rating)],
                        va)[at]) with
                { IsStarLeg = true };
                return at == 0
                    ? own with { IronKw = ironKw, I0Percent = 100 * i0, FromTap = factor }
                    : own with { ToTap = factor };
            }

            Branch leg = new($"{row.Id}:{side}", at == 0 ? buses[0] : star, at == 0 ? star : buses[at], 0, 0,
                row.Number($"status_{side}") != 0)
            {
                OpensAt = at == 0 ? BranchEnds.From : BranchEnds.To,
                ShiftDegrees = at == 0 ? 0 : 30 * (row.Optional($"clock_1{side}") ?? 0),
            };
            Nameplate present = OnTap(changer.Range.Present);
            leg = changer.Range.Tabulate(draft.Transformer(leg, present, row.Origin), OnTap, draft);
            // The library puts the first winding's connection at the star point's end of the other two legs.
            yield return !draft.HasPhases ? leg
                : at == 0 ? PgmPhases.Wired(leg, present, PgmPhases.EarthedStar(windings[0].Ohm), PgmPhases.EarthedStar(0))
                : PgmPhases.Wired(leg, present, (windings[0].Kind, 0), windings[at]);
        }
    }

    /// <summary>The library watches U + Z I with I entering the transformer, which is our V - Z I with I leaving it.</summary>
    public static void ReadRegulators(IEnumerable<JsonRow> rows, NetworkDraft draft)
    {
        Regulators regulators = new(draft);
        foreach (JsonRow row in rows)
        {
            string id = row.Text("regulated_object") ?? "";
            double side = row.Number("control_side");
            if ((regulators.Find(id) ?? regulators.Find($"{id}:{side + 1}")) is not { } transformer)
            {
                draft.LeaveOut(row.Name, new Extent("regulator"), "regulators of what is no transformer's side are left out");
                continue;
            }
            bool isLeg = transformer.Id != id, watchesFrom = isLeg ? side == 0 : IsFrom(row, "control_side");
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
            if (isLeg)
                regulators.AttachToLeg(transformer.Id, regulator, row.Name, row.Origin);
            else
                regulators.Attach(id, regulator, row.Name, row.Origin);
        }
    }

    private static Nameplate Rated(double va, double fromVolts, double toVolts, double ukPu, double urPercent) =>
        new(va / 1000, fromVolts / 1000, toVolts / 1000, 100 * ukPu, urPercent) { TModel = false, RatedByPower = true };

    private static bool IsFrom(JsonRow row, string attribute)
    {
        double side = row.Number(attribute);
        if (side is not (0 or 1 or double.NaN))
            row.Refuse(attribute, $"{side} is no side of a two-winding transformer", "Give 0 for from, or 1 for to");
        return side == 0;
    }
}
