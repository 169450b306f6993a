using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Zones;

namespace Headroom.Planning.Sizing;

/// <summary>A zone whose generators' sizes are sought.</summary>
internal sealed class SizedZone
{
    /// <summary>By generator, its profile's column, and where its state starts in the zone's.</summary>
    private readonly int[] columns, states;

    public SizedZone(Zone zone)
    {
        (Zone, Units) =
            (zone, [.. zone.Devices.Select(installed => installed.Device.Unit).TakeWhile(unit => unit.Kind.IsHosted)]);
        Groups = [.. Units.Select(unit => zone.Model.Study.GroupOf(unit))];
        columns = [.. Groups.Select(group => zone.Model.Study.Scenarios.Table.IndexOf(group.Profile))];
        int width = 0;
        states = [.. zone.Devices.Take(Units.Length).Select(each => (width += each.Device.Width) - each.Device.Width)];
    }

    public Zone Zone { get; }

    /// <summary>Its generators, at the sizes that they were offered with.</summary>
    public Unit[] Units { get; }

    /// <summary>By generator.</summary>
    public GeneratorGroup[] Groups { get; }

    /// <summary>
    /// What a generator of some size could have delivered in an operated scenario, and what of that its budget lost.
    /// </summary>
    public (double AvailableKw, double LostKw) Output(
        int generator, double sizeKw, ScenarioSet set, OperationTable table, int position)
    {
        double kw = sizeKw * set.Profile(columns[generator], position);
        int state = states[generator] + GeneratorDevice.Kw;
        return (kw, Groups[generator].HasBudget ? kw - table.States(position)[state] : 0);
    }

    /// <summary>Whether no generator gives anything in a scenario.</summary>
    public bool IsIdle(ScenarioSet set, int position)
    {
        for (int generator = 0; generator < columns.Length; generator++)
        {
            if (set.Profile(columns[generator], position) != 0 || Groups[generator].Curves is not null)
                return false;
        }
        return true;
    }

    public Zone With(double[] sizesKw) =>
        Zone.With([.. Units.Select((unit, at) => Groups[at].CreateDevice(unit with { Size = sizesKw[at] }, Zone.Model))]);

    /// <summary>With generators of its own, which are never curtailed.</summary>
    public Zone Firm() =>
        Zone.With([.. Units.Select((unit, at) => (Groups[at] with { Curtailment = 0 }).CreateDevice(unit, Zone.Model))]);
}
