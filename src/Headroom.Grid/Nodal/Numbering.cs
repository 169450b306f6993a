using Headroom.Grid.Lanes;
using Headroom.Grid.Networks;
using Headroom.Grid.Topologies;

namespace Headroom.Grid.Nodal;

/// <summary>
/// Numbers the nodes of a feeder's matrix in the order of their elimination: the sources' inner voltages, then bus by bus by
/// least degree, and last the earth. Buses that only pass power on go early, so that iterations can leave them out. Those of a
/// regulated transformer go late, so that a tap changes few factors.
/// </summary>
internal sealed class Numbering
{
    /// <summary>So that a bus on a path goes before a regulated one at the end of it.</summary>
    private const int RegulatedDelay = 2;

    private readonly Network network;
    private readonly int[] firsts;

    /// <param name="feeder">Whose buses are numbered.</param>
    /// <param name="innerNodes">Of its sources.</param>
    public Numbering(Feeder feeder, int innerNodes)
    {
        (network, Earth) = (feeder.Grid.Network, innerNodes);
        firsts = new int[network.Buses.Count];
        Array.Fill(firsts, -1);
        foreach (int bus in Order(feeder))
            (firsts[bus], Earth) = (Earth, Earth + PhasesOf(bus).Nodes.Length);
    }

    /// <summary>The last node, whose voltage is 0. It has no row in the matrix.</summary>
    public int Earth { get; }

    public bool Has(int bus) => firsts[bus] >= 0;

    public BusPhases PhasesOf(int bus) => network.Buses[bus].Phases ?? BusPhases.Single;

    /// <summary>The kV that counts as 1 pu between a node and the earth.</summary>
    public double BaseKv(int bus) => network.BaseKv(bus);

    /// <summary>Of a node as its file numbers it.</summary>
    public int Of(int bus, int node) => node == 0 ? Earth : firsts[bus] + Array.IndexOf(PhasesOf(bus).Nodes, node);

    /// <summary>The same as an offset into <see cref="ComplexRows"/>.</summary>
    public int At(int bus, int node) => Of(bus, node) * ComplexRows.Stride;

    private static List<int> Order(Feeder feeder)
    {
        FeederNode[] nodes = feeder.Nodes;
        List<int>?[] near = new List<int>?[feeder.Grid.Links.Length];
        foreach (ref FeederNode node in nodes.AsSpan(1))
            near[node.Bus] = [];
        void Join(int a, int b)
        {
            if (a != b && !near[a]!.Contains(b))
                near[a]!.Add(b);
        }

        foreach (FeederNode node in nodes.Where(node => node.Branch >= 0))
        {
            Join(node.Bus, nodes[node.Parent].Bus);
            Join(nodes[node.Parent].Bus, node.Bus);
        }
        HashSet<int> drawing = [.. feeder.Grid.Network.Elements().Select(element => element.Bus), nodes[1].Bus];
        HashSet<int> regulated =
            [.. feeder.Regulated.SelectMany(each => new[] { nodes[each.Node].Bus, nodes[nodes[each.Node].Parent].Bus })];
        int Cost(int bus) => regulated.Contains(bus) ? near[bus]!.Count + RegulatedDelay
            : near[bus]!.Count <= 2 && !drawing.Contains(bus) ? -1
            : near[bus]!.Count;

        // First come, first served among equals, which leaves the processor independent work to overlap.
        PriorityQueue<int, (int Cost, int Turn)> waiting = new();
        (List<int> order, int turn) = ([], 0);
        foreach (FeederNode node in nodes.Skip(1))
            waiting.Enqueue(node.Bus, (Cost(node.Bus), turn++));
        while (waiting.TryDequeue(out int bus, out (int Cost, int) rank))
        {
            if (near[bus] is not { } others || rank.Cost != Cost(bus))
                continue;
            order.Add(bus);
            near[bus] = null;
            foreach (int other in others)
            {
                near[other]!.Remove(bus);
                others.ForEach(next => Join(other, next));
                if (drawing.Contains(bus))
                    drawing.Add(other);
                waiting.Enqueue(other, (Cost(other), turn++));
            }
        }
        return order;
    }
}
