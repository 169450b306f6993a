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

    /// <summary>Tries some scenarios of a zone.</summary>
    /// <param name="operated">The plan as it was operated.</param>
    /// <param name="scope">The zone, with all its devices.</param>
    /// <param name="home">The plan's own switches.</param>
    /// <param name="scenarios">In ascending order, all with the same controls kept.</param>
    /// <param name="steers">Whether those are dispatched anew, which changes the scenarios' states, or else held.</param>
    /// <returns>For each scenario, whether it breaks a limit.</returns>
    public bool[] Run(Operated operated, Zone scope, Topology home, Moved[] scenarios, bool steers)
    {
        ScenarioSet set = operated.Set.Only(Array.ConvertAll(scenarios, each => each.Position));
        (Control[] kept, bool[] breaks, ZoneFlow flow) = (scenarios[0].Kept, new bool[scenarios.Length], dispatcher.Flow);
        steers &= kept.Length > 0;
        foreach (ref Moved each in steers ? scenarios.AsSpan() : default)
            each.Changed = [.. each.StatesIn(operated.Table)];
        foreach (Zone zone in Zones(operated, scope, home, kept))
        {
            for (int first = 0; first < set.Count; first += LaneSet.Capacity)
            {
                flow.Load(zone, set.Batches[first / LaneSet.Capacity]);
                foreach (int lane in kept.Length > 0 ? flow.Batch.Lanes : default)
                    flow.Lanes[lane].Take(scenarios[first + lane].StatesIn(operated.Table), onlyScheduled: steers);
                if (steers)
                    dispatcher.Dispatch(flow.Batch.Lanes);
                else
                    flow.Solve(flow.Batch.Lanes);
                foreach (int lane in flow.Batch.Lanes)
                {
                    breaks[first + lane] |= flow.Lanes[lane].Violation > 0;
                    if (steers)
                        Read(flow.Lanes[lane], scenarios[first + lane].Changed!);
                }
            }
        }
        return breaks;
    }

    private static void Read(Lane lane, double[] states)
    {
        Zone zone = lane.Flow.Zone;
        for (int index = 0; index < zone.Devices.Count; index++)
            lane.StateOf(zone.Connections[index]).Values.CopyTo(states.AsSpan(zone.Devices[index].Column));
    }

    /// <summary>A zone with the devices that remain. The whole network is cut up again, where its limits allow.</summary>
    private List<Zone> Zones(Operated operated, Zone scope, Topology home, Control[] kept)
    {
        Equipment plan = operated.Equipment;
        Topology topology = kept.Contains(Control.HourlySwitching) ? operated.Topology : home;
        if (plan.Grid.Regulated.Length > 0 && !kept.Contains(Control.Regulators))
            topology = Topology.Build(Unregulated(plan), topology.Open)!;
        List<Installed> devices = [.. scope.Devices.SelectMany(each => Restricted(each, kept))];
        if (scope.IsWhole)
            return Zoning.Cut(model, devices, topology, model.Limits.OnTotals.Length > 0 ? Grain.Whole : Grain.Packed);
        Zone zone = new(model, topology, isWhole: false);
        zone.Feeders.AddRange(scope.Feeders);
        devices.ForEach(zone.Add);
        return [zone];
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
            unregulated = (plan, new PerUnitNetwork(plan.Grid.Network.WithControls(acting: false)));
        return unregulated!.Value.Grid;
    }
}
