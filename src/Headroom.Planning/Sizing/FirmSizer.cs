// Sizes a zone's generators so that they keep the limits uncurtailed, at least losses less the worth of their output.
//
// The sizes are variables of the same sequential quadratic program that operates a zone, shared by all scenarios.
// Only the few scenarios that bind get controls of their own: first those that an oversized plan breaks worst,
// then each that real operation still fails in. Taps and banks slide at first; they and the sizes are then rounded one after
// another.

using Headroom.Grid.Lanes;
using Headroom.Model.Scenarios;
using Headroom.Model.Studies;
using Headroom.Operation;
using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Devices;
using Headroom.Operation.Dispatch;
using Headroom.Operation.Operators;
using Headroom.Operation.Zones;
using Headroom.Planning.Assessment;
using Headroom.Planning.Candidates;

namespace Headroom.Planning.Sizing;

internal sealed class FirmSizer(OperatingModel model, ZoneOperator zones)
{
    private const int MostControls = 100, FewestBoundLanes = 4, AlwaysBoundUpTo = 2;
    private static readonly double[] Retreats = [0.9998, 0.998, 0.98];

    private readonly LimitBand band = LimitBand.ForSizing(model.Study);
    private readonly List<ZoneFlow> flows = [];
    private readonly StepSequence sequence = new(new StepModel(), new ActiveSet());
    private Zone zone = null!;
    private ScenarioSet set = null!;

    public double[] Size(ZonePlan plan, ScenarioSet working, SizeGoal goal)
    {
        (zone, set) = (new Zone(model, plan), working);
        bool hasControls = zone.Devices.Any(device => device.HasControls);
        Start(goal, bindsAll: !hasControls || set.Count <= AlwaysBoundUpTo, hasControls);
        while (true)
        {
            Run(goal);
            RoundTaps(goal);
            double[] sizesKw = RoundSizes(plan, goal);
            if (!hasControls
                || (sequence.Bound.Count > 0 && sequence.Value.Violation > 0)
                || WorstFailure(plan, sizesKw) is not int position)
                return sizesKw;
            Lane lane = flows[position / LaneSet.Capacity].Lanes[position % LaneSet.Capacity];
            if (lane.IsSteered
                || !lane.IsSolved
                || sequence.Bound.Count >= Math.Max(FewestBoundLanes, MostControls / zone.Controls))
                return Retreat(plan, sizesKw, goal);
            Bind(lane);
            foreach (SteppedDevice tap in zone.Stepped)
                tap.Slides = true;
        }
    }

    private Siting SitingOf(ZonePlan plan, int index) => model.Study.Generators[plan.Generators[index].Group].Siting;

    private void Start(SizeGoal goal, bool bindsAll, bool hasControls)
    {
        foreach (GeneratorDevice generator in zone.Generators)
            generator.Curtails = false;
        foreach (SteppedDevice tap in zone.Stepped)
            tap.Slides = true;
        sequence.Lanes.Clear();
        sequence.Bound.Clear();
        sequence.Eligible.Clear();
        for (int position = 0; position < set.Count; position++)
        {
            (int batch, int index) = Math.DivRem(position, LaneSet.Capacity);
            if (flows.Count == batch)
                flows.Add(new ZoneFlow(band));
            if (index == 0)
                flows[batch].Load(zone, set.Batches[batch]);
            Lane lane = flows[batch].Lanes[index];
            (lane.Weight, lane.IsSteered) = (Math.Max(set.Weights[position], 1e-9), false);
            sequence.Lanes.Add(lane);
            if (!set.MustHold(position))
                continue;
            sequence.Eligible.Add(lane);
            if (bindsAll && (hasControls || set.Count <= AlwaysBoundUpTo))
                Bind(lane);
            else if (bindsAll)
                sequence.Bound.Add(lane);
        }

        // A network past its collapse may be cured by generation, so the smallest sizes are only the first start to try.
        foreach (double share in (ReadOnlySpan<double>)[0, 0.5, 1, 0.1, 0])
        {
            for (int index = 0; index < zone.Generators.Length; index++)
                zone.Generators[index].Kw = goal.LowKw[index] + (share * (goal.HighKw[index] - goal.LowKw[index]));
            Solve();
            if (sequence.Eligible.TrueForAll(lane => lane.IsSolved))
                return;
        }
    }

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
            Solve();
    }

    /// <summary>
    /// Rounds the bound lanes' taps down, which suits upper voltage limits, or to the nearest step if that does better.
    /// </summary>
    private void RoundTaps(SizeGoal goal)
    {
        (SteppedDevice Tap, Lane Lane, double Position)[] taps =
            [.. from tap in zone.Stepped from lane in sequence.Bound select (tap, lane, tap.Position(lane))];
        foreach (SteppedDevice tap in zone.Stepped)
            tap.Slides = false;
        (double, double) Try(double lift)
        {
            foreach ((SteppedDevice tap, Lane lane, double position) in taps)
                tap.Position(lane) = Math.Floor(position + lift);
            Solve();
            Run(goal);
            return sequence.Value;
        }

        if (taps.Length == 0)
            return;
        const double Down = 0.01, Nearest = 0.5;
        (double, double) lowered = Try(Down);
        if (taps.Any(each => Math.Floor(each.Position + Down) != Math.Floor(each.Position + Nearest))
            && Try(Nearest).CompareTo(lowered) > 0)
            Try(Down);
    }

    /// <summary>Fixes each stepped unit in turn, and lets the others take up what that frees.</summary>
    private double[] RoundSizes(ZonePlan plan, SizeGoal goal)
    {
        SizeGoal narrowed = goal with { LowKw = [.. goal.LowKw], HighKw = [.. goal.HighKw] };
        for (int index = 0; index < zone.Generators.Length; index++)
        {
            (Siting siting, GeneratorDevice generator) = (SitingOf(plan, index), zone.Generators[index]);
            if (siting.Step is null)
                continue;
            double kw = generator.Kw,
                below = siting.Floor(kw + 0.001),
                above = siting.Ceiling(kw - 0.001),
                violation = sequence.Value.Violation;
            bool isHeld =
                double.IsFinite(goal.TotalKw)
                || sequence.Bound.Exists(lane => lane.Constraints.Exists(constraint => constraint.Multiplier > 0));
            (double first, double second) = isHeld || kw - below < above - kw ? (below, above) : (above, below);
            double Try(double sizeKw)
            {
                generator.Kw = narrowed.LowKw[index] = narrowed.HighKw[index] = sizeKw;
                Solve();
                Run(narrowed);
                return sequence.Value.Violation;
            }

            if (below == above)
                generator.Kw = narrowed.LowKw[index] = narrowed.HighKw[index] = below;
            else if (Try(first) is var missed && missed > violation && Try(second) >= missed)
                Try(first);
        }
        return
        [
            .. zone.Generators.Select(
                (generator, index) => Math.Max(goal.LowKw[index], SitingOf(plan, index).Floor(generator.Kw))),
        ];
    }

    private int? WorstFailure(ZonePlan plan, double[] sizesKw)
    {
        ReadOnlySpan<double> violations = zones.Operate(plan.WithSizes(sizesKw), set)[Figure.Violation];
        int? worst = null;
        for (int position = 0; position < violations.Length; position++)
        {
            if (set.MustHold(position) && violations[position] > (worst is int known ? violations[known] : 0))
                worst = position;
        }
        return worst;
    }

    /// <summary>Operation, which starts from rest, can miss the one point at which sizing kept the limits.</summary>
    private double[] Retreat(ZonePlan plan, double[] sizesKw, SizeGoal goal) =>
        Retreats
            .Select(scale =>
                sizesKw.Select((kw, index) => Math.Max(goal.LowKw[index], SitingOf(plan, index).Floor(scale * kw))).ToArray())
            .FirstOrDefault(smaller => WorstFailure(plan, smaller) is null, sizesKw);
}
