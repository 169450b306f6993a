using Headroom.Grid.Flows;
using Headroom.Grid.Lanes;
using Headroom.Grid.Limits;
using Headroom.Grid.PowerFlow;
using Headroom.Grid.Reconfiguration;
using Headroom.Grid.Topologies;

namespace Headroom.Grid.Reinforcement;

/// <summary>Some scenarios of fixed demand, and those of them that must keep the limits.</summary>
internal sealed record Duty(SwitchingProblem Problem, LaneSet Firm);

/// <summary>One limit at one node in one scenario.</summary>
internal readonly record struct Watched(Figure Figure, int Node, int Batch, int Lane);

/// <summary>One feeder, solved in all scenarios. A workspace for one thread.</summary>
internal sealed class FeederStudy(LimitSet limits)
{
    private readonly List<SolvedFeeder> solved = [];
    private readonly FlowReadings readings = new();
    private IReadOnlyList<Duty> duties = [];

    /// <summary>
    /// By node, weighted sums: its squared current and voltage, and the loss for each kvar at 1 pu drawn there.
    /// </summary>
    private (double Current2, double Voltage2, double PerKvar)[] means = [];

    /// <summary>The violation in the scenarios that must hold, and the mean loss in all.</summary>
    public Merit Merit { get; private set; }

    /// <summary>Whether one that must hold has no solution.</summary>
    public bool HasCollapsed => Merit.Violation >= SolvedFeeder.CollapseViolation;

    private Feeder Feeder => solved[0].Flow.Feeder;

    public void Solve(Feeder feeder, IReadOnlyList<Duty> scenarios)
    {
        (duties, Merit, means) = (scenarios, default, new (double, double, double)[feeder.Nodes.Length]);
        Span<Merit> byLane = stackalloc Merit[LaneSet.Capacity];
        foreach ((int batch, (SwitchingProblem problem, LaneSet firm)) in duties.Index())
        {
            if (batch == solved.Count)
                solved.Add(new SolvedFeeder());
            byLane.Clear();
            solved[batch].Solve(problem, feeder, readings, byLane);
            for (int lane = 0; lane < problem.LaneCount; lane++)
                Merit += firm.Contains(lane) ? byLane[lane] : byLane[lane] with { Violation = 0 };
            AddMeans(solved[batch].Flow, problem.Weights);
        }
        for (int node = 1; node < means.Length; node++)
            means[node].PerKvar += means[feeder.Nodes[node].Parent].PerKvar;
    }

    /// <summary>Each voltage that is outside its band, and further out than those of its neighbours.</summary>
    public IEnumerable<Watched> BrokenVoltages()
    {
        FeederNode[] nodes = Feeder.Nodes;
        foreach (Limit limit in (Limit[])[limits.MinVoltage, limits.MaxVoltage])
        {
            (Watched At, double Overshoot)[] worst = [.. nodes.Select((_, node) => Worst(limit, node))];
            bool[] isPassed = new bool[nodes.Length];
            for (int node = 1; node < nodes.Length; node++)
                isPassed[worst[node].Overshoot > worst[nodes[node].Parent].Overshoot ? nodes[node].Parent : node] = true;
            foreach ((Watched at, _) in worst.Where((each, node) => each.Overshoot > 0 && !isPassed[node]))
                yield return at;
        }
    }

    /// <summary>The scenario in which a node's branch carries most.</summary>
    public Watched MostLoaded(int node) => Worst(node, Figure.HighestLoading2, 1, 1, flow => flow.Rated2(node)).At;

    public double RatedCurrent2(Watched at) => at.Batch < 0 ? 0 : solved[at.Batch].Flow.Rated2(at.Node)[at.Lane];

    public ReinforcementEffects Effects(Watched at) => new(
        solved[at.Batch].Flow, at, Array.Find(limits.Local, limit => limit.Figure == at.Figure)!);

    /// <summary>What a change of a node's branch adds to the mean loss, to first order.</summary>
    public double LossChange(int node, BranchChange change) => (change.R * means[node].Current2)
        + (change.G * means[node].Voltage2) - (change.B * (means[node].PerKvar + means[Feeder.Nodes[node].Parent].PerKvar) / 2);

    private void AddMeans(FeederFlow flow, double[] weights)
    {
        for (int node = 1; node < means.Length; node++)
        {
            ReadOnlySpan<double> current2 = flow.Current2(node), voltage2 = flow.Voltage2(node), kvar = flow.ReceivedKvar(node);
            (double l, double v, double q) = (0, 0, 0);
            foreach (int lane in flow.Solved)
                (l, v, q) = (l + (weights[lane] * current2[lane]), v + (weights[lane] * voltage2[lane]),
                    q + (weights[lane] * kvar[lane]));
            means[node] = (means[node].Current2 + l, means[node].Voltage2 + v,
                means[node].PerKvar + (2 * Feeder.Nodes[node].LossR * q));
        }
    }

    private (Watched At, double Overshoot) Worst(Limit limit, int node)
    {
        if (Feeder.Nodes[node].Branch < 0)
            return (default, double.NegativeInfinity);
        Level level = Feeder.LevelOf(node);
        (Watched at, double signed) = limit.Sign > 0
            ? Worst(node, limit.Figure, 1, level.Ceiling2, flow => flow.Highest2(node))
            : Worst(node, limit.Figure, -1, level.Floor2, flow => flow.Lowest2(node));
        return (at, signed - (limit.Sign * limit.Bound));
    }

    private (Watched At, double Signed) Worst(
        int node, Figure figure, double sign, double factor, Func<FeederFlow, ReadOnlySpan<double>> read)
    {
        (Watched at, double worst) = (new(figure, node, -1, 0), double.NegativeInfinity);
        for (int batch = 0; batch < duties.Count && node > 0; batch++)
        {
            ReadOnlySpan<double> values = read(solved[batch].Flow);
            foreach (int lane in duties[batch].Firm & solved[batch].Flow.Solved)
            {
                if (sign * values[lane] > worst)
                    (at, worst) = (new(figure, node, batch, lane), sign * values[lane]);
            }
        }
        return (at, factor * worst);
    }
}
