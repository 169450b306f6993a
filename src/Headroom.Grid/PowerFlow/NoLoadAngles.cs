using System.Numerics;
using Headroom.Grid.Networks;
using Headroom.Grid.Nodal;
using Headroom.Grid.Topologies;
using Headroom.Numerics;

namespace Headroom.Grid.PowerFlow;

/// <summary>The angles that windings, crossed conductors and sources give a bus before any load turns it further.</summary>
internal static class NoLoadAngles
{
    /// <summary>The cosine of half the smallest shift that windings make, which is 30 degrees.</summary>
    private const double InPhase = 0.966;

    /// <summary>Whether a bus has the same angles on two topologies, so that its two supplies may be joined.</summary>
    public static bool Agree(Topology one, Topology other, int bus) => Of(one, bus).Zip(Of(other, bus))
        .All(pair => (pair.First * Complex.Conjugate(pair.Second)) is var turn && !(turn.Real < InPhase * turn.Size()));

    private static Complex[] Of(Topology topology, int bus)
    {
        ((int index, int node), Network network) = (topology.PlaceOf(bus), topology.Grid.Network);
        Feeder feeder = topology.Feeders[index];
        if (network.Buses[bus].Phases is { } phases && NodalModel.Of(feeder) is var model)
            return Array.ConvertAll(phases.Phases, phase => model.NoLoad[model.Numbering.Of(bus, phase.Node)]);
        double degrees = 0;
        for (; node > 0 && feeder.Nodes[node].Branch is >= 0 and var branch; node = feeder.Nodes[node].Parent)
            degrees += (network.Branches[branch].To == feeder.Nodes[node].Bus ? -1 : 1) * network.Branches[branch].ShiftDegrees;
        int source = node > 0 ? topology.Grid.SourceAt[feeder.Nodes[node].Bus] : feeder.Source;
        return [Phasors.At(degrees + network.Sources[source].AngleDegrees)];
    }
}
