// The timetables of a zone's batteries over the whole series, planned a stretch at a time.
//
// The cuts between stretches follow from the study and the batteries' sizes alone. The level at a cut is that of the best
// timetable for a window about it, which reaches weeks to either side: far longer than a battery takes to fill, so what lies
// beyond no longer bears on it. Each stretch is then planned between its two levels. So any job can plan any stretch, and all
// agree.

namespace Headroom.Operation.Assets.Storage;

/// <summary>Plans the rows from one up to another, and gives batteries that have that timetable.</summary>
internal delegate BatteryDevice[] PlanRows(long first, long end, Ends ends);

internal sealed class SeriesTimetable
{
    /// <summary>
    /// A window reaches at least so many hours and rows to either side, and so many times a battery's own hours.
    /// </summary>
    private const double LeastReachHours = 336, LeastReachRows = 256, ReachPerDuration = 10;

    private const int ReachesPerStretch = 4;

    private readonly OperatingModel model;
    private readonly BatteryDevice[] batteries;
    private readonly PlanRows plan;
    private readonly long reach;

    /// <summary>The first row of each stretch, and then the number of rows.</summary>
    private readonly long[] cuts;
    private readonly double[]?[] levels;

    public SeriesTimetable(OperatingModel model, BatteryDevice[] batteries, PlanRows plan)
    {
        (this.model, this.batteries, this.plan) = (model, batteries, plan);
        ScenarioTable table = model.Study.Scenarios.Table;
        double hours =
            Math.Max(LeastReachHours, ReachPerDuration * batteries.Max(each => each.CapacityKwh / each.Size / each.OneWay));
        reach = (long)Math.Min(
            table.Count, Math.Max(Math.Max(LeastReachRows, model.Periods.Longest), hours * table.Count / table.Hours));
        long count = Math.Max(1, table.Count / (ReachesPerStretch * reach));
        cuts = [.. Enumerable.Sequence(0, count, 1).Select(cut => StartOf(cut * table.Count / count))];
        levels = new double[]?[count];
        Array.ForEach(batteries, battery => battery.Timetable = []);
    }

    /// <summary>Plans the stretches that hold some rows, unless they are planned.</summary>
    public void Cover(long[] rows)
    {
        foreach (long row in rows.Where(row => !batteries[0].Timetable!.ContainsKey(row)))
        {
            int stretch = Array.FindLastIndex(cuts, cut => cut <= row), next = (stretch + 1) % levels.Length;
            Ends ends = levels.Length == 1
                ? new Ends.Ring()
                : new Ends.Given(LevelsAt(stretch), LevelsAt(next), MayPass: next == 0);
            foreach ((BatteryDevice own, BatteryDevice planned) in batteries.Zip(plan(cuts[stretch], cuts[stretch + 1], ends)))
            {
                foreach ((long scenario, (double, double) entry) in planned.Timetable!)
                    own.Timetable![scenario] = entry;
            }
        }
    }

    private long StartOf(long row) =>
        row >= model.Study.Scenarios.Count ? model.Study.Scenarios.Count : model.Periods.StartOf(row);

    private double[] LevelsAt(int cut) => levels[cut] ??= cut > 0
        ? LevelsAfter(cuts[cut] - 1, cuts[cut] - reach, cuts[cut] + reach)
        : StartLevels();

    private double[] LevelsAfter(long row, long first, long end) =>
        Array.ConvertAll(plan(StartOf(first), StartOf(end), new Ends.Open()), battery => battery.Timetable![row].Kwh);

    /// <summary>
    /// The series starts with what its first weeks ask for. One that stands by must also be able to end so full.
    /// </summary>
    private double[] StartLevels()
    {
        double[] first = Array.ConvertAll(plan(0, StartOf(reach), new Ends.Open()), battery => battery.KwhBefore(0));
        return model.Study.Contingencies is null
            ? first
            : [.. first.Zip(LevelsAfter(cuts[^1] - 1, cuts[^1] - reach, cuts[^1]), Math.Min)];
    }
}
