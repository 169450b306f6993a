using System.Numerics;
using System.Runtime.CompilerServices;
using Headroom.Grid.Networks;
using Headroom.Numerics;

namespace Headroom.Grid.Nodal;

/// <summary>An element's own admittances, in siemens, between the conductors at one or two buses.</summary>
/// <param name="FromNodes">The node that each conductor meets at the first bus.</param>
/// <param name="ToNodes">The same at the second.</param>
/// <param name="Siemens">By conductor.</param>
internal sealed record Primitive(int[] FromNodes, int[] ToNodes, ComplexMatrix Siemens)
{
    /// <summary>Every switching of a network has the same elements.</summary>
    private static readonly ConditionalWeakTable<Wiring, Primitive> Known = [];

    /// <summary>
    /// Of a pi section, its series admittance and half of its shunt. A switch's is so large that its current must be worked out
    /// from the difference of its voltages.
    /// </summary>
    public (ComplexMatrix Series, ComplexMatrix HalfShunt)? Pi { get; private init; }

    /// <summary>The pairs of conductors between which power passes.</summary>
    public (int, int)[] Paths { get; private init; } = [];

    public int Size => Siemens.Size;

    public static Primitive Of(Network network, Branch line) => line.Wiring is { } wiring
        ? Known.GetValue(wiring, Of)
        : Of(Wiring.Alike(line, BusPhases.Single.Nodes, network.Buses[line.From].Kv, network.Buses[line.To].Kv));

    /// <summary>A fixed admittance across each of some legs of one bus.</summary>
    public static Primitive Across(Leg[] legs, Func<Leg, Complex> siemens) => new(
        [.. legs.SelectMany(leg => new[] { leg.From, leg.To })], [],
        new(2 * legs.Length, (row, column) => row / 2 != column / 2 ? 0 : (row == column ? 1 : -1) * siemens(legs[row / 2])));

    /// <summary>What is left at one end when it is open at the other; null where that draws nothing.</summary>
    public Primitive? LiveOnlyAt(bool isTo)
    {
        if (Pi is { HalfShunt.IsZero: true })
            return null;
        int[] live = [.. Enumerable.Range(0, Size).Where(at => at >= FromNodes.Length == isTo)];
        int[] order = [.. live, .. Enumerable.Range(0, Size).Except(live).Where(at => NodeOf(at) != 0)];
        ComplexMatrix sorted = new(order.Length, (row, column) => Siemens[order[row], order[column]]);
        return new(isTo ? ToNodes : FromNodes, [], sorted.ReducedTo(live.Length));
    }

    public int NodeOf(int conductor) =>
        conductor < FromNodes.Length ? FromNodes[conductor] : ToNodes[conductor - FromNodes.Length];

    private static Primitive Of(Wiring wiring)
    {
        (int[] from, int[] to) = (wiring.FromNodes, wiring.ToNodes);
        return new(from, to, wiring.Siemens())
        {
            Pi = wiring is LineWiring line ? (LineWiring.Admittance(line.Ohm), 0.5e-6 * line.Microsiemens) : null,
            Paths = [.. wiring.Paths()],
        };
    }
}
