using Headroom.Grid.Topologies;

namespace Headroom.Grid.Flows;

/// <summary>The range of a quantity over some scenarios, and its weighted sum. With none, the lowest is infinite.</summary>
internal readonly record struct Extent(double Lowest, double Sum, double Highest)
{
    public static Extent None => new(double.PositiveInfinity, 0, 0);

    public static Extent operator +(Extent a, Extent b) =>
        new(Math.Min(a.Lowest, b.Lowest), a.Sum + b.Sum, Math.Max(a.Highest, b.Highest));

    public static Extent operator *(double factor, Extent a) => new(factor * a.Lowest, factor * a.Sum, factor * a.Highest);
}

/// <summary>Gathers the range of every bus's voltage and every branch's current.</summary>
internal sealed class Spreads(PerUnitNetwork grid)
{
    /// <summary>By bus in pu, and then by branch in A.</summary>
    public Extent[] Extents { get; } = [.. Enumerable.Repeat(Extent.None, grid.Links.Length + grid.Branches.Length)];

    /// <summary>
    /// By figure, for those that a limit reads: the worst reading times the limit's sign, and its bus or branch.
    /// </summary>
    public (double Signed, int Place)[] Worst { get; } = [.. Enumerable.Repeat((double.NegativeInfinity, -1), Figures.Count)];

    /// <summary>Scenarios that are operated only for the sake of their periods, and do not count.</summary>
    public HashSet<long> Hidden { get; set; } = [];

    public ref Extent VoltagePu(int bus) => ref Extents[bus];

    public ref Extent CurrentA(int branch) => ref Extents[grid.Links.Length + branch];

    /// <summary>A branch that no feeder holds carried nothing. Call it once some scenario has been added.</summary>
    public void Close()
    {
        foreach (ref Extent current in Extents.AsSpan(grid.Links.Length))
            current = double.IsFinite(current.Lowest) ? current : default;
    }
}
