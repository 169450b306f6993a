using Headroom.Grid.Balanced;
using Headroom.Grid.Lanes;
using Headroom.Grid.Topologies;
using Headroom.Model.Results;
using Headroom.Operation.Zones;

namespace Headroom.Operation.Outages;

/// <summary>
/// A workspace for the power flow of an area in one scenario, and for its slopes. Islands are solved first, since what they draw
/// falls on the feeders that supply them; slopes pass the other way.
/// </summary>
internal sealed class AreaFlow
{
    private static readonly LaneSet Lane = LaneSet.Only(0);

    private readonly List<(FeederFlow Flow, Sensitivity Linear, LimitSensitivity Limit)> workspaces = [];
    private bool[] isLinear = [], hasSlopes = [];
    private int[] counting = [];
    private double byEveryKvar;
    private (Port Place, double ByKw) direct;

    public Area Area { get; private set; } = null!;

    public Loading Loading { get; private set; } = null!;

    public List<Remedy> Remedies { get; } = [];

    /// <summary>By feeder of the area; null for one that a source feeds.</summary>
    public List<HolderRemedy?> Holders { get; } = [];

    public int Count => Area.Feeders.Count;

    public FeederFlow this[int feeder] => workspaces[feeder].Flow;

    public void Load(Area area, Loading loading)
    {
        (Area, Loading) = (area, loading);
        Remedies.Clear();
        Holders.Clear();
        if (isLinear.Length < Count)
            (isLinear, hasSlopes) = (new bool[Count], new bool[Count]);
        for (int feeder = 0; feeder < Count; feeder++)
        {
            if (workspaces.Count == feeder)
                workspaces.Add((new FeederFlow(), new Sensitivity(), new LimitSensitivity()));
            this[feeder].Bind(area.Arrangement.Feeders[area.Feeders[feeder]]);
            Holders.Add(null);
            if (counting.Length < this[feeder].Feeder.Nodes.Length)
                counting = [.. Enumerable.Range(0, 2 * this[feeder].Feeder.Nodes.Length)];
        }
    }

    /// <summary>Null for a dark bus.</summary>
    public Port? PlaceOf(int bus) =>
        Area.Arrangement.PlaceOf(bus) is ( >= 0 and var feeder, var node) ? new Port(Area.Feeders.IndexOf(feeder), node) : null;

    public void Inject(Port place, double kw, double kvar)
    {
        this[place.Feeder].DemandKw(place.Node)[0] -= kw;
        this[place.Feeder].DemandKvar(place.Node)[0] -= kvar;
    }

    /// <summary>With the remedies at some values. False if there is no solution.</summary>
    public bool Solve(ReadOnlySpan<double> values)
    {
        for (int feeder = 0; feeder < Count; feeder++)
        {
            FeederFlow flow = this[feeder];
            FeederNode[] nodes = flow.Feeder.Nodes;
            double sourcePu = Holders[feeder] is null
                ? Area.Arrangement.Topology.Grid.Network.Sources[flow.Feeder.Source].VoltagePu
                : 1;
            flow.SourceVoltage2[0] = sourcePu * sourcePu;
            for (int node = 1; node < nodes.Length; node++)
                (flow.DemandKw(node)[0], flow.DemandKvar(node)[0]) = Loading.Net[nodes[node].Bus];
            isLinear[feeder] = false;
        }
        foreach (Remedy remedy in Remedies)
            remedy.Apply(this, values);
        for (int feeder = Count - 1; feeder >= 0; feeder--)
        {
            Area.Arrangement.Outage.Model.Meter.CountFlow(this[feeder].Feeder.Nodes.Length - 1, 1);
            if (this[feeder].Solve(Lane, warm: Lane).IsEmpty)
                return false;
            Holders[feeder]?.Draw(this, values);
        }
        return true;
    }

    /// <summary>The import through the sources, and the reactive power that the buses draw net of all injections.</summary>
    public (double ImportKw, double DemandKvar) Totals()
    {
        (double kw, double kvar) = (0, 0);
        for (int feeder = 0; feeder < Count; feeder++)
        {
            FeederFlow flow = this[feeder];
            if (Holders[feeder] is not null)
                continue;
            kw += flow.ReceivedKw(1)[0] + (flow.Feeder.Nodes[1].LossR * flow.Current2(1)[0]);
            for (int node = 1; node < flow.Feeder.Nodes.Length; node++)
                kvar += flow.DemandKvar(node)[0];
        }
        return (kw, kvar);
    }

    /// <summary>Finds how a breach's violation answers to each variable.</summary>
    public void Differentiate(Breach breach, ReadOnlySpan<double> values, Span<double> slopes)
    {
        slopes.Clear();
        byEveryKvar = breach.Kind == LimitKind.Overcompensation ? breach.Slope : 0;
        direct = (breach.Place, breach.Kind == LimitKind.BusBackfeed ? breach.Slope : 0);
        for (int feeder = 0; feeder < Count; feeder++)
        {
            bool isHere = breach.Place.Feeder == feeder;
            LimitWeights weights = Holders[feeder]?.Pass(this, isHere && breach.IsOfHolder ? breach : default, slopes)
                ?? new LimitWeights(Import: breach.Kind == LimitKind.Export ? breach.Slope : 0);
            if (isHere && !breach.IsOfHolder && breach.Kind is LimitKind.MinVoltage or LimitKind.MaxVoltage)
                weights = weights with { Node = breach.Place.Node, Voltage2 = breach.Slope };
            else if (isHere && !breach.IsOfHolder && breach.Kind is LimitKind.Current)
                weights = weights with { Node = breach.Place.Node, Current2 = breach.Slope };
            hasSlopes[feeder] = weights != default;
            if (!hasSlopes[feeder])
                continue;
            (FeederFlow flow, Sensitivity linear, LimitSensitivity limit) = workspaces[feeder];
            if (!isLinear[feeder])
                linear.Linearise(flow, Lane, default, []);
            isLinear[feeder] = true;
            limit.Solve(linear, 0, weights, counting.AsSpan(1, flow.Feeder.Nodes.Length - 1));
        }
        foreach (Remedy remedy in Remedies)
            remedy.Differentiate(this, values, slopes);
    }

    /// <summary>
    /// While differentiating: per kW and per kvar that a device injects, or with <paramref name="isShunt"/> a capacitor.
    /// </summary>
    public (double Kw, double Kvar) ByInjection(Port place, bool isShunt = false)
    {
        (double kw, double kvar) = hasSlopes[place.Feeder] ? workspaces[place.Feeder].Limit.ByDemand(place.Node) : default;
        return (
            -kw - (place == direct.Place ? direct.ByKw : 0),
            -kvar - (isShunt || Holders[place.Feeder] is not null ? 0 : byEveryKvar));
    }

    /// <summary>While differentiating: per unit of the squared voltage at a feeder's root.</summary>
    public double BySourceVoltage2(int feeder) => hasSlopes[feeder] ? workspaces[feeder].Limit.BySourceVoltage2 : 0;
}
