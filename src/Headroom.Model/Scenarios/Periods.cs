namespace Headroom.Model.Scenarios;

/// <summary>
/// The runs of scenarios that must be operated together: days where a device couples their hours, and otherwise single scenarios.
/// Work is cut, and a working set is reduced, only between periods.
/// </summary>
internal sealed class Periods
{
    /// <summary>The first row of each day, and then the number of rows.</summary>
    private readonly int[] starts = [];
    private readonly int[] dayOfRow = [];
    private readonly double[] hours = [];

    public Periods(ScenarioSettings scenarios, bool couplesHours)
    {
        if (!couplesHours || scenarios is not { Sample: null, Table.Times: { } times })
            return;
        starts =
        [
            .. Enumerable.Range(0, times.Count).Where(row => row == 0 || times[row].Date != times[row - 1].Date),
            times.Count,
        ];
        (dayOfRow, hours) = (new int[times.Count], new double[times.Count]);
        double[] weights = scenarios.Table.Weights;
        for (int day = 0; day < Days; day++)
        {
            // The median passes over a gap or a change of clocks, and a day of its own weight keeps its own scale.
            int[] rows = [.. RowsOf(day)];
            double[] scales = [.. rows[..^1].Where(row => weights[row] > 0 && times[row + 1] != times[row])
                .Select(row => Math.Abs((times[row + 1] - times[row]).TotalHours) / weights[row]).Order()];
            foreach (int row in rows)
                (dayOfRow[row], hours[row]) = (
                    day,
                    scales.Length > 0 && weights[row] > 0 ? weights[row] * scales[(scales.Length - 1) / 2]
                    : weights[row] > 0 ? weights[row] * scenarios.Table.Hours
                    : 1);
            Longest = Math.Max(Longest, rows.Length);
        }
    }

    public bool AreDays => starts.Length > 0;

    public int Days => starts.Length - 1;

    /// <summary>The most scenarios in one period.</summary>
    public int Longest { get; } = 1;

    public int DayOf(long scenario) => dayOfRow[scenario];

    public IEnumerable<int> RowsOf(int day) => Enumerable.Range(starts[day], starts[day + 1] - starts[day]);

    /// <summary>How long a scenario lasts; 1 where hours are not coupled.</summary>
    public double Hours(long scenario) => AreDays ? hours[scenario] : 1;

    /// <summary>The first scenario of the period that holds one.</summary>
    public long StartOf(long scenario) => AreDays ? starts[dayOfRow[scenario]] : scenario;

    /// <summary>Whole periods that hold the scenarios, in chunks that pass a size only to complete a period.</summary>
    public IEnumerable<long[]> Chunks(IEnumerable<long> scenarios, int size) =>
        AreDays ? DayChunks(scenarios, size) : scenarios.Chunk(size);

    /// <summary>The positions of each period in a set of whole periods.</summary>
    public List<(int First, int Count)> In(ScenarioSet set)
    {
        List<(int First, int Count)> periods = [];
        for (int position = 0; position < set.Count; position++)
        {
            if (position > 0 && AreDays && DayOf(set.Scenarios[position]) == DayOf(set.Scenarios[position - 1]))
                periods[^1] = (periods[^1].First, periods[^1].Count + 1);
            else
                periods.Add((position, 1));
        }
        return periods;
    }

    /// <summary>Some ascending positions of a set, with all others of their periods.</summary>
    public int[] Widen(ScenarioSet set, int[] positions) => !AreDays ? positions :
        [.. In(set).Select(period => Enumerable.Range(period.First, period.Count))
            .Where(period => period.Any(position => Array.BinarySearch(positions, position) >= 0)).SelectMany(period => period)];

    private IEnumerable<long[]> DayChunks(IEnumerable<long> scenarios, int size)
    {
        List<long> chunk = [];
        foreach (int day in scenarios.Select(DayOf).Distinct())
        {
            if (chunk.Count >= size)
            {
                yield return [.. chunk];
                chunk.Clear();
            }
            chunk.AddRange(RowsOf(day).Select(row => (long)row));
        }
        if (chunk.Count > 0)
            yield return [.. chunk];
    }
}
