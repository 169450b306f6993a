namespace Headroom.Planning.Reductions;

/// <summary>
/// Scenarios from duration curves (Čađenović and Jakus, Energies 13, 2020). The load's duration curve is cut into
/// blocks of equal duration. Within a block, every profile is sorted on its own and cut into levels, from high to
/// low; each level of load is paired with each level of the other profiles, which move together. A level's value is
/// its mean, so every profile keeps its mean.
/// <para>
/// A block has three by three scenarios, so 36 gives the paper's four blocks. Other counts are shared out as evenly
/// as they allow. Without a load profile, the first one takes its place.
/// </para>
/// </summary>
internal static class DurationBlocks
{
    private const int ScenariosPerBlock = 9;

    /// <summary>A table of <paramref name="count"/> rows, or the table itself where it has no more than that.</summary>
    public static ScenarioTable Of(ScenarioTable table, int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(count);
        if (table.Count <= count)
            return table;
        if (table.Columns.Count == 0)
            return ScenarioTable.Nominal;
        int load = Math.Max(0, table.IndexOf(Load.DefaultProfile));
        int blockCount = table.Columns.Count == 1 ? count : Math.Max(1, count / ScenariosPerBlock);
        List<Share>[] blocks =
            Cut(table.Weights.Select((weight, row) => new Share(row, weight)), table.Columns[load], blockCount);
        List<double>[] columns = [.. table.Columns.Select(_ => new List<double>())];
        List<double> weights = [];
        for (int block = 0; block < blockCount; block++)
        {
            int scenarios = Portion(count, blockCount, block);
            double[] loads = Levels(blocks[block], table.Columns[load], (int)Math.Round(Math.Sqrt(scenarios)));
            for (int level = 0; level < loads.Length; level++)
            {
                int pairs = Portion(scenarios, loads.Length, level);
                for (int column = 0; column < columns.Length; column++)
                {
                    columns[column].AddRange(
                        column == load
                            ? Enumerable.Repeat(loads[level], pairs)
                            : Levels(blocks[block], table.Columns[column], pairs));
                }
                weights.AddRange(Enumerable.Repeat(1.0 / (loads.Length * pairs), pairs));
            }
        }
        return new ScenarioTable(table.Profiles, [.. columns.Select(column => column.ToArray())], [.. weights]);
    }

    private static int Portion(int total, int parts, int part) => (total / parts) + (part < total % parts ? 1 : 0);

    private static double[] Levels(List<Share> block, double[] values, int count) =>
        [
            .. Cut(block, values, count)
            .Select(level => level.Sum(share => share.Weight * values[share.Row]) / level.Sum(share => share.Weight)),
        ];

    /// <summary>Sorts from high to low and cuts into parts of equal weight. A row on a border is shared between them.</summary>
    private static List<Share>[] Cut(IEnumerable<Share> shares, double[] values, int count)
    {
        Share[] sorted = [.. shares.Where(share => share.Weight > 0).OrderByDescending(share => values[share.Row])];
        double partWeight = sorted.Sum(share => share.Weight) / count;
        List<Share>[] parts = [.. Enumerable.Range(0, count).Select(_ => new List<Share>())];
        (int part, double room) = (0, partWeight);
        foreach ((int row, double weight) in sorted)
        {
            double left = weight;
            while (left > room && part < count - 1)
            {
                parts[part++].Add(new Share(row, room));
                (left, room) = (left - room, partWeight);
            }
            parts[part].Add(new Share(row, left));
            room -= left;
        }
        return parts;
    }

    private readonly record struct Share(int Row, double Weight);
}
