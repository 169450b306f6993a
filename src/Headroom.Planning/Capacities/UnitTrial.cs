using Headroom.Grid.Balanced;
using Headroom.Operation.Assets.Generators;

namespace Headroom.Planning.Capacities;

/// <summary>Tries a unit at one node of a feeder, with a size and a scenario in each lane. Each solve starts cold.</summary>
internal sealed class UnitTrial(Study study)
{
    private const int Lanes = LaneSet.Capacity;

    /// <summary>Puts a surplus of power on the scale of the other violations.</summary>
    private const double PowerScaleKw = 1000;

    private readonly GeneratorGroup? group = study.Generators.Length > 0 ? study.Generators[0] : null;
    private readonly FeederFlow flow = new();
    private readonly LimitGauge gauge = new(LimitSet.Of(study.Limits, study.Network));
    private readonly FlowReadings readings = new();
    private readonly ControlSearch[] searches = new ControlSearch[Lanes];
    private readonly (double Violation, LimitKind Kind, int Place)[] nearest = new (double, LimitKind, int)[Lanes];
    private readonly double[] output = new double[Lanes];
    private BareFlow bare = null!;
    private int feeder;
    private int? only;

    /// <summary>The lanes in which a unit can do harm: it delivers power, and the feeder has a solution without it.</summary>
    public LaneSet Exposed { get; private set; }

    public bool IsRegulated => flow.Regulation is not null;

    /// <summary>Equal for lanes of a regulated feeder that held on the same taps.</summary>
    public ulong TapsOf(int lane) => flow.Regulation!.KeyOf(lane);

    /// <param name="bare">Solved.</param>
    /// <param name="feeder">The one to take from it.</param>
    /// <param name="only">The lane whose scenario fills every lane; null for each its own.</param>
    public void Load(BareFlow bare, int feeder, int? only = null)
    {
        (this.bare, this.feeder, this.only) = (bare, feeder, only);
        FeederFlow from = bare.Flows[feeder];
        flow.Bind(from.Feeder);
        gauge.Bind(from.Feeder);
        gauge.Relax(from, only);
        for (int node = 1; node < from.Feeder.Nodes.Length; node++)
            RestoreDemand(node);
        Copy(bare.Batch.Profile(study.Scenarios.Table.IndexOf(group?.Profile)), output);
        Exposed = default;
        foreach (int lane in only is null ? bare.Batch.Lanes & from.Solved : LaneSet.First(Lanes))
            Exposed |= output[lane] == 0 ? default : LaneSet.Only(lane);
    }

    /// <summary>The lanes in which no operation of the unit and the tap changer keeps the limits.</summary>
    public LaneSet Failing(int node, ReadOnlySpan<double> sizesKw, LaneSet lanes, double slack = LimitGauge.Slack)
    {
        FeederFlow from = bare.Flows[feeder];
        double[] stepsPu = bare.StepsPu[from.Feeder.Source];
        LaneSet failing = default;
        foreach (int lane in lanes)
        {
            double kw = sizesKw[lane] * output[lane];
            flow.DemandKw(node)[lane] = from.DemandKw(node)[only ?? lane] - kw;
            failing |= Begin(node, lane, kw, stepsPu.Length) ? default : LaneSet.Only(lane);
        }
        for (LaneSet open = lanes - failing; !open.IsEmpty;)
        {
            foreach (int lane in open)
            {
                flow.SourceVoltage2[lane] = stepsPu[searches[lane].Step] * stepsPu[searches[lane].Step];
                flow.DemandKvar(node)[lane] = from.DemandKvar(node)[only ?? lane] - searches[lane].Kvar;
            }
            Solve(open);
            foreach (int lane in open)
            {
                Trouble trouble = Judge(node, lane, slack);
                if (trouble != Trouble.None && searches[lane].Next(trouble))
                    continue;
                open -= LaneSet.Only(lane);
                failing |= trouble == Trouble.None ? default : LaneSet.Only(lane);
            }
        }
        RestoreDemand(node);
        return failing;
    }

    /// <summary>How far past the limits a failing lane is at best.</summary>
    public double Violation(int lane) => nearest[lane].Violation;

    /// <summary>The limit that a failing lane then breaks most.</summary>
    public BindingLimit Broken(int lane) => new(nearest[lane].Kind, nearest[lane].Place, bare.Batch.Scenarios[only ?? lane]);

    /// <summary>False where the unit's power alone breaks a limit.</summary>
    private bool Begin(int node, int lane, double kw, int steps)
    {
        int bus = flow.Feeder.Nodes[node].Bus;
        double kva = group?.MaxKva ?? double.PositiveInfinity;
        double allowedKw = study.Limits.BusBackfeed
            ? double.PositiveInfinity
            : Math.Max(0, bare.Flows[feeder].DemandKw(node)[only ?? lane]);
        double surplusKw = kw - Math.Min(kva, allowedKw);
        if (surplusKw > 1e-9)
        {
            nearest[lane] = (surplusKw / PowerScaleKw, kva < allowedKw ? LimitKind.GeneratorKva : LimitKind.BusBackfeed, bus);
            return false;
        }
        double kvar = Math.Min(Math.Abs(kw) * (group?.KvarPerKw ?? 0), Math.Sqrt(Math.Max(0, (kva * kva) - (kw * kw))));
        double maxKvar = study.Limits.Overcompensation ? kvar : Math.Clamp(bare.Totals[Figure.DemandKvar][only ?? lane], 0, kvar);
        searches[lane] = new ControlSearch(steps, bare.Steps[feeder, only ?? lane], -kvar, maxKvar);
        nearest[lane] = (double.MaxValue, LimitKind.NoSolution, -1);
        return true;
    }

    private void Solve(LaneSet lanes)
    {
        flow.Solve(lanes);
        gauge.Measure(flow);
        if (study.Limits.ExportKw is null)
            return;
        readings.Reset();
        readings.Add(flow, lanes);
    }

    private Trouble Judge(int node, int lane, double slack)
    {
        if (!flow.Solved.Contains(lane))
            return Trouble.LowVoltage;
        LimitKind kind = gauge.WorstKind(lane);
        double violation = gauge.Violation(kind, lane), export = ExportViolation(lane);
        if (Math.Max(violation, export) <= slack)
            return Trouble.None;
        if (Math.Max(violation, export) < nearest[lane].Violation)
        {
            FeederNode place = flow.Feeder.Nodes[gauge.Node(kind, lane)];
            nearest[lane] = export > violation
                ? (export, LimitKind.Export, -1)
                : (violation, kind, kind == LimitKind.Current ? place.Branch : place.Bus);
        }
        return (gauge.Violation(LimitKind.MaxVoltage, lane) > slack ? Trouble.HighVoltage : 0)
            | (gauge.Violation(LimitKind.MinVoltage, lane) > slack ? Trouble.LowVoltage : 0)
            | (gauge.Violation(LimitKind.Current, lane) <= slack ? 0 : Overload(node, lane))
            | (export > slack ? Trouble.Export : 0);
    }

    /// <summary>
    /// More reactive power raises the voltage, and so eases a current, until it flows out past the reactance on the way to the
    /// source.
    /// </summary>
    private Trouble Overload(int node, int lane)
    {
        int fullest = gauge.Node(LimitKind.Current, lane);
        double kvar = flow.ReceivedKvar(fullest)[lane];
        for (int above = fullest; above > 0; above = flow.Feeder.Nodes[above].Parent)
            kvar += flow.Feeder.Nodes[above].X * flow.Current2(fullest)[lane];
        return flow.Feeder.Feeds(fullest, node) && kvar < 0 ? Trouble.CurrentWantsLess : Trouble.CurrentWantsMore;
    }

    private double ExportViolation(int lane)
    {
        double beforeKw = -bare.TotalImportKw[only ?? lane];
        if (study.Limits.ExportKw is not { } limitKw || double.IsNaN(beforeKw))
            return -1;
        return (beforeKw + bare.ImportKw[feeder, only ?? lane] - readings[Figure.ImportKw][lane] - Math.Max(limitKw, beforeKw))
            / PowerScaleKw;
    }

    private void RestoreDemand(int node)
    {
        Copy(bare.Flows[feeder].DemandKw(node), flow.DemandKw(node));
        Copy(bare.Flows[feeder].DemandKvar(node), flow.DemandKvar(node));
    }

    private void Copy(ReadOnlySpan<double> from, Span<double> to)
    {
        if (only is { } lane)
            to.Fill(from[lane]);
        else
            from.CopyTo(to);
    }
}
