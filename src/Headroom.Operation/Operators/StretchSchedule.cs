// The switches in consecutive rows: least violation in each row, and then the least sum of operating cost and operations.
//
//   1. Descents, each from the answer of the row before, fill a pool of topologies. Devices are held at their set-points.
//   2. The pool is judged in every row, with the devices still held, and the cheapest path through it is proposed.
//   3. The rows are operated as proposed. The answer is the cheapest path through all that has been operated.
//
// The plan's own topology is among those in every row. Where another stretch borders, a path pays for the way from or to it.
// So the stretches together never cost more than the plan held static.

using Headroom.Grid.Reconfiguration;
using Headroom.Operation.Zones;

namespace Headroom.Operation.Operators;

internal sealed class StretchSchedule(ScenarioSwitcher switcher, Operated fixedOpen)
{
    /// <summary>The topologies that are judged in every row. The others are judged only near where they were found.</summary>
    private const int CommonTopologies = 32;

    /// <summary>In a study of so few rows, each is also searched alone from the plan's topology, as a search does it.</summary>
    private const int FewRows = 64;

    /// <summary>
    /// An operation that saves less than this share of a mean row's losses gains nothing. The rows of a table do not follow one
    /// another in time, so there only rounding is passed over.
    /// </summary>
    private const double LeastGainInSeries = 7.5e-3, LeastGainInTable = 1e-6;

    private readonly OperatingModel model = fixedOpen.Equipment.Model;
    private readonly TopologyPool pool = new(fixedOpen.Topology);
    private readonly int[] rows = [.. Enumerable.Range(0, fixedOpen.Set.Count)];

    /// <summary>By row and topology, where its operation is.</summary>
    private readonly Dictionary<int, (OperationTable Table, int Position)>[] operated =
        [.. Enumerable.Range(0, fixedOpen.Set.Count).Select(row =>
            new Dictionary<int, (OperationTable, int)> { [TopologyPool.Home] = (fixedOpen.Table, row) })];

    /// <summary>By row, the open branches.</summary>
    public int[][] Find()
    {
        int[] path = new int[rows.Length];
        foreach (int row in rows.Where(row => model.Study.Scenarios.Count <= FewRows || fixedOpen.Table.Violations[row] > 0))
        {
            Operated alone = switcher.Alone(fixedOpen, row, withSpreads: false);
            operated[row][path[row] = pool.Add(alone.Topology)] = (alone.Table, 0);
        }

        SwitchPaths paths = new(
            pool, Price(), startsAtHome: fixedOpen.Set.Scenarios[0] > 0,
            endsAtHome: fixedOpen.Set.Scenarios[^1] < model.Study.Scenarios.Count - 1, takesRisk: model.Study.Limits.Risk > 0);

        // Devices that move with the switches change what is best, so they get a second round.
        for (int rounds = fixedOpen.Equipment.Devices.Exists(each => each.Device.IsControllable) ? 2 : 1; rounds > 0; rounds--)
        {
            Operate(paths.Cheapest(Estimates(path)));
            path = paths.Cheapest(Array.ConvertAll(rows, Known));
        }
        return Array.ConvertAll(path, topology => pool[topology].Open);
    }

    /// <summary>Of one operation, beside costs that are times their row's weight.</summary>
    private double Price()
    {
        double lossKw =
            rows.Where(fixedOpen.Table.IsSolved).Sum(row => fixedOpen.Set.Weights[row] * fixedOpen.Table[Figure.LossKw][row]);
        (Costs costs, ScenarioTable table) = (model.Study.Costs, model.Study.Scenarios.Table);
        return Math.Max(
            (table.Times is null ? LeastGainInTable : LeastGainInSeries) * OperatingRule.LossWeight * lossKw / rows.Length,
            OperatingRule.CostOf(costs.PerSwitchOperation, costs) / table.Hours);
    }

    private SwitchOption[] Known(int row) =>
    [
        .. from each in operated[row].OrderBy(each => each.Key)
           let merit = ScenarioSwitcher.MeritOf(each.Value.Table, each.Value.Position)
           select new SwitchOption(each.Key, merit with { Cost = fixedOpen.Set.Weights[row] * merit.Cost }),
    ];

    /// <summary>By row, what the pool offers with the devices as they are on a path.</summary>
    private SwitchOption[][] Estimates(int[] path)
    {
        Operated held = fixedOpen with { Table = new(rows.Length, fixedOpen.Equipment.Width, model.Grid) };
        foreach (int row in rows)
            held.Table.Replace(row, operated[row][path[row]].Table, operated[row][path[row]].Position);
        int[][] batches = [.. rows.Chunk(LaneSet.Capacity)];
        int[][] found = Descents(held, batches, path);
        int[] common = [TopologyPool.Home, .. found.SelectMany(each => each).CountBy(topology => topology)
            .OrderByDescending(each => each.Value).ThenBy(each => each.Key).Take(CommonTopologies).Select(each => each.Key)];
        SwitchOption[][] options = new SwitchOption[rows.Length][];
        foreach ((int[] batch, int[] own) in batches.Zip(found))
        {
            int[] offered = [.. common.Union(own).Union(batch.Select(row => path[row]))];
            Merit[][] merits = switcher.Reconfiguration.Judge(held, batch, offered.Select(topology => pool[topology]));
            foreach ((int lane, int row) in batch.Index())
                options[row] = [.. offered.Select((topology, index) => new SwitchOption(topology, merits[index][lane]))];
        }
        return options;
    }

    /// <summary>By batch: the best topology for all its rows together, which a dear operation calls for, and for each.</summary>
    private int[][] Descents(Operated held, int[][] batches, int[] path)
    {
        int Descend(int[] positions, int start) =>
            pool.Add(switcher.Reconfiguration.DescendIn(held, positions, pool[start]));
        (int together, int last) = (TopologyPool.Home, TopologyPool.Home);
        return Array.ConvertAll(batches, batch => (int[])
        [
            together = Descend(batch, together),
            .. batch.Select(row => last = Descend([row], path[row] == TopologyPool.Home ? last : path[row])),
        ]);
    }

    private void Operate(int[] path)
    {
        foreach (IGrouping<int, int> alike in rows.Where(row => !operated[row].ContainsKey(path[row])).GroupBy(row => path[row]))
        {
            IEnumerable<(OperationTable, int)> places = switcher.On(fixedOpen, pool[alike.Key], [.. alike], withSpreads: false)
                .SelectMany(part => Enumerable.Range(0, part.Set.Count), (part, position) => (part.Table, position));
            foreach ((int row, (OperationTable, int) place) in alike.Zip(places))
                operated[row][alike.Key] = place;
        }
    }
}
