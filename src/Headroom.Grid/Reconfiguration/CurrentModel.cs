// A configuration whose buses draw fixed currents: those of an AC solution. Its cost, Σ ρ |I|², is then exactly quadratic,
// and an exchange is priced and made in one walk round its loop, with no power flow.
//
//   ρ   what the goal charges for squared current in a branch
//   I   the current that feeds a bus: P / V and Q / V for each lane, times the root of the lane's weight

using System.Runtime.CompilerServices;
using Headroom.Grid.PowerFlow;
using Headroom.Grid.Topologies;

namespace Headroom.Grid.Reconfiguration;

internal sealed class CurrentModel
{
    private readonly Configuration configuration;
    private readonly PerUnitBranch[] branches;
    private readonly bool[] locked;
    private readonly double[] resistances;
    private readonly int width;
    private readonly double[] currents;
    private readonly double[] drop;

    /// <summary>By bus: the bus and the branch that feed it, -1 at a source, and that branch's ρ.</summary>
    private readonly (int Bus, int Branch, double Resistance)[] parents;

    private readonly int[] path;

    private int slot, fromCount, count;
    private double loopResistance;

    public CurrentModel(Configuration configuration)
    {
        this.configuration = configuration;
        SwitchingProblem problem = configuration.Problem;
        int buses = problem.Grid.Links.Length;
        (branches, locked, width) = (problem.Grid.Branches, problem.Locked, 2 * problem.LaneCount);
        resistances = [.. branches.Select(branch => problem.Goal.Resistance(branch))];
        (currents, drop, parents, path) =
            (new double[buses * width], new double[width], new (int, int, double)[buses], new int[2 * buses]);
        Ties = [.. configuration.Ties];
        for (int head = 0; head < configuration.Feeders.Length; head++)
            Read(head);
    }

    public int[] Ties { get; }

    /// <summary>The first buses of the feeders at the ends of the traced tie; -1 for an end at a source.</summary>
    public (int From, int To) Heads { get; private set; }

    /// <summary>The number of closed branches on the traced loop.</summary>
    public int Count => count;

    /// <summary>The tie lies between the step with this index and the one before.</summary>
    public int TieAt => fromCount;

    /// <summary>Takes a feeder's shape and currents from the configuration.</summary>
    public void Read(int head)
    {
        FeederFlow flow = configuration.Feeders[head].Flow;
        FeederNode[] nodes = flow.Feeder.Nodes;
        SwitchingProblem problem = configuration.Problem;
        for (int node = 1; node < nodes.Length; node++)
        {
            if (nodes[node].IsChord)
                continue;
            (int bus, int branch) = (nodes[node].Bus, nodes[node].Branch);
            parents[bus] =
                branch < 0 ? (-1, -1, 0) : (branches[branch].From + branches[branch].To - bus, branch, resistances[branch]);
            for (int lane = 0; lane < problem.LaneCount; lane++)
            {
                double scale = Math.Sqrt(problem.Weights[lane] / flow.Voltage2(node)[lane]);
                currents[(bus * width) + (2 * lane)] = scale * flow.ReceivedKw(node)[lane];
                currents[(bus * width) + (2 * lane) + 1] = scale * flow.ReceivedKvar(node)[lane];
            }
        }
    }

    /// <summary>Finds the <see cref="TracedLoop"/> of a tie, for the calls below.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Trace(int tieSlot)
    {
        slot = tieSlot;
        Span<(int Bus, int Branch, double Resistance)> parents = this.parents;
        Span<int> path = this.path;

        ReadOnlySpan<double> currents = this.currents;
        int tie = Ties[slot];
        (count, fromCount, Heads) = LoopTracer.Trace(new Tree(this.parents), branches[tie].From, branches[tie].To, path);
        int length = count;

        double total = resistances[tie];
        for (int part = 0; part < width; part += 2)
        {
            double p = 0, q = 0;
            for (int step = 0; step < length; step++)
            {
                double resistance = parents[path[step]].Resistance, signed = step < fromCount ? resistance : -resistance;
                total += part == 0 ? resistance : 0;
                p += signed * currents[(path[step] * width) + part];
                q += signed * currents[(path[step] * width) + part + 1];
            }
            (drop[part], drop[part + 1]) = (p, q);
        }
        loopResistance = total;
    }

    public int BranchAt(int step) => parents[path[step]].Branch;

    public bool CanOpen(int step) => !locked[BranchAt(step)];

    /// <summary>What opening a step adds to the cost.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Price(int step)
    {
        double twice = step < fromCount ? 2 : -2, price = 0;
        for (int part = 0, at = path[step] * width; part < width; part += 2, at += 2)
        {
            double p = currents[at], q = currents[at + 1];
            price += (loopResistance * ((p * p) + (q * q))) - (twice * ((p * drop[part]) + (q * drop[part + 1])));
        }
        return price;
    }

    /// <summary>The step that is best to open, if its price is below the given one; else -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Cheapest(double below)
    {
        int best = -1;
        for (int step = 0; step < count; step++)
        {
            double price = Price(step);
            if (price < below && CanOpen(step))
                (best, below) = (step, price);
        }
        return best;
    }

    /// <summary>Closes the traced tie and opens a step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Exchange(int opened)
    {
        bool fromSide = opened < fromCount;
        int toward = fromSide ? 1 : -1, end = fromSide ? fromCount - 1 : fromCount, tie = Ties[slot];
        for (int part = 0; part < width; part++)
        {
            double moved = currents[(path[opened] * width) + part];
            for (int step = 0; step < count; step++)
                currents[(path[step] * width) + part] += step < fromCount == fromSide ? -moved : moved;

            // The buses between the cut and the tie are now fed from the other direction.
            for (int step = opened; step != end; step += toward)
                currents[(path[step] * width) + part] = -currents[(path[step + toward] * width) + part];
            currents[(path[end] * width) + part] = moved;
        }
        Ties[slot] = BranchAt(opened);
        for (int step = opened; step != end; step += toward)
            parents[path[step]] = parents[path[step + toward]] with { Bus = path[step + toward] };
        parents[path[end]] = (fromSide ? branches[tie].To : branches[tie].From, tie, resistances[tie]);
    }

    private readonly struct Tree((int Bus, int Branch, double Resistance)[] parents) : ITree
    {
        public bool Climbs(int bus, out int parent) => (parent = parents[bus].Bus) >= 0;
    }
}
