using System.Numerics;
using Headroom.Grid.Networks;

namespace Headroom.Grid.Nodal;

/// <summary>
/// Two nodes of a bus, by their offsets, and one over the square of the voltage between them that counts as 1 pu.
/// </summary>
internal readonly record struct Gap(int From, int To, double InverseRated2)
{
    /// <summary>One of a bus's own legs.</summary>
    public static Gap Of(Numbering numbering, int bus, Leg leg) =>
        Of(numbering, bus, leg, numbering.PhasesOf(bus).NominalPu(leg) * numbering.BaseKv(bus));

    public static Gap Of(Numbering numbering, int bus, Leg leg, double ratedKv) => new(
        numbering.At(bus, leg.From), numbering.At(bus, leg.To),
        numbering.BaseKv(bus) * numbering.BaseKv(bus) / (ratedKv * ratedKv));
}

/// <summary>
/// One leg of a load, a generator, a switched capacitor or a device: a current that follows the voltage across it.
/// </summary>
internal readonly record struct Draw(Gap Gap, Law Law)
{
    /// <summary>
    /// What stands for it in the matrix, where nothing else would fix its voltage. Its current makes up the rest.
    /// </summary>
    public Complex Stamp { get; init; }
}

/// <summary>A load or existing generator that has its own wiring.</summary>
/// <param name="Element">See <see cref="Network.Elements"/>.</param>
/// <param name="Node">Of the feeder.</param>
/// <param name="FirstDraw">Its legs start here.</param>
/// <param name="Legs">Their number.</param>
/// <param name="IsLoad">Whether it can be shed.</param>
internal readonly record struct Drawer(int Element, int Node, int FirstDraw, int Legs, bool IsLoad);
