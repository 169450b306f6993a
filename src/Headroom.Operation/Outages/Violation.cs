namespace Headroom.Operation.Outages;

/// <summary>A limit that a solved area is past.</summary>
/// <param name="Limit">Null for a rating of the device that holds an island.</param>
/// <param name="Part">Of the area.</param>
/// <param name="Point">Where in that part; for a rating, its node is the rating's index.</param>
/// <param name="Amount">Positive.</param>
/// <param name="Scale">The change of the reading that adds 1 to the amount.</param>
internal readonly record struct Violation(Limit? Limit, int Part, Point Point, double Amount, double Scale)
{
    /// <summary>Adds the flow's violations. Of a voltage or current, only those worse than at the nodes beside them.</summary>
    public static void Find(AreaFlow flow, LimitSet limits, bool isWhole, List<Violation> found)
    {
        void Add(Limit limit, int part, Point point, double reading)
        {
            if (limit.Violation(reading) is > 0 and var amount)
                found.Add(new Violation(limit, part, point, amount, limit.Scale(reading)));
        }

        foreach (Limit limit in isWhole ? limits.OnTotals : [])
            Add(limit, 0, default, flow[0][limit.Figure][0]);
        for (int part = 0; part < flow.Circuits.Length; part++)
        {
            foreach (Limit limit in limits.Local)
            {
                Feeder[] feeders = limit.Overshoot(flow[part][limit.Figure][0]) > 0 ? flow.Circuits[part].Feeders : [];
                for (int feeder = 0; feeder < feeders.Length; feeder++)
                {
                    ReadOnlySpan<double> readings = flow[part].ReadFeeder(limit.Figure, feeder, 0);
                    for (int node = 1; node < readings.Length; node++)
                    {
                        if (limit.Overshoot(readings[node]) > 0
                            && (limit is ReversePowerLimit || IsPeak(feeders[feeder].Nodes, readings, node, limit.Sign)))
                            Add(limit, part, new Point(feeder, node), readings[node]);
                    }
                }
            }
        }
    }

    /// <summary>The worst first, and equals in the order of their places.</summary>
    public static int Compare(Violation a, Violation b) =>
        (b.Amount, a.Part, a.Point.Feeder, a.Point.Node, a.Limit?.Kind)
            .CompareTo((a.Amount, b.Part, b.Point.Feeder, b.Point.Node, b.Limit?.Kind));

    private static bool IsPeak(FeederNode[] nodes, ReadOnlySpan<double> readings, int node, double sign)
    {
        for (int child = node + 1; child < nodes[node].End; child = nodes[child].End)
        {
            if (sign * readings[child] > sign * readings[node])
                return false;
        }
        return nodes[node].Parent == 0 || !(sign * readings[nodes[node].Parent] >= sign * readings[node]);
    }
}
