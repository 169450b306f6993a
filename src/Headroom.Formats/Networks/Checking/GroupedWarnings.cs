using Headroom.Formats.Inputs;

namespace Headroom.Formats.Networks.Checking;

/// <summary>Warnings about one file, with one for each cause, which names all the elements that it holds for.</summary>
internal sealed class GroupedWarnings(string file)
{
    private readonly OrderedDictionary<(string Cause, string Remedy), (List<string> Names, List<Extent> Extents)> groups = [];

    /// <summary>The extents of a cause's elements are summed.</summary>
    public void Add(string element, string cause, string remedy = "", Extent? extent = null)
    {
        if (!groups.TryGetValue((cause, remedy), out (List<string> Names, List<Extent> Extents) group))
            groups[(cause, remedy)] = group = ([], []);
        group.Names.Add(element);
        if (extent is { } given)
            group.Extents.Add(given);
    }

    public IReadOnlyList<Fault> All() =>
    [
        .. from each in groups
        let extent = each.Value.Extents.Count > 0 ? $" ({Extent.Describe(each.Value.Extents)})" : ""
        let names = NetworkDraft.Some([.. each.Value.Names.Distinct()])
        select new Fault(file, "", $"{each.Key.Cause}: {names}{extent}", each.Key.Remedy),
    ];
}
