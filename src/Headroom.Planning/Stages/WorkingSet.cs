using Headroom.Operation;
using Headroom.Planning.Assessment;
using Headroom.Planning.Reductions;

namespace Headroom.Planning.Stages;

/// <summary>
/// The scenarios that a search works on: a few that stand for all, the extremes beside them, and those that plans have failed in.
/// Under a risk, stand-ins that it could cover start excused, and those at its edge are added in place of the worst.
/// </summary>
internal sealed class WorkingSet(OperatingModel model)
{
    /// <summary>A set of up to this many is searched whole, unless the study asks for a reduction.</summary>
    private const int WholeUpTo = 64;

    /// <summary>What a connection curtails lies in the tail of its profile, which it takes more stand-ins to show.</summary>
    private const int DefaultCount = 16, CurtailingCount = 48;

    private const int ReducedSamples = 4096, MostAdded = 96, AddedPerPlan = 2;

    /// <summary>Indices into the full set. The weights and excuses go by position here.</summary>
    public List<long> Scenarios { get; init; } = [];

    public List<double> Weights { get; init; } = [];

    public List<bool> Excused { get; init; } = [];

    /// <summary>The first so many scenarios stand for all the others.</summary>
    public int StandIns { get; set; }

    /// <summary>
    /// By producer, what the full set curtails for each kW that this set shows. Only connected generators have another than 1:
    /// a new one is scaled onto its budget in the end, which they cannot be.
    /// </summary>
    public double[] CurtailmentBias { get; set; } = [];

    private ScenarioSettings Full => model.Study.Scenarios;

    private double Risk => model.Study.Limits.Risk;

    /// <summary>Whether a score on it is already the score on the full set.</summary>
    public bool IsWhole => StandIns == Full.Count && !Excused.Contains(true);

    public static WorkingSet Choose(OperatingModel model, CancellationToken cancellation)
    {
        WorkingSet working = new(model);
        working.Fill(cancellation);
        return working;
    }

    public ScenarioSet ToSet() => new(model.Demand, [.. Scenarios], [.. Weights])
    {
        Excused = [.. Excused],
        IsWhole = IsWhole,
        CurtailmentBias = CurtailmentBias,
    };

    private void Fill(CancellationToken cancellation)
    {
        long count = Full.Count;
        if (model.Periods.AreDays)
        {
            WorkingDays days = new(model, this);
            days.Choose(isSmall: count <= WholeUpTo, cancellation);
            foreach (int row in Risk > 0 ? [] : Extremes(Full.Table))
                days.AddExtreme(row);
            return;
        }
        bool isWhole = count <= (Full.Reduce?.Count ?? WholeUpTo);
        ScenarioTable table = Full.Sample is null ? Full.Table : Drawn((int)Math.Min(count, ReducedSamples));
        int usual = Calibration.Applies(model.Study) ? CurtailingCount : DefaultCount;
        ReducedScenarios? reduced = isWhole
            ? null
            : ScenarioReducer.Reduce(table, Full.Reduce ?? new Reduction(ReductionMethod.Backward, usual), cancellation);
        Scenarios.AddRange((reduced?.Rows ?? Enumerable.Range(0, table.Count)).Select(row => (long)row));
        Weights.AddRange(reduced?.Weights ?? table.Weights);
        Excused.AddRange(Weights.Select(weight => !isWhole && Risk > 0 && weight <= Risk));
        StandIns = Scenarios.Count;
        foreach (int row in isWhole || Risk > 0 ? [] : Extremes(table))
            Add(row);
    }

    /// <summary>Adds scenarios that plans failed in, and learns what they curtailed. False if there is nothing new.</summary>
    public bool Grow(IReadOnlyList<Replay> replays)
    {
        bool grew = false;
        long[] known = [.. Scenarios];
        foreach (long scenario in replays.SelectMany(replay => Failures(replay.Tally).Concat(Insecure(replay.Tally))).Distinct())
        {
            bool isNew = Add(scenario);
            grew |= isNew | (model.Periods.AreDays && new WorkingDays(model, this).Lengthen(scenario, known));
        }
        return Calibration.Renew(model, this, replays) || grew;
    }

    /// <summary>The rows in which each profile is highest and lowest, and in which each most outweighs each other.</summary>
    private static IEnumerable<int> Extremes(ScenarioTable table)
    {
        const int MostPaired = 4;
        int Highest(Func<int, double> value) => Enumerable.Range(0, table.Count).MaxBy(value);
        foreach (double[] column in table.Columns)
        {
            yield return Highest(row => column[row]);
            yield return Highest(row => -column[row]);
            foreach (double[] other in table.Columns.Take(MostPaired).Where(other => other != column))
                yield return Highest(row => column[row] - other[row]);
        }
    }

    private static IEnumerable<long> Insecure(Tally tally) => tally.Outages.Select(outage => outage.Shortfall).OfType<Shortfall>()
        .OrderByDescending(each => each.Violation).Select(each => each.Scenario).Distinct().Take(AddedPerPlan);

    private IEnumerable<long> Failures(Tally tally)
    {
        long[] failed = [.. tally.Worst.TakeWhile(worst => worst.Violation > 0).Select(worst => worst.Scenario)];

        // Stand-ins may show none of a connection's curtailment, and no bias corrects that.
        if (failed.Length == 0 && Calibration.IsOverspent(model.Study, tally))
            return tally.Worst.Take(1).Select(worst => worst.Scenario);

        // The worst scenarios tend to be neighbours that break one limit, so each other limit adds its own.
        if (Risk == 0)
            return failed.Where(
                (scenario, index) => index < AddedPerPlan || tally.Extremes.Any(extreme => extreme.Scenario == scenario));
        double spare = Risk * (tally.SolvedWeight + tally.UnsolvedWeight);
        return tally.ViolationWeight <= spare
            ? []
            : [failed.FirstOrDefault(scenario => (spare -= model.Demand.WeightOf(scenario)) < -1e-12, failed[^1])];
    }

    /// <summary>The first samples as a table, with their total demand as a further profile, since noise moves that too.</summary>
    private ScenarioTable Drawn(int count)
    {
        ScenarioTable table = Full.Table;
        ScenarioSet set = new(model.Demand, [.. Enumerable.Range(0, count).Select(sample => (long)sample)]);
        double[] totals = new double[count], kw = new double[LaneSet.Capacity], kvar = new double[LaneSet.Capacity];
        for (int first = 0; first < count; first += LaneSet.Capacity)
        {
            for (int bus = 0; bus < model.Grid.Links.Length; bus++)
            {
                model.Demand.At(bus, set.Batches[first / LaneSet.Capacity], kw, kvar, DemandPart.Loads);
                for (int lane = 0; lane < Math.Min(LaneSet.Capacity, count - first); lane++)
                    totals[first + lane] += kw[lane] / model.Limits.ScaleKw;
            }
        }
        double[] Column(int column) => [.. Enumerable.Range(0, count).Select(at => set.Profile(column, at))];
        return new ScenarioTable(
            [.. table.Profiles, ""], [.. Enumerable.Range(0, table.Columns.Count).Select(Column), totals], set.Weights);
    }

    /// <summary>An added scenario takes its own weight from the one that stood for it.</summary>
    private bool Add(long scenario)
    {
        if (Scenarios.IndexOf(scenario) is int known and >= 0)
        {
            bool wasExcused = Excused[known];
            Excused[known] = false;
            return wasExcused;
        }
        if (model.Periods.AreDays)
            return new WorkingDays(model, this).Add(scenario);
        if (Scenarios.Count >= StandIns + MostAdded)
            return false;
        int RowOf(long each) => new ScenarioBatch(model.Demand, [each]).Rows[0];
        int row = RowOf(scenario),
            standIn = Enumerable.Range(0, StandIns).MinBy(at => Distance(row, RowOf(Scenarios[at])));
        double weight = Math.Min(model.Demand.WeightOf(scenario), Weights[standIn]);
        Weights[standIn] -= weight;
        Scenarios.Add(scenario);
        Weights.Add(weight);
        Excused.Add(false);
        return true;
    }

    private double Distance(int row, int other) =>
        Full.Table.Columns.Sum(column => (column[row] - column[other]) * (column[row] - column[other]));
}
