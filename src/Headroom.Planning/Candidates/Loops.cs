using Headroom.Grid.Topologies;
using Headroom.Planning.Assessment;

namespace Headroom.Planning.Candidates;

/// <summary>A closed branch of a loop, with its buses in the order in which a walk round the loop meets them.</summary>
internal readonly record struct Stride(int Branch, int Near, int Far);

/// <summary>The loops that closing an open branch would make.</summary>
internal static class Loops
{
    /// <summary>
    /// The switchable branches from the tie's From bus round to its To bus; none if the tie itself cannot close.
    /// </summary>
    public static List<Stride> Round(Topology topology, int tie)
    {
        PerUnitNetwork grid = topology.Grid;
        (int Feeder, int Node) from = topology.PlaceOf(grid.Branches[tie].From), to = topology.PlaceOf(grid.Branches[tie].To);
        List<Stride> strides = [];
        if (from.Feeder < 0 || to.Feeder < 0 || !grid.Network.Branches[tie].Switchable)
            return strides;
        int top = from.Feeder == to.Feeder ? topology.Feeders[from.Feeder].CommonAncestor(from.Node, to.Node) : 0;
        void Climb((int Feeder, int Node) place, bool isOutward)
        {
            FeederNode[] nodes = topology.Feeders[place.Feeder].Nodes;
            for (int node = place.Node; node != top; node = nodes[node].Parent)
            {
                (int branch, int bus) = (nodes[node].Branch, nodes[node].Bus);
                if (branch < 0 || !grid.Network.Branches[branch].Switchable)
                    continue;
                int above = grid.Branches[branch].From + grid.Branches[branch].To - bus;
                strides.Add(isOutward ? new Stride(branch, bus, above) : new Stride(branch, above, bus));
            }
        }

        Climb(from, isOutward: true);
        int turn = strides.Count;
        Climb(to, isOutward: false);
        strides.Reverse(turn, strides.Count - turn);
        return strides;
    }

    public static Topology Exchange(Topology topology, int tie, int branch) =>
        topology.With(topology.Open.Select(open => open == tie ? branch : open))!;

    /// <summary>Opens a branch by closing the nearest tie of a loop through it that is not held. Null if there is none.</summary>
    public static Topology? Opening(Topology topology, int branch, Func<int, bool> isHeld)
    {
        if (topology.IsOpen(branch))
            return topology;
        PerUnitBranch[] branches = topology.Grid.Branches;
        (int Feeder, int Node) below = topology.PlaceOf(branches[branch].To);
        if (topology.Feeders[below.Feeder].Nodes[below.Node].Branch != branch)
            below = topology.PlaceOf(branches[branch].From);
        bool IsFed(int bus) =>
            topology.PlaceOf(bus) is var (feeder, node)
            && feeder == below.Feeder
            && topology.Feeders[feeder].Feeds(below.Node, node);

        (int Distance, int Tie) nearest = (int.MaxValue, -1);
        foreach (int tie in topology.Open)
        {
            if (IsFed(branches[tie].From) == IsFed(branches[tie].To) || isHeld(tie))
                continue;
            List<Stride> loop = Round(topology, tie);
            if (loop.FindIndex(stride => stride.Branch == branch) is int at and >= 0
                && (IsFed(branches[tie].From) ? at : loop.Count - 1 - at) is var distance)
                nearest = distance < nearest.Distance ? (distance, tie) : nearest;
        }
        return nearest.Tie < 0 ? null : Exchange(topology, nearest.Tie, branch);
    }
}
