using System.Numerics;
using Headroom.Numerics;

namespace Headroom.Grid.Networks;

/// <summary>
/// Two nodes of a bus, by their numbers in the file, between which something is connected. Node 0 is the earth.
/// </summary>
internal readonly record struct Leg(int From, int To = 0)
{
    /// <summary>As results name a phase: 2, or between phases 1-2.</summary>
    public string Name => To == 0 ? $"{From}" : $"{From}-{To}";
}

/// <summary>A live node of a bus, and the angle of its voltage with no load, as a phasor of magnitude 1.</summary>
internal readonly record struct Phase(int Node, Complex Phasor);

/// <summary>The conductors that meet at a bus of a three-phase network. They follow from what is connected there.</summary>
/// <param name="Nodes">All but the earth, in ascending order: phases, neutrals, and conductors that nothing energises.</param>
/// <param name="Phases">Those on which limits hold.</param>
/// <param name="IsEarthed">False in a section with no earth reference, such as behind a delta winding.</param>
internal sealed record BusPhases(int[] Nodes, Phase[] Phases, bool IsEarthed)
{
    /// <summary>A balanced network's bus: one conductor stands for all three.</summary>
    public static BusPhases Single { get; } = new([1], [new(1, 1)], true);

    /// <summary>Across which its voltages are judged, and new devices are connected.</summary>
    public Leg[] Legs =>
        IsEarthed || Phases.Length < 2 ? [.. Phases.Select(phase => new Leg(phase.Node))]
        : [.. Phases.Take(Phases.Length == 2 ? 1 : Phases.Length)
            .Select((phase, at) => new Leg(phase.Node, Phases[(at + 1) % Phases.Length].Node))];

    /// <summary>Whether its two phases are opposite, as the halves of a centre tap are.</summary>
    public bool IsSplit => IsEarthed && Phases is [var a, var b] && (a.Phasor + b.Phasor).Size() < 0.5;

    /// <summary>Nodes 1, 2 and 3 as the phases, in their usual order.</summary>
    public static BusPhases Usual(int[] nodes) =>
        new(nodes, [.. nodes.Where(node => node <= 3).Select(node => new Phase(node, Phasors.At(120 - (120 * node))))], true);

    /// <summary>0 for any node but a phase.</summary>
    public Complex PhasorOf(int node) => Array.Find(Phases, phase => phase.Node == node).Phasor;

    /// <summary>The nominal voltage across a leg, over that from phase to earth.</summary>
    public double NominalPu(Leg leg) => (PhasorOf(leg.From) - PhasorOf(leg.To)).Size();
}
