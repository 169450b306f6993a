using Headroom.Grid.Balanced;
using Headroom.Grid.Lanes;
using Headroom.Model.Scenarios;
using Headroom.Operation.Devices;

namespace Headroom.Operation.Zones;

/// <summary>A workspace for the power flows of one zone in a batch of scenarios.</summary>
internal sealed class ZoneFlow
{
    private readonly List<FeederFlow> flows = [];
    private readonly List<Sensitivity> linears = [];
    private LaneSet unlinearised;
    private bool isFresh;

    public ZoneFlow(LimitBand band)
    {
        Band = band;
        Lanes = [.. Enumerable.Range(0, LaneSet.Capacity).Select(index => new Lane(this, index))];
    }

    public LimitBand Band { get; }

    public Zone Zone { get; private set; } = null!;

    public ScenarioBatch Batch { get; private set; } = null!;

    public Lane[] Lanes { get; }

    public FlowReadings Readings { get; } = new();

    public FeederFlow this[int feeder] => flows[feeder];

    /// <summary>Of a feeder with a spine, after <see cref="Linearise"/>.</summary>
    public Sensitivity Linear(int feeder) => linears[feeder];

    /// <summary>Starts on a batch with every device at rest. The first solve must include every lane that will be used.</summary>
    public void Load(Zone zone, ScenarioBatch batch)
    {
        (Zone, Batch, isFresh, unlinearised) = (zone, batch, true, default);
        for (; flows.Count < zone.Feeders.Length; linears.Add(new Sensitivity()))
            flows.Add(new FeederFlow());
        for (int feeder = 0; feeder < zone.Feeders.Length; feeder++)
        {
            flows[feeder].Bind(zone.Feeders[feeder]);
            zone.Model.Demand.Fill(flows[feeder], batch);
        }
        foreach (int lane in batch.Lanes)
        {
            Lanes[lane].Begin(zone);
            foreach (Device device in zone.Devices)
                device.Rest(Lanes[lane]);
        }
    }

    /// <summary>Solves lanes whose controls changed, and brings their costs and violations up to date.</summary>
    public void Solve(LaneSet lanes)
    {
        if (lanes.IsEmpty)
            return;
        foreach (int lane in lanes)
            Lanes[lane].Apply(Zone);
        LaneSet solved = lanes;
        Readings.Reset();
        for (int feeder = 0; feeder < Zone.Feeders.Length; feeder++)
        {
            FeederFlow flow = flows[feeder];
            if (isFresh || Zone.Spines[feeder] is not null)
            {
                flow.Solve(lanes, warm: lanes);
                Zone.Model.Meter.CountFlow(flow.Feeder.Nodes.Length - 1, lanes.Count);
            }
            solved &= flow.Solved;
            Readings.Add(flow, Batch.Lanes);
            if (NeedsIndices)
                Readings.AddIndices(flow, Batch.Lanes);
        }
        (isFresh, unlinearised) = (false, solved | (unlinearised - lanes));
        foreach (int lane in lanes - solved)
            Lanes[lane].Violation = double.PositiveInfinity;
        foreach (int lane in solved)
            Judge(Lanes[lane]);
    }

    /// <summary>Finds the gradient of a solved lane's cost. All that were solved with it get theirs in the same pass.</summary>
    public void Linearise(Lane lane)
    {
        if (!unlinearised.Contains(lane.Index))
            return;
        for (int feeder = 0; feeder < Zone.Feeders.Length; feeder++)
        {
            if (Zone.Spines[feeder] is not { } spine)
                continue;
            linears[feeder].Linearise(flows[feeder], unlinearised, Zone.Model.Rule.Emphasis, spine.Nodes);
            Zone.Model.Meter.Count(Zone.Feeders[feeder].Nodes.Length * (30 + (3 * unlinearised.Count)));
        }
        unlinearised = default;
    }

    /// <summary>Writes the batch into a table, from a position on. It is the last call for a batch.</summary>
    public void Record(OperationTable table, int first)
    {
        for (int feeder = 0; feeder < Zone.Feeders.Length && !NeedsIndices; feeder++)
            Readings.AddIndices(flows[feeder], Batch.Lanes);
        table.Take(Readings, first, Batch.Scenarios.Length);
        foreach (int index in Batch.Lanes)
        {
            Lane lane = Lanes[index];
            table[Figure.Violation][first + index] = lane.Violation;
            table[Figure.ShedKw][first + index] = lane.ShedKw;
            table[Figure.Cost][first + index] = lane.Cost;
            table[Figure.DemandKvar][first + index] = lane.DemandKvar;
            table[Figure.LeastDemandKw][first + index] = lane.LeastDemandKw;
            Span<double> row = table.SetPoints(first + index);
            foreach (Device device in Zone.Devices)
                row = row[device.Record(lane, row)..];
        }
    }

    private bool NeedsIndices => Zone.Model.Rule.Emphasis.Deviation != 0;

    private void Judge(Lane lane)
    {
        int index = lane.Index;
        Emphasis emphasis = Zone.Model.Rule.Emphasis;
        lane.NetworkCost = (emphasis.Loss * Readings.LossKw[index]) + (emphasis.Balance * Readings.LoadBalance[index])
            + (emphasis.Deviation * Readings.VoltageDeviation[index]);
        double violation = double.MaxNative(
            Band.LowVoltage(Readings.LowestVoltage2[index]), Band.HighVoltage(Readings.HighestVoltage2[index]));
        violation = double.MaxNative(violation, Band.Current(Readings.HighestLoading2[index]));
        if (!Band.Limits.BusBackfeed || !Band.Limits.Overcompensation)
        {
            SumDemand(lane);
            violation = Math.Max(violation, Band.Backfeed(lane.LeastDemandKw));
        }
        lane.Violation = Zone.IsWhole
            ? Math.Max(violation, Math.Max(Band.Export(Readings.ImportKw[index]), Band.Overcompensation(lane.DemandKvar)))
            : violation;
    }

    private void SumDemand(Lane lane)
    {
        (double kvar, double leastKw) = (0, double.PositiveInfinity);
        for (int feeder = 0; feeder < Zone.Feeders.Length; feeder++)
        {
            FeederFlow flow = flows[feeder];
            for (int node = 1; node < flow.Feeder.Nodes.Length; node++)
                (kvar, leastKw) = (
                    kvar + flow.DemandKvar(node)[lane.Index], double.MinNative(leastKw, flow.DemandKw(node)[lane.Index]));
        }
        (lane.DemandKvar, lane.LeastDemandKw) = (kvar, leastKw);
    }
}
