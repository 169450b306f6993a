using Headroom.Grid.PowerFlow;

namespace Headroom.Planning.Capacities;

/// <summary>What is tried, beside the sizes.</summary>
/// <param name="Placement">Where the unit stands.</param>
/// <param name="Only">The one kind of limit that counts; null for all.</param>
internal readonly record struct Attempt(Placement Placement, LimitKind? Only = null)
{
    /// <summary>For a unit that is curtailed down to the size on trial, its real size.</summary>
    public double? InstalledKw { get; init; }

    public double Slack { get; init; } = LimitGauge.Slack;

    public bool Counts(LimitKind kind) => Only is null || Only == kind;
}

/// <summary>Tries a unit's share of one feeder, with a size and a scenario in each lane. Each solve starts cold.</summary>
internal sealed class FeederTrial(Study study, CapacityUnit unit)
{
    private const int Lanes = LaneSet.Capacity;

    private readonly bool isInverter = unit.IsInverterUnder(study.Limits);
    private readonly FeederFlow flow = new();
    private readonly LimitGauge gauge = new(LimitSet.Of(study.Limits, study.Network));
    private readonly FlowReadings readings = new();
    private readonly LinearReach reach = new();
    private readonly ControlSearch[] searches = new ControlSearch[Lanes];
    private readonly (double Violation, LimitKind Kind, int Place)[] nearest = new (double, LimitKind, int)[Lanes];
    private readonly double[] output = new double[Lanes], totalKw = new double[Lanes], cappedKw = new double[Lanes];

    /// <summary>By site and lane, what the unit is told, with no reactive power yet.</summary>
    private InverterOrder[] orders = [];
    private (int Node, int Index)[] sites = [];
    private BareFlow bare = null!;
    private int? only;

    /// <summary>The loaded one, or -1.</summary>
    public int Feeder { get; private set; } = -1;

    /// <summary>The lanes in which a unit can do harm: it injects something, and the feeder has a solution without it.</summary>
    public LaneSet Exposed { get; private set; }

    public bool IsRegulated => flow.HasControls;

    private FeederFlow Bare => bare.Flows[Feeder];

    /// <summary>Equal for lanes of a regulated feeder that held on the same taps.</summary>
    public ulong TapsOf(int lane) => flow.SettingsOf(lane);

    /// <summary>The reactive power with which a lane held.</summary>
    public double Kvar(int lane) => searches[lane].Kvar;

    /// <summary>What the unit's curves took in a lane's last flow.</summary>
    public double CappedKw(int lane) => cappedKw[lane];

    /// <summary>What the feeder exports more in a lane that held, where export is limited.</summary>
    public double AddedExportKw(int lane) => bare.ImportKw[Feeder, only ?? lane] - readings[Figure.ImportKw][lane];

    /// <param name="bare">Solved.</param>
    /// <param name="feeder">The one to take from it.</param>
    /// <param name="only">The lane whose scenario fills every lane; null for each its own.</param>
    public void Load(BareFlow bare, int feeder, int? only)
    {
        (this.bare, Feeder, this.only) = (bare, feeder, only);
        flow.Bind(Bare.Feeder);
        gauge.Bind(Bare.Feeder);
        gauge.Relax(Bare, only);
        for (int node = 1; node < Bare.Feeder.Nodes.Length; node++)
            RestoreDemand(node);
        flow.Nodal?.Draws.Take(Bare.Nodal!.Draws, only);
        LaneSet.CopyAll(bare.Batch.Profile(study.Scenarios.Table.IndexOf(unit.Terms.Profile)), output, only);
        Exposed = default;
        foreach (int lane in LaneSet.First(only is null ? bare.Batch.Scenarios.Length : Lanes))
        {
            if (Bare.Solved.Contains(only ?? lane) && (output[lane] != 0 || unit.Curves?.VoltVar is not null))
                Exposed |= LaneSet.Only(lane);
        }
    }

    /// <summary>The lanes in which no operation of the unit and the tap changer keeps the limits.</summary>
    /// <param name="attempt">What is tried.</param>
    /// <param name="own">Its sites on this feeder.</param>
    /// <param name="sizesKw">By lane, over all feeders.</param>
    /// <param name="lanes">Those to try.</param>
    /// <param name="othersExportKw">By lane, what its other feeders export more; empty while some are still to be tried.</param>
    public LaneSet Failing(
        in Attempt attempt, (int Node, int Index)[] own, ReadOnlySpan<double> sizesKw, LaneSet lanes,
        ReadOnlySpan<double> othersExportKw)
    {
        double[] stepsPu = bare.StepsPu[Bare.Feeder.Source];
        Place(own, attempt);
        LaneSet failing = default;
        foreach (int lane in lanes)
            failing |= Begin(attempt, lane, sizesKw[lane], stepsPu.Length) ? default : LaneSet.Only(lane);
        for (LaneSet open = lanes - failing; !open.IsEmpty;)
        {
            foreach (int lane in open)
            {
                flow.SourceVoltage2[lane] = stepsPu[searches[lane].Step] * stepsPu[searches[lane].Step];
                Inject(lane);
            }
            Solve(open);
            foreach (int lane in open)
            {
                cappedKw[lane] = unit.Curves is not null && flow.Solved.Contains(lane) ? totalKw[lane] - DeliveredKw(lane) : 0;
                Trouble trouble = Judge(attempt, lane, othersExportKw.IsEmpty ? double.NaN : othersExportKw[lane]);
                if (trouble != Trouble.None && searches[lane].Next(trouble))
                    continue;
                open -= LaneSet.Only(lane);
                failing |= trouble == Trouble.None ? default : LaneSet.Only(lane);
            }
        }
        foreach ((int node, _) in sites)
            RestoreDemand(node);
        for (int standing = 0; standing < Bare.Inverters.Count; standing++)
            RestoreDemand(Bare.Inverters.NodeOf(standing));
        return failing;
    }

    /// <summary>How far past the limits a failing lane is at best; for one that holds, how far inside, as less than 0.</summary>
    public double Violation(int lane) => nearest[lane].Violation;

    /// <summary>The share of a size that it takes to reach a limit in the first lane, by <see cref="LinearReach"/>.</summary>
    public double Reach(in Attempt attempt, (int Node, int Index)[] own, double sizeKw)
    {
        reach.Begin(Bare, only ?? 0);
        ReadOnlySpan<double> shares = attempt.Placement.Sharing.At(sizeKw);
        foreach ((int node, int index) in own)
            reach.Inject(node, shares[index] * output[0] * unit.PerKw);
        return reach.Find(gauge, attempt.Only);
    }

    /// <summary>The limit that a failing lane then breaks most.</summary>
    public BindingLimit Broken(int lane) => new(nearest[lane].Kind, nearest[lane].Place, bare.Batch.Scenarios[only ?? lane]);

    private void Place((int Node, int Index)[] own, in Attempt attempt)
    {
        sites = own;
        orders = orders.Length < own.Length * Lanes ? new InverterOrder[own.Length * Lanes] : orders;
        flow.Inverters.TakeInputs(Bare.Inverters, only);
        flow.Inverters.MeasuresChange &= attempt.Counts(LimitKind.VoltageChange);
        foreach ((int node, _) in isInverter ? own : [])
            flow.Inverters.Add(node, unit.Curves);
    }

    /// <summary>False where the unit's power alone breaks a limit.</summary>
    private bool Begin(in Attempt attempt, int lane, double sizeKw, int steps)
    {
        ReadOnlySpan<double> shares = attempt.Placement.Sharing.At(sizeKw);
        double kva = unit.Group?.MaxKva ?? double.PositiveInfinity, kvar = 0;
        double mostKw = attempt.Counts(LimitKind.GeneratorKva) ? kva : double.PositiveInfinity;
        bool limitsBackfeed = unit.Group is not null && !study.Limits.BusBackfeed && attempt.Counts(LimitKind.BusBackfeed);
        totalKw[lane] = cappedKw[lane] = 0;
        for (int site = 0; site < sites.Length; site++)
        {
            (int node, int index) = sites[site];
            double kw = shares[index] * output[lane], installedKw = attempt.InstalledKw ?? shares[index];
            double allowedKw = limitsBackfeed ? Math.Max(0, Bare.DemandKw(node)[only ?? lane]) : double.PositiveInfinity;
            if (kw - Math.Min(mostKw, allowedKw) is > 1e-9 and var surplusKw)
            {
                LimitKind kind = mostKw < allowedKw ? LimitKind.GeneratorKva : LimitKind.BusBackfeed;
                nearest[lane] = (surplusKw / LimitGauge.PowerScaleKw, kind, flow.Feeder.Nodes[node].Bus);
                return false;
            }
            orders[(site * Lanes) + lane] =
                new(kw * unit.PerKw, installedKw, Math.Min(installedKw * output[lane], Math.Max(kw, kva)));
            totalKw[lane] += kw;
            kvar += Math.Min(Math.Abs(kw) * (unit.Group?.KvarPerKw ?? 0), Math.Sqrt(Math.Max(0, (kva * kva) - (kw * kw))));
        }
        double maxKvar = study.Limits.Overcompensation ? kvar : Math.Clamp(bare.Totals[Figure.DemandKvar][only ?? lane], 0, kvar);
        searches[lane] = new ControlSearch(steps, bare.Steps[Feeder, only ?? lane], -kvar, maxKvar);
        nearest[lane] = (double.MaxValue, LimitKind.NoSolution, -1);
        return true;
    }

    /// <summary>The sites share the reactive power as they share the active.</summary>
    private void Inject(int lane)
    {
        FeederInverters inverters = flow.Inverters;
        foreach ((int node, _) in sites)
            (flow.DemandKw(node)[lane], flow.DemandKvar(node)[lane]) =
                (Bare.DemandKw(node)[only ?? lane], Bare.DemandKvar(node)[only ?? lane]);
        for (int standing = 0; standing < Bare.Inverters.Count; standing++)
        {
            int node = inverters.NodeOf(standing);
            (flow.DemandKw(node)[lane], flow.DemandKvar(node)[lane]) =
                (Bare.DemandKw(node)[only ?? lane], Bare.DemandKvar(node)[only ?? lane]);
            inverters.Recall(standing, lane, Bare.Inverters.Output(standing, only ?? lane));
        }
        for (int site = 0; site < sites.Length; site++)
        {
            InverterOrder order = orders[(site * Lanes) + lane];
            if (searches[lane].Kvar != 0)
                order = order with { Power = order.Power with { Kvar = searches[lane].Kvar * (order.Power.Kw / totalKw[lane]) } };
            flow.DemandKw(sites[site].Node)[lane] -= order.Power.Kw;
            flow.DemandKvar(sites[site].Node)[lane] -= order.Power.Kvar;
            if (isInverter)
                inverters.Order(Bare.Inverters.Count + site, lane, order);
        }
    }

    private void Solve(LaneSet lanes)
    {
        flow.Solve(lanes);
        gauge.Measure(flow, lanes);
        if (study.Limits.ExportKw is null)
            return;
        readings.Reset();
        readings.Add(flow, LaneSet.First(Lanes));
    }

    private double DeliveredKw(int lane)
    {
        double kw = 0;
        for (int site = 0; site < sites.Length; site++)
            kw += flow.Inverters.Output(Bare.Inverters.Count + site, lane).Power.Kw;
        return kw;
    }

    private Trouble Judge(in Attempt attempt, int lane, double othersExportKw)
    {
        if (!flow.Solved.Contains(lane))
            return Trouble.LowVoltage;
        LimitKind kind = gauge.WorstKind(lane, attempt.Only);
        double violation = gauge.Violation(kind, lane);
        double export = attempt.Counts(LimitKind.Export) ? ExportViolation(lane, othersExportKw) : -1;
        if (Math.Max(violation, export) <= attempt.Slack)
        {
            nearest[lane].Violation = violation;
            return Trouble.None;
        }
        if (Math.Max(violation, export) < nearest[lane].Violation)
        {
            FeederNode place = export > violation ? default : flow.Feeder.Nodes[gauge.Node(kind, lane)];
            nearest[lane] = export > violation
                ? (export, LimitKind.Export, -1)
                : (violation, kind, kind is LimitKind.Current or LimitKind.OneWay ? place.Branch : place.Bus);
        }
        (LimitKind? counted, double slack) = (attempt.Only, attempt.Slack);
        bool Breaks(LimitKind each) => (counted ?? each) == each && gauge.Violation(each, lane) > slack;
        return (Breaks(LimitKind.MaxVoltage) ? Trouble.HighVoltage : 0)
            | (Breaks(LimitKind.MinVoltage) ? Trouble.LowVoltage : 0)
            | (Breaks(LimitKind.Current) ? Overload(lane) : 0)
            | (!Breaks(LimitKind.VoltageChange) ? 0
                : flow.Inverters.ChangePu(gauge.Node(LimitKind.VoltageChange, lane))[lane] > 0 ? Trouble.HighVoltage
                : Trouble.LowVoltage)
            | (export > slack || Breaks(LimitKind.Unbalance) || Breaks(LimitKind.OneWay) ? Trouble.Export : 0);
    }

    /// <summary>
    /// More reactive power raises the voltage, and so eases a current, until it flows out past the reactance on the way to the
    /// source.
    /// </summary>
    private Trouble Overload(int lane)
    {
        int fullest = gauge.Node(LimitKind.Current, lane);
        double kvar = flow.ReceivedKvar(fullest)[lane];
        for (int above = fullest; above > 0; above = flow.Feeder.Nodes[above].Parent)
            kvar += flow.Feeder.Nodes[above].X * flow.Current2(fullest)[lane];
        return kvar < 0 && Array.Exists(sites, site => flow.Feeder.Feeds(fullest, site.Node))
            ? Trouble.CurrentWantsLess
            : Trouble.CurrentWantsMore;
    }

    private double ExportViolation(int lane, double othersKw)
    {
        double beforeKw = -bare.TotalImportKw[only ?? lane];
        if (study.Limits.ExportKw is not { } limitKw || double.IsNaN(beforeKw + othersKw))
            return -1;
        return (beforeKw + AddedExportKw(lane) + othersKw - Math.Max(limitKw, beforeKw)) / LimitGauge.PowerScaleKw;
    }

    private void RestoreDemand(int node)
    {
        LaneSet.CopyAll(Bare.DemandKw(node), flow.DemandKw(node), only);
        LaneSet.CopyAll(Bare.DemandKvar(node), flow.DemandKvar(node), only);
    }
}
