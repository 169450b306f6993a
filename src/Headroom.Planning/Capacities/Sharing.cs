namespace Headroom.Planning.Capacities;

/// <summary>How a size is shared among some buses. It serves one thread.</summary>
/// <param name="buses">Each once.</param>
internal abstract class Sharing(int[] buses)
{
    private (double TotalKw, double[] Kw) last = (double.NaN, new double[buses.Length]);

    public int[] Buses => buses;

    /// <summary>No larger size is looked at.</summary>
    public double MostKw { get; init; } = double.PositiveInfinity;

    /// <summary>By bus. It is valid until the next call.</summary>
    public ReadOnlySpan<double> At(double totalKw)
    {
        for (int index = 0; index < buses.Length && totalKw != last.TotalKw; index++)
            last.Kw[index] = KwAt(index, totalKw);
        last.TotalKw = totalKw;
        return last.Kw;
    }

    protected abstract double KwAt(int index, double totalKw);
}

internal sealed class AtOneBus(int bus) : Sharing([bus])
{
    protected override double KwAt(int index, double totalKw) => totalKw;
}

/// <summary>In proportion to some weights.</summary>
internal sealed class InProportion(int[] buses, double[] weights) : Sharing(buses)
{
    private readonly double sum = weights.Sum();

    protected override double KwAt(int index, double totalKw) => totalKw * weights[index] / sum;
}

/// <summary>Whole units, one after another, each at a bus that is drawn by its weight.</summary>
internal sealed class UnitByUnit : Sharing
{
    private readonly double unitKw;

    /// <summary>By bus, the turns at which it gets a unit.</summary>
    private readonly List<int>[] turns;

    public UnitByUnit(int[] buses, double[] weights, double unitKw, int units, ulong seed)
        : base(buses)
    {
        (this.unitKw, MostKw, turns) = (unitKw, units * unitKw, [.. buses.Select(_ => new List<int>())]);
        (SeededRandom random, double sum) = (new(seed), 0);
        double[] ends = [.. weights.Select(weight => sum += weight)];
        for (int turn = 0; turn < units; turn++)
        {
            int found = Array.BinarySearch(ends, random.NextDouble() * sum);
            turns[Math.Min(found < 0 ? ~found : found + 1, buses.Length - 1)].Add(turn);
        }
    }

    /// <summary>The units that a total has room for.</summary>
    public int UnitsIn(double totalKw) => (int)((totalKw / unitKw) + 1e-9);

    protected override double KwAt(int index, double totalKw) =>
        turns[index].BinarySearch(UnitsIn(totalKw)) is var found ? unitKw * (found < 0 ? ~found : found) : 0;
}

/// <summary>A sharing on one topology. Buses that are not supplied there get nothing.</summary>
internal sealed class Placement(Sharing sharing, Topology topology)
{
    public Sharing Sharing => sharing;

    /// <summary>By feeder that it touches, each node with its index among the sharing's buses.</summary>
    public (int Feeder, (int Node, int Index)[] Sites)[] Parts { get; } =
    [
        .. from each in sharing.Buses.Index()
           let place = topology.PlaceOf(each.Item)
           where place.Feeder >= 0
           group (place.Node, each.Index) by place.Feeder into feeder
           select (feeder.Key, feeder.ToArray()),
    ];
}
