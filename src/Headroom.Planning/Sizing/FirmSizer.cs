// Sizes a zone's generators so that they keep the limits uncurtailed, at least losses less the worth of their output.
//
// The sizes are variables of the same sequential quadratic program that operates a zone, shared by all scenarios. Only the few
// scenarios that bind get controls of their own: first those that an oversized plan breaks worst, then each that real operation
// still fails in. Stepped devices slide at first; they and the sizes are then rounded one after another.

using Headroom.Operation.Devices;
using Headroom.Operation.Dispatch;
using Headroom.Operation.Operators;
using Headroom.Operation.Zones;

namespace Headroom.Planning.Sizing;

/// <param name="Kw">By generator of the zone.</param>
/// <param name="Binding">The scenarios that hold the sizes back, by position, each with what it costs for its weight.</param>
internal sealed record FirmSizes(double[] Kw, (int Position, double Cost)[] Binding);

internal sealed class FirmSizer(ZoneOperator zones, ScenarioSet set)
{
    /// <summary>
    /// A step costs the cube of its controls, so past the first few scenarios no more are bound than fit these.
    /// </summary>
    private const int MostControls = 100, FewestBoundLanes = 4;

    /// <summary>So few scenarios are all bound from the start.</summary>
    private const int AlwaysBoundUpTo = 2;

    /// <summary>A scenario of no weight still needs some curvature; a size within a watt of a step stands on it.</summary>
    private const double LeastWeight = 1e-9, OnStepKw = 0.001;

    /// <summary>A unit that loses no more than this share of its energy counts as never curtailed.</summary>
    public const double FirmShare = 1e-4;

    /// <summary>What is added to a sliding position before it is rounded down.</summary>
    private const double Down = 0.01, Nearest = 0.5;

    /// <summary>Where in their ranges the sizes start, until a flow solves: generation may be what cures a collapse.</summary>
    private static readonly double[] Starts = [0, 0.5, 1, 0.1, 0];

    /// <summary>Operation, from rest, can miss the one point at which sizing kept the limits. These shrink the sizes.</summary>
    private static readonly double[] Retreats = [0.9998, 0.998, 0.98];

    private readonly List<ZoneFlow> flows = [];
    private readonly StepSequence sequence = new(new StepModel(), new ActiveSet());

    public FirmSizes Size(SizedZone sized, SizeGoal goal, Excusals excused)
    {
        Zone zone = sized.Firm();
        Connection[] stepped = Array.FindAll(zone.Connections, each => each.Device is SteppedDevice);
        bool hasControls = zone.Devices.Exists(installed => installed.Device.IsControllable);
        Start(sized, zone, goal, hasControls, excused);
        while (true)
        {
            Slide(stepped, true);
            Run(goal);
            (int, double)[] binding = zone.Model.Study.Limits.Risk > 0 ? [.. Binding()] : [];
            RoundSteps(stepped, goal);
            double[] sizesKw = RoundSizes(sized, zone, goal);
            if (!hasControls || (sequence.Bound.Count > 0 && sequence.Value.Violation > 0)
                || WorstFailure(sized, sizesKw, excused) is not int position)
                return new FirmSizes(sizesKw, binding);
            Lane lane = sequence.Lanes[position];
            lane.Flow.Solve(LaneSet.Only(lane.Index));
            if (lane.IsSteered || !lane.IsSolved || sequence.Bound.Count >= Math.Max(FewestBoundLanes, MostControls / zone.Width))
                return new FirmSizes(
                    Retreats.Select(scale => Allowed(sized, sizesKw.Select(kw => scale * kw), goal))
                        .FirstOrDefault(smaller => WorstFailure(sized, smaller, excused) is null, sizesKw),
                    [.. binding, (position, 0)]);
            Bind(lane);
        }
    }

    private static void Slide(Connection[] stepped, bool slides) => Array.ForEach(stepped, each => each.IsMovable = slides);

    private static double[] Allowed(SizedZone sized, IEnumerable<double> sizesKw, SizeGoal goal) =>
        [.. sizesKw.Select((kw, index) => Math.Max(goal.LowKw[index], sized.Groups[index].Siting.Floor(kw)))];

    private void Start(SizedZone sized, Zone zone, SizeGoal goal, bool hasControls, Excusals excused)
    {
        sequence.Lanes.Clear();
        sequence.Bound.Clear();
        sequence.Eligible.Clear();
        for (int position = 0; position < set.Count; position++)
        {
            (int batch, int index) = Math.DivRem(position, LaneSet.Capacity);
            if (flows.Count == batch)
                flows.Add(new ZoneFlow(zone.Model, LimitSet.ForSizing(zone.Model.Study.Limits, zone.Model.Study.Network)));
            if (index == 0)
                flows[batch].Load(zone, set.Batches[batch]);
            Lane lane = flows[batch].Lanes[index];
            (lane.Weight, lane.IsSteered) = (Math.Max(set.Weights[position], LeastWeight), false);
            lane.IgnoresSizes = sized.IsIdle(set, position);
            sequence.Lanes.Add(lane);
            if (excused.Covers(position))
                continue;
            sequence.Eligible.Add(lane);
            if (set.Count <= AlwaysBoundUpTo)
                Bind(lane);
            else if (!hasControls)
                sequence.Bound.Add(lane);
        }
        foreach (double share in Starts)
        {
            for (int index = 0; index < goal.Count; index++)
                zone.Devices[index].Device.Size = goal.LowKw[index] + (share * (goal.HighKw[index] - goal.LowKw[index]));
            Solve();
            if (sequence.Eligible.TrueForAll(lane => lane.IsSolved))
                break;
        }

        // One that no size can break would otherwise be bound in the place of those that it can.
        if (sequence.Bound.Count == 0)
            sequence.Eligible.RemoveAll(lane => lane.IsSolved && lane.IgnoresSizes);
    }

    private IEnumerable<(int, double)> Binding() =>
        from lane in sequence.Bound
        let multiplier = lane.Constraints.Sum(constraint => constraint.Multiplier)
        where multiplier > 0 || lane.Violation > 0
        select (sequence.Lanes.IndexOf(lane), multiplier / lane.Weight);

    private void Bind(Lane lane)
    {
        lane.IsSteered = true;
        sequence.Bound.Add(lane);
        ActiveSet.AddPowerLimits(lane);
    }

    private void Solve()
    {
        for (int batch = 0; batch < set.Batches.Length; batch++)
            flows[batch].Solve(set.Batches[batch].Lanes);
    }

    private void Run(SizeGoal goal)
    {
        sequence.Begin(goal);
        while (sequence.Advance())
        {
            if (goal.IgnoresLosses && sequence.Bound.Count > 0)
                SolveBound();
            else
                Solve();
        }
    }

    private void SolveBound()
    {
        foreach (ZoneFlow flow in flows.Take(set.Batches.Length))
        {
            LaneSet lanes = default;
            foreach (Lane lane in sequence.Bound)
                lanes |= lane.Flow == flow ? LaneSet.Only(lane.Index) : default;
            flow.Solve(lanes);
        }
    }

    /// <summary>Rounds the bound lanes' positions down, which suits upper voltage limits, or to the nearest if better.</summary>
    private void RoundSteps(Connection[] stepped, SizeGoal goal)
    {
        (int Control, Lane Lane, double Position)[] sliding =
            [.. from device in stepped from lane in sequence.Bound select (device.First, lane, lane.Controls[device.First])];
        Slide(stepped, false);
        (double, double) Try(double lift)
        {
            foreach ((int control, Lane lane, double position) in sliding)
                lane.Controls[control] = Math.Floor(position + lift);
            Solve();
            Run(goal);
            return sequence.Value;
        }

        if (sliding.Length == 0)
            return;
        (double, double) lowered = Try(Down);
        if (sliding.Any(each => Math.Floor(each.Position + Down) != Math.Floor(each.Position + Nearest))
            && Try(Nearest).CompareTo(lowered) > 0)
            Try(Down);
    }

    /// <summary>Fixes each generator that comes in steps in turn, and lets the others take up what that frees.</summary>
    private double[] RoundSizes(SizedZone sized, Zone zone, SizeGoal goal)
    {
        SizeGoal narrowed = goal with { LowKw = [.. goal.LowKw], HighKw = [.. goal.HighKw] };
        for (int index = 0; index < goal.Count; index++)
        {
            (Siting siting, Device generator) = (sized.Groups[index].Siting, zone.Devices[index].Device);
            if (siting.Step is null)
                continue;
            double kw = generator.Size, below = siting.Floor(kw + OnStepKw), above = siting.Ceiling(kw - OnStepKw);
            double violation = sequence.Value.Violation;
            bool isHeld = double.IsFinite(goal.TotalKw)
                || sequence.Bound.Exists(lane => lane.Constraints.Exists(each => each.Multiplier > 0));
            (double first, double second) = isHeld || kw - below < above - kw ? (below, above) : (above, below);
            double Try(double sizeKw)
            {
                generator.Size = narrowed.LowKw[index] = narrowed.HighKw[index] = sizeKw;
                Solve();
                Run(narrowed);
                return sequence.Value.Violation;
            }

            if (below == above)
                generator.Size = narrowed.LowKw[index] = narrowed.HighKw[index] = below;
            else if (Try(first) is var missed && missed > violation && Try(second) >= missed)
                Try(first);
        }
        return Allowed(sized, zone.Devices.Take(goal.Count).Select(installed => installed.Device.Size), goal);
    }

    /// <summary>The scenario that real operation breaks worst, or else the one that it keeps only by most curtailment.</summary>
    private int? WorstFailure(SizedZone sized, double[] sizesKw, Excusals excused)
    {
        OperationTable table = zones.Operate(sized.With(sizesKw), set);
        (int? worst, int dearest, double dearestKw) = (null, 0, 0);
        (double[] availableKw, double[] lostKw) = (new double[sizesKw.Length], new double[sizesKw.Length]);
        for (int position = 0; position < table.Count; position++)
        {
            if (excused.Covers(position))
                continue;
            if (table.Violations[position] > (worst is int known ? table.Violations[known] : 0))
                worst = position;
            for (int index = 0; index < sizesKw.Length; index++)
            {
                (double kw, double lost) = sized.Output(index, sizesKw[index], set, table, position);
                (availableKw[index], lostKw[index]) =
                    (availableKw[index] + (set.Weights[position] * kw), lostKw[index] + (set.Weights[position] * lost));
                (dearest, dearestKw) = lost > dearestKw ? (position, lost) : (dearest, dearestKw);
            }
        }

        // Among stand-ins, which are only near the truth, a size is firm enough while it is within its budget.
        bool isFirm = sized.Groups.Index()
            .All(unit => lostKw[unit.Index] <= (set.IsWhole ? FirmShare : unit.Item.Curtailment) * availableKw[unit.Index]);
        return worst ?? (isFirm ? null : dearest);
    }
}
