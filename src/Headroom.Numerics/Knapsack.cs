// A multiple-choice knapsack with several rows: one choice for each item, at least cost, with each row's summed load within its
// bound. It is solved by branch and bound.
//
// The linear relaxation gives each row a multiplier y. A choice's reduced cost is its cost plus y times its loads, less the least
// such of its item. The reduced costs of the choices taken add to the relaxation's bound, which prunes. Items that are surest
// come first, so a search that is cut short has still tried every way with those that are in doubt.

namespace Headroom.Numerics;

/// <summary>One way to settle an item.</summary>
/// <param name="Id">What the caller knows it by.</param>
/// <param name="Cost">Of any sign.</param>
/// <param name="Loads">By row, of any sign.</param>
internal sealed record KnapsackChoice(int Id, double Cost, double[] Loads);

internal sealed class Knapsack
{
    private const int MostVisits = 6000;

    /// <summary>Of a row's largest load: what rounding may add to its sum.</summary>
    private const double Rounding = 1e-9;

    private readonly (int Item, (KnapsackChoice Choice, double Reduced)[] Choices)[] order;
    private readonly double[] bounds, multipliers;

    /// <summary>
    /// By depth and row: the loads of the choices before it, and the least and most that those from it on can add.
    /// </summary>
    private readonly double[][] used, least, most;

    private readonly int[] taken;
    private readonly double relaxed;
    private (int[]? Ids, double Cost) best;
    private Func<int[], bool> isWanted = _ => true;

    /// <param name="items">Each with at least one choice.</param>
    /// <param name="rowBounds">One that no choices can keep is raised to the least that they can reach.</param>
    /// <param name="program">A workspace.</param>
    public Knapsack(KnapsackChoice[][] items, double[] rowBounds, LinearProgram program)
    {
        double[] scales = [.. rowBounds.Select((_, row) => items.Max(item => item.Max(choice => Math.Abs(choice.Loads[row]))))];
        bounds = [.. rowBounds.Select((bound, row) =>
            Math.Max(bound, items.Sum(item => item.Min(choice => choice.Loads[row])) + (Rounding * scales[row])))];
        multipliers = Relax(items, scales, program);
        order = new (int, (KnapsackChoice, double)[])[items.Length];
        relaxed = -Priced(bounds);
        foreach ((int index, KnapsackChoice[] item) in items.Index())
        {
            (KnapsackChoice Choice, double Reduced)[] priced =
                [.. item.Select(choice => (choice, choice.Cost + Priced(choice.Loads))).OrderBy(each => each.Item2)];
            double cheapest = priced[0].Reduced;
            (order[index], relaxed) =
                ((index, Array.ConvertAll(priced, each => each with { Reduced = each.Reduced - cheapest })), relaxed + cheapest);
        }
        order = [.. order.OrderByDescending(each => each.Choices is [_, var second, ..] ? second.Reduced : double.MaxValue)];
        (used, least, most, taken) = (ByDepth(), ByDepth(), ByDepth(), new int[items.Length]);
        SumRemaining();
    }

    public int Visits { get; private set; }

    /// <summary>By item, the id of its choice; null if it finds none that is wanted and costs less than a sum.</summary>
    public int[]? Solve(double below, Func<int[], bool> wanted)
    {
        (best, isWanted, Visits) = ((null, below), wanted, 0);
        Visit(0, relaxed, 0);
        return best.Ids;
    }

    private double[][] ByDepth() => [.. Enumerable.Range(0, order.Length + 1).Select(_ => new double[bounds.Length])];

    private double Priced(double[] loads)
    {
        double sum = 0;
        for (int row = 0; row < loads.Length; row++)
            sum += multipliers[row] * loads[row];
        return sum;
    }

    private void SumRemaining()
    {
        for (int depth = order.Length - 1; depth >= 0; depth--)
        {
            for (int row = 0; row < bounds.Length; row++)
            {
                (double low, double high) = (double.PositiveInfinity, double.NegativeInfinity);
                foreach ((KnapsackChoice choice, _) in order[depth].Choices)
                    (low, high) = (Math.Min(low, choice.Loads[row]), Math.Max(high, choice.Loads[row]));
                (least[depth][row], most[depth][row]) = (least[depth + 1][row] + low, most[depth + 1][row] + high);
            }
        }
    }

    /// <summary>Each item starts on its cheapest choice, and a variable is the share that goes to another.</summary>
    private double[] Relax(KnapsackChoice[][] items, double[] scales, LinearProgram program)
    {
        program.Reset();
        List<(int Item, KnapsackChoice From, KnapsackChoice To)> moves = [];
        double[] room = [.. bounds];
        for (int index = 0; index < items.Length && room.Length > 0; index++)
        {
            KnapsackChoice cheapest = items[index].MinBy(choice => choice.Cost)!;
            for (int row = 0; row < room.Length; row++)
                room[row] -= cheapest.Loads[row];
            foreach (KnapsackChoice other in items[index].Where(choice => !ReferenceEquals(choice, cheapest)))
            {
                program.AddVariable(0, 0, 1, other.Cost - cheapest.Cost);
                moves.Add((index, cheapest, other));
            }
        }
        program.Start();
        for (int row = 0; row < room.Length; row++)
        {
            double scale = scales[row] > 0 ? scales[row] : 1;
            program.AddRow(
                [.. moves.Select((move, at) => new Term(at, (move.To.Loads[row] - move.From.Loads[row]) / scale))],
                room[row] / scale);
        }
        foreach (IGrouping<int, Term> item in moves.Index().GroupBy(move => move.Item.Item, move => new Term(move.Index, 1)))
        {
            if (item.Count() > 1)
                program.AddRow([.. item], 1);
        }
        program.Solve();
        return [.. scales.Select((scale, row) => scale > 0 ? Math.Max(0, program.Multiplier(row)) / scale : 0)];
    }

    private void Visit(int depth, double bound, double cost)
    {
        if (depth == order.Length)
        {
            if (cost < best.Cost && isWanted(taken))
                best = ([.. taken], cost);
            return;
        }
        foreach ((KnapsackChoice choice, double reduced) in order[depth].Choices)
        {
            if (bound + reduced >= best.Cost || ++Visits > MostVisits + order.Length)
                return;
            taken[order[depth].Item] = choice.Id;
            if (bound + reduced + Take(depth, choice) < best.Cost)
                Visit(depth + 1, bound + reduced, cost + choice.Cost);
        }
    }

    /// <summary>Gives the price of the room that must then be left over, which is infinite if a row cannot be kept.</summary>
    private double Take(int depth, KnapsackChoice choice)
    {
        double wasted = 0;
        for (int row = 0; row < bounds.Length; row++)
        {
            double room = bounds[row] - (used[depth + 1][row] = used[depth][row] + choice.Loads[row]);
            if (room < least[depth + 1][row])
                return double.PositiveInfinity;
            wasted += multipliers[row] * double.MaxNative(0, room - most[depth + 1][row]);
        }
        return wasted;
    }
}
