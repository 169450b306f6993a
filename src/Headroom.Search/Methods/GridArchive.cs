using Headroom.Numerics;
using Headroom.Search.Fronts;

namespace Headroom.Search.Methods;

/// <summary>
/// The non-dominated points found so far, on an adaptive grid (Knowles and Corne, 2000) that spans them. Sparse cells
/// give the leaders, and crowded cells give way when the archive is full.
/// </summary>
internal sealed class GridArchive
{
    private const int Cells = 30;

    private readonly List<List<Individual>> occupied;

    public GridArchive(IReadOnlyList<Individual> members)
    {
        double[][] scaled = Pareto.Normalise([.. members.Select(member => member.Score.Objectives)]);
        // A front has one dimension fewer than its space, so this keeps the number of occupied cells about the same.
        int divisions = (int)Math.Ceiling(Powers.Root(Cells, Math.Max(1, scaled[0].Length - 1)));
        long CellOf(int i) => scaled[i].Aggregate(0L, (cell, x) => cell * divisions + GeneSpace.ChoiceOf(x, divisions));
        occupied = [.. Enumerable.Range(0, members.Count).GroupBy(CellOf, i => members[i]).Select(cell => cell.ToList())];
    }

    /// <summary>The non-dominated candidates, cut to the capacity. The best in each objective goes last of all.</summary>
    public static IReadOnlyList<Individual> Keep(IReadOnlyList<Individual> candidates, int capacity, SeededRandom random)
    {
        List<Individual> front =
            [.. Pareto.Front([.. candidates.Select(candidate => candidate.Score)]).Select(i => candidates[i])];
        if (front.Count <= capacity)
            return front;

        Individual[] ends =
            [.. Pareto.Ends([.. front.Select(member => member.Score.Objectives)]).Take(capacity).Select(i => front[i])];
        List<List<Individual>> cells = new GridArchive(front).occupied;
        cells.ForEach(cell => cell.RemoveAll(ends.Contains));
        for (int count = front.Count; count > capacity; count--)
        {
            List<Individual> crowded = cells.MaxBy(cell => cell.Count)!;
            crowded.RemoveAt(random.Next(crowded.Count));
        }
        return [.. ends, .. cells.SelectMany(cell => cell)];
    }

    /// <summary>A random member of a cell that is drawn in inverse proportion to its count.</summary>
    public double[] Leader(SeededRandom random)
    {
        List<Individual> cell = occupied[random.Roulette([.. occupied.Select(members => 1.0 / members.Count)])];
        return cell[random.Next(cell.Count)].Genes;
    }
}
