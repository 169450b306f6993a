using Headroom.Grid.Flows;
using Headroom.Grid.Networks;

namespace Headroom.Grid.Limits;

/// <summary>
/// The limits that a study puts on the power flow of each scenario. This is their one list: dispatch, sizing, restoration,
/// robustness and the results go by it. docs/internals/adding-a-limit.md says how to add one.
/// </summary>
internal sealed class LimitSet
{
    /// <summary>Powers are relative to the network's load, but to no less than this.</summary>
    private const double LeastScaleKw = 1000;

    private readonly double slackKw;

    private LimitSet(LimitRules rules, Network network, double margin, double slackKw)
    {
        (this.slackKw, ScaleKw) = (slackKw, Math.Max(LeastScaleKw, network.NominalLoadKw));
        VoltageBand own = network.TightestBand();
        Limit Voltage(LimitKind kind, Figure figure, double sign, double pu) =>
            new VoltageLimit(kind, figure, sign, pu * (1 - (sign * margin))) { Allowed = pu };
        Limit? Reverse(LimitKind kind, Figure figure, double? mostKw) =>
            mostKw is { } kw ? new ReversePowerLimit(kind, figure, kw, slackKw, ScaleKw) { Allowed = kw } : null;
        Limit? Plain(LimitKind kind, Figure figure, double? most, double unit) =>
            most is { } bound ? new PlainLimit(kind, figure, bound - (margin * unit), unit) { Allowed = bound } : null;
        Limit?[] limits =
        [
            MinVoltage = Voltage(LimitKind.MinVoltage, Figure.LowestLevelled2, -1, rules.MinVoltagePu ?? own.MinPu),
            MaxVoltage = Voltage(LimitKind.MaxVoltage, Figure.HighestLevelled2, 1, rules.MaxVoltagePu ?? own.MaxPu),
            Current = new CurrentLimit(1 - margin) { Allowed = 1 },
            Reverse(LimitKind.Export, Figure.ImportKw, rules.ExportKw),
            Reverse(LimitKind.BusBackfeed, Figure.LeastDemandKw, rules.BusBackfeed ? null : 0),
            Reverse(LimitKind.Overcompensation, Figure.DemandKvar, rules.Overcompensation ? null : 0),
            Plain(LimitKind.VoltageChange, Figure.HighestVoltageChange, rules.VoltageChangePu, unit: 1),
            Plain(LimitKind.FaultLevel, Figure.HighestFaultKa, rules.FaultKa, unit: rules.FaultKa ?? 1),
            Reverse(LimitKind.OneWay, Figure.LeastOneWayKw, rules.OneWay.Count > 0 ? 0 : null),
            Plain(LimitKind.Unbalance, Figure.HighestUnbalance, rules.UnbalancePercent, unit: 100),
        ];
        All = [.. limits.OfType<Limit>()];
        (Local, OnTotals) = (Array.FindAll(All, limit => !limit.IsOnTotal), Array.FindAll(All, limit => limit.IsOnTotal));
    }

    public Limit[] All { get; }

    /// <summary>Those that hold at each bus or branch.</summary>
    public Limit[] Local { get; }

    /// <summary>Those on sums over the whole network, which tie all feeders together.</summary>
    public Limit[] OnTotals { get; }

    public Limit MinVoltage { get; }

    public Limit MaxVoltage { get; }

    public Limit Current { get; }

    public double ScaleKw { get; }

    /// <summary>The limits as they are judged. The margin only forgives rounding where a bus stands exactly on one.</summary>
    public static LimitSet Of(LimitRules rules, Network network) => new(rules, network, margin: -1e-12, slackKw: 0.005);

    /// <summary>A little narrower, so that operation finds room in a plan that was sized to the edge.</summary>
    public static LimitSet ForSizing(LimitRules rules, Network network) => new(rules, network, 2 * Limit.FlowAim, slackKw: 0.002);

    /// <summary>The violation of a device's own limit on power.</summary>
    public double PowerViolation(double pastKw) => (pastKw - slackKw) / ScaleKw;
}
