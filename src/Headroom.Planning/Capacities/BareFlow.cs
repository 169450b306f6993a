using Headroom.Grid.PowerFlow;
using Headroom.Operation.Assets.Taps;

namespace Headroom.Planning.Capacities;

/// <summary>
/// The whole network with the standing units but no new one, in a batch of scenarios. A tap takes the nearest best step.
/// </summary>
internal sealed class BareFlow
{
    private const int Lanes = LaneSet.Capacity;

    private readonly Study study;
    private readonly LimitGauge gauge;
    private readonly FlowReadings readings = new();
    private readonly int[][] nearestSteps;

    public BareFlow(Study study, Topology topology, IReadOnlyList<StandingUnit> standing)
    {
        (this.study, Topology) = (study, topology);
        Standing = standing.ToLookup(unit => topology.PlaceOf(unit.Bus).Feeder);
        gauge = new LimitGauge(LimitSet.Of(study.Limits, study.Network));
        Flows = [.. topology.Feeders.Select(_ => new FeederFlow())];
        foreach ((FeederFlow flow, Feeder feeder) in Flows.Zip(topology.Feeders))
            flow.Bind(feeder);
        double[]? taps = study.Find<TapChangers>()?.StepsPu();
        StepsPu = [.. study.Network.Sources.Select(source => taps ?? [source.VoltagePu])];
        nearestSteps = [.. StepsPu.Zip(study.Network.Sources, (steps, source) =>
            Enumerable.Range(0, steps.Length).OrderBy(index => Math.Abs(steps[index] - source.VoltagePu)).ToArray())];
        Steps = new int[Flows.Length, Lanes];
        ImportKw = new double[Flows.Length, Lanes];
    }

    public Topology Topology { get; }

    /// <summary>By feeder.</summary>
    public ILookup<int, StandingUnit> Standing { get; }

    public ScenarioBatch Batch { get; private set; } = null!;

    /// <summary>By feeder.</summary>
    public FeederFlow[] Flows { get; }

    /// <summary>By source, the voltages that it can hold, in ascending order.</summary>
    public double[][] StepsPu { get; }

    /// <summary>By feeder and lane, the step that its source is on.</summary>
    public int[,] Steps { get; }

    /// <summary>By feeder and lane.</summary>
    public double[,] ImportKw { get; }

    /// <summary>By lane; NaN where some feeder has no solution.</summary>
    public double[] TotalImportKw { get; } = new double[Lanes];

    /// <summary>Over all feeders.</summary>
    public FlowReadings Totals { get; } = new();

    public void Solve(ScenarioBatch batch)
    {
        Batch = batch;
        Array.Clear(TotalImportKw);
        Totals.Reset();
        for (int feeder = 0; feeder < Flows.Length; feeder++)
        {
            FeederFlow flow = Flows[feeder];
            flow.Load(flow.Feeder, batch);
            flow.Inverters.MeasuresChange = study.Limits.VoltageChangePu is not null;
            foreach (StandingUnit unit in Standing[feeder])
                Add(flow, unit);
            double[] stepsPu = StepsPu[flow.Feeder.Source];
            if (stepsPu.Length > 1)
                ChooseSteps(feeder, stepsPu);
            for (int lane = 0; lane < Lanes; lane++)
                flow.SourceVoltage2[lane] = stepsPu[Steps[feeder, lane]] * stepsPu[Steps[feeder, lane]];
            flow.Solve(batch.Lanes);
            readings.Reset();
            readings.Add(flow, batch.Lanes);
            Totals.Add(flow, batch.Lanes);
            Totals.AddDemands(flow, batch.Lanes);
            foreach (int lane in batch.Lanes)
                TotalImportKw[lane] += ImportKw[feeder, lane] =
                    flow.Solved.Contains(lane) ? readings[Figure.ImportKw][lane] : double.NaN;
        }
    }

    /// <summary>By node of a feeder, what the standing units feed into a fault.</summary>
    public double[] InfeedKva(int feeder)
    {
        double[] kva = new double[Topology.Feeders[feeder].Nodes.Length];
        foreach (StandingUnit unit in Standing[feeder])
            kva[Topology.PlaceOf(unit.Bus).Node] += unit.Unit.Group?.FaultKva(unit.Kw) ?? 0;
        return kva;
    }

    private void Add(FeederFlow flow, StandingUnit standing)
    {
        (CapacityUnit unit, int node) = (standing.Unit, Topology.PlaceOf(standing.Bus).Node);
        int inverter = unit.IsInverterUnder(study.Limits) ? flow.Inverters.Add(node, unit.Curves) : -1;
        ReadOnlySpan<double> profile = Batch.Profile(study.Scenarios.Table.IndexOf(unit.Terms.Profile));
        foreach (int lane in Batch.Lanes)
        {
            double availableKw = standing.Kw * profile[lane];
            Injection power =
                standing.Held.TryGetValue(Batch.Scenarios[lane], out Injection held) ? held : availableKw * unit.PerKw;
            flow.DemandKw(node)[lane] -= power.Kw;
            flow.DemandKvar(node)[lane] -= power.Kvar;
            if (inverter >= 0)
                flow.Inverters.Order(inverter, lane, new(power, standing.Kw, availableKw));
        }
    }

    private void ChooseSteps(int feeder, double[] stepsPu)
    {
        FeederFlow flow = Flows[feeder];
        Span<double> least = stackalloc double[Lanes];
        least.Fill(double.PositiveInfinity);
        gauge.Bind(flow.Feeder);
        LaneSet open = Batch.Lanes;
        foreach (int step in nearestSteps[flow.Feeder.Source].TakeWhile(_ => !open.IsEmpty))
        {
            flow.SourceVoltage2.Fill(stepsPu[step] * stepsPu[step]);
            LaneSet solved = flow.Solve(open);
            gauge.Measure(flow, open);
            foreach (int lane in open)
            {
                double violation = solved.Contains(lane) ? gauge.Violation(gauge.WorstKind(lane, null), lane) : double.MaxValue;
                if (violation < least[lane])
                    (least[lane], Steps[feeder, lane]) = (violation, step);
                if (violation <= LimitGauge.Slack)
                    open -= LaneSet.Only(lane);
            }
        }
    }
}
