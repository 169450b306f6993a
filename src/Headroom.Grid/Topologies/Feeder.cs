using System.Numerics;
using Headroom.Numerics;

namespace Headroom.Grid.Topologies;

/// <summary>
/// A tree that can be solved alone, because the voltage at its root is fixed. Node 0 is that root and is no bus.
/// The others are in depth-first order, so the subtree of node i is i to <c>End</c> - 1, and node 1 is the root's only child.
/// A loop that is solved as it stands adds a chord, and a source that it ties in hangs on node 1.
/// </summary>
internal sealed class Feeder
{
    /// <param name="grid">That it is part of.</param>
    /// <param name="source">The source that holds the root; -1 for an island, which a device holds at 1 pu.</param>
    /// <param name="nodes">With their place in the tree and their parameters; the rest is derived here.</param>
    public Feeder(PerUnitNetwork grid, int source, FeederNode[] nodes)
    {
        (Grid, Source, Nodes) = (grid, source, nodes);
        Gauges = grid.HasGauges ? new Gauge[]?[nodes.Length] : null;
        ulong key = (ulong)source;
        for (int index = nodes.Length - 1; index > 0; index--)
        {
            ref FeederNode node = ref nodes[index];
            node.End = Math.Max(node.End, index + 1);
            nodes[node.Parent].End = Math.Max(nodes[node.Parent].End, node.End);
            HasShunts |= node.G != 0 || node.B != 0;
            IsNodal |= node.IsChord || (index > 1 && node.Branch < 0) || grid.Network.HasPhases;
            Buses += node.IsChord ? 0 : 1;
            key = Fingerprint.Add(key, ((long)node.Branch << 32) + node.Bus);
            key = Fingerprint.Add(key, [node.R, node.X, node.Ratio2, node.InverseRating2, node.G, node.B]);
            if (Gauges is null || node.Branch < 0)
                continue;
            Gauges[index] = grid.Branches[node.Branch].GaugesFeeding(node.Bus);
            foreach (ref readonly Gauge gauge in Gauges[index].AsSpan())
                key = Fingerprint.Add(key, [gauge.OfCurrent, gauge.OfPower]);
        }
        Key = key;
        Regulated = grid.Regulated.Length == 0 ? [] : FindRegulated();
    }

    private Feeder(Feeder origin, FeederNode[] nodes, Gauge[]?[] gauges) =>
        (Grid, Source, Nodes, Gauges, HasShunts, Regulated) = (origin.Grid, origin.Source, nodes, gauges, origin.HasShunts, []);

    public PerUnitNetwork Grid { get; }

    public int Source { get; }

    public FeederNode[] Nodes { get; }

    public bool IsEmpty => Nodes.Length == 1;

    /// <summary>Its nodes but for the root and the chords.</summary>
    public int Buses { get; }

    /// <summary>Whether it has three phases or a loop, which the sweep cannot solve.</summary>
    public bool IsNodal { get; }

    public bool HasShunts { get; }

    /// <summary>By node, those of the branch that feeds it. Null where the network has only plain branches.</summary>
    public Gauge[]?[]? Gauges { get; }

    /// <summary>In the order of their ranks.</summary>
    public RegulatedNode[] Regulated { get; }

    /// <summary>The nodes that a one-way branch feeds.</summary>
    public int[] OneWay => field ??=
        [.. Enumerable.Range(1, Nodes.Length - 1)
            .Where(node => Nodes[node].Branch is >= 0 and var at && Grid.Network.Branches[at].IsOneWay)];

    /// <summary>Equal for feeders of the same buses and branches, with the same impedances and ratings.</summary>
    public ulong Key { get; }

    /// <summary>Whether the power of <paramref name="node"/> passes through <paramref name="ancestor"/>, or is its own.</summary>
    public bool Feeds(int ancestor, int node) => ancestor <= node && node < Nodes[ancestor].End;

    public int CommonAncestor(int a, int b)
    {
        while (!Feeds(a, b))
            a = Nodes[a].Parent;
        return a;
    }

    public Level LevelOf(int node) => Grid.Levels?[Nodes[node].Bus] ?? Level.Same;

    /// <summary>
    /// With each regulated tap held at a position. A transformer's shunt at a source's bus belongs to another feeder, so its
    /// change is put on the root.
    /// </summary>
    public Feeder OnTaps(ReadOnlySpan<int> positions)
    {
        (FeederNode[] nodes, Gauge[]?[] gauges) = ([.. Nodes], [.. Gauges!]);
        foreach ((int index, (int node, TapTable taps, _)) in Regulated.Index())
        {
            (PerUnitBranch given, PerUnitBranch moved) = (Grid.Branches[taps.Branch], taps.Branches[positions[index]]);
            int bus = nodes[node].Bus;
            moved.Feed(ref nodes[node]);
            gauges[node] = moved.GaugesFeeding(bus);
            foreach ((int at, int end) in (ReadOnlySpan<(int, int)>)[(node, bus),
                (nodes[node].Parent, given.From + given.To - bus)])
            {
                Complex change = moved.ShuntAt(end, isOpen: false) - given.ShuntAt(end, isOpen: false);
                ref FeederNode own = ref nodes[at];
                (own.G, own.LossG, own.B) = (own.G + change.Real, own.LossG + change.Real, own.B + change.Imaginary);
            }
        }
        return new Feeder(this, nodes, gauges);
    }

    private RegulatedNode[] FindRegulated()
    {
        (int Node, TapTable Taps)[] found =
        [
            .. from node in Enumerable.Range(1, Nodes.Length - 1)
            join taps in Grid.Regulated on Nodes[node].Branch equals taps.Branch
            select (node, taps),
        ];
        int Rank(int node, TapTable taps) => taps.Regulator.WaitsForUpstream ? found.Count(other => Feeds(other.Node, node)) : 0;
        return [.. found.Select(each => new RegulatedNode(each.Node, each.Taps, Rank(each.Node, each.Taps)))
            .OrderBy(each => each.Rank)];
    }
}

/// <summary>A bus and the branch that feeds it, per unit, referred to the bus's side of any ratio.</summary>
internal struct FeederNode
{
    public int Bus;

    /// <summary>-1 where the bus is a source's own, fed through the source's impedance.</summary>
    public int Branch;

    public int Parent;

    /// <summary>One past the last node of its subtree.</summary>
    public int End;

    /// <summary>
    /// Whether it stands only for a branch that closes a loop. Its bus then has another node, which holds its demand.
    /// </summary>
    public bool IsChord;

    public double R;

    public double X;

    /// <summary>With no load, its squared voltage over its parent's.</summary>
    public double Ratio2;

    /// <summary>Its rated current times this is its squared loading; 0 where unrated.</summary>
    public double InverseRating2;

    /// <summary>All shunt conductance at the bus.</summary>
    public double G;

    /// <summary>The part of <see cref="G"/> that belongs to branches, and so counts as loss.</summary>
    public double LossG;

    /// <summary>All shunt susceptance at the bus, positive where capacitive.</summary>
    public double B;

    /// <summary>The resistance that counts as the network's loss: a source's own does not.</summary>
    public readonly double LossR => Branch < 0 ? 0 : R;

    public readonly double LossX => Branch < 0 ? 0 : X;
}
