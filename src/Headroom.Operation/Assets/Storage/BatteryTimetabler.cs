// Plans a zone's batteries over some runs of rows.
//
// Each round operates the rows whose timetable has changed, which sharpens their models (BatteryTrials, RowModel); each run then
// takes the timetable that is best by those models (Run). A run is done when nothing better is foreseen, and keeps the best
// timetable that was really operated. Capacitor banks slide at first; they are then scheduled, and the batteries planned again.

using Headroom.Operation.Dispatch;
using Headroom.Operation.Zones;

namespace Headroom.Operation.Assets.Storage;

internal sealed class BatteryTimetabler(OperatingModel model, BatteryTrials trials, IScheduler? others) : ITimetabler
{
    private const int MostRounds = 24;

    /// <summary>A run goes on for a share of its cost, or of the price of its violations.</summary>
    private const double CostShare = 2e-5, LeastCost = 1e-4, PenaltyShare = 2e-3;

    /// <summary>A risk may cover the worst rows, so a run also goes on for this share of any one row's price.</summary>
    private const double RowShare = 0.1;

    /// <summary>The s of <see cref="RowModel"/>: without a risk, and with one, which covers few rows however bad.</summary>
    private const double Spreading = 1e-4, Gathering = 1e3;

    /// <summary>Under a risk, a row that lacks this much comes after those that lack less, at half their urgency.</summary>
    private const double HalvingViolation = 0.01;

    private readonly ReservoirProgram program = new();

    public Zone Follow(Zone zone, ScenarioSet set)
    {
        int[] order = [.. Enumerable.Range(0, set.Count).OrderBy(position => set.Scenarios[position])];
        IEnumerable<int[]> runs = order.Index().GroupBy(each => set.Scenarios[each.Item] - each.Index, each => each.Item)
            .Select(run => run.ToArray());
        return Plan(zone, set, [.. runs], set.Count == model.Study.Scenarios.Count ? new Ends.Ring() : new Ends.Open());
    }

    public Action<long[]> Attach(Zone zone, Spending? spending) =>
        new SeriesTimetable(model, BatteriesOf(zone), (first, end, ends) =>
        {
            ScenarioSet set = new(model.Demand, [.. Enumerable.Sequence(first, end - 1, 1)], spending: spending);
            return BatteriesOf(Plan(zone, set, [[.. Enumerable.Range(0, set.Count)]], ends));
        }).Cover;

    private static BatteryDevice[] BatteriesOf(Zone zone) =>
        [.. zone.Devices.Select(each => each.Device).OfType<BatteryDevice>()];

    /// <summary>Gives the zone with batteries of its own, which have the timetables.</summary>
    private Zone Plan(Zone given, ScenarioSet set, int[][] runs, Ends ends)
    {
        Zone Fresh() => given.With((device, _) => device is BatteryDevice battery ? battery.WithOwnTimetable() : device);
        Zone zone = Fresh();
        if (!Plan(zone, set, runs, ends, held: null))
            return zone;
        Scheduled[] held = others!.Schedule(zone.With([]), set);
        Plan(zone = Fresh(), set, runs, ends, held);
        return zone;
    }

    /// <summary>Gives whether the zone has other scheduled devices.</summary>
    private bool Plan(Zone zone, ScenarioSet set, int[][] runs, Ends ends, Scheduled[]? held)
    {
        (bool hasOthers, BatteryDevice[] batteries, bool hasRisk) =
            (trials.Begin(zone, held is not null), BatteriesOf(zone), model.Study.Limits.Risk > 0);
        RowModel[] rows = [.. set.Scenarios.Select(_ => new RowModel(batteries.Length, hasRisk ? Gathering : Spreading))];
        bool[] isWanted = [.. rows.Select(_ => true)];
        void Try() => trials.Try(zone, set, rows, isWanted, held);
        Try();

        // A row with no solution at rest may have one with all the batteries charging, or all discharging.
        foreach (int sign in Array.Exists(rows, row => row.SolvedKw is null) ? [-1, 1] : (int[])[])
        {
            foreach (int position in Enumerable.Range(0, rows.Length)
                .Where(position => isWanted[position] = rows[position].SolvedKw is null))
                Array.ForEach(batteries, battery => battery.Timetable![set.Scenarios[position]] = (sign * battery.Size, 0));
            Try();
        }
        foreach (RowModel row in hasRisk ? rows : [])
            row.Urgency /= 1 + (row.Tried.Violation / HalvingViolation);
        List<Progress> open = [.. runs.Select(run => new Progress(model, set, run, batteries, rows, ends))];
        for (int round = 0; open.Count > 0; round++)
        {
            open.RemoveAll(run => !run.Advance(program, isWanted, isLast: round == MostRounds));
            Try();
        }
        return hasOthers;
    }

    /// <summary>A run on its way to its timetable.</summary>
    private sealed class Progress
    {
        private readonly BatteryDevice[] batteries;
        private readonly RowModel[] rows;
        private readonly int[] positions;
        private readonly long[] scenarios;
        private readonly double[] hours;
        private readonly Run run;
        private readonly bool hasRisk;
        private (double Violation, double Cost) bestValue = (double.PositiveInfinity, 0);
        private (double Kw, double Kwh)[] best = [];

        /// <summary>Whether the run's timetable is what was last operated, and meets its ends.</summary>
        private bool isTried;

        public Progress(
            OperatingModel model, ScenarioSet set, int[] positions, BatteryDevice[] batteries, RowModel[] all, Ends ends)
        {
            (this.batteries, this.positions, rows) = (batteries, positions, Array.ConvertAll(positions, at => all[at]));
            scenarios = Array.ConvertAll(positions, at => set.Scenarios[at]);
            hours = Array.ConvertAll(scenarios, model.Periods.Hours);
            (run, hasRisk) = (new Run(model, batteries, rows, hours, ends), model.Study.Limits.Risk > 0);
            isTried = (ends is not Ends.Given given || given.StartKwh.SequenceEqual(given.EndKwh))
                && !scenarios.Any(batteries[0].Timetable!.ContainsKey);
        }

        /// <summary>
        /// Writes the next timetable, and marks the rows that it changes. False, with the best written, at the end.
        /// </summary>
        public bool Advance(ReservoirProgram program, bool[] isWanted, bool isLast)
        {
            (double violation, double cost, double size) = (0, run.Overhead, 0);
            for (int row = 0; row < rows.Length; row++)
            {
                (double own, double ownCost) = rows[row].Tried;
                (violation, size) = (violation + (hours[row] * own * rows[row].Urgency), size + (hours[row] * Math.Abs(ownCost)));
                cost += (hours[row] * ownCost) + run.LossCost(row);
            }
            if (isTried && (violation, cost).CompareTo(bestValue) < 0)
                (bestValue, best) = ((violation, cost), Entries());
            (double penalty, int violating, double foreseen) = run.Foresee();
            double[] penalties = hasRisk && violation > 0 ? run.Penalties() : [];
            run.Improve(program);
            bool RelievesARow() => penalties.Length > 0 && run.Penalties().Where(
                (own, row) => rows[row].Tried.Violation > 0 && own < (1 - RowShare) * penalties[row]).Any();
            (double nextPenalty, int nextViolating, double next) = run.Foresee();
            bool isPromising = !isTried || (violation > 0
                ? nextViolating < violating || penalty - nextPenalty > PenaltyShare * penalty || RelievesARow()
                : foreseen - next > LeastCost + (CostShare * size));
            isTried = true;
            Write(isPromising && !isLast ? Entries() : best, isPromising && !isLast ? isWanted : null);
            return isPromising && !isLast;
        }

        private (double, double)[] Entries()
        {
            (double, double)[] entries = new (double, double)[batteries.Length * rows.Length];
            for (int index = 0; index < entries.Length; index++)
                entries[index] = run.Entry(index / rows.Length, index % rows.Length);
            return entries;
        }

        private void Write((double Kw, double Kwh)[] entries, bool[]? isWanted)
        {
            for (int index = 0; index < entries.Length; index++)
            {
                (Dictionary<long, (double Kw, double Kwh)> timetable, int row) =
                    (batteries[index / rows.Length].Timetable!, index % rows.Length);
                if (timetable.GetValueOrDefault(scenarios[row]).Kw != entries[index].Kw)
                    isWanted?[positions[row]] = true;
                timetable[scenarios[row]] = entries[index];
            }
        }
    }
}
