using Headroom.Grid.Networks;
using Headroom.Grid.Topologies;

namespace Headroom.Formats.Networks.Checking;

/// <summary>A breadth-first spanning forest of some of a network's branches, grown from the sources first.</summary>
internal sealed class Forest : ITree
{
    private const int None = -1;

    private readonly Network network;
    private readonly int[] feeder;
    private readonly int[] steps;
    private readonly bool[] supplied;
    private readonly List<int> chords = [];

    public Forest(Network network, Func<int, bool> includes)
    {
        this.network = network;
        int buses = network.Buses.Count;
        ILookup<int, int> branchesAt = Enumerable.Range(0, network.Branches.Count).Where(includes)
            .SelectMany(
                branch => new[] { (Bus: network.Branches[branch].From, branch), (Bus: network.Branches[branch].To, branch) })
            .ToLookup(end => end.Bus, end => end.branch);
        feeder = [.. Enumerable.Repeat(None, buses)];
        steps = new int[2 * buses];
        bool[] reached = new bool[buses];
        bool[] walked = new bool[network.Branches.Count];
        Grow(network.Sources.Select(source => source.Bus));
        supplied = [.. reached];
        for (int bus = 0; bus < buses; bus++)
        {
            if (!reached[bus])
                Grow([bus]);
        }

        void Grow(IEnumerable<int> roots)
        {
            Queue<int> queue = new(roots);
            foreach (int root in queue)
                reached[root] = true;
            while (queue.TryDequeue(out int bus))
            {
                foreach (int branch in branchesAt[bus].Where(branch => !walked[branch]))
                {
                    walked[branch] = true;
                    int next = Across(branch, bus);
                    if (reached[next])
                    {
                        chords.Add(branch);
                        continue;
                    }
                    (reached[next], feeder[next]) = (true, branch);
                    queue.Enqueue(next);
                }
            }
        }
    }

    /// <summary>The branches that close a loop, or a path between two sources.</summary>
    public IReadOnlyList<int> Chords => chords;

    public bool Supplies(int bus) => supplied[bus];

    /// <summary>The branches of the loop, or path between sources, that a chord closes.</summary>
    public List<int> Loop(int chord) => Trace(chord).Branches;

    /// <summary>Names the loop or path that a chord closes, and all its branches.</summary>
    public string Describe(int chord)
    {
        (List<int> branches, int a, int b) = Trace(chord);
        string names = IdList.Join(network.BranchIds(branches)).Replace(" ", ", ");
        return a == b
            ? $"branches {names} form a closed loop"
            : $"branches {names} form a closed path between the sources at buses '{network.Buses[a].Id}' and '{network.Buses[b].Id}'";
    }

    public bool Climbs(int bus, out int parent) => (parent = feeder[bus] == None ? None : Across(feeder[bus], bus)) != None;

    private (List<int> Branches, int Start, int End) Trace(int chord)
    {
        (int from, int to) = (network.Branches[chord].From, network.Branches[chord].To);
        (int count, int tieAt, _) = LoopTracer.Trace(this, from, to, steps);
        List<int> branches = [.. steps[..count].Select(bus => feeder[bus])];
        (from, to) = (tieAt > 0 ? Across(branches[0], steps[0]) : from,
            count > tieAt ? Across(branches[^1], steps[count - 1]) : to);
        branches.Insert(tieAt, chord);
        return (branches, from, to);
    }

    private int Across(int branch, int bus) => network.Branches[branch].From + network.Branches[branch].To - bus;
}
