using Headroom.Model.Plans;
using Headroom.Model.Results;
using Headroom.Model.Studies;
using Headroom.Operation.Zones;

namespace Headroom.Operation.Operators;

/// <summary>
/// A plan's operation, scenario by scenario. It is computed again when asked for, and agrees with the plan's metrics.
/// </summary>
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
        foreach (Operated operated in new LowerLevel(model).Operate(
                plan, scenarios ?? Range(0, study.Scenarios.Count), asGiven, withSpreads: false))
        {
            for (int position = 0; position < operated.Set.Count; position++)
            {
                if (wanted?.Contains(operated.Set.Scenarios[position]) != false)
                    yield return Row(model, operated, position);
            }
        }
    }

    public static IEnumerable<long> Range(long first, long count) => Enumerable.Sequence(first, first + count - 1, 1);

    private static OperationRow Row(OperatingModel model, Operated operated, int position)
    {
        OperationTable table = operated.Table;
        OperationRow row = new(
            operated.Set.Scenarios[position], operated.Set.Weights[position], table.IsSolved(position),
            table[Figure.Violation][position] <= 0)
        {
            Open = model.Study.Switching == Switching.PerScenario ? operated.Topology.Open : null,
        };
        if (!row.Solved)
            return row;
        SetPointLayout layout = new(model, operated.Plan);
        double[] setPoints = [.. table.SetPoints(position)];
        Injection At(int column) => new(setPoints[column], setPoints[column + 1]);
        (Injection From, Injection To)[] sops =
        [
            .. Enumerable.Range(0, layout.Sops).Select(index => (At(layout.Sop(index)), At(layout.Sop(index) + 2))),
        ];
        return row with
        {
            LossKw = table[Figure.BranchLossKw][position] - sops.Sum(sop => sop.From.PKw + sop.To.PKw),
            ImportKw = table[Figure.ImportKw][position],
            VminPu = Math.Sqrt(Math.Min(table[Figure.LowestVoltage2][position], table[Figure.HighestVoltage2][position])),
            VmaxPu = Math.Sqrt(table[Figure.HighestVoltage2][position]),
            MaxLoadingPercent = 100 * Math.Sqrt(table[Figure.HighestLoading2][position]),
            Generators = [.. Enumerable.Range(0, layout.Generators).Select(index => At(SetPointLayout.Generator(index)))],
            Sops = sops,
            CapacitorsKvar = setPoints[layout.Bank(0)..layout.Shed(0)],
            ShedFractions = setPoints[layout.Shed(0)..layout.Tap(0)],
            SourcesPu = setPoints[layout.Tap(0)..],
        };
    }
}
