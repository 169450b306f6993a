using Headroom.Grid.Networks;

namespace Headroom.Report.Diagrams;

/// <summary>Places buses on the network's own coordinates, north up.</summary>
internal static class SurveyedLayout
{
    /// <summary>Null unless most buses have a position of their own. The rest take that of their nearest neighbour.</summary>
    public static (double X, double Y)[]? Place(Network network)
    {
        (double X, double Y)?[] places = [.. network.Buses.Select(bus => bus.Position)];
        if (places.Where(place => place is not null).Distinct().Count() * 2 <= places.Length)
            return null;

        ILookup<int, int> neighbours = network.Branches
            .SelectMany(branch => new[] { (branch.From, branch.To), (From: branch.To, To: branch.From) })
            .ToLookup(pair => pair.From, pair => pair.To);
        Queue<int> placed = new(Enumerable.Range(0, places.Length).Where(bus => places[bus] is not null));
        (double X, double Y) anywhere = places[placed.Peek()]!.Value;
        while (placed.TryDequeue(out int bus))
        {
            foreach (int neighbour in neighbours[bus].Where(neighbour => places[neighbour] is null))
            {
                places[neighbour] = places[bus];
                placed.Enqueue(neighbour);
            }
        }
        return [.. places.Select(place => place ?? anywhere).Select(place => (place.X, -place.Y))];
    }
}
