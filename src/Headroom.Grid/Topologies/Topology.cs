using System.Numerics;
using System.Runtime.CompilerServices;
using Headroom.Grid.Networks;

namespace Headroom.Grid.Topologies;

/// <summary>
/// A configuration that is radial but for <see cref="ClosedLoops"/>, as independent feeders. Immutable, it shares unchanged
/// feeders with its origin.
/// </summary>
internal sealed class Topology
{
    [ThreadStatic]
    private static List<FeederNode>? grown;

    [ThreadStatic]
    private static Stack<(Link Link, int Parent)>? waiting;

    [ThreadStatic]
    private static int[]? traced;

    private readonly bool[] isOpen;
    private readonly bool[]? isChord;
    private readonly (int Feeder, int Node)[] places;

    private Topology(PerUnitNetwork grid, int[] open, Feeder[] feeders, (int Feeder, int Node)[] places)
    {
        Grid = grid;
        Open = open;
        Feeders = feeders;
        this.places = places;
        isOpen = new bool[grid.Branches.Length];
        foreach (int branch in open)
            isOpen[branch] = true;
        isChord = grid.Leads is null ? null : ChordsOf(grid.Network, isOpen);
    }

    public PerUnitNetwork Grid { get; }

    /// <summary>In ascending order.</summary>
    public int[] Open { get; }

    /// <summary>One for each of the grid's heads, and then any islands.</summary>
    public Feeder[] Feeders { get; }

    /// <summary>A bus with no closed path to a source is in no feeder, and is not counted.</summary>
    public int SuppliedBuses { get; private set; }

    /// <summary>Null if the supplied part has any other loop, or closed path between two sources.</summary>
    public static Topology? Build(PerUnitNetwork grid, IEnumerable<int> open)
    {
        (int, int)[] places = new (int, int)[grid.Links.Length];
        Array.Fill(places, (-1, 0));
        Topology topology = new(grid, Sorted(open), new Feeder[grid.Heads.Length], places);
        return topology.GrowMissingFeeders() ? topology : null;
    }

    /// <summary>As <see cref="Build"/>, but only the feeders that the change touches are made anew.</summary>
    public Topology? With(IEnumerable<int> open)
    {
        Topology next = new(Grid, Sorted(open), [.. Feeders], [.. places]);
        foreach (int branch in Open)
        {
            if (!next.isOpen[branch])
                next.DropFeedersAt(branch);
        }
        foreach (int branch in next.Open)
        {
            if (!isOpen[branch])
                next.DropFeedersAt(branch);
        }
        return next.GrowMissingFeeders() ? next : null;
    }

    public bool IsOpen(int branch) => isOpen[branch];

    /// <summary>The feeder is -1 for a bus that is not supplied.</summary>
    public (int Feeder, int Node) PlaceOf(int bus) => places[bus];

    /// <summary>Of a supplied bus.</summary>
    public ref FeederNode NodeOf(int bus) => ref Feeders[places[bus].Feeder].Nodes[places[bus].Node];

    /// <summary>Whether a bus's power passes through a closed branch.</summary>
    public bool Feeds(int branch, int bus)
    {
        (int from, int to) = (Grid.Branches[branch].From, Grid.Branches[branch].To);
        (int feeder, int node) = places[to].Feeder >= 0 && NodeOf(to).Branch == branch ? places[to] : places[from];
        return feeder >= 0 && places[bus].Feeder == feeder && Feeders[feeder].Feeds(node, places[bus].Node);
    }

    /// <summary>The steps of a <see cref="TracedLoop"/>, with any source's own bus. Valid until the next call.</summary>
    public ReadOnlySpan<int> LoopBetween(int from, int to, out int tieAt)
    {
        traced = traced?.Length >= 2 * places.Length ? traced : new int[2 * places.Length];
        (int count, tieAt, _) = LoopTracer.Trace(new Tree(this), from, to, traced);
        return traced.AsSpan(0, count);
    }

    /// <summary>
    /// With the unsupplied buses that are joined to one as a further feeder, whose root holds that bus's voltage. Null if they
    /// have a loop. Switch first: <see cref="With"/> is not for a topology that has islands.
    /// </summary>
    public Topology? WithIslandAt(int bus)
    {
        List<FeederNode> nodes = [new FeederNode { Bus = -1, Branch = -1 }];
        Stack<(Link Link, int Parent)> stack = new([(new Link(-1, bus), 0)]);
        while (stack.TryPop(out (Link Link, int Parent) next))
        {
            if (nodes.Count > places.Length + isOpen.Length)
                return null;
            FeederNode node = Node(0, next.Link, next.Parent);
            nodes.Add(next.Parent == 0 ? node with { R = 0, X = 0 } : node);
            Spread(next.Link, nodes, stack);
        }
        Topology withIsland = new(Grid, Open, [.. Feeders, new Feeder(Grid, -1, [.. nodes])], [.. places]);
        withIsland.SuppliedBuses = SuppliedBuses + withIsland.Feeders[^1].Buses;
        for (int node = 1; node < nodes.Count; node++)
        {
            if (!nodes[node].IsChord)
                withIsland.places[nodes[node].Bus] = (Feeders.Length, node);
        }
        return withIsland;
    }

    private static int[] Sorted(IEnumerable<int> open)
    {
        int[] sorted = [.. open];
        Array.Sort(sorted);
        return sorted;
    }

    private static bool[] ChordsOf(Network network, bool[] isOpen) =>
        ClosedLoops.Chords(network, branch => network.Branches[branch].IsInLoop && !isOpen[branch]);

    private bool IsChord(int branch) => isChord is not null && branch >= 0 && isChord[branch];

    private void DropFeedersAt(int branch)
    {
        foreach (int bus in (ReadOnlySpan<int>)[Grid.Branches[branch].From, Grid.Branches[branch].To])
        {
            if (places[bus].Feeder >= 0)
                Drop(places[bus].Feeder);
            if (Grid.SourceAt[bus] < 0)
                continue;
            for (int head = 0; head < Feeders.Length; head++)
            {
                if (Grid.Heads[head].Link.Branch == branch && Feeders[head] is not null)
                    Drop(head);
            }
        }
    }

    private void Drop(int feeder)
    {
        foreach (ref FeederNode node in Feeders[feeder].Nodes.AsSpan(1))
            places[node.Bus] = (-1, 0);
        Feeders[feeder] = null!;
    }

    private bool GrowMissingFeeders()
    {
        for (int head = 0; head < Feeders.Length; head++)
        {
            if ((Feeders[head] ??= Grow(head)!) is null)
                return false;
            SuppliedBuses += Feeders[head].Buses;
        }
        return true;
    }

    private Feeder? Grow(int feeder)
    {
        (int source, Link first) = Grid.Heads[feeder];
        List<FeederNode> nodes = grown ??= [];
        Stack<(Link Link, int Parent)> stack = waiting ??= [];
        nodes.Clear();
        stack.Clear();
        nodes.Add(new FeederNode { Bus = -1, Branch = -1 });
        if (first.Branch < 0 || !isOpen[first.Branch])
            stack.Push((first, 0));
        while (stack.TryPop(out (Link Link, int Parent) next))
        {
            (int branch, int bus) = next.Link;
            if (!IsChord(branch))
            {
                if (places[bus].Feeder >= 0 || (branch >= 0 && Grid.SourceAt[bus] >= 0))
                    return null;
                places[bus] = (feeder, nodes.Count);
            }
            nodes.Add(Node(branch < 0 ? Grid.SourceAt[bus] : source, next.Link, next.Parent));
            if (branch < 0 && Grid.IsIdeal(source))
                break;
            Spread(next.Link, nodes, stack);
            for (int tied = source + 1; nodes.Count == 2 && tied < Grid.Leads?.Length; tied++)
            {
                if (Grid.Leads[tied] == source)
                    stack.Push((new Link(-1, Grid.Network.Sources[tied].Bus), 1));
            }
        }
        return new Feeder(Grid, source, [.. nodes]);
    }

    /// <summary>
    /// Notes the branches that lead on from the last node. A chord hangs on its <c>From</c> bus, and leads nowhere.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Spread(Link last, List<FeederNode> nodes, Stack<(Link Link, int Parent)> stack)
    {
        foreach (Link link in IsChord(last.Branch) ? [] : Grid.Links[last.Bus])
        {
            if (link.Branch != last.Branch && !isOpen[link.Branch]
                && (!IsChord(link.Branch) || Grid.Branches[link.Branch].From == last.Bus))
                stack.Push((link, nodes.Count - 1));
        }
    }

    private FeederNode Node(int source, Link link, int parent)
    {
        Complex shunt = 0;
        foreach (Link near in Grid.Links[link.Bus])
            shunt += Grid.Branches[near.Branch].ShuntAt(link.Bus, isOpen[near.Branch]);
        FeederNode node = new()
        {
            Bus = link.Bus,
            Branch = link.Branch,
            Parent = parent,
            Ratio2 = 1,
            LossG = shunt.Real,
            G = shunt.Real + Grid.Network.Buses[link.Bus].ShuntKw,
            B = shunt.Imaginary + Grid.Network.Buses[link.Bus].ShuntKvar,
        };
        if (IsChord(link.Branch))
            (node.IsChord, node.LossG, node.G, node.B) = (true, 0, 0, 0);
        if (link.Branch >= 0)
            Grid.Branches[link.Branch].Feed(ref node);
        else
            (node.R, node.X) = (Grid.Network.Sources[source].ROhm / Grid.BaseOhm(link.Bus),
                Grid.Network.Sources[source].XOhm / Grid.BaseOhm(link.Bus));

        return node;
    }

    private readonly struct Tree(Topology topology) : ITree
    {
        public bool Climbs(int bus, out int parent)
        {
            bool isStep = bus >= 0 && topology.places[bus].Feeder >= 0;
            parent = isStep ? topology.Feeders[topology.places[bus].Feeder].Nodes[topology.NodeOf(bus).Parent].Bus : -1;
            return isStep;
        }
    }
}
