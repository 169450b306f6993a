using Headroom.Operation.Devices;
using Headroom.Operation.Dispatch;
using Headroom.Operation.Zones;

namespace Headroom.Operation.Operators;

/// <summary>A plan's operation, scenario by scenario. It is computed on demand, and agrees with the plan's metrics.</summary>
internal static class OperationLog
{
    /// <param name="study">The study.</param>
    /// <param name="plan">A plan of its result.</param>
    /// <param name="scenarios">Left out, all of the full set.</param>
    /// <param name="asGiven">For the baseline, whose switches stay as they are even under per-scenario switching.</param>
    public static IEnumerable<OperationRow> Rows(
        Study study, Plan plan, IReadOnlyList<long>? scenarios = null, bool asGiven = false)
    {
        OperatingModel model = new(study);
        HashSet<long>? wanted = model.Periods.AreDays ? scenarios?.ToHashSet() : null;
        return from operated in new LowerLevel(model).Operate(plan, scenarios ?? Range(0, study.Scenarios.Count), asGiven, false)
               from position in Enumerable.Range(0, operated.Set.Count)
               where wanted?.Contains(operated.Set.Scenarios[position]) != false
               select Row(study, operated, position);
    }

    public static IEnumerable<long> Range(long first, long count) => Enumerable.Sequence(first, first + count - 1, 1);

    public static OperationRow Row(Study study, Operated operated, int position)
    {
        OperationTable table = operated.Table;
        OperationRow row = new(
            operated.Set.Scenarios[position], operated.Set.Weights[position], table.IsSolved(position),
            table.Violations[position] <= 0)
        {
            Open = study.Switching == Switching.PerScenario ? operated.Topology.Open : null,
        };
        if (!row.Solved)
            return row;
        (Unit Unit, double[] Values)[] setPoints =
            [.. operated.Equipment.Units.Select(unit => (unit, new double[unit.Kind.Columns.Count]))];
        (Usage usage, double generatedKw) = (default, 0);
        foreach (Installed installed in operated.Equipment.Devices)
        {
            (usage.DeliveredKw, usage.CappedKw) = (0, 0);
            int columns = installed.Device.Unit.Kind.Columns.Count;
            double[] values = new double[columns * (1 + installed.Device.Joined.Length)];
            installed.Device.Report(operated.StateOf(installed, position), values);
            for (int unit = 0; unit <= installed.Device.Joined.Length; unit++)
                values.AsSpan(unit * columns, columns).CopyTo(setPoints[installed.Index + unit].Values);
            installed.Device.Account(operated.StateOf(installed, position), ref usage);
            generatedKw += installed.Device.Unit.Kind.IsHosted ? usage.DeliveredKw - usage.CappedKw : 0;
        }
        return row with
        {
            LossKw = table[Figure.LossKw][position] + usage.ConverterLossKw + usage.StorageLossKw,
            ImportKw = table[Figure.ImportKw][position],
            VminPu = Math.Sqrt(Math.Min(table[Figure.LowestVoltage2][position], table[Figure.HighestVoltage2][position])),
            VmaxPu = Math.Sqrt(table[Figure.HighestVoltage2][position]),
            MaxLoadingPercent = 100 * Math.Sqrt(table[Figure.HighestLoading2][position]),
            GeneratedKw = generatedKw,
            SetPoints = setPoints,
            Stores = [.. setPoints.Where(each => study.AssetOf(each.Unit) is IStoring).SelectMany(each => each.Values)],
            TapSteps = [.. operated.Equipment.Grid.Regulated.Select(taps =>
                taps.Changer.Positions[table.Taps(position)[taps.Index] is >= 0 and var at ? at : taps.Changer.Present].Step)],
        };
    }
}
