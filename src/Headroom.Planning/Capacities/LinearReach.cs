// How far some injections can grow before a voltage or a current reaches its bound, by the flow without losses.
//
//   s    what a node and all below it inject           S, v, l   a node's power, squared voltage and squared current now
//   dv = dv(parent) + 2 (r Re s + x Im s)              at a multiple k, the squared current is l + (k² |s|² - 2 k S·s) / v

using Headroom.Grid.PowerFlow;

namespace Headroom.Planning.Capacities;

/// <summary>It only tells a search where to look. A workspace for one thread.</summary>
internal sealed class LinearReach
{
    private Injection[] below = [];
    private double[] rises = [];
    private (FeederFlow Flow, int Lane) now;

    public void Begin(FeederFlow solved, int lane)
    {
        int count = solved.Feeder.Nodes.Length;
        now = (solved, lane);
        (below, rises) = below.Length < count ? (new Injection[count], new double[count]) : (below, rises);
        below.AsSpan(0, count).Clear();
    }

    public void Inject(int node, Injection power) => below[node] += power;

    /// <summary>The multiple of the injections; infinite where no bound is met.</summary>
    /// <param name="gauge">Has the bounds.</param>
    /// <param name="only">The one kind of limit that counts; null for all.</param>
    public double Find(LimitGauge gauge, LimitKind? only)
    {
        ((FeederFlow flow, int lane), FeederNode[] nodes, double least) = (now, now.Flow.Feeder.Nodes, double.PositiveInfinity);
        for (int node = nodes.Length - 1; node > 0; node--)
            below[nodes[node].Parent] += below[node];
        for (int node = 1; node < nodes.Length; node++)
        {
            (Injection s, (double floor2, double ceiling2, double inverseRating2)) = (below[node], gauge.BoundsAt(node));
            double rise = rises[node] = rises[nodes[node].Parent] + (2 * s.Dot(new(nodes[node].R, nodes[node].X)));
            if (nodes[node].Branch < 0)
                continue;
            if (rise > 0 && only is null or LimitKind.MaxVoltage)
                least = Math.Min(least, (ceiling2 - flow.Highest2(node)[lane]) / rise);
            else if (rise < 0 && only is null or LimitKind.MinVoltage)
                least = Math.Min(least, (floor2 - flow.Lowest2(node)[lane]) / rise);
            if (s == default || inverseRating2 <= 0 || only is not (null or LimitKind.Current))
                continue;
            double along = s.Dot(new(flow.ReceivedKw(node)[lane], flow.ReceivedKvar(node)[lane]));
            double room = Math.Max(0, (1 / inverseRating2) - flow.Rated2(node)[lane]) * flow.Voltage2(node)[lane];
            least = Math.Min(least, (along + Math.Sqrt((along * along) + (s.Dot(s) * room))) / s.Dot(s));
        }
        return least;
    }
}
