namespace Headroom.Model.Scenarios;

/// <summary>
/// Sorts a table's rows into clusters of similar ones, by halving again and again along the profile that varies most.
/// </summary>
internal sealed class RowClusters
{
    /// <summary>Of more profiles than this, the others count only by their mean.</summary>
    private const int MostProfiles = 4;

    private readonly double[][] profiles;
    private readonly List<int> centres = [];
    private readonly int[] clusters;

    /// <param name="table">With at least a row for each cluster.</param>
    /// <param name="halvings">There are 2 to this power.</param>
    /// <param name="leading">The columns that matter most.</param>
    public RowClusters(ScenarioTable table, int halvings, IEnumerable<int> leading)
    {
        double[] Mean() => [.. Enumerable.Range(0, table.Count).Select(row => table.Columns.Average(column => column[row]))];
        profiles = table.Columns.Count <= MostProfiles
            ? [.. table.Columns]
            : [Mean(), .. leading.Where(at => at >= 0).Distinct().Take(MostProfiles - 1).Select(at => table.Columns[at])];
        clusters = new int[table.Count];
        Halve([.. Enumerable.Range(0, table.Count)], halvings);
    }

    /// <summary>By cluster, the row nearest to its mean.</summary>
    public IReadOnlyList<int> Centres => centres;

    public int Of(int row) => clusters[row];

    private void Halve(int[] rows, int halvings)
    {
        (double[] means, double[] spreads) = (new double[profiles.Length], new double[profiles.Length]);
        double[] distances = new double[rows.Length];
        for (int at = 0; at < profiles.Length; at++)
        {
            foreach (int row in rows)
                means[at] += profiles[at][row] / rows.Length;
            for (int index = 0; index < rows.Length; index++)
            {
                double off = profiles[at][rows[index]] - means[at];
                (spreads[at], distances[index]) = (spreads[at] + (off * off), distances[index] + (off * off));
            }
        }
        if (halvings == 0 || profiles.Length == 0)
        {
            foreach (int row in rows)
                clusters[row] = centres.Count;
            centres.Add(rows[Array.IndexOf(distances, distances.Min())]);
            return;
        }
        double[] widest = profiles[Array.IndexOf(spreads, spreads.Max())];
        double[] keys = Array.ConvertAll(rows, row => widest[row]);
        Array.Sort(keys);

        // Rows at the median go to the lower half for as long as it has room.
        (double median, List<int> lower, List<int> upper) = (keys[rows.Length / 2], [], []);
        int room = (rows.Length / 2) - Array.IndexOf(keys, median);
        foreach (int row in rows)
            (widest[row] < median || (widest[row] == median && room-- > 0) ? lower : upper).Add(row);
        Halve([.. lower], halvings - 1);
        Halve([.. upper], halvings - 1);
    }
}
