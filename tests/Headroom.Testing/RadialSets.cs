using Headroom.Grid.Networks;

namespace Headroom.Testing;

/// <summary>Every radial configuration of a small network, found without the product's topology.</summary>
internal static class RadialSets
{
    /// <summary>The sets of open branches that supply every bus and leave unswitchable branches as given.</summary>
    public static IEnumerable<int[]> Of(Network network) =>
        Subsets(network.Branches.Count, network.Branches.Count - network.Buses.Count + network.Sources.Count)
            .Where(open =>
                network.Branches.Index().All(pair => pair.Item.Switchable || pair.Item.Closed != open.Contains(pair.Index)))
            .Where(open => SuppliesAll(network, open));

    private static IEnumerable<int[]> Subsets(int items, int size) => size == 0
        ? [[]]
        : Enumerable.Range(0, items).SelectMany(last => Subsets(last, size - 1).Select(rest => (int[])[.. rest, last]));

    private static bool SuppliesAll(Network network, int[] open)
    {
        HashSet<int> supplied = [.. network.Sources.Select(source => source.Bus)];
        Branch[] closed = [.. network.Branches.Where((_, index) => !open.Contains(index))];
        while (Array.Find(closed, branch => supplied.Contains(branch.From) != supplied.Contains(branch.To)) is { } reaching)
            supplied.UnionWith([reaching.From, reaching.To]);
        return supplied.Count == network.Buses.Count;
    }
}
