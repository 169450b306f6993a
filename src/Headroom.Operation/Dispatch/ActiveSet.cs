using Headroom.Grid.Balanced;
using Headroom.Grid.Topologies;
using Headroom.Model.Results;
using Headroom.Model.Studies;
using Headroom.Operation.Zones;

namespace Headroom.Operation.Dispatch;

/// <summary>
/// Chooses the limits that steps keep in view. Few bind at once, so only the worst breach of each kind in each segment is added.
/// </summary>
internal sealed class ActiveSet
{
    private static readonly LimitKind[] Kinds =
    [
        LimitKind.MinVoltage,
        LimitKind.MaxVoltage,
        LimitKind.Current,
        LimitKind.BusBackfeed,
    ];
    private (double Past, Lane? Lane, int Node)[] worst = [];

    /// <summary>Adds the limits on powers from the start: they are cheap, and a first step would run far past them.</summary>
    public static void AddPowerLimits(Lane lane)
    {
        Zone zone = lane.Flow.Zone;
        Limits limits = lane.Flow.Band.Limits;
        if (zone.IsWhole && limits.ExportKw is not null)
            Add(lane, new ActiveConstraint(LimitKind.Export));
        if (zone.IsWhole && !limits.Overcompensation)
            Add(lane, new ActiveConstraint(LimitKind.Overcompensation));
        for (int port = 0; port < zone.Ports.Length && !limits.BusBackfeed; port++)
        {
            if (zone.Ports[port].Node > 0)
                Add(lane, new ActiveConstraint(LimitKind.BusBackfeed, zone.Ports[port]));
        }
    }

    /// <summary>Looks over solved lanes of one zone that are past a limit. Gives whether it added a constraint.</summary>
    public bool AddViolated(List<Lane> lanes)
    {
        Zone zone = lanes[0].Flow.Zone;
        bool added = false;
        foreach (LimitKind kind in zone.IsWhole ? [LimitKind.Export, LimitKind.Overcompensation] : (ReadOnlySpan<LimitKind>)[])
        {
            Lane lane = lanes.MaxBy(new ActiveConstraint(kind).Violation)!;
            added |= new ActiveConstraint(kind).Violation(lane) > 0 && Add(lane, new ActiveConstraint(kind));
        }
        for (int feeder = 0; feeder < zone.Feeders.Length; feeder++)
        {
            if (zone.Spines[feeder] is not { } spine)
                continue;
            int count = spine.SegmentCount * Kinds.Length;
            if (worst.Length < count)
                worst = new (double, Lane?, int)[2 * count];
            worst.AsSpan(0, count).Clear();
            foreach (Lane lane in lanes)
                Scan(lane, lane.Flow[feeder], spine.Segments);
            for (int index = 0; index < count; index++)
                added |=
                    worst[index].Lane is { } lane
                    && Add(lane, new ActiveConstraint(Kinds[index % Kinds.Length], new Port(feeder, worst[index].Node)));
        }
        return added;
    }

    private static bool Add(Lane lane, ActiveConstraint constraint)
    {
        foreach (ActiveConstraint known in lane.Constraints)
        {
            if (known.Kind == constraint.Kind && known.Place == constraint.Place)
                return false;
        }
        lane.Constraints.Add(constraint);
        return true;
    }

    private void Scan(Lane lane, FeederFlow flow, int[] segments)
    {
        LimitBand band = lane.Flow.Band;
        double low2 = band.MinVoltagePu * band.MinVoltagePu, high2 = band.MaxVoltagePu * band.MaxVoltagePu;
        FeederNode[] nodes = flow.Feeder.Nodes;
        for (int node = 1; node < nodes.Length; node++)
        {
            int first = segments[node] * Kinds.Length;
            if (!band.Limits.BusBackfeed)
                Note(first + 3, band.Backfeed(flow.DemandKw(node)[lane.Index]), lane, node);
            if (nodes[node].Branch < 0)
                continue;
            double voltage2 = flow.Voltage2(node)[lane.Index];
            Note(first, low2 - voltage2, lane, node);
            Note(first + 1, voltage2 - high2, lane, node);
            Note(
                first + 2, (flow.Current2(node)[lane.Index] * nodes[node].InverseRating2) - (band.MaxLoading * band.MaxLoading),
                lane, node);
        }
    }

    private void Note(int index, double past, Lane lane, int node)
    {
        if (past > worst[index].Past)
            worst[index] = (past, lane, node);
    }
}
