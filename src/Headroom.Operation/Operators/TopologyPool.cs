namespace Headroom.Operation.Operators;

/// <summary>Distinct topologies of one network, by number, and the switch operations between them.</summary>
internal sealed class TopologyPool
{
    /// <summary>The number of the first.</summary>
    public const int Home = 0;

    private readonly List<Topology> topologies = [];
    private readonly Dictionary<ulong, int> numbers = [];

    /// <summary>By pair; 0 until it is asked for.</summary>
    private readonly List<int[]> operations = [];

    public TopologyPool(Topology home) => Add(home);

    public Topology this[int number] => topologies[number];

    /// <summary>Its number, which is an earlier one's if that has the same open branches.</summary>
    public int Add(Topology topology)
    {
        ulong key = topology.Open.Aggregate(0UL, (sum, branch) => Fingerprint.Add(sum, branch));
        if (numbers.TryAdd(key, topologies.Count))
        {
            operations.Add(new int[topologies.Count]);
            topologies.Add(topology);
        }
        return numbers[key];
    }

    public int Operations(int from, int to)
    {
        if (from == to)
            return 0;
        ref int known = ref operations[Math.Max(from, to)][Math.Min(from, to)];
        return known > 0 ? known : known = Closings(this[from], this[to]) + Closings(this[to], this[from]);
    }

    private static int Closings(Topology from, Topology to) =>
        from.Open.Sum(branch => to.IsOpen(branch) ? 0 : from.Grid.Network.Branches[branch].Lines);
}
