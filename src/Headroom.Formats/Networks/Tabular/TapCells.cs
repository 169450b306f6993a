using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Tables;

namespace Headroom.Formats.Networks.Tabular;

/// <summary>The tap columns of a transformer's or a winding's row.</summary>
/// <param name="Range">Of one step where it cannot move.</param>
/// <param name="Factor">What a step multiplies the winding's voltage by.</param>
internal sealed record TapCells(TapRange Range, Func<double, double> Factor)
{
    public static TapCells Read(NetworkTable table, TableRow row, NetworkDraft draft)
    {
        double? stepPercent = table.Plausible(row, Column.TapStepPercent, table.Optional(row, Column.TapStepPercent), least: 0.1);
        double? tapPercent = table.Plausible(row, Column.TapPercent, table.Optional(row, Column.TapPercent), least: 0.15);
        (double? min, double? max) = (table.Optional(row, Column.TapMin), table.Optional(row, Column.TapMax));
        (double? position, double neutral) =
            (table.Optional(row, Column.TapPosition), table.Optional(row, Column.TapNeutral) ?? 0);
        if (stepPercent is not { } step || step == 0)
        {
            if (stepPercent is null && (min != max || (tapPercent is null && (position ?? neutral) != neutral)))
                draft.Refuse(table.At(row), "the transformer has tap positions, but no size of a step", "Give tap_step_percent");
            return new(default, _ => 1 + ((tapPercent ?? 0) / 100));
        }

        double present = position ?? (neutral + Math.Round((tapPercent ?? 0) / step, 9));
        if (Math.Abs(((present - neutral) * step) - tapPercent ?? 0) > 1e-6)
            table.Refuse(
                row, Column.TapPercent,
                $"the tap is at {tapPercent} %, but position {present} is at {(present - neutral) * step:G6} %",
                "Give one of the two");
        if (min is null != max is null)
            draft.Refuse(table.At(row), "the tap range has only one end", "Give both tap_min and tap_max");
        return new(new(min ?? present, max ?? present, present), at => 1 + ((at - neutral) * step / 100));
    }
}
