using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Zones;

namespace Headroom.Planning.Sizing;

/// <summary>A zone whose generators' sizes are sought.</summary>
internal sealed class SizedZone
{
    public SizedZone(Zone zone)
    {
        (Zone, Units) =
            (zone, [.. zone.Devices.Select(installed => installed.Device.Unit).TakeWhile(unit => unit.Kind.IsHosted)]);
        Groups = [.. Units.Select(unit => zone.Model.Study.GroupOf(unit))];
    }

    public Zone Zone { get; }

    /// <summary>Its generators, at the sizes that they were offered with.</summary>
    public Unit[] Units { get; }

    /// <summary>By generator.</summary>
    public GeneratorGroup[] Groups { get; }

    public Zone With(double[] sizesKw) =>
        Zone.With([.. Units.Select((unit, at) => Groups[at].CreateDevice(unit with { Size = sizesKw[at] }, Zone.Model))]);

    /// <summary>With generators of its own, which are never curtailed.</summary>
    public Zone Firm() =>
        Zone.With([.. Units.Select((unit, at) => (Groups[at] with { Curtailment = 0 }).CreateDevice(unit, Zone.Model))]);
}
