using Headroom.Report.Pages;

namespace Headroom.Report.Studies;

/// <summary>A plan's operation in all scenarios, or in an even sample of them. One with no solution has no values.</summary>
/// <param name="Scenarios">Indices into the full set.</param>
/// <param name="Minutes">For a time series, each row's local time in minutes from 1970.</param>
/// <param name="Weights">In proportion to each row's share of the year.</param>
internal sealed record SeriesView(PackedNumbers Scenarios, PackedNumbers? Minutes, PackedNumbers Weights)
{
    private const int HoursInLeapYear = 8784;
    private const int FewestRows = 48;

    /// <summary>Buses times rows: about a second of operation.</summary>
    private const int WorkBudget = 2_000_000;

    public required PackedNumbers GeneratedKw { get; init; }

    public required PackedNumbers LossKw { get; init; }

    public required PackedNumbers ImportKw { get; init; }

    public required PackedNumbers VminPu { get; init; }

    public required PackedNumbers VmaxPu { get; init; }

    public required PackedNumbers LoadingPercent { get; init; }

    /// <summary>The scenarios to show of each of some plans that share one budget of time and file size.</summary>
    public static long[] Sample(long scenarios, int buses, int plans)
    {
        int budget = Math.Min(2 * HoursInLeapYear, WorkBudget / buses) / plans;
        long stride = ((scenarios - 1) / Math.Clamp(budget, FewestRows, HoursInLeapYear)) + 1;
        // A stride that shares no factor with 24 meets every hour of the day equally often.
        while (stride % 2 == 0 || stride % 3 == 0)
            stride++;
        return [.. Enumerable.Sequence(0, scenarios - 1, stride)];
    }

    public static SeriesView Of(ScenarioSettings scenarios, OperationRow[] rows)
    {
        IReadOnlyList<DateTime>? times = scenarios.Sample is null ? scenarios.Table.Times : null;
        double heaviest = rows.Max(row => row.Weight);
        return new SeriesView(
            PackedNumbers.Of(rows.Select(row => (double?)row.Scenario), 1),
            times is null
                ? null
                : PackedNumbers.Of(rows.Select(row => (double?)(times[(int)row.Scenario] - DateTime.UnixEpoch).TotalMinutes), 1),
            PackedNumbers.Of(rows.Select(row => (double?)(heaviest > 0 ? row.Weight / heaviest : 1)), 100_000))
        {
            GeneratedKw = Solved(row => row.GeneratedKw, 10),
            LossKw = Solved(row => row.LossKw, 100),
            ImportKw = Solved(row => row.ImportKw, 10),
            VminPu = Solved(row => row.VminPu, 10_000),
            VmaxPu = Solved(row => row.VmaxPu, 10_000),
            LoadingPercent = Solved(row => row.MaxLoadingPercent, 10),
        };

        PackedNumbers Solved(Func<OperationRow, double> value, int scale) =>
            PackedNumbers.Of(rows.Select(row => row.Solved ? value(row) : (double?)null), scale);
    }
}
