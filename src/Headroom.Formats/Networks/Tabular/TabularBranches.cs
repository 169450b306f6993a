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

    public Branch ReadBranch(TableRow row)
    {
        Branch branch = ReadEnds(row, switchable: true);
        double? ratio = table.Optional(row, Column.Ratio);
        bool perKm = IsPerKm(table);
        double? km = perKm ? table.Number(row, Column.LengthKm) : table.Optional(row, Column.LengthKm);
        double length = perKm ? km!.Value : 1, loadable = Loadable(row);
        return branch with
        {
            ROhm = length * table.Number(row, perKm ? Column.ROhmPerKm : Column.ROhm),
            XOhm = length * table.Number(row, perKm ? Column.XOhmPerKm : Column.XOhm),
            LengthKm = km,
            MaxA = loadable * Amperes(row, Column.MaxA),
            FromMaxA = loadable * Amperes(row, Column.FromMaxA),
            MaxKva = loadable * Rating(row, Column.MaxKva),
            BUs = table.Optional(row, Column.BUs) ?? 0,
            GUs = table.Optional(row, Column.GUs) ?? 0,
            Ratio = ratio ?? 1,
            Plate = table.Optional(row, Column.PlateKva) is > 0 and var kva
                ? new(kva, Rating(row, Column.PlateRatio) ?? 1, Rating(row, Column.PlateOhmFactor) ?? 1)
                : null,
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
            Plausible(row, Column.UkPercent, table.Number(row, Column.UkPercent), least: 0.3)!.Value,
            100 * table.Number(row, Column.CopperKw) / kva)
        {
            IronKw = table.Optional(row, Column.IronKw) ?? 0,
            I0Percent = table.Optional(row, Column.I0Percent) ?? 0,
            Loadable = Loadable(row),
            RatedByPower = !draft.HasVoltageBase,
        };
        bool tapsFrom = table.Choice(row, Column.TapSide, "from", "to", "hv", "lv") % 2 == 0;
        Nameplate Tapped(double percent) =>
            tapsFrom ? rated with { FromTap = 1 + (percent / 100) } : rated with { ToTap = 1 + (percent / 100) };

        double? stepPercent = Plausible(row, Column.TapStepPercent, table.Optional(row, Column.TapStepPercent), least: 0.1);
        double? tapPercent = Plausible(row, Column.TapPercent, table.Optional(row, Column.TapPercent), least: 0.15);
        (double? min, double? max) = (table.Optional(row, Column.TapMin), table.Optional(row, Column.TapMax));
        (double? position, double neutral) =
            (table.Optional(row, Column.TapPosition), table.Optional(row, Column.TapNeutral) ?? 0);
        if (stepPercent is not { } step || step == 0)
        {
            if (stepPercent is null && (min != max || (tapPercent is null && (position ?? neutral) != neutral)))
                draft.Refuse(table.At(row), "the transformer has tap positions, but no size of a step", "Give tap_step_percent");
            return draft.Transformer(branch, Tapped(tapPercent ?? 0), table.At(row));
        }
        double present = position ?? (neutral + Math.Round((tapPercent ?? 0) / step, 9));
        if (Math.Abs(((present - neutral) * step) - tapPercent ?? 0) > 1e-6)
            draft.Refuse(
                table.At(row, Column.TapPercent),
                $"the tap is at {tapPercent} %, but position {present} is at {(present - neutral) * step:G6} %",
                "Give one of the two");
        if (min is null != max is null)
            draft.Refuse(table.At(row), "the tap range has only one end", "Give both tap_min and tap_max");
        Nameplate OnStep(double at) => Tapped((at - neutral) * step);
        return new TapRange(min ?? present, max ?? present, present)
            .Tabulate(draft.Transformer(branch, OnStep(present), table.At(row)), OnStep, draft);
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
            InService = inService,
            Switchable = (table.Flag(row, Column.Switchable) ?? switchable) && inService,
            FromSwitchA = Amperes(row, Column.FromSwitchA),
            ToSwitchA = Amperes(row, Column.ToSwitchA),
        };
    }

    private double Loadable(TableRow row) =>
        Plausible(row, Column.MaxLoadingPercent, Rating(row, Column.MaxLoadingPercent), least: 2) / 100 ?? 1;

    /// <summary>A spreadsheet's cell that shows 6 % holds 0.06.</summary>
    private double? Plausible(TableRow row, Column column, double? percent, double least)
    {
        if (percent is { } given and not 0 && Math.Abs(given) < least)
            draft.Assume(
                $"{table.Written(row, Column.Branch)} ({given} %)", $"{column.Name} is so small that it may be a fraction",
                "A cell that shows 6 % holds 0.06: write 6");
        return percent;
    }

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
