using Headroom.Grid.Reconfiguration;

namespace Headroom.Operation.Operators;

/// <summary>A topology of a pool in one row. The merit's cost is times the row's weight.</summary>
internal readonly record struct SwitchOption(int Topology, Merit Merit);

/// <summary>Dynamic programming over the rows: one topology for each, at the least sum of costs and operations.</summary>
/// <param name="pool">Numbers the topologies.</param>
/// <param name="price">Of one operation.</param>
/// <param name="startsAtHome">Whether the way from the pool's first topology to the first row's counts.</param>
/// <param name="endsAtHome">Whether the way back after the last row does.</param>
/// <param name="takesRisk">Whether a row outside the limits counts the same however far outside it is.</param>
internal sealed class SwitchPaths(TopologyPool pool, double price, bool startsAtHome, bool endsAtHome, bool takesRisk)
{
    /// <summary>Where a row cannot keep its limits, violations within this factor are as good as each other.</summary>
    private const double SameViolation = 1.001;

    /// <summary>By row, a topology from among its least violating options.</summary>
    public int[] Cheapest(SwitchOption[][] rows)
    {
        List<Way> ways = [];
        foreach (SwitchOption[] options in rows)
        {
            double least = options.Min(option => option.Merit.Violation);
            double bar = takesRisk && least > 0 ? Math.Max(least, double.MaxValue) : SameViolation * least;
            List<Way> next = [];
            foreach ((int topology, Merit merit) in options)
            {
                if (merit.Violation > bar)
                    continue;
                (Way? before, double cost) =
                    ways.Count > 0 ? Reach(ways, topology) : (null, startsAtHome ? Homeward(topology) : 0);
                next.Add(new Way(topology, cost + (double.IsFinite(merit.Violation) ? merit.Cost : 0), before));
            }

            // A way is of no further use if the cheapest could switch to its topology for less.
            Way cheapest = next.MinBy(way => way.Cost)!;
            ways = next.FindAll(way => way.Cost <= cheapest.Cost + (price * pool.Operations(cheapest.Topology, way.Topology)));
        }
        int[] path = new int[rows.Length];
        Way? last = ways.MinBy(way => way.Cost + (endsAtHome ? Homeward(way.Topology) : 0));
        for (int row = rows.Length - 1; last is not null; last = last.Before)
            path[row--] = last.Topology;
        return path;
    }

    private double Homeward(int topology) => price * pool.Operations(TopologyPool.Home, topology);

    /// <summary>The cheapest way to a topology in the next row. Among equals, staying wins.</summary>
    private (Way?, double) Reach(List<Way> ways, int topology)
    {
        (Way? Before, double Cost) best = (null, double.PositiveInfinity);
        foreach (Way way in ways)
        {
            double cost = way.Cost + (price * pool.Operations(way.Topology, topology));
            if (cost < best.Cost || (cost == best.Cost && way.Topology == topology))
                best = (way, cost);
        }
        return best;
    }

    /// <summary>The cheapest path that has a topology in the row reached so far.</summary>
    private sealed record Way(int Topology, double Cost, Way? Before);
}
