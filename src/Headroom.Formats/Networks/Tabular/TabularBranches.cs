using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Tables;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks.Tabular;

/// <summary>Reads a row of our own table of branches, or of transformers.</summary>
internal sealed class TabularBranches(NetworkTable table, NetworkDraft draft)
{
    /// <summary>The columns that give a branch's impedance.</summary>
    public static Column[] Impedance(NetworkTable? table) =>
        table is not null && IsPerKm(table) ? [Column.ROhmPerKm, Column.XOhmPerKm, Column.LengthKm] : [Column.ROhm, Column.XOhm];

    /// <param name="row">Of the table of branches.</param>
    /// <param name="hasFigures">
    /// False where another table gives its conductors or windings, from which its figures follow.
    /// </param>
    public Branch ReadBranch(TableRow row, bool hasFigures)
    {
        Branch branch = ReadEnds(row, switchable: true);
        double? Figure(Column column, bool isNeeded = false)
        {
            double? value = isNeeded && hasFigures ? table.Number(row, column) : table.Optional(row, column);
            if (value is not null && !hasFigures)
                draft.Assume(
                    branch.Id, $"the conductors or windings of these branches give their figures, so {column.Name} is not used");
            return hasFigures ? value : null;
        }

        (double? ratio, bool perKm) = (Figure(Column.Ratio), IsPerKm(table));
        double? km = perKm && hasFigures ? table.Number(row, Column.LengthKm) : table.Optional(row, Column.LengthKm);
        (double plateRatio, double ohmFactor) = (Rating(row, Column.PlateRatio) ?? 1, Rating(row, Column.PlateOhmFactor) ?? 1);
        double length = perKm ? km ?? 0 : 1, loadable = Loadable(row);
        return branch with
        {
            ROhm = length * Figure(perKm ? Column.ROhmPerKm : Column.ROhm, isNeeded: true) ?? 0,
            XOhm = length * Figure(perKm ? Column.XOhmPerKm : Column.XOhm, isNeeded: true) ?? 0,
            LengthKm = km,
            MaxA = loadable * Amperes(row, Column.MaxA),
            FromMaxA = loadable * Amperes(row, Column.FromMaxA),
            MaxKva = loadable * Rating(row, Column.MaxKva),
            BUs = Figure(Column.BUs) ?? 0,
            GUs = Figure(Column.GUs) ?? 0,
            Ratio = ratio ?? 1,
            Plate = table.Optional(row, Column.PlateKva) is > 0 and var kva ? new(kva, plateRatio, ohmFactor) : null,
            IsTransformer = table.Choice(row, Column.Kind, "line", "transformer", "cable", "switch") == 1
                || ratio is not (null or 1),
            OpensAt = (BranchEnds)table.Choice(row, Column.OpensAt, "both", "from", "to"),
        };
    }

    public Branch ReadTransformer(TableRow row)
    {
        Branch branch = ReadEnds(row, switchable: false);
        double kva = table.Number(row, Column.RatedKva);
        Nameplate rated = new(
            kva,
            table.Optional(row, Column.FromKv) ?? draft.Kv(branch.From),
            table.Optional(row, Column.ToKv) ?? draft.Kv(branch.To),
            table.Plausible(row, Column.UkPercent, table.Number(row, Column.UkPercent), least: 0.3)!.Value,
            100 * table.Number(row, Column.CopperKw) / kva)
        {
            IronKw = table.Optional(row, Column.IronKw) ?? 0,
            I0Percent = table.Optional(row, Column.I0Percent) ?? 0,
            Loadable = Loadable(row),
            RatedByPower = !draft.HasVoltageBase,
        };
        bool tapsFrom = table.Choice(row, Column.TapSide, "from", "to", "hv", "lv") % 2 == 0;
        (TapRange range, Func<double, double> factor) = TapCells.Read(table, row, draft);
        Nameplate OnStep(double step) => tapsFrom ? rated with { FromTap = factor(step) } : rated with { ToTap = factor(step) };
        return range.Tabulate(draft.Transformer(branch, OnStep(range.Present), table.At(row)), OnStep, draft);
    }

    private static bool IsPerKm(NetworkTable table) => !table.Has(Column.ROhm) && table.Has(Column.ROhmPerKm);

    private Branch ReadEnds(TableRow row, bool switchable)
    {
        bool inService = table.Flag(row, Column.InService) ?? true;
        return new Branch(
            table.Text(row, Column.Branch) ?? "", table.Bus(row, Column.From), table.Bus(row, Column.To), 0, 0,
            (!table.Has(Column.State) || table.IsClosed(row)) && inService)
        {
            Label = table.Text(row, Column.Label),
            ShiftDegrees = table.Optional(row, Column.ShiftDegrees) ?? 0,
            InService = inService,
            Switchable = (table.Flag(row, Column.Switchable) ?? switchable) && inService,
            FromSwitchA = Amperes(row, Column.FromSwitchA),
            ToSwitchA = Amperes(row, Column.ToSwitchA),
        };
    }

    private double Loadable(TableRow row) =>
        table.Plausible(row, Column.MaxLoadingPercent, Rating(row, Column.MaxLoadingPercent), least: 2) / 100 ?? 1;

    /// <summary>People fill a column of numbers with 0 where they mean none.</summary>
    private double? Rating(TableRow row, Column column) => table.Optional(row, column) is { } rating and not 0 ? rating : null;

    private double? Amperes(TableRow row, Column column)
    {
        double? amperes = Rating(row, column);
        if (amperes is not null && !draft.HasVoltageBase)
            draft.Refuse(table.At(row, column), "amperes mean nothing where the kV is assumed", "Give max_kva, or the true kV");
        return amperes;
    }
}
