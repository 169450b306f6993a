using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Tables;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks.Tabular;

/// <summary>Reads our own tables of tap positions and of regulators.</summary>
/// <param name="positions">Null where there is no such table.</param>
/// <param name="draft">Takes the faults.</param>
internal sealed class TabularTaps(NetworkTable? positions, NetworkDraft draft)
{
    /// <summary>A spreadsheet saves the two copies of a figure with as many digits as each column shows.</summary>
    private const double Rounding = 1e-6;

    private readonly KeyedRows waiting = new(positions, Column.Branch);

    public static void ReadRegulators(NetworkTable table, NetworkDraft draft)
    {
        Regulators regulators = new(draft);
        foreach (TableRow row in table.Rows)
        {
            string id = table.Text(row, Column.Branch) ?? "";
            Regulator? band = (table.Optional(row, Column.MinPu), table.Optional(row, Column.MaxPu),
                table.Optional(row, Column.HoldPu), table.Optional(row, Column.BandPu)) switch
            {
                ({ } min, { } max, null, null) => new Regulator(min, max),
                (null, null, { } hold, { } width) => new Regulator(hold - (width / 2), hold + (width / 2)),
                _ => null,
            };
            (string Cause, string Remedy)? flaw = regulators.Find(id) switch
            {
                null => ($"there is no branch '{id}'", "Give the id of a transformer"),
                { Taps.Regulator: not null } => ($"branch '{id}' has a regulator already", "Keep one"),
                { Taps: null } when !draft.HasFaults => ($"branch '{id}' has no tap that can move",
                    "Give it tap_min, tap_max and tap_step_percent in the table of transformers, or rows in tap_positions"),
                _ when band is null => ("the regulator has no band, or two", "Give min_pu and max_pu, or hold_pu and band_pu"),
                _ => null,
            };
            if (flaw is var (cause, remedy))
            {
                draft.Refuse(table.At(row), cause, remedy);
                continue;
            }
            Regulator regulator = band! with
            {
                WatchesFrom = table.Choice(row, Column.Watches, "to", "from", "lv", "hv") % 2 == 1,
                CompensationROhm = table.Optional(row, Column.CompensationROhm) ?? 0,
                CompensationXOhm = table.Optional(row, Column.CompensationXOhm) ?? 0,
                WaitsForUpstream = table.Flag(row, Column.WaitsForUpstream) ?? false,
                Acts = table.Flag(row, Column.Acts) ?? true,
            };
            regulators.Attach(id, regulator, id, table.At(row));
        }
    }

    /// <summary>Gives a branch its rows of the table of positions. Its own figures must be those of one of them.</summary>
    /// <param name="branch">As its own row has it.</param>
    /// <param name="present">Its tap_position; without one, its ratio tells.</param>
    /// <param name="origin">That row.</param>
    public Branch Fill(Branch branch, double? present, Origin origin)
    {
        if (waiting.Take(branch.Id) is not [_, ..] rows)
        {
            if (present is not null)
                draft.Assume(branch.Id, "these branches have no rows in tap_positions, so their tap_position is not used");
            return branch;
        }
        TapPosition[] taps = [.. rows.Select(row => Position(row, branch)).OrderBy(tap => tap.Step)];
        int at = Array.FindIndex(taps, tap => present is { } step ? tap.Step == step : IsNear(tap.Ratio, branch.Ratio));
        TapPosition own = new(at < 0 ? 0 : taps[at].Step, branch.Ratio, branch.ROhm, branch.XOhm, branch.GUs, branch.BUs);
        if (draft.HasFaults)
            return branch;
        if (taps.Zip(taps.Skip(1), (a, b) => IsNear(b.Step - a.Step, 1)).Contains(false))
        {
            draft.Refuse(
                positions!.At(rows[0]), $"the tap positions of '{branch.Id}' are not one step apart", "Give each position once");
        }
        else if (at < 0 || !IsNear(taps[at], own))
        {
            draft.Refuse(
                origin,
                at < 0 ? $"branch '{branch.Id}' stands on none of its tap positions"
                : $"the figures of branch '{branch.Id}' are not those of its tap position {own.Step}",
                "Give it the tap_position, ratio, r_ohm, x_ohm, g_us and b_us of one of its rows in tap_positions");
        }
        else
        {
            taps[at] = own;
            return branch with { IsTransformer = true, Taps = new TapChanger(taps, at) };
        }
        return branch;
    }

    /// <summary>Refuses the positions that no branch has taken.</summary>
    public void RefuseRest() => waiting.RefuseRest(
        id => $"there is no branch '{id}' with figures of its own in the table of branches",
        "Correct the id; a row of the table of transformers or of phase_windings has its own tap columns");

    private static bool IsNear(double a, double b) => Math.Abs(a - b) <= Rounding * Math.Max(Math.Abs(a), Math.Abs(b));

    private static bool IsNear(TapPosition a, TapPosition b) =>
        IsNear(a.Ratio, b.Ratio) && IsNear(a.ROhm, b.ROhm) && IsNear(a.XOhm, b.XOhm) && IsNear(a.GUs, b.GUs)
            && IsNear(a.BUs, b.BUs);

    private TapPosition Position(TableRow row, Branch branch) => new(
        positions!.Number(row, Column.Position), positions.Number(row, Column.Ratio),
        positions.Optional(row, Column.ROhm) ?? branch.ROhm, positions.Optional(row, Column.XOhm) ?? branch.XOhm,
        positions.Optional(row, Column.GUs) ?? branch.GUs, positions.Optional(row, Column.BUs) ?? branch.BUs);
}
