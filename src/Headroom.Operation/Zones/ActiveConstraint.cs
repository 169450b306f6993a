using Headroom.Grid.Balanced;
using Headroom.Model.Results;

namespace Headroom.Operation.Zones;

/// <summary>One limit at one place in one lane, which steps keep in view. A limit on totals has no place.</summary>
internal record struct ActiveConstraint(LimitKind Kind, Port Place = default)
{
    /// <summary>Its multiplier in the last step.</summary>
    public double Multiplier { get; set; }

    public readonly bool IsOnFlow => Kind is LimitKind.MinVoltage or LimitKind.MaxVoltage or LimitKind.Current;

    public readonly double Violation(Lane lane)
    {
        LimitBand band = lane.Flow.Band;
        FeederFlow flow = lane.Flow[Place.Feeder];
        return Kind switch
        {
            LimitKind.MinVoltage => band.LowVoltage(flow.Voltage2(Place.Node)[lane.Index]),
            LimitKind.MaxVoltage => band.HighVoltage(flow.Voltage2(Place.Node)[lane.Index]),
            LimitKind.Current => band.Current(Loading2(flow, lane)),
            LimitKind.BusBackfeed => band.Backfeed(flow.DemandKw(Place.Node)[lane.Index]),
            LimitKind.Export => band.Export(lane.Flow.Readings.ImportKw[lane.Index]),
            _ => band.Overcompensation(lane.DemandKvar),
        };
    }

    /// <summary>For a limit on the flow: the derivative of its violation by its node's squared voltage or current.</summary>
    public readonly LimitWeights Weights(Lane lane)
    {
        FeederFlow flow = lane.Flow[Place.Feeder];
        if (Kind == LimitKind.Current)
            return new(
                Place.Node,
                Current2: flow.Feeder.Nodes[Place.Node].InverseRating2 / (2 * Math.Sqrt(Math.Max(1e-6, Loading2(flow, lane)))));
        double limitPu = Kind == LimitKind.MinVoltage ? -lane.Flow.Band.MinVoltagePu : lane.Flow.Band.MaxVoltagePu;
        return new(Place.Node, Voltage2: 1 / (2 * limitPu * Math.Sqrt(flow.Voltage2(Place.Node)[lane.Index])));
    }

    private readonly double Loading2(FeederFlow flow, Lane lane) =>
        flow.Current2(Place.Node)[lane.Index] * flow.Feeder.Nodes[Place.Node].InverseRating2;
}
