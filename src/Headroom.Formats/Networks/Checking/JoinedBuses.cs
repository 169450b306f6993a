namespace Headroom.Formats.Networks.Checking;

/// <summary>Sets of buses that closed switches without impedance make one.</summary>
internal sealed class JoinedBuses(int buses)
{
    private readonly int[] parents = [.. Enumerable.Range(0, buses)];

    /// <summary>The bus that stands for all that are joined to this one.</summary>
    public int Root(int bus)
    {
        while (parents[bus] != bus)
            (parents[bus], bus) = (parents[parents[bus]], parents[parents[bus]]);
        return bus;
    }

    /// <summary>False where they were one already.</summary>
    public bool Join(int first, int second)
    {
        (int a, int b) = (Root(first), Root(second));
        parents[a] = b;
        return a != b;
    }
}
