using System.Runtime.InteropServices;
using Headroom.Operation;
using Headroom.Planning.Reductions;

namespace Headroom.Planning.Stages;

/// <summary>Fills a working set with whole days, where hours are coupled. Days are compared by their profiles.</summary>
internal sealed class WorkingDays(OperatingModel model, WorkingSet working)
{
    private const int DefaultCount = 3, MostAdded = 12;

    /// <summary>Days are compared in this many rows, whatever their step.</summary>
    private const int ComparedRows = 24;

    private Periods Periods => model.Periods;

    private ScenarioTable Table => model.Study.Scenarios.Table;

    /// <summary>Chooses the days that stand for all.</summary>
    public void Choose(bool isSmall, CancellationToken cancellation)
    {
        int[] days = [.. Enumerable.Range(0, Periods.Days)];
        double[] weights = Array.ConvertAll(days, WeightOf);
        int count = model.Study.Scenarios.Reduce?.Count ?? (isSmall ? days.Length : DefaultCount);
        ReducedScenarios? reduced =
            count < days.Length ? BackwardReduction.Reduce(Shapes(days), weights, count, cancellation) : null;
        foreach ((int day, double weight) in (reduced?.Rows ?? days).Zip(reduced?.Weights ?? weights))
            Append(day, weight);
        working.StandIns = working.Scenarios.Count;
        if (reduced is null)
            CollectionsMarshal.AsSpan(working.Excused).Clear();
    }

    /// <summary>Adds the day of a scenario, which takes its own weight from the day that stood for it. False if full.</summary>
    public bool Add(long scenario)
    {
        int[] Days(IEnumerable<long> scenarios) => [.. scenarios.Select(Periods.DayOf).Distinct()];
        if (Days(working.Scenarios.Skip(working.StandIns)).Length >= MostAdded)
            return false;
        int day = Periods.DayOf(scenario);
        int[] standIns = Days(working.Scenarios.Take(working.StandIns));
        int standIn = standIns[new PointTree(Shapes(standIns)).Nearest(Shapes([day])[0]).Point];
        int[] positions = [.. Enumerable.Range(0, working.StandIns).Where(at => Periods.DayOf(working.Scenarios[at]) == standIn)];
        double held = positions.Sum(at => working.Weights[at]), weight = Math.Min(WeightOf(day), held);
        foreach (int at in weight > 0 ? positions : [])
            working.Weights[at] *= 1 - (weight / held);
        Append(day, weight);
        working.Excused[working.Scenarios.IndexOf(scenario)] = false;
        return true;
    }

    private double WeightOf(int day) => Periods.RowsOf(day).Sum(row => Table.Weights[row]);

    private void Append(int day, double weight)
    {
        (double own, int rows, double risk) = (WeightOf(day), Periods.RowsOf(day).Count(), model.Study.Limits.Risk);
        foreach (int row in Periods.RowsOf(day))
        {
            working.Scenarios.Add(row);
            working.Weights.Add(own > 0 ? Table.Weights[row] * (weight / own) : weight / rows);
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
