using Headroom.Grid.Flows;
using Headroom.Grid.Lanes;
using Headroom.Grid.ShortCircuit;
using Headroom.Numerics;

namespace Headroom.Grid.PowerFlow;

/// <summary>The power flow of a circuit: a <see cref="FeederFlow"/> for each feeder.</summary>
/// <param name="meter">Counts its work.</param>
/// <param name="weights">What its cost is.</param>
/// <param name="measuresChange">Whether it finds the voltage change, which takes a second sweep.</param>
internal sealed unsafe class CircuitFlow(Meter meter, CostWeights weights, bool measuresChange = false) : IPowerFlow
{
    private readonly List<FeederFlow> flows = [];
    private readonly List<FlowSpreads> sampled = [];
    private readonly FlowReadings readings = new();

    /// <summary>By port, the kW and then the kvar that its bus draws with nothing injected.</summary>
    private readonly LaneBuffer demands = new();

    private Circuit? circuit;
    private CircuitResponse? response;
    private double[] byNode = [];

    /// <summary>By port of an inverter or its curves, its index among its feeder's.</summary>
    private int[] inverters = [];
    private LaneSet loaded, unlinearised;
    private bool isFresh, hasIndices, hasDemands, hasChanges, hasFaults, followsCurves;

    /// <summary>As last loaded.</summary>
    public Circuit Circuit => circuit!;

    public CircuitFaults Faults { get; } = new();

    /// <summary>Figures that few callers want are worked out only when they are asked for.</summary>
    public ReadOnlySpan<double> this[Figure figure]
    {
        get
        {
            if (!hasIndices && figure is Figure.VoltageDeviation or Figure.VcpiSum or Figure.HighestVcpi)
            {
                for (int feeder = 0; feeder < Circuit.Feeders.Length; feeder++)
                    readings.AddIndices(flows[feeder], loaded);
                hasIndices = true;
            }
            if (!hasDemands && figure is Figure.ImportKvar or Figure.DemandKvar or Figure.LeastDemandKw)
            {
                for (int feeder = 0; feeder < Circuit.Feeders.Length; feeder++)
                    readings.AddDemands(flows[feeder], loaded);
                hasDemands = true;
            }
            if (!hasChanges && figure is Figure.HighestVoltageChange or Figure.HighestUnbalance or Figure.LeastOneWayKw)
            {
                for (int feeder = 0; feeder < Circuit.Feeders.Length; feeder++)
                    readings.AddChanges(flows[feeder], loaded);
                hasChanges = true;
            }
            if (!hasFaults && figure is Figure.HighestFaultKa)
            {
                for (int feeder = 0; feeder < Circuit.Feeders.Length; feeder++)
                {
                    foreach (int lane in loaded)
                        readings.Include(figure, lane, Faults.HighestKa(feeder, lane));
                }
                hasFaults = true;
            }
            return readings[figure];
        }
    }

    public FeederFlow FlowOf(int feeder) => flows[feeder];

    public void Load(Circuit circuit, IDemand demand, LaneSet lanes)
    {
        (this.circuit, loaded, isFresh, unlinearised) = (circuit, lanes, true, default);
        for (int feeder = 0; feeder < circuit.Feeders.Length; feeder++)
        {
            if (flows.Count == feeder)
                flows.Add(new FeederFlow());
            flows[feeder].Load(circuit.Feeders[feeder], demand);
        }
        demands.Reserve(2 * circuit.Ports.Length);
        for (int port = 0; port < circuit.Ports.Length; port++)
        {
            (int feeder, int node) = circuit.Ports[port].Point;
            flows[feeder].DemandKw(node).CopyTo(demands[2 * port]);
            flows[feeder].DemandKvar(node).CopyTo(demands[(2 * port) + 1]);
            flows[feeder].Nodal?.Draws.Watch(node);
        }
        Faults.Load(circuit);
        followsCurves = false;
        if (circuit.HasInverters)
            AddInverters();
    }

    public void Inject(int lane, ReadOnlySpan<Injection> injections)
    {
        ReadOnlySpan<Port> ports = Circuit.Ports;
        for (int port = 0; port < ports.Length; port++)
        {
            ((int feeder, int node), TerminalKind kind) = ports[port];
            double* own = flows[feeder].Buffer.Start + ((nint)node * Row.Stride) + lane;
            double* drawn = demands.Start + (2 * port * LaneSet.Capacity) + lane;
            (double kw, double kvar) = injections[port];
            if (kind == TerminalKind.Power)
                (own[Row.AtDemandP], own[Row.AtDemandP + Row.ToReactive]) = (drawn[0] - kw, drawn[LaneSet.Capacity] - kvar);
            else if (kind == TerminalKind.Relief)
                Relieve(flows[feeder], node, lane, injections[port]);
            else if (kind == TerminalKind.Shunt)
                flows[feeder].SwitchedShuntKvar(node)[lane] = kvar;
            else if (kind == TerminalKind.SourceVoltage)
                own[Row.AtV] = kw;
            else if (kind == TerminalKind.FaultInfeed)
                Faults.Feed(port, lane, kw);
        }
        if (Circuit.HasInverters)
            OrderInverters(lane, injections);
    }

    public LaneSet Solve(LaneSet lanes)
    {
        LaneSet solved = lanes;
        readings.Reset();
        for (int feeder = 0; feeder < Circuit.Feeders.Length; feeder++)
        {
            FeederFlow flow = flows[feeder];
            if (isFresh || Circuit.Spines[feeder] is not null)
            {
                flow.Solve(lanes, warm: lanes);
                meter.CountFlow(flow.Feeder.Nodes.Length - 1, lanes.Count);
            }
            solved &= flow.Solved;
            readings.Add(flow, loaded);
        }
        (isFresh, hasIndices, hasDemands, hasChanges, hasFaults) = (false, false, false, false, false);
        unlinearised = solved | (unlinearised - lanes);
        return solved;
    }

    public double Read(Figure figure, Point point, int lane) => figure == Figure.HighestFaultKa
        ? Faults.Ka(point.Feeder, lane)[point.Node]
        : flows[point.Feeder].Read(figure, point.Node, lane);

    public Injection OutputAt(int port, int lane) => InverterAt(port, lane).Power;

    public ReadOnlySpan<double> ReadFeeder(Figure figure, int feeder, int lane)
    {
        if (figure == Figure.HighestFaultKa)
            return Faults.Ka(feeder, lane);
        FeederFlow flow = flows[feeder];
        int count = flow.Feeder.Nodes.Length;
        if (byNode.Length < count)
            byNode = new double[2 * count];
        for (int node = 1; node < count; node++)
            byNode[node] = flow.Read(figure, node, lane);
        return byNode.AsSpan(0, count);
    }

    public void ReadTaps(int lane, Span<int> positions)
    {
        for (int feeder = 0; feeder < Circuit.Feeders.Length; feeder++)
            flows[feeder].ReadTaps(lane, positions);
    }

    /// <summary>All lanes that were solved with this one are linearised in the same pass.</summary>
    public IFlowResponse Linearise(int lane)
    {
        response ??= new CircuitResponse(this, meter, weights);
        response.Begin(lane, unlinearised.Contains(lane) ? unlinearised : default);
        unlinearised = unlinearised.Contains(lane) ? default : unlinearised;
        return followsCurves ? WithCurves(response, lane) : response;
    }

    public void Sample(LaneSet lanes, ReadOnlySpan<double> weights)
    {
        for (int feeder = 0; feeder < Circuit.Feeders.Length; feeder++)
        {
            if (sampled.Count == feeder)
                sampled.Add(new FlowSpreads());
            sampled[feeder].Add(flows[feeder], lanes, weights);
        }
    }

    public void Flush(Spreads spreads)
    {
        foreach (FlowSpreads feeder in sampled)
            feeder.Flush(Circuit.Grid, spreads);
    }

    /// <summary>The node's port for power comes before this one, and has set its demand anew.</summary>
    private static void Relieve(FeederFlow flow, int node, int lane, Injection relief)
    {
        flow.DemandKw(node)[lane] -= relief.Kw;
        flow.DemandKvar(node)[lane] -= relief.Kvar;
        flow.Nodal!.Draws.Relieve(node, lane, relief.Kw);
    }

    private InverterOutput InverterAt(int port, int lane) =>
        flows[Circuit.FeederOf(port)].Inverters.Output(inverters[port], lane);

    private CurveResponse WithCurves(CircuitResponse held, int lane) => new(
        held, Circuit, port => InverterAt(port, lane), point => Math.Sqrt(flows[point.Feeder].Voltage2(point.Node)[lane]));

    private InverterCurves? CurvesAfter(int port) => port + 1 < Circuit.Ports.Length ? Circuit.Ports[port + 1].Curves : null;

    private void AddInverters()
    {
        inverters = inverters.Length < Circuit.Ports.Length ? new int[2 * Circuit.Ports.Length] : inverters;
        for (int port = 0; port < Circuit.Ports.Length; port++)
        {
            ((int feeder, int node), TerminalKind kind) = Circuit.Ports[port];
            flows[feeder].Inverters.MeasuresChange = measuresChange;
            followsCurves |= kind == TerminalKind.Curves;
            inverters[port] = kind == TerminalKind.Inverter ? flows[feeder].Inverters.Add(node, CurvesAfter(port))
                : kind == TerminalKind.Curves ? inverters[port - 1]
                : -1;
        }
    }

    private void OrderInverters(int lane, ReadOnlySpan<Injection> injections)
    {
        for (int port = 0; port < Circuit.Ports.Length; port++)
        {
            if (Circuit.Ports[port] is not (var (feeder, node), TerminalKind.Inverter))
                continue;
            (double sizeKw, double availableKw) = CurvesAfter(port) is null ? default : injections[port + 1];
            flows[feeder].Inverters.Order(inverters[port], lane, new(injections[port], sizeKw, availableKw));
            flows[feeder].DemandKw(node)[lane] -= injections[port].Kw;
            flows[feeder].DemandKvar(node)[lane] -= injections[port].Kvar;
        }
    }
}
