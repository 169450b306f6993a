namespace Headroom.Planning.Candidates;

/// <summary>A closed branch of a loop, with its buses in the order in which a walk round the loop meets them.</summary>
internal readonly record struct Stride(int Branch, int Near, int Far);

/// <summary>The loops that closing an open branch would make.</summary>
internal static class Loops
{
    /// <summary>The switchable branches from the tie's From bus round to its To bus; none if the tie cannot close.</summary>
    public static List<Stride> Round(Topology topology, int tie)
    {
        PerUnitNetwork grid = topology.Grid;
        (int from, int to, List<Stride> strides) = (grid.Branches[tie].From, grid.Branches[tie].To, []);
        if (topology.PlaceOf(from).Feeder < 0 || topology.PlaceOf(to).Feeder < 0 || !grid.Network.Branches[tie].IsFree)
            return strides;
        ReadOnlySpan<int> steps = topology.LoopBetween(from, to, out int tieAt);
        for (int walked = 0; walked < steps.Length; walked++)
        {
            // Up the From side, and then down the To side.
            int bus = steps[walked < tieAt ? tieAt - 1 - walked : steps.Length - 1 - (walked - tieAt)];
            if (topology.NodeOf(bus).Branch is not (>= 0 and var branch) || !grid.Network.Branches[branch].IsFree)
                continue;
            int above = grid.Branches[branch].From + grid.Branches[branch].To - bus;
            strides.Add(walked < tieAt ? new Stride(branch, bus, above) : new Stride(branch, above, bus));
        }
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
        bool IsFed(int bus) => topology.Feeds(branch, bus);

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
