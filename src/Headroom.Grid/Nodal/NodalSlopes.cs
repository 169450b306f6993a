using System.Numerics;
using Headroom.Grid.Flows;
using Headroom.Grid.Lanes;
using Headroom.Grid.Topologies;
using Headroom.Numerics;

namespace Headroom.Grid.Nodal;

/// <summary>
/// The slopes of one feeder's figures by the ports of a circuit. All lanes that were linearised together are worked out together,
/// since scenarios tend to meet the same limits. A workspace for one thread.
/// </summary>
internal sealed class NodalSlopes(NodalFlow flow, Meter meter)
{
    private const int MostKept = 32;

    /// <summary>A limit's slopes are found for so many lanes at once, since its neighbours often need them too.</summary>
    private const int Together = 4;

    private readonly Adjoint adjoint = new(flow, LaneSet.VectorBits);
    private readonly LaneSet[] groups = new LaneSet[LaneSet.Capacity];
    private readonly Entry cost = new();
    private readonly List<Entry> kept = [];
    private Circuit circuit = null!;
    private int feeder, turn;

    /// <param name="solved">Whose ports' nodes the flow watches.</param>
    /// <param name="index">Of the flow's feeder in it.</param>
    /// <param name="lanes">Those whose solutions are new.</param>
    /// <param name="weights">What the cost is.</param>
    /// <param name="kneePu">Nearer to 1 pu than this, the deviation counts as a parabola.</param>
    public void Linearise(Circuit solved, int index, LaneSet lanes, CostWeights weights, double kneePu)
    {
        (circuit, feeder) = (solved, index);
        for (int lane = 0; lane < groups.Length; lane++)
            groups[lane] = lanes.Contains(lane) ? lanes : groups[lane] - lanes;
        foreach (Entry entry in kept)
            entry.Known -= lanes;
        adjoint.Linearise(lanes);
        adjoint.ClearSeeds();
        adjoint.SeedLoss(lanes, weights.Loss);
        FeederNode[] nodes = flow.Model.Feeder.Nodes;
        foreach (int lane in weights is { Balance: 0, Deviation: 0 } ? default : lanes)
        {
            Seeding seeding = new(flow, adjoint.Seeds, lane);
            for (int node = 1; node < nodes.Length; node++)
            {
                seeding.AddLoading(node, weights.Balance);
                if (!nodes[node].IsChord && seeding.MeanPu(node) - 1 is var off)
                    seeding.AddMean(node, weights.Deviation * off / Math.Max(Math.Abs(off), kneePu));
            }
        }
        Solve(cost, lanes);
    }

    /// <summary>By port.</summary>
    public ReadOnlySpan<Injection> OfCost(int lane) => Of(cost, lane);

    /// <inheritdoc cref="OfCost"/>
    public ReadOnlySpan<Injection> Of(Figure figure, int node, int lane)
    {
        Entry entry = Find(figure, node);
        if (!entry.Known.Contains(lane))
        {
            LaneSet near = groups[lane] & new LaneSet(LaneSet.First(Together).Bits << (lane - (lane % Together)));
            adjoint.ClearSeeds();
            foreach (int each in near)
                new Seeding(flow, adjoint.Seeds, each).Add(figure, node);
            Solve(entry, near);
        }
        return Of(entry, lane);
    }

    private ReadOnlySpan<Injection> Of(Entry entry, int lane) =>
        entry.Slopes.AsSpan(lane * circuit.Ports.Length, circuit.Ports.Length);

    private Entry Find(Figure figure, int node)
    {
        foreach (Entry known in kept)
        {
            if (known.Key == (figure, node))
                return known;
        }
        if (kept.Count < MostKept)
            kept.Add(new Entry());
        Entry entry = kept[turn++ % MostKept];
        (entry.Key, entry.Known) = ((figure, node), default);
        return entry;
    }

    private void Solve(Entry entry, LaneSet lanes)
    {
        adjoint.Solve(lanes);
        meter.Count(Effort.NodalAdjoint(flow.Model.Gaps.Length, lanes.Count));
        ReadOnlySpan<Port> ports = circuit.Ports;
        if (entry.Slopes.Length < LaneSet.Capacity * ports.Length)
            entry.Slopes = new Injection[LaneSet.Capacity * ports.Length];
        entry.Known |= lanes;
        foreach (int lane in lanes)
        {
            for (int port = 0; port < ports.Length; port++)
            {
                ((int own, int node), TerminalKind kind) = ports[port];
                entry.Slopes[(lane * ports.Length) + port] = own != feeder ? default
                    : node == 0 ? new(adjoint.BySourceVoltage2(lane), 0)
                    : (kind == TerminalKind.Relief ? ByRelief(node, lane) : null)
                        ?? Mean(flow.Draws.FirstOf(node), flow.Model.Gaps[node].Length, lane);
            }
        }
    }

    /// <summary>All by the kW, with which each load's kvar go. It takes them as of constant power.</summary>
    private Injection? ByRelief(int node, int lane)
    {
        (double sum, double kw) = (0, 0);
        foreach (Drawer drawer in flow.Model.Drawers[node])
        {
            Complex power = flow.Draws.SheddableOf(drawer, lane);
            (sum, kw) = (sum + Mean(drawer.FirstDraw, drawer.Legs, lane).Dot(new(power.Real, power.Imaginary)), kw + power.Real);
        }
        return kw > 0 ? new(sum / kw, 0) : null;
    }

    private Injection Mean(int firstDraw, int count, int lane)
    {
        Complex sum = 0;
        for (int draw = firstDraw; draw < firstDraw + count; draw++)
            sum += adjoint.ByPower(draw, lane) / count;
        return new(sum.Real, sum.Imaginary);
    }

    private sealed class Entry
    {
        public (Figure Figure, int Node) Key { get; set; }

        public LaneSet Known { get; set; }

        /// <summary>By lane, and then by port.</summary>
        public Injection[] Slopes { get; set; } = [];
    }
}
