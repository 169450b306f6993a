using Headroom.Grid.Flows;
using Headroom.Grid.Lanes;
using Headroom.Grid.Topologies;

namespace Headroom.Grid.ShortCircuit;

/// <summary>
/// The fault levels of a circuit, under what each lane's devices feed in. That seldom differs from one lane or batch to the next,
/// so each feeder's last answer is kept. A workspace for one thread.
/// </summary>
internal sealed class CircuitFaults
{
    private readonly List<(Feeder? Feeder, double[] InfeedKva, double[] Ka, double HighestKa)> last = [];
    private Circuit circuit = null!;
    private double[] byPort = [], byNode = [];

    /// <summary>Starts with nothing fed in.</summary>
    public void Load(Circuit next)
    {
        circuit = next;
        if (byPort.Length < circuit.Ports.Length * LaneSet.Capacity)
            byPort = new double[2 * circuit.Ports.Length * LaneSet.Capacity];
        Array.Clear(byPort);
    }

    public void Feed(int port, int lane, double kva) => byPort[(port * LaneSet.Capacity) + lane] = kva;

    /// <summary>By node.</summary>
    public ReadOnlySpan<double> Ka(int feeder, int lane) => Found(feeder, lane).Ka;

    public double HighestKa(int feeder, int lane) => Found(feeder, lane).HighestKa;

    /// <summary>Of the kA at a point, by the infeed at each node of its feeder.</summary>
    public double[] Slopes(Point point, int lane) =>
        FaultLevels.Of(circuit.Feeders[point.Feeder]).Slopes(Found(point.Feeder, lane).InfeedKva, point.Node);

    private (Feeder? Feeder, double[] InfeedKva, double[] Ka, double HighestKa) Found(int index, int lane)
    {
        Feeder feeder = circuit.Feeders[index];
        byNode = byNode.Length < feeder.Nodes.Length ? new double[2 * feeder.Nodes.Length] : byNode;
        Span<double> infeedKva = byNode.AsSpan(0, feeder.Nodes.Length);
        infeedKva.Clear();
        for (int port = 0; port < circuit.Ports.Length; port++)
        {
            if (circuit.Ports[port] is (var at, TerminalKind.FaultInfeed) && at.Feeder == index)
                infeedKva[at.Node] += byPort[(port * LaneSet.Capacity) + lane];
        }
        while (last.Count <= index)
            last.Add((null, [], [], 0));
        if (last[index].Feeder == feeder && infeedKva.SequenceEqual(last[index].InfeedKva))
            return last[index];
        double[] ka = new double[feeder.Nodes.Length];
        FaultLevels.Of(feeder).Find(infeedKva, ka);
        return last[index] = (feeder, [.. infeedKva], ka, ka.Aggregate(double.MaxNumber));
    }
}
