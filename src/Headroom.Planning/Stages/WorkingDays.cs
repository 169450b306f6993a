using System.Runtime.InteropServices;
using Headroom.Operation;
using Headroom.Operation.Dispatch;
using Headroom.Planning.Reductions;

namespace Headroom.Planning.Stages;

/// <summary>Fills a working set with whole days, where hours are coupled. Days are compared by their profiles.</summary>
internal sealed class WorkingDays(OperatingModel model, WorkingSet working)
{
    /// <summary>The days that stand for all: as a rule, and where a connection's curtailment must be foreseen.</summary>
    private const int DefaultCount = 3, CurtailingCount = 8;

    /// <summary>The days that may be added, and those where a store may be needed for weeks on end.</summary>
    private const int MostAdded = 12, MostAddedForStores = 64;

    /// <summary>Days are compared in this many rows, whatever their step.</summary>
    private const int ComparedRows = 24;

    private Periods Periods => model.Periods;

    private bool Stores => model.Study.Assets.Any(asset => asset is IStoring);

    /// <summary>Whether only a store couples the rows. Its runs may start and end anywhere.</summary>
    private bool TakesSingleRows => model.Study.Assets.All(asset => asset is IStoring || !asset.CouplesHours);

    private ScenarioTable Table => model.Study.Scenarios.Table;

    /// <summary>Chooses the days that stand for all.</summary>
    public void Choose(bool isSmall, CancellationToken cancellation)
    {
        int[] days = [.. Enumerable.Range(0, Periods.Days)];
        double[] weights = Array.ConvertAll(days, WeightOf);
        int usual = Calibration.Applies(model.Study) ? CurtailingCount : DefaultCount;
        int count = model.Study.Scenarios.Reduce?.Count ?? (isSmall ? days.Length : usual);
        ReducedScenarios? reduced =
            count < days.Length ? BackwardReduction.Reduce(Shapes(days), weights, count, cancellation) : null;
        foreach ((int day, double weight) in (reduced?.Rows ?? days).Zip(reduced?.Weights ?? weights))
            Append([.. Periods.RowsOf(day)], weight);
        working.StandIns = working.Scenarios.Count;
        if (reduced is null)
            CollectionsMarshal.AsSpan(working.Excused).Clear();
    }

    /// <summary>Adds a row in which some profile is extreme, and which may never matter.</summary>
    public void AddExtreme(int row)
    {
        if (!working.Scenarios.Contains(row))
            AddRows(Periods.DayOf(row), TakesSingleRows ? [row] : [.. Periods.RowsOf(Periods.DayOf(row))]);
    }

    /// <summary>Adds the day of a scenario. False if full.</summary>
    public bool Add(long scenario)
    {
        if (!AddDay(Periods.DayOf(scenario)))
            return false;
        working.Excused[working.Scenarios.IndexOf(scenario)] = false;
        return true;
    }

    /// <summary>
    /// A plan that held in a run of rows, and fails there on the full set, was given too much by the rows beyond: so the run
    /// grows at both ends, by its own day at first, and then by half its length. False if it cannot.
    /// </summary>
    /// <param name="scenario">In which the plan failed.</param>
    /// <param name="known">The working set that it was found on.</param>
    public bool Lengthen(long scenario, long[] known)
    {
        HashSet<long> had = [.. known];
        if (!Stores || !had.Contains(scenario))
            return false;
        (long first, long last) = (scenario, scenario);
        while (had.Contains(first - 1))
            first--;
        while (had.Contains(last + 1))
            last++;
        int reach = (int)((last - first + 1 + Periods.Longest) / (2 * Periods.Longest));
        IEnumerable<int> days = Enumerable.Sequence(
            Math.Max(0, Periods.DayOf(first) - reach), Math.Min(Periods.Days - 1, Periods.DayOf(last) + reach), 1);

        // The series ends with no less than it began, so its two ends bear on each other.
        days = first == 0 || last == Table.Count - 1 ? days.Concat([0, Periods.Days - 1]) : days;
        return days.Aggregate(false, (added, day) => AddDay(day) | added);
    }

    private bool AddDay(int day)
    {
        int[] lacking = [.. Periods.RowsOf(day).Where(row => !working.Scenarios.Contains(row))];
        int room = (Stores ? MostAddedForStores : MostAdded) * Periods.Longest;
        if (lacking.Length == 0 || working.Scenarios.Count - working.StandIns >= room)
            return false;
        AddRows(day, lacking);
        return true;
    }

    /// <summary>They take their own weight from the day that stood for theirs.</summary>
    private void AddRows(int day, int[] rows)
    {
        int[] standIns = [.. working.Scenarios.Take(working.StandIns).Select(Periods.DayOf).Distinct()];
        int standIn = standIns[new PointTree(Shapes(standIns)).Nearest(Shapes([day])[0]).Point];
        int[] positions = [.. Enumerable.Range(0, working.StandIns).Where(at => Periods.DayOf(working.Scenarios[at]) == standIn)];
        double held = positions.Sum(at => working.Weights[at]), weight = Math.Min(rows.Sum(row => Table.Weights[row]), held);
        foreach (int at in weight > 0 ? positions : [])
            working.Weights[at] *= 1 - (weight / held);
        Append(rows, weight);
    }

    private double WeightOf(int day) => Periods.RowsOf(day).Sum(row => Table.Weights[row]);

    private void Append(int[] rows, double weight)
    {
        (double own, double risk) = (rows.Sum(row => Table.Weights[row]), model.Study.Limits.Risk);
        foreach (int row in rows)
        {
            working.Scenarios.Add(row);
            working.Weights.Add(own > 0 ? Table.Weights[row] * (weight / own) : weight / rows.Length);
            working.Excused.Add(risk > 0 && working.Weights[^1] <= risk);
        }
    }

    private double[][] Shapes(int[] days)
    {
        // A profile in other units would otherwise decide every distance alone.
        double[] scales = [.. Table.Columns.Select(column => Math.Max(1, column.Max(Math.Abs)))];
        return Array.ConvertAll(
            days,
            day =>
            {
                int[] rows = [.. Periods.RowsOf(day)];
                IEnumerable<double> shape = Table.Columns.SelectMany((column, index) =>
                    Enumerable.Range(0, ComparedRows)
                        .Select(slot => column[rows[slot * rows.Length / ComparedRows]] / scales[index]));
                return shape.Prepend(rows.Length / (double)Periods.Longest).ToArray();
            });
    }
}
