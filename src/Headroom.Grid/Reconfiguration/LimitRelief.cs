using Headroom.Grid.PowerFlow;
using Headroom.Grid.Topologies;

namespace Headroom.Grid.Reconfiguration;

/// <summary>
/// Estimates what each exchange of a loop does to the limits, in one lane, by the lossless DistFlow equations.
/// The buses that hang on a step move in voltage with it.
/// </summary>
internal sealed class LimitRelief(SwitchingProblem problem)
{
    private readonly Section[] sections = new Section[problem.Grid.Links.Length];

    /// <summary>Adds to each step that can open the change of the violation if it does.</summary>
    public void Add(Loop loop, int lane, Span<double> changes)
    {
        for (int step = 0; step < loop.Count; step++)
            sections[step] = Read(loop, step, lane);
        ref PerUnitBranch tie = ref problem.Grid.Branches[loop.Tie];
        double now = 0;
        foreach (ref Section section in sections.AsSpan(0, loop.Count))
            now += Violation(section, section.V, section.P, section.Q);
        for (int step = 0; step < loop.Count; step++)
        {
            if (loop.Steps[step].CanOpen)
                changes[step] += ViolationIfOpen(loop, tie, step) - now;
        }
    }

    private static Section Read(Loop loop, int step, int lane)
    {
        FeederFlow flow = loop.FlowOf(step);
        FeederNode[] nodes = flow.Feeder.Nodes;
        (int node, _, double sign, _, _) = loop.Steps[step];
        int next = step + (int)sign, child = next == (sign > 0 ? loop.TieAt : loop.TieAt - 1) ? -1 : loop.Steps[next].Node;
        double v = flow.Voltage2(node)[lane], low = flow.Lowest2(node)[lane] * flow.Feeder.LevelOf(node).Floor2;
        double high = flow.Highest2(node)[lane] * flow.Feeder.LevelOf(node).Ceiling2;
        for (int below = node + 1; below < nodes[node].End; below++)
        {
            if (below == child)
            {
                below = nodes[child].End - 1;
                continue;
            }
            Level level = flow.Feeder.LevelOf(below);
            low = Math.Min(low, flow.Lowest2(below)[lane] * level.Floor2);
            high = Math.Max(high, flow.Highest2(below)[lane] * level.Ceiling2);
        }
        return new Section(
            nodes[node].R, nodes[node].X, nodes[node].InverseRating2,
            sign * flow.ReceivedKw(node)[lane], sign * flow.ReceivedKvar(node)[lane], v, low - v, high - v);
    }

    private double Violation(in Section section, double v, double p, double q) =>
        problem.Goal.Violation(v + section.Below, v + section.Above, section.InverseRating2 * ((p * p) + (q * q)) / section.V);

    private double ViolationIfOpen(Loop loop, in PerUnitBranch tie, int opened)
    {
        // Walk the side that is relieved down to the cut; then the other side down to the tie, and on through what it takes over.
        int toward = opened < loop.TieAt ? 1 : -1, first = toward > 0 ? 0 : loop.Count - 1, last = loop.Count - 1 - first;
        double p = sections[opened].P, q = sections[opened].Q, shift = 0, violation = 0;
        for (int step = first; step != opened; step += toward)
        {
            ref Section section = ref sections[step];
            shift += 2 * toward * ((section.R * p) + (section.X * q));
            violation += Violation(section, section.V + shift, section.P - p, section.Q - q);
        }

        int end = toward > 0 ? loop.TieAt - 1 : loop.TieAt;
        double v = sections[first].V;
        shift = 0;
        for (int step = last; step != end; step -= toward)
        {
            ref Section section = ref sections[step];
            shift -= 2 * toward * ((section.R * p) + (section.X * q));
            v = section.V + shift;
            violation += Violation(section, v, section.P - p, section.Q - q);
        }

        Section feeding = new(tie.R, tie.X, tie.InverseRating2, 0, 0, 0, 0, 0);
        for (int step = end; step != opened - toward; step -= toward)
        {
            v += 2 * toward * ((feeding.R * (feeding.P - p)) + (feeding.X * (feeding.Q - q)));
            violation += Violation(
                sections[step] with { InverseRating2 = feeding.InverseRating2 }, v, feeding.P - p, feeding.Q - q);
            feeding = sections[step];
        }
        return violation;
    }

    /// <summary>A step's branch, its power along the chain, its v, and how far below and above that its buses lie.</summary>
    private readonly record struct Section(
        double R, double X, double InverseRating2, double P, double Q, double V, double Below, double Above);
}
