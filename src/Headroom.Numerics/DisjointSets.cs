namespace Headroom.Numerics;

/// <summary>Items, numbered from 0, that are joined into sets: buses by switches, or nodes by conductors.</summary>
internal sealed class DisjointSets(int count)
{
    private readonly int[] parents = [.. Enumerable.Range(0, count)];

    /// <summary>The item that stands for all that are joined to this one.</summary>
    public int Root(int item)
    {
        while (parents[item] != item)
            (parents[item], item) = (parents[parents[item]], parents[parents[item]]);
        return item;
    }

    /// <summary>False where they were one already.</summary>
    public bool Join(int first, int second)
    {
        (int a, int b) = (Root(first), Root(second));
        parents[a] = b;
        return a != b;
    }
}
