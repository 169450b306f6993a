using Headroom.Grid.Topologies;

namespace Headroom.Operation.Outages;

/// <summary>A step from one arrangement to another, which may relieve two feeders. -1 is no branch or feeder.</summary>
internal readonly record struct SwitchingMove(int Feeder, int OtherFeeder, int Close = -1, int Open = -1, SopEnd? Holder = null)
{
    /// <summary>Whether it changes the supply of buses that no source feeds, which is always worth trying.</summary>
    public bool Resupplies => Feeder < 0;

    /// <summary>
    /// Those with fewer operations first. Some chain of them leads to every arrangement that leaves nothing dark without need.
    /// </summary>
    public static List<SwitchingMove> From(Arrangement from)
    {
        Outage outage = from.Outage;
        (List<SwitchingMove> moves, List<SwitchingMove> later) = ([], []);
        foreach (SopEnd end in outage.Ends)
        {
            ((int feeder, int node), (int supply, int supplyNode)) = (
                from.PlaceOf(outage.BusOf(end)), from.PlaceOf(outage.BusOf(end.Other)));
            if (supply < 0)
                continue;
            if (feeder < 0 || (from.IsIsland(feeder) && feeder != supply && from.HolderOf(feeder) != end))
                moves.Add(new SwitchingMove(-1, -1, Holder: end));
            foreach (int branch in Path(from, feeder, node, supply, supplyNode))
                later.Add(new SwitchingMove(feeder, supply, Open: branch, Holder: end));
        }
        foreach (int tie in from.Topology.Open.Where(outage.CanSwitch))
        {
            PerUnitBranch branch = from.Topology.Grid.Branches[tie];
            ((int a, int nodeA), (int b, int nodeB)) = (from.PlaceOf(branch.From), from.PlaceOf(branch.To));
            if (a < 0 && b < 0)
                continue;
            if (a < 0 || b < 0 || (a != b && (from.IsIsland(a) || from.IsIsland(b))))
            {
                moves.Add(new SwitchingMove(-1, -1, Close: tie));
                continue;
            }
            foreach (int other in Path(from, a, nodeA, b, nodeB).Concat(Path(from, b, nodeB, a, nodeA)))
                later.Add(new SwitchingMove(a, b, Close: tie, Open: other));
        }
        moves.AddRange(later);
        return moves;
    }

    /// <summary>The openings that leave part of a feeder dark.</summary>
    public static IEnumerable<SwitchingMove> Cuts(Arrangement from, int feeder) =>
        from.Feeders[feeder]
            .Nodes.Where(node => from.Outage.CanSwitch(node.Branch))
            .Select(node => new SwitchingMove(feeder, -1, Open: node.Branch));

    /// <summary>The switchable branches that feed one node and not another.</summary>
    private static IEnumerable<int> Path(Arrangement from, int feeder, int node, int otherFeeder, int otherNode)
    {
        for (
            ;
            node > 0 && !(feeder == otherFeeder && from.Feeders[feeder].Feeds(node, otherNode));
            node = from.Feeders[feeder].Nodes[node].Parent)
        {
            if (from.Feeders[feeder].Nodes[node].Branch is var branch && from.Outage.CanSwitch(branch))
                yield return branch;
        }
    }
}
