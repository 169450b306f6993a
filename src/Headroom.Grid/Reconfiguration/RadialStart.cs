using Headroom.Grid.Networks;
using Headroom.Grid.Topologies;

namespace Headroom.Grid.Reconfiguration;

internal static class RadialStart
{
    /// <summary>
    /// The network as given if that is radial and supplies its load. Otherwise each bus keeps its path of least resistance to
    /// a source, and ties close only to reach what is cut off. Loops that no switch can break stay closed.
    /// </summary>
    public static Topology? Of(PerUnitNetwork grid)
    {
        Topology? start = Grow(grid, closeTies: false);
        IEnumerable<int> loaded = grid
            .Network.Loads.Select(load => load.Bus)
            .Concat(grid.Network.Generators.Select(generator => generator.Bus));
        return start is not null && loaded.Any(bus => start.PlaceOf(bus).Feeder < 0) ? Grow(grid, closeTies: true) : start;
    }

    private static Topology? Grow(PerUnitNetwork grid, bool closeTies)
    {
        IReadOnlyList<Branch> branches = grid.Network.Branches;
        bool[] reached = new bool[grid.Links.Length], used = new bool[branches.Count];

        // Sources come first, and then every branch that cannot open, as soon as one of its buses is reached.
        PriorityQueue<(Link Link, double Distance), (int Rank, double Distance, int Branch)> frontier = new();
        foreach (Source source in grid.Network.Sources)
            frontier.Enqueue((new Link(-1, source.Bus), 0), (0, 0, source.Bus));
        while (frontier.TryDequeue(out (Link Link, double Distance) next, out _))
        {
            if (reached[next.Link.Bus])
                continue;
            reached[next.Link.Bus] = true;
            if (next.Link.Branch >= 0)
                used[next.Link.Branch] = true;
            foreach (Link link in grid.Links[next.Link.Bus].Where(link => !reached[link.Bus]))
            {
                Branch branch = branches[link.Branch];
                double distance = next.Distance + Math.Abs(grid.Branches[link.Branch].R);
                if (branch.Closed || (closeTies && branch is { Switchable: true, IsNew: false }))
                    frontier.Enqueue((link, distance), (!branch.IsFree ? 1 : branch.Closed ? 2 : 3, distance, link.Branch));
            }
        }
        return Topology.Build(
            grid, Enumerable.Range(0, branches.Count)
                .Where(index =>
                    !used[index] && (!branches[index].Closed || (branches[index].IsFree && reached[branches[index].From]))));
    }
}
