using System.Numerics;
using System.Runtime.CompilerServices;
using Headroom.Grid.PowerFlow;

namespace Headroom.Planning.Capacities;

/// <summary>
/// Finds, in each lane of a solved feeder, the node furthest past each of its bounds. It scans the sweep's
/// own rows, since a capacity map is little else, and each node can have bounds of its own.
/// </summary>
internal sealed class LimitGauge(LimitSet limits)
{
    /// <summary>A violation up to this is the power flow's own error.</summary>
    public const double Slack = 3e-8;

    /// <summary>Puts a surplus of power on the scale of the other violations.</summary>
    public const double PowerScaleKw = 1000;

    private const int Lanes = LaneSet.Capacity;
    private const int Ceiling = 0, Floor = 1, Rating = 2, Change = 3, OneWay = 4, Unbalance = 5, Kinds = 6;

    /// <summary>By row. Of equal violations the first is named.</summary>
    private static readonly LimitKind[] Names =
        [LimitKind.MaxVoltage, LimitKind.MinVoltage, LimitKind.Current, LimitKind.VoltageChange, LimitKind.OneWay,
            LimitKind.Unbalance];

    private readonly Limit? change = Array.Find(limits.All, limit => limit.Kind == LimitKind.VoltageChange);
    private readonly Limit? oneWay = Array.Find(limits.All, limit => limit.Kind == LimitKind.OneWay);
    private readonly Limit? unbalance = Array.Find(limits.All, limit => limit.Kind == LimitKind.Unbalance);
    private readonly LaneBuffer bounds = new();
    private readonly double[] violation = new double[Kinds * Lanes], places = new double[Kinds * Lanes];

    /// <summary>Takes the study's limits as the bounds.</summary>
    public void Bind(Feeder feeder)
    {
        bounds.Reserve(Kinds * feeder.Nodes.Length);
        for (int node = 1; node < feeder.Nodes.Length; node++)
        {
            bounds[(Kinds * node) + Floor].Fill(limits.MinVoltage.Bound / feeder.LevelOf(node).Floor2);
            bounds[(Kinds * node) + Ceiling].Fill(limits.MaxVoltage.Bound / feeder.LevelOf(node).Ceiling2);
            bounds[(Kinds * node) + Rating].Fill(feeder.Nodes[node].InverseRating2 / limits.Current.Bound);
            if (change is not null)
                bounds[(Kinds * node) + Change].Fill(change.Bound);
            if (unbalance is not null)
                bounds[(Kinds * node) + Unbalance].Fill(unbalance.Bound);
        }
        foreach (int node in feeder.OneWay)
            bounds[(Kinds * node) + OneWay].Fill(oneWay!.Bound);
    }

    /// <summary>Moves each bound that a flow breaks out to where that flow is, so that only making it worse counts.</summary>
    /// <param name="flow">Of the bound feeder.</param>
    /// <param name="only">The lane of the flow that stands for all lanes here; null for each its own.</param>
    public void Relax(FeederFlow flow, int? only)
    {
        for (int node = 1; node < flow.Feeder.Nodes.Length; node++)
        {
            Span<double> floor = bounds[(Kinds * node) + Floor], ceiling = bounds[(Kinds * node) + Ceiling];
            Span<double> rating = bounds[(Kinds * node) + Rating];
            for (int lane = 0; lane < Lanes; lane += Vector<double>.Count)
            {
                Vector<double> low = Load(flow.Lowest2(node), lane), high = Load(flow.Highest2(node), lane);
                Vector<double> l = Load(flow.Rated2(node), lane);
                Vector.MinNative(low, Vector.LoadUnsafe(ref floor[lane])).StoreUnsafe(ref floor[lane]);
                Vector.MaxNative(high, Vector.LoadUnsafe(ref ceiling[lane])).StoreUnsafe(ref ceiling[lane]);
                Vector.MinNative(Vector<double>.One / l, Vector.LoadUnsafe(ref rating[lane])).StoreUnsafe(ref rating[lane]);
            }
            for (int lane = 0; lane < Lanes && change is not null && flow.Inverters.Count > 0; lane++)
                bounds[(Kinds * node) + Change][lane] =
                    Math.Max(change.Bound, Math.Abs(flow.Inverters.ChangePu(node)[only ?? lane]));
            for (int lane = 0; lane < Lanes && unbalance is not null; lane++)
                bounds[(Kinds * node) + Unbalance][lane] =
                    double.MaxNumber(unbalance.Bound, flow.Read(Figure.HighestUnbalance, node, only ?? lane));
        }
        foreach (int node in flow.Feeder.OneWay)
        {
            for (int lane = 0; lane < Lanes; lane++)
                bounds[(Kinds * node) + OneWay][lane] = Math.Min(oneWay!.Bound, flow.ReceivedKw(node)[only ?? lane]);
        }

        Vector<double> Load(ReadOnlySpan<double> row, int lane) =>
            only is { } one ? new Vector<double>(row[one]) : Vector.LoadUnsafe(in row[lane]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Measure(FeederFlow flow, LaneSet lanes)
    {
        FeederNode[] nodes = flow.Feeder.Nodes;
        for (int lane = 0; lane < Lanes; lane += Vector<double>.Count)
        {
            if ((lanes.Bits >> lane & ((1u << Vector<double>.Count) - 1)) == 0)
                continue;
            Worst under = new(), over = new(), load = new();
            for (int node = 1; node < nodes.Length; node++)
            {
                if (nodes[node].Branch < 0)
                    continue;
                Vector<double> here = new(node), l = Vector.LoadUnsafe(in flow.Rated2(node)[lane]);
                Vector<double> low = Vector.LoadUnsafe(in flow.Lowest2(node)[lane]);
                Vector<double> high = Vector.LoadUnsafe(in flow.Highest2(node)[lane]);
                under.Add(Vector.LoadUnsafe(in bounds[(Kinds * node) + Floor][lane]) - low, here);
                over.Add(high - Vector.LoadUnsafe(in bounds[(Kinds * node) + Ceiling][lane]), here);
                load.Add((l * Vector.LoadUnsafe(in bounds[(Kinds * node) + Rating][lane])) - Vector<double>.One, here);
            }
            Keep(under, (Floor * Lanes) + lane);
            Keep(over, (Ceiling * Lanes) + lane);
            Keep(load, (Rating * Lanes) + lane);
            MeasureOthers(flow, lane);
        }
    }

    /// <summary>Of the squared voltage or loading, or on that scale; negative within the bound, and for any other kind.</summary>
    public double Violation(LimitKind kind, int lane) => RowOf(kind) is >= 0 and var row ? violation[(row * Lanes) + lane] : -1;

    /// <summary>In the first lane: the least and greatest squared voltage, and 1 over the greatest squared current.</summary>
    public (double Floor2, double Ceiling2, double InverseRating2) BoundsAt(int node) =>
        (bounds[(Kinds * node) + Floor][0], bounds[(Kinds * node) + Ceiling][0], bounds[(Kinds * node) + Rating][0]);

    public int Node(LimitKind kind, int lane) => (int)places[(RowOf(kind) * Lanes) + lane];

    /// <summary>Unless only one kind counts.</summary>
    public LimitKind WorstKind(int lane, LimitKind? only)
    {
        int worst = 0;
        for (int row = 1; row < Kinds; row++)
            worst = violation[(row * Lanes) + lane] > violation[(worst * Lanes) + lane] ? row : worst;
        return only ?? Names[worst];
    }

    private static int RowOf(LimitKind kind) => kind switch
    {
        LimitKind.MaxVoltage => Ceiling,
        LimitKind.MinVoltage => Floor,
        LimitKind.Current => Rating,
        LimitKind.VoltageChange => Change,
        LimitKind.OneWay => OneWay,
        LimitKind.Unbalance => Unbalance,
        _ => -1,
    };

    private void MeasureOthers(FeederFlow flow, int lane)
    {
        (Worst moved, Worst back, Worst uneven, FeederNode[] nodes) = (new(), new(), new(), flow.Feeder.Nodes);
        for (int node = 1; node < nodes.Length && flow.Inverters is { Count: > 0, MeasuresChange: true }; node++)
        {
            Vector<double> pu = Vector.Abs(Vector.LoadUnsafe(in flow.Inverters.ChangePu(node)[lane]));
            if (nodes[node].Branch >= 0)
                moved.Add(2 * (pu - Vector.LoadUnsafe(in bounds[(Kinds * node) + Change][lane])), new(node));
        }
        foreach (int node in flow.Feeder.OneWay)
        {
            Vector<double> kw = Vector.LoadUnsafe(in flow.ReceivedKw(node)[lane]);
            back.Add((Vector.LoadUnsafe(in bounds[(Kinds * node) + OneWay][lane]) - kw) / PowerScaleKw, new(node));
        }
        for (int node = 1; node < nodes.Length && unbalance is not null && flow.Nodal is { } nodal; node++)
        {
            Vector<double> percent = Vector.LoadUnsafe(in nodal.Readings.UnbalancePercent(node)[lane]);
            if (nodes[node].Branch >= 0)
                uneven.Add((percent - Vector.LoadUnsafe(in bounds[(Kinds * node) + Unbalance][lane])) / 50, new(node));
        }
        Keep(uneven, (Unbalance * Lanes) + lane);
        Keep(moved, (Change * Lanes) + lane);
        Keep(back, (OneWay * Lanes) + lane);
    }

    private void Keep(Worst worst, int at)
    {
        worst.Violation.CopyTo(violation, at);
        worst.Node.CopyTo(places, at);
    }

    private struct Worst()
    {
        public Vector<double> Violation = new(-1), Node;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Vector<double> violation, Vector<double> node)
        {
            Vector<long> worse = Vector.GreaterThan(violation, Violation);
            Violation = Vector.ConditionalSelect(worse, violation, Violation);
            Node = Vector.ConditionalSelect(worse, node, Node);
        }
    }
}
