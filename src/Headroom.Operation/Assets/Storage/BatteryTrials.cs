using Headroom.Operation.Devices;
using Headroom.Operation.Dispatch;
using Headroom.Operation.Zones;

namespace Headroom.Operation.Assets.Storage;

/// <summary>Operates rows with the batteries at their timetables, and adds what that shows to each row's model.</summary>
internal sealed class BatteryTrials(Dispatcher dispatcher)
{
    /// <summary>How far inside a limit a tangent aims, in its own aims: dispatch must find room there.</summary>
    private const double Aims = 3;

    /// <summary>
    /// Where other devices answer, a row within its limits does not show how much room it has left. So a tangent is made steeper
    /// by this share, and the limit is neared from outside, until less than a share of a battery's kW remains.
    /// </summary>
    private const double Optimism = 0.12, NearShare = 0.003;

    /// <summary>
    /// As its kW near its rating, a battery's kvar fall ever faster. The slope is taken at no less than this share.
    /// </summary>
    private const double LeastReachShare = 0.05;

    /// <summary>The violation that a row with no solution counts as.</summary>
    private const double Collapsed = 10;

    private readonly ActiveSet activeSet = new();
    private readonly List<Term> terms = [];
    private Connection[] batteries = [], banks = [];
    private Lever[] levers = [];
    private bool othersAnswer;

    private ZoneFlow Flow => dispatcher.Flow;

    /// <summary>Turns to a zone. Its other scheduled devices slide, unless they are to be held.</summary>
    /// <returns>Whether it has any of those.</returns>
    public bool Begin(Zone zone, bool holdsOthers)
    {
        batteries = Array.FindAll(zone.Connections, each => each.Device is BatteryDevice);
        banks = Array.FindAll(zone.Connections, each => each.Device is { IsScheduled: true } and not BatteryDevice);
        Array.ForEach(banks, bank => bank.IsMovable = !holdsOthers);
        levers = [.. batteries.SelectMany((battery, at) =>
            (Lever[])[new(2 * at, battery.Ports[0][0], new(1, 0)), new((2 * at) + 1, battery.Ports[0][0], new(0, 1))])];
        othersAnswer = zone.IsSteerable || zone.Topology.Grid.Regulated.Length > 0
            || zone.Devices.Exists(each => each.Device is SteppedDevice { IsScheduled: false });
        return banks.Length > 0;
    }

    /// <param name="zone">As begun.</param>
    /// <param name="set">The rows.</param>
    /// <param name="rows">By position.</param>
    /// <param name="isWanted">By position; it is cleared.</param>
    /// <param name="held">By position, the states at which the other scheduled devices stay.</param>
    public void Try(Zone zone, ScenarioSet set, RowModel[] rows, bool[] isWanted, Scheduled[]? held)
    {
        foreach ((int index, ScenarioBatch batch) in set.Batches.Index())
        {
            int first = index * LaneSet.Capacity;
            LaneSet lanes = default;
            foreach (int lane in batch.Lanes)
                lanes |= isWanted[first + lane] ? LaneSet.Only(lane) : default;
            if (lanes.IsEmpty)
                continue;
            Flow.Load(zone, batch);
            foreach (int lane in held is null ? default : lanes)
                Array.ForEach(banks, bank => Flow.Lanes[lane].Controls[bank.First] = held![first + lane].Controls[bank.First]);
            dispatcher.Dispatch(lanes);
            foreach (int lane in lanes)
                Learn(Flow.Lanes[lane], rows[first + lane], set.MustHold(first + lane) && !batch.Waived.Contains(lane));
        }
        Array.Clear(isWanted);
    }

    private static void Keep(RowModel row, ActiveConstraint? limit, Plane plane)
    {
        row.Limits.RemoveAll(known => known.Limit?.Limit == limit?.Limit && known.Limit?.Point == limit?.Point);
        row.Limits.Add((limit, plane));
        row.Limits.RemoveRange(0, Math.Max(0, row.Limits.Count - RowModel.MostLimits));
    }

    /// <summary>With no solution there is no tangent, so the way back to the last trial that had one is halved.</summary>
    private static void Retreat(RowModel row, double[] kw)
    {
        if (row.SolvedKw is not { } solved)
            return;
        double[] away = [.. kw.Zip(solved, (now, before) => now - before)];
        double length2 = away.Sum(each => each * each);
        if (length2 > 0)
            Keep(row, null, Plane.Through(Collapsed, kw, Array.ConvertAll(away, each => 2 * Collapsed * each / length2)));
    }

    private void Learn(Lane lane, RowModel row, bool mustHold)
    {
        double[] kw = new double[batteries.Length];
        double lossKw = 0;
        for (int at = 0; at < kw.Length; at++)
            lossKw += ((BatteryDevice)batteries[at].Device).LossKw(kw[at] = lane.Controls[batteries[at].First]);
        if (!lane.IsSolved)
        {
            row.Tried = (mustHold ? Collapsed : 0, 0);
            Retreat(row, kw);
            return;
        }
        IFlowResponse response = Flow.Power.Linearise(lane.Index);
        (row.Tried, row.SolvedKw) =
            ((mustHold ? Math.Max(0, lane.Violation) : 0, lane.Cost - (lane.Flow.Zone.Model.Rule.Weights.Loss * lossKw)), kw);
        for (int index = 0; index < row.Curvature.Length; index++)
            row.Curvature[index] = response.Curvature(levers[2 * (index / kw.Length)].Port, levers[2 * (index % kw.Length)].Port);
        LearnCost(lane, response, row, kw);
        if (mustHold)
            LearnLimits(lane, response, row, kw);
    }

    /// <summary>By the envelope theorem: the slopes of the Lagrangian, with the other devices held.</summary>
    private void LearnCost(Lane lane, IFlowResponse response, RowModel row, double[] kw)
    {
        bool holds = lane.Violation <= 0;
        if (!holds && row.HasHeld && othersAnswer)
            return;
        Span<double> slopes = stackalloc double[levers.Length];
        foreach (Lever lever in levers)
            slopes[lever.Variable] = response.CostSlope(lever.Port).Dot(lever.Power);
        foreach (ActiveConstraint constraint in holds ? lane.Constraints : [])
        {
            if (constraint.Multiplier > 0)
                AddSlopes(lane, response, constraint, constraint.Multiplier, slopes);
        }
        row.Costs.RemoveRange(0, Math.Max(0, row.Costs.Count - (othersAnswer && row.HasHeld ? RowModel.MostCosts - 1 : 0)));
        Plane tangent = Plane.Through(row.Tried.Cost, kw, ByKw(slopes, kw));

        // An older tangent that lies above this trial is wrong about it.
        row.Costs.RemoveAll(older => older.At(kw) > row.Tried.Cost);
        row.Costs.Add(tangent);
        row.HasHeld |= holds;
    }

    private void LearnLimits(Lane lane, IFlowResponse response, RowModel row, double[] kw)
    {
        if (lane.Violation <= 0 && (othersAnswer || row.Limits.Count == 0))
            return;
        lane.Constraints.Clear();
        if (!othersAnswer)
            lane.Constraints.AddRange(row.Limits.Select(known => known.Limit).OfType<ActiveConstraint>());
        if (lane.Violation > 0)
            activeSet.AddViolated([lane]);
        Span<double> slopes = stackalloc double[levers.Length];
        foreach (ActiveConstraint constraint in lane.Constraints)
        {
            slopes.Clear();
            AddSlopes(lane, response, constraint, 1, slopes);
            (double[] byKw, double violation) = (ByKw(slopes, kw), constraint.Violation(lane));
            double reach = byKw.Zip(batteries, (slope, battery) => Math.Abs(slope) * battery.Device.Size).Sum();
            if (othersAnswer && violation > NearShare * reach)
                byKw = Array.ConvertAll(byKw, slope => slope * (1 + Optimism));
            if (reach > 0)
                Keep(row, constraint, Plane.Through(violation + (Aims * constraint.Limit.Aim), kw, byKw));
        }
    }

    private void AddSlopes(Lane lane, IFlowResponse response, ActiveConstraint constraint, double factor, Span<double> slopes)
    {
        terms.Clear();
        constraint.AddSlopes(lane, response, levers, terms);
        foreach (Term term in terms)
            slopes[term.Variable] += factor * term.Factor;
    }

    /// <summary>A slope by kvar remains only where a battery gives all that it can, and more kW then leave it fewer.</summary>
    private double[] ByKw(ReadOnlySpan<double> slopes, double[] kw)
    {
        double[] byKw = new double[kw.Length];
        for (int at = 0; at < kw.Length; at++)
        {
            BatteryDevice battery = (BatteryDevice)batteries[at].Device;
            double lostKvar =
                battery.IsReactive ? kw[at] / Math.Max(battery.ReachKvar(kw[at]), LeastReachShare * battery.Size) : 0;
            byKw[at] = slopes[2 * at] + (Math.Abs(slopes[(2 * at) + 1]) * lostKvar);
        }
        return byKw;
    }
}
