using Headroom.Operation.Devices;

namespace Headroom.Operation.Zones;

/// <summary>A workspace in which a zone's devices act on its flow, in a batch of scenarios, and the limits judge it.</summary>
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

    /// <summary>Like the batch, as last loaded.</summary>
    public Zone Zone => zone!;

    public ScenarioBatch Batch => batch!;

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
        if (Zone.Width > 0)
            Inject(lanes, clips);
        LaneSet solved = Power.Solve(lanes);
        if (Zone.Circuit.HasInverters)
            Follow(solved);
        CostWeights weights = Zone.Model.Rule.Weights;
        ReadOnlySpan<double> loss = Power[Figure.LossKw], balance = Power[Figure.LoadBalance];
        ReadOnlySpan<double> deviation = weights.Deviation == 0 ? default : Power[Figure.VoltageDeviation];
        Span<double> worst = stackalloc double[LaneSet.Capacity];
        worst.Fill(double.NegativeInfinity);
        foreach (Limit limit in Zone.IsWhole ? Limits.All : Limits.Local)
            limit.Judge(Power[limit.Figure], solved, worst);
        foreach (int index in lanes)
        {
            Lanes[index].Violation = solved.Contains(index) ? worst[index] : double.PositiveInfinity;
            if (solved.Contains(index))
                Lanes[index].NetworkCost = weights.Of(loss[index], balance[index], deviation.IsEmpty ? 0 : deviation[index]);
        }
    }

    /// <summary>Writes the batch into a table of the zone, from a position on; the indices of voltage only if asked.</summary>
    public void Record(OperationTable table, int first, bool withIndices = true)
    {
        foreach (Figure figure in OperationTable.AlwaysKept.AsSpan(withIndices ? 0 : OperationTable.Indices))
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
            if (table.Taps(first + index) is { IsEmpty: false } taps)
                Power.ReadTaps(index, taps);
        }
    }

    /// <summary>Notes the batch's voltages and currents, for the flow to hand to the spreads once the zone is done.</summary>
    public void Sample(Spreads spreads, ReadOnlySpan<double> weights)
    {
        LaneSet lanes = Batch.Lanes;
        foreach (int lane in spreads.Hidden.Count > 0 ? lanes : default)
            lanes -= spreads.Hidden.Contains(Batch.Scenarios[lane]) ? LaneSet.Only(lane) : default;
        Power.Sample(lanes, weights);
        foreach (Limit limit in Limits.Local)
        {
            foreach (int lane in limit.Figure.NeedsPlace() ? lanes : default)
            {
                if (Lanes[lane].IsSolved && limit.Sign * Power[limit.Figure][lane] > spreads.Worst[(int)limit.Figure].Signed)
                    Locate(limit, lane, ref spreads.Worst[(int)limit.Figure]);
            }
        }
    }

    private void Locate(Limit limit, int lane, ref (double Signed, int Place) worst)
    {
        foreach ((int index, Feeder feeder) in Zone.Circuit.Feeders.Index())
        {
            ReadOnlySpan<double> readings = Power.ReadFeeder(limit.Figure, index, lane);
            for (int node = 1; node < readings.Length; node++)
            {
                if (limit.Sign * readings[node] > worst.Signed)
                    worst = (limit.Sign * readings[node], limit.PlaceOf(feeder.Nodes[node]));
            }
        }
    }

    private void Follow(LaneSet solved)
    {
        foreach (Connection connection in Zone.Connections)
        {
            foreach (int lane in connection is { Device: IVoltageFollowing, Ports: [[_], ..] } ? solved : default)
                ((IVoltageFollowing)connection.Device)
                    .Follow(Lanes[lane].StateOf(connection), Power.OutputAt(connection.Ports[0][0], lane));
        }
    }

    private void Inject(LaneSet lanes, bool clips)
    {
        Span<Injection> ports = byPort.AsSpan(0, Zone.Circuit.Ports.Length), terminals = byTerminal;
        Connection[] connections = Zone.Connections;
        foreach (int index in lanes)
        {
            (Lane lane, RunningCost cost) = (Lanes[index], default);
            foreach (ref Injection injection in ports)
                injection = default;
            foreach (Connection connection in connections)
            {
                DeviceState state = lane.StateOf(connection);
                if (clips)
                    connection.Device.Clip(state);
                connection.Device.Inject(state, terminals, ref cost);
                foreach ((int terminal, int port) in connection.Links)
                    ports[port] += terminals[terminal];
            }
            lane.DeviceCost = cost;
            Power.Inject(index, ports);
        }
    }
}
