using Headroom.Grid.Networks;
using Headroom.Numerics;

namespace Headroom.Formats.Networks.Checking;

/// <summary>Which nodes of a three-phase network its sources reach, through some of its lines.</summary>
internal sealed class Conductors
{
    /// <summary>The first stands for the sources.</summary>
    private readonly Dictionary<(int Bus, int Node), int> indices = new() { [(-1, 0)] = 0 };
    private readonly DisjointSets joined;

    /// <param name="sources">With their wirings.</param>
    /// <param name="lines">With theirs.</param>
    /// <param name="passes">Whether power can pass through a node of a bus.</param>
    public Conductors(IEnumerable<Source> sources, IEnumerable<Branch> lines, Func<int, int, bool> passes)
    {
        int IndexOf((int Bus, int Node) at) => indices.TryAdd(at, indices.Count) ? indices.Count - 1 : indices[at];
        (int, int)[] pairs =
        [
            .. sources.SelectMany(source => source.Wiring!.Nodes, (source, node) => (0, IndexOf((source.Bus, node)))),
            .. from line in lines
               let ends = EndsOf(line)
               from path in line.Wiring!.Paths()
               let a = ends[path.Item1]
               let b = ends[path.Item2]
               where passes(a.Bus, a.Node) && passes(b.Bus, b.Node)
               select (IndexOf(a), IndexOf(b)),
        ];
        joined = new DisjointSets(indices.Count);
        foreach ((int a, int b) in pairs)
            joined.Join(a, b);
    }

    /// <summary>By conductor.</summary>
    public static (int Bus, int Node)[] EndsOf(Branch line) =>
        [.. line.Wiring!.FromNodes.Select(node => (line.From, node)), .. line.Wiring.ToNodes.Select(node => (line.To, node))];

    public bool Reach(int bus, int node) => indices.TryGetValue((bus, node), out int at) && joined.Root(at) == joined.Root(0);
}
