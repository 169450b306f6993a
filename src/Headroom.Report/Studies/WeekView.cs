using Headroom.Operation.Assets.Storage;
using Headroom.Report.Pages;

namespace Headroom.Report.Studies;

/// <summary>The seven days in which most energy passes through a plan's batteries.</summary>
/// <param name="Minutes">Each row's local time, in minutes from 1970.</param>
/// <param name="Batteries">In the plan's order.</param>
/// <param name="Cycles">In a year: the energy that the batteries give, over what they hold.</param>
internal sealed record WeekView(PackedNumbers Minutes, IReadOnlyList<BatteryView> Batteries, double Cycles)
{
    private static readonly TimeSpan Week = TimeSpan.FromDays(7);

    public static Unit[] BatteriesOf(Plan plan) => [.. plan.Of(Operation.Assets.Storage.Batteries.Storage)];

    /// <summary>From all the rows of a plan's operation. Null for a plan with no battery.</summary>
    public static WeekView? Of(Study study, Plan plan, OperationRow[] operation)
    {
        Unit[] batteries = BatteriesOf(plan);
        if (operation.Length == 0 || batteries.Length == 0 || study.Scenarios.Table is not { Times: { } times } table)
            return null;
        double[][][] rows = [.. operation.Select(row => row.Stores.Chunk(batteries[0].Kind.Columns.Count).ToArray())];
        double[] passing =
            [.. rows.Select((row, at) => table.Weights[at] * row.Sum(values => Math.Abs(values[BatteryDevice.Kw])))];
        Range week = Busiest(times, passing);
        PackedNumbers Column(int battery, int column) =>
            PackedNumbers.Of(rows[week].Select(row => row.Length > 0 ? row[battery][column] : (double?)null), 10);
        double givenKw =
            rows.Select((row, at) => table.Weights[at] * row.Sum(values => Math.Max(0, values[BatteryDevice.Kw]))).Sum();
        return new WeekView(
            SeriesView.MinutesOf(times.Take(week)),
            [.. batteries.Select((unit, at) =>
                new BatteryView(unit.Site, unit.SecondSize, Column(at, BatteryDevice.Kw), Column(at, BatteryDevice.Kwh)))],
            givenKw * Costs.HoursPerYear / batteries.Sum(unit => unit.SecondSize));
    }

    /// <summary>It starts with a day.</summary>
    private static Range Busiest(IReadOnlyList<DateTime> times, double[] passing)
    {
        (Range best, double most, double sum) = (.., -1, 0);
        for (int first = 0, end = 0; end < times.Count; sum -= passing[first++])
        {
            for (; end < times.Count && times[end] - times[first] < Week; end++)
                sum += passing[end];
            if (sum > most && (first == 0 || times[first].Date != times[first - 1].Date || end == times.Count))
                (best, most) = (first..end, sum);
        }
        return best;
    }
}

/// <summary>One battery in that week: what it gives in each row, and what it holds at the row's end.</summary>
internal sealed record BatteryView(int Bus, double CapacityKwh, PackedNumbers Kw, PackedNumbers Kwh);
