using Headroom.Operation.Zones;

namespace Headroom.Operation.Dispatch;

/// <summary>Chooses the limits that steps keep in view. Few bind at once, so each one's worst in a segment is enough.</summary>
internal sealed class ActiveSet
{
    private (double Overshoot, Lane? Lane, int Node)[] worst = [];

    /// <summary>Adds the limits on powers from the start: they are cheap, and a first step would run far past them.</summary>
    public static void AddPowerLimits(Lane lane)
    {
        Zone zone = lane.Flow.Zone;
        foreach (Limit limit in zone.IsWhole ? lane.Flow.Limits.OnTotals : [])
            Add(lane, new ActiveConstraint(limit));
        foreach (Limit limit in lane.Flow.Limits.Local)
        {
            foreach (Port port in limit.Figure == Figure.LeastDemandKw ? zone.Circuit.Ports : [])
            {
                if (port.Kind is TerminalKind.Power or TerminalKind.Shunt)
                    Add(lane, new ActiveConstraint(limit, port.Point));
            }
        }
    }

    /// <summary>Looks over solved lanes of one zone that are past a limit. Gives whether it added a constraint.</summary>
    public bool AddViolated(List<Lane> lanes)
    {
        (Zone zone, Limit[] limits) = (lanes[0].Flow.Zone, lanes[0].Flow.Limits.Local);
        bool added = false;
        foreach (Limit limit in zone.IsWhole ? lanes[0].Flow.Limits.OnTotals : [])
        {
            Lane lane = lanes.MaxBy(new ActiveConstraint(limit).Violation)!;
            added |= lane.Breaks(limit) && Add(lane, new ActiveConstraint(limit));
        }
        for (int feeder = 0; feeder < zone.Feeders.Count; feeder++)
        {
            if (zone.Circuit.Spines[feeder] is not { } spine)
                continue;
            int count = spine.SegmentCount * limits.Length;
            if (worst.Length < count)
                worst = new (double, Lane?, int)[2 * count];
            worst.AsSpan(0, count).Clear();
            foreach (Lane lane in lanes)
                Scan(lane, feeder, spine.Segments, limits);
            for (int index = 0; index < count; index++)
                added |= worst[index] is (_, { } lane, var node)
                    && Add(lane, new(limits[index % limits.Length], new(feeder, node)));
        }
        return added;
    }

    private static bool Add(Lane lane, ActiveConstraint constraint)
    {
        foreach (ActiveConstraint known in lane.Constraints)
        {
            if (known.Limit.Kind == constraint.Limit.Kind && known.Point == constraint.Point)
                return false;
        }
        lane.Constraints.Add(constraint);
        return true;
    }

    private void Scan(Lane lane, int feeder, int[] segments, Limit[] limits)
    {
        for (int index = 0; index < limits.Length; index++)
        {
            Limit limit = limits[index];
            if (limit.Overshoot(lane.Flow.Power[limit.Figure][lane.Index]) <= 0)
                continue;
            ReadOnlySpan<double> readings = lane.Flow.Power.ReadFeeder(limit.Figure, feeder, lane.Index);
            for (int node = 1; node < readings.Length; node++)
            {
                ref (double Overshoot, Lane? Lane, int Node) known = ref worst[(segments[node] * limits.Length) + index];
                if (limit.Overshoot(readings[node]) is var overshoot && overshoot > known.Overshoot)
                    known = (overshoot, lane, node);
            }
        }
    }
}
