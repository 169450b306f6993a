using Headroom.Operation;
using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Devices;
using Headroom.Operation.Dispatch;
using Headroom.Operation.Operators;
using Headroom.Operation.Zones;

namespace Headroom.Planning.Controls;

/// <summary>Operates scenarios of a plan again with some of its controls taken away. A workspace for one thread.</summary>
internal sealed class ControlTrial(OperatingModel model)
{
    private readonly Dispatcher dispatcher = new(model);
    private (Equipment Plan, PerUnitNetwork Grid)? unregulated;

    /// <summary>Tries some scenarios.</summary>
    /// <param name="operated">The plan as it was operated.</param>
    /// <param name="home">Its own switches.</param>
    /// <param name="scenarios">Each one's position, in ascending order, and the states of the plan's devices there.</param>
    /// <param name="kept">The controls that remain.</param>
    /// <param name="steers">Whether they are dispatched anew, or else held.</param>
    /// <returns>For each scenario, the states that keep the limits; null where they are broken.</returns>
    public double[]?[] Run(
        Operated operated, Topology home, IReadOnlyList<(int Position, double[] States)> scenarios, Control[] kept, bool steers)
    {
        ScenarioSet set = operated.Set.Only([.. scenarios.Select(each => each.Position)]);
        double[]?[] after = [.. scenarios.Select(each => each.States.ToArray())];
        ZoneFlow flow = dispatcher.Flow;
        foreach (Zone zone in Zones(operated, home, kept))
        {
            for (int first = 0; first < set.Count; first += LaneSet.Capacity)
            {
                flow.Load(zone, set.Batches[first / LaneSet.Capacity]);
                foreach (int lane in flow.Batch.Lanes)
                    Hold(flow.Lanes[lane], scenarios[first + lane].States, onlyScheduled: steers);
                if (steers)
                    dispatcher.Dispatch(flow.Batch.Lanes);
                else
                    flow.Solve(flow.Batch.Lanes);
                foreach (int lane in flow.Batch.Lanes)
                {
                    if (flow.Lanes[lane].Violation <= 0 && after[first + lane] is { } states)
                        Read(flow.Lanes[lane], states);
                    else
                        after[first + lane] = null;
                }
            }
        }
        return after;
    }

    private static void Hold(Lane lane, double[] states, bool onlyScheduled)
    {
        Zone zone = lane.Flow.Zone;
        for (int index = 0; index < zone.Devices.Count; index++)
        {
            if (zone.Devices[index] is var (device, _, column) && (device.IsScheduled || !onlyScheduled))
                states.AsSpan(column, device.Width).CopyTo(lane.StateOf(zone.Connections[index]).Values);
        }
    }

    private static void Read(Lane lane, double[] states)
    {
        Zone zone = lane.Flow.Zone;
        for (int index = 0; index < zone.Devices.Count; index++)
            lane.StateOf(zone.Connections[index]).Values.CopyTo(states.AsSpan(zone.Devices[index].Column));
    }

    /// <summary>With the devices that remain. Zones that no control reaches are as they were, and are left out.</summary>
    private IEnumerable<Zone> Zones(Operated operated, Topology home, Control[] kept)
    {
        Equipment plan = operated.Equipment;
        Topology topology = kept.Contains(Control.HourlySwitching) ? operated.Topology : home;
        if (plan.Grid.Regulated.Length > 0 && !kept.Contains(Control.Regulators))
            topology = Topology.Build(Unregulated(plan), topology.Open)!;
        Grain grain = model.Limits.OnTotals.Length > 0 ? Grain.Whole : Grain.Finest;
        List<Zone> zones = Zoning.Cut(model, [.. plan.Devices.SelectMany(each => Restricted(each, kept))], topology, grain);
        if (topology != operated.Topology)
            return zones;
        HashSet<int> reached =
        [
            .. Zoning.Cut(model, plan.Devices, topology, grain)
                .Where(zone => zone.Devices.Exists(each => each.Device.IsControllable)).SelectMany(zone => zone.Feeders),
        ];
        return zones.Where(zone => zone.Feeders.Exists(reached.Contains));
    }

    private IEnumerable<Installed> Restricted(Installed installed, Control[] kept)
    {
        Asset asset = model.Study.AssetOf(installed.Device.Unit);
        if (asset is not GeneratorGroup group)
            return kept.Contains(ControlUse.Of(asset)) ? [installed] : [];
        GeneratorGroup restricted = group with
        {
            Curtailment = kept.Contains(Control.Curtailment) ? group.Curtailment : 0,
            MinPowerFactor = kept.Contains(Control.ReactivePower) ? group.MinPowerFactor : 1,
        };
        return [installed with { Device = restricted.CreateDevice(installed.Device.Unit, model) }];
    }

    private PerUnitNetwork Unregulated(Equipment plan)
    {
        if (unregulated?.Plan != plan)
            unregulated = (plan, new PerUnitNetwork(plan.Grid.Network.WithRegulators(acting: false)));
        return unregulated!.Value.Grid;
    }
}
