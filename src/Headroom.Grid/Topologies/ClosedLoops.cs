using Headroom.Grid.Networks;
using Headroom.Numerics;

namespace Headroom.Grid.Topologies;

/// <summary>
/// Loops that are solved as they stand. All sources count as one bus, so a closed path between two of them is a loop too. A
/// feeder is then a tree of the other branches, and a chord for each loop.
/// </summary>
internal static class ClosedLoops
{
    /// <summary>With every branch marked that lies on a loop of some branches.</summary>
    public static Network WithLoopsOf(this Network network, Func<int, bool> isClosed)
    {
        (IReadOnlyList<Branch> branches, bool[] isOnLoop) = (network.Branches, Chords(network, isClosed));
        if (!isOnLoop.Contains(true))
            return network;
        ILookup<int, int> tree = Enumerable.Range(0, branches.Count).Where(at => isClosed(at) && !isOnLoop[at])
            .SelectMany(at => new[] { (Bus: branches[at].From, at), (Bus: branches[at].To, at) })
            .ToLookup(end => end.Bus, end => end.at);
        (int Branch, int Parent, int Depth)[] above = new (int, int, int)[network.Buses.Count];
        Queue<int> queue = new();
        foreach (int root in network.Sources.Select(source => source.Bus).Concat(Enumerable.Range(0, above.Length)))
        {
            if (above[root].Depth > 0)
                continue;
            above[root] = (-1, -1, 1);
            for (queue.Enqueue(root); queue.TryDequeue(out int bus);)
            {
                foreach (int branch in tree[bus].Where(branch => branch != above[bus].Branch))
                {
                    int next = branches[branch].From + branches[branch].To - bus;
                    above[next] = (branch, bus, above[bus].Depth + 1);
                    queue.Enqueue(next);
                }
            }
        }
        foreach (Branch chord in branches.Where((_, at) => isOnLoop[at]).ToArray())
        {
            for ((int a, int b) = (chord.From, chord.To); a != b && above[a].Depth + above[b].Depth > 2;)
            {
                ref int deeper = ref above[a].Depth >= above[b].Depth ? ref a : ref b;
                (isOnLoop[above[deeper].Branch], deeper) = (true, above[deeper].Parent);
            }
        }
        return network with
        {
            Branches = [.. branches.Select((line, at) =>
            isOnLoop[at] ? line with { IsInLoop = true } : line)]
        };
    }

    /// <summary>The same for all that are closed when just these are open.</summary>
    public static Network WithLoops(this Network network, IEnumerable<int> open) =>
        open.ToHashSet() is var opened ? network.WithLoopsOf(branch => !opened.Contains(branch)) : network;

    /// <summary>By branch, whether it closes a loop of some branches that come before it.</summary>
    public static bool[] Chords(Network network, Func<int, bool> isClosed)
    {
        DisjointSets joined = new(network.Buses.Count);
        foreach (Source source in network.Sources)
            joined.Join(source.Bus, network.Sources[0].Bus);
        return [.. network.Branches.Select((line, at) => isClosed(at) && !joined.Join(line.From, line.To))];
    }

    /// <summary>By source, the first of those that loops tie it to. Its feeder holds them all.</summary>
    public static int[] Leads(Network network)
    {
        DisjointSets joined = new(network.Buses.Count);
        foreach (Branch line in network.Branches.Where(line => line.IsInLoop))
            joined.Join(line.From, line.To);
        Dictionary<int, int> first = [];
        return [.. network.Sources.Select((source, at) =>
            first.TryAdd(joined.Root(source.Bus), at) ? at : first[joined.Root(source.Bus)])];
    }
}
