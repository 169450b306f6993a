using Headroom.Grid.Flows;
using Headroom.Grid.Lanes;
using Headroom.Grid.PowerFlow;
using Headroom.Grid.Topologies;

namespace Headroom.Grid.Reconfiguration;

/// <summary>
/// One feeder's power flow under a problem's demand, and its merit. A lane with no solution is solved at half its demand,
/// as often as needed, and pays for each halving, so that a search can find its way out of a voltage collapse.
/// </summary>
internal sealed class SolvedFeeder
{
    public const double CollapseViolation = 1000;

    private const int MostHalvings = 40;

    public FeederFlow Flow { get; } = new();

    public Merit Merit { get; private set; }

    /// <summary>The lane that is furthest outside the limits.</summary>
    public int WorstLane { get; private set; }

    /// <summary>With <paramref name="byLane"/>, cleared, it writes each lane's part of the merit there.</summary>
    public void Solve(SwitchingProblem problem, Feeder feeder, FlowReadings readings, Span<Merit> byLane = default)
    {
        Flow.Bind(feeder);
        (Merit, WorstLane) = (default, 0);
        if (feeder.IsEmpty)
            return;
        problem.SourceVoltage2(feeder.Source).CopyTo(Flow.SourceVoltage2);
        for (int node = 1; node < feeder.Nodes.Length; node++)
        {
            problem.DemandKw(feeder.Nodes[node].Bus).CopyTo(Flow.DemandKw(node));
            problem.DemandKvar(feeder.Nodes[node].Bus).CopyTo(Flow.DemandKvar(node));
            if (problem.SwitchedShunts.Count > 0
                && problem.SwitchedShunts.TryGetValue(feeder.Nodes[node].Bus, out double[]? kvar))
                kvar.CopyTo(Flow.SwitchedShuntKvar(node));
        }

        Flow.LoadElements(problem.Scenarios);

        LaneSet lanes = LaneSet.First(problem.LaneCount), collapsed = lanes - Flow.Solve(lanes);
        double violation = CollapseViolation * Halve(collapsed), cost = 0, worst = 0;

        SwitchingGoal goal = problem.Goal;
        readings.Reset();
        readings.Add(Flow, lanes);
        if (goal.DeviationWeight != 0)
            readings.AddIndices(Flow, lanes);
        foreach (int lane in Flow.Solved)
        {
            double own = collapsed.Contains(lane)
                ? 1 / (1 + readings[Figure.LowestVoltage2][lane])
                : goal.Violation(
                    readings[Figure.LowestLevelled2][lane], readings[Figure.HighestLevelled2][lane],
                    readings[Figure.HighestLoading2][lane]);
            if (own > worst)
                (worst, WorstLane) = (own, lane);
            violation += own;
            double ownCost = problem.Weights[lane] * ((goal.LossWeight * readings[Figure.LossKw][lane])
                + (goal.DeviationWeight * readings[Figure.VoltageDeviation][lane])
                + (goal.BalanceWeight * readings[Figure.LoadBalance][lane]));
            cost += ownCost;
            if (!byLane.IsEmpty)
                byLane[lane] = new Merit(own, ownCost);
        }
        foreach (int lane in byLane.IsEmpty ? default : collapsed)
            byLane[lane] += new Merit(CollapseViolation, 0);
        Merit = new Merit(violation, cost);
    }

    private int Halve(LaneSet lanes)
    {
        int halvings = 0;
        for (int round = 0; !lanes.IsEmpty && round < MostHalvings; round++, lanes -= Flow.Solve(lanes))
        {
            halvings += lanes.Count;
            foreach (int lane in lanes)
                Flow.Scale(lane, 0.5);
        }
        return halvings;
    }
}
