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

/// <summary>What some <see cref="Spreads"/> hold, without the places that nothing was added to.</summary>
internal sealed record SpreadsPart((int At, Extent Extent)[] Extents, (double Signed, int Place)[] Worst)
{
    /// <summary>The numbers held.</summary>
    public int Size => (4 * Extents.Length) + (2 * Worst.Length);
}

/// <summary>Gathers the range of every bus's voltage and every branch's current.</summary>
internal sealed class Spreads
{
    private readonly int buses, firstPhase, firstConductor;

    /// <summary>By bus and by line, where their <see cref="PhasePlaces"/> start among the extents.</summary>
    private readonly Dictionary<int, int> legs = [], unbalances = [];
    private readonly Dictionary<string, int> conductors = [];

    public Spreads(PerUnitNetwork grid)
    {
        PhasePlaces places = new(grid.Network);
        (buses, firstPhase) = (grid.Links.Length, grid.Links.Length + grid.Branches.Length);
        (firstConductor, Extents) =
            (firstPhase + places.FirstConductor, [.. Enumerable.Repeat(Extent.None, firstPhase + places.Count)]);
        foreach ((int at, (int bus, _)) in places.Legs.Index())
            legs.TryAdd(bus, firstPhase + at);
        foreach ((int at, int bus) in places.ThreePhaseBuses.Index())
            unbalances[bus] = firstPhase + places.Legs.Length + at;
        foreach ((int at, (_, string line, _)) in places.Conductors.Index())
            conductors.TryAdd(line, firstConductor + at);
    }

    /// <summary>By bus in pu, by branch in A, and then by <see cref="PhasePlaces"/>.</summary>
    public Extent[] Extents { get; }

    /// <summary>
    /// By figure, for those that a limit reads: the worst reading times the limit's sign, and its bus or branch.
    /// </summary>
    public (double Signed, int Place)[] Worst { get; } = [.. Enumerable.Repeat((double.NegativeInfinity, -1), Figures.Count)];

    /// <summary>Scenarios that are operated only for the sake of their periods, and do not count.</summary>
    public HashSet<long> Hidden { get; set; } = [];

    public ref Extent VoltagePu(int bus) => ref Extents[bus];

    public ref Extent CurrentA(int branch) => ref Extents[buses + branch];

    public ref Extent LegPu(int bus, int leg) => ref Extents[legs[bus] + leg];

    public ref Extent UnbalancePercent(int bus) => ref Extents[unbalances[bus]];

    public ref Extent ConductorA(string line, int conductor) => ref Extents[conductors[line] + conductor];

    public SpreadsPart Seen() => new([.. Extents.Index().Where(each => each.Item != Extent.None)], Worst);

    /// <summary>The same as adding that part's scenarios here.</summary>
    public void Add(SpreadsPart part)
    {
        foreach ((int at, Extent extent) in part.Extents)
            Extents[at] += extent;
        for (int figure = 0; figure < Worst.Length; figure++)
            Worst[figure] = part.Worst[figure].Signed > Worst[figure].Signed ? part.Worst[figure] : Worst[figure];
    }

    /// <summary>A branch that no feeder holds carried nothing. Call it once some scenario has been added.</summary>
    public void Close()
    {
        foreach (Range currents in (ReadOnlySpan<Range>)[buses..firstPhase, firstConductor..])
        {
            foreach (ref Extent current in Extents.AsSpan(currents))
                current = double.IsFinite(current.Lowest) ? current : default;
        }
    }
}
