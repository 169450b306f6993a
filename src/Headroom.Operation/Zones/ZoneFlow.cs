using Headroom.Grid.Flows;
using Headroom.Grid.Lanes;
using Headroom.Grid.Limits;
using Headroom.Grid.Topologies;
using Headroom.Model.Scenarios;
using Headroom.Operation.Devices;

namespace Headroom.Operation.Zones;

/// <summary>A workspace in which a zone's devices act on its power flow, in a batch of scenarios, and the limits judge it.</summary>
internal sealed class ZoneFlow
{
    private Zone? zone;
    private ScenarioBatch? batch;
    private Injection[] byPort = [], byTerminal = [];

    public ZoneFlow(OperatingModel model, LimitSet limits)
    {
        (Power, Limits) = (model.CreateFlow(), limits);
        Lanes = [.. Enumerable.Range(0, LaneSet.Capacity).Select(index => new Lane(this, index))];
    }

    public IPowerFlow Power { get; }

    public LimitSet Limits { get; }

    public Lane[] Lanes { get; }

    public Zone Zone => zone ?? throw new InvalidOperationException("No zone is loaded.");

    public ScenarioBatch Batch => batch ?? throw new InvalidOperationException("No zone is loaded.");

    /// <summary>Starts on a batch with every device at rest. The first solve must include every lane that will be used.</summary>
    public void Load(Zone next, ScenarioBatch scenarios)
    {
        (zone, batch) = (next, scenarios);
        Power.Load(zone.Circuit, batch, batch.Lanes);
        if (byPort.Length < zone.Circuit.Ports.Length)
            byPort = new Injection[2 * zone.Circuit.Ports.Length];
        foreach (Connection connection in zone.Connections)
            byTerminal = byTerminal.Length < connection.Ports.Length ? new Injection[connection.Ports.Length] : byTerminal;
        foreach (int lane in batch.Lanes)
            Lanes[lane].Begin(zone);
    }

    /// <summary>Solves lanes whose controls changed, and brings their costs and violations up to date.</summary>
    /// <param name="lanes">Those to solve.</param>
    /// <param name="clips">Whether controls are first brought within what their devices allow.</param>
    public void Solve(LaneSet lanes, bool clips = true)
    {
        if (lanes.IsEmpty)
            return;
        foreach (int lane in lanes)
            Inject(Lanes[lane], clips);
        LaneSet solved = Power.Solve(lanes);
        CostWeights weights = Zone.Model.Rule.Weights;
        ReadOnlySpan<double> loss = Power[Figure.LossKw], balance = Power[Figure.LoadBalance];
        ReadOnlySpan<double> deviation = weights.Deviation == 0 ? default : Power[Figure.VoltageDeviation];
        foreach (int lane in lanes)
            Lanes[lane].Violation = solved.Contains(lane) ? double.NegativeInfinity : double.PositiveInfinity;
        foreach (int lane in solved)
            Lanes[lane].NetworkCost = (weights.Loss * loss[lane]) + (weights.Balance * balance[lane])
                + (deviation.IsEmpty ? 0 : weights.Deviation * deviation[lane]);
        foreach (Limit limit in Zone.IsWhole ? Limits.All : Limits.Local)
        {
            ReadOnlySpan<double> readings = Power[limit.Figure];
            foreach (int lane in solved)
                Lanes[lane].Violation = double.MaxNative(Lanes[lane].Violation, limit.Violation(readings[lane]));
        }
    }

    /// <summary>Writes the batch into a table of the zone, from a position on.</summary>
    public void Record(OperationTable table, int first)
    {
        foreach (Figure figure in OperationTable.AlwaysKept)
            Power[figure][..Batch.Scenarios.Length].CopyTo(table[figure][first..]);
        foreach (Limit limit in Limits.All)
            Power[limit.Figure][..Batch.Scenarios.Length].CopyTo(table[limit.Figure][first..]);
        foreach (int index in Batch.Lanes)
        {
            Lane lane = Lanes[index];
            table.Violations[first + index] = lane.Violation;
            table.ShedKw[first + index] = lane.DeviceCost.ShedKw;
            table.Costs[first + index] = lane.Cost;
            lane.Controls.CopyTo(table.States(first + index));
        }
    }

    /// <summary>Notes the batch's voltages and currents, for the flow to hand to the spreads once the zone is done.</summary>
    public void Sample(Spreads spreads, ReadOnlySpan<double> weights)
    {
        LaneSet lanes = Batch.Lanes;
        foreach (int lane in spreads.Hidden.Count > 0 ? lanes : default)
            lanes -= spreads.Hidden.Contains(Batch.Scenarios[lane]) ? LaneSet.Only(lane) : default;
        Power.Sample(lanes, weights);
        foreach ((int index, Feeder feeder) in (Zone.Model.Study.Limits.BusBackfeed ? [] : Zone.Circuit.Feeders).Index())
        {
            for (int node = 1; node < feeder.Nodes.Length; node++)
            {
                foreach (int lane in lanes)
                {
                    if (Power.Read(Figure.LeastDemandKw, new Point(index, node), lane) is var kw && kw < spreads.LeastDemand.Kw)
                        spreads.LeastDemand = (kw, feeder.Nodes[node].Bus);
                }
            }
        }
    }

    private void Inject(Lane lane, bool clips)
    {
        Span<Injection> ports = byPort.AsSpan(0, Zone.Circuit.Ports.Length);
        ports.Clear();
        RunningCost cost = default;
        foreach (Connection connection in Zone.Connections)
        {
            DeviceState state = lane.StateOf(connection);
            if (clips)
                connection.Device.Clip(state);
            connection.Device.Inject(state, byTerminal, ref cost);
            for (int terminal = 0; terminal < connection.Ports.Length; terminal++)
            {
                foreach (int port in connection.Ports[terminal])
                    ports[port] += byTerminal[terminal];
            }
        }
        lane.DeviceCost = cost;
        if (!ports.IsEmpty)
            Power.Inject(lane.Index, ports);
    }
}
