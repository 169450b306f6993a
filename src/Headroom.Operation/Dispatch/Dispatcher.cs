using Headroom.Operation.Devices;
using Headroom.Operation.Zones;

namespace Headroom.Operation.Dispatch;

/// <summary>
/// Finds the set-points of a zone in a batch of scenarios: steps for what moves smoothly, and about them a walk of each tap,
/// which is any stepped device without a schedule. Each lane's answer depends on its own scenario alone.
/// </summary>
internal sealed class Dispatcher
{
    /// <summary>From further past the limits than this, it is quicker to come up from no output.</summary>
    private const double FarViolation = 0.5;

    /// <summary>A tap moves only to save more curtailment than this.</summary>
    private const double WorthKw = 0.05;

    /// <summary>Several taps take turns, since each may be held back by another's violation.</summary>
    private const int MostTapPasses = 4;

    private readonly StepSequence[] sequences = new StepSequence[LaneSet.Capacity];
    private readonly List<double>[] kept = new List<double>[LaneSet.Capacity];
    private readonly double[][] before = new double[LaneSet.Capacity][];
    private readonly (double Violation, double Forgone)[] distress = new (double, double)[LaneSet.Capacity];
    private bool isContent;

    public Dispatcher(OperatingModel operating)
    {
        Flow = new ZoneFlow(operating, operating.Limits);
        (StepModel model, FreeStep free, ActiveSet activeSet) = (new(), new(), new());
        foreach (Lane lane in Flow.Lanes)
            (sequences[lane.Index], kept[lane.Index]) = (
                new StepSequence(model, activeSet, free) { Lanes = { lane }, Bound = { lane } }, []);
    }

    public ZoneFlow Flow { get; }

    /// <summary>Operates lanes of the loaded flow from their present controls, and leaves them solved.</summary>
    /// <param name="lanes">Those to operate.</param>
    /// <param name="onlyToHold">Whether any point within the limits will do, whatever it costs.</param>
    public void Dispatch(LaneSet lanes, bool onlyToHold = false)
    {
        isContent = onlyToHold;
        Steer(lanes);
        Connection[] taps = Array.FindAll(Flow.Zone.Connections, each => each.Device is SteppedDevice { IsScheduled: false });
        LaneSet open = taps.Length > 0 ? lanes : default;
        for (int pass = 0; pass < MostTapPasses && !open.IsEmpty; pass++)
        {
            LaneSet moved = default;
            foreach (Connection tap in taps)
            {
                LaneSet lowered = Walk(tap, open, -1);
                moved |= lowered | Walk(tap, open - lowered, 1);
            }
            open = taps.Length > 1 ? moved : default;
        }
    }

    /// <summary>Operates a zone without taps, each lane from its precedent. One that then fails starts from rest.</summary>
    public void Resume(ReadOnlySpan<Precedent> precedents)
    {
        (LaneSet resumed, isContent) = (default, false);
        foreach (int index in Flow.Batch.Lanes)
        {
            if (ReferenceEquals(precedents[index], Precedent.None))
                continue;
            precedents[index].Start(Flow.Lanes[index]);
            resumed |= LaneSet.Only(index);
        }
        Steer(Flow.Batch.Lanes, resumed);
        foreach (int index in resumed)
        {
            if (Flow.Lanes[index].Violation > 0)
                Flow.Lanes[index].Begin(Flow.Zone);
            else
                resumed -= LaneSet.Only(index);
        }
        Steer(resumed);
    }

    private void Steer(LaneSet lanes, LaneSet resumed = default)
    {
        Flow.Solve(lanes);
        if (Flow.Zone.Devices.Count == 0)
            return;
        Retreat(lanes);
        LaneSet moving = default;
        foreach (int index in Flow.Zone.IsSteerable ? lanes : default)
        {
            Lane lane = Flow.Lanes[index];
            if (!lane.IsSolved)
                continue;
            if (!resumed.Contains(index))
            {
                lane.Constraints.Clear();
                lane.Multipliers.Clear();
            }
            ActiveSet.AddPowerLimits(lane);
            sequences[index].Begin(null);
            moving |= LaneSet.Only(index);
        }
        while (!moving.IsEmpty)
        {
            foreach (int index in moving)
            {
                if ((isContent && Flow.Lanes[index].Violation <= 0) || !sequences[index].Advance())
                    moving -= LaneSet.Only(index);
            }
            Flow.Solve(moving);
        }
    }

    /// <summary>
    /// Lanes far past a limit start anew, unless that loses their solution: generation may be all that holds it.
    /// </summary>
    private void Retreat(LaneSet lanes)
    {
        LaneSet retreating = default, wasSolved = default, lost = default;
        foreach (int index in lanes)
        {
            if (Flow.Lanes[index] is not { Violation: > FarViolation } lane)
                continue;
            (before[index], wasSolved) = ([.. lane.Controls], wasSolved | (lane.IsSolved ? LaneSet.Only(index) : default));
            foreach (Connection each in Flow.Zone.Connections)
                retreating |= each.IsMovable && each.Device.Retreat(lane.StateOf(each), lane.IsSolved)
                    ? LaneSet.Only(index)
                    : default;
        }
        Flow.Solve(retreating);
        foreach (int index in retreating & wasSolved)
        {
            if (Flow.Lanes[index].IsSolved)
                continue;
            before[index].CopyTo(Flow.Lanes[index].Controls);
            lost |= LaneSet.Only(index);
        }
        Flow.Solve(lost);
    }

    /// <summary>Steps a tap one way while that lowers the violation, or else what is forgone. Gives the lanes moved.</summary>
    private LaneSet Walk(Connection tap, LaneSet lanes, int direction)
    {
        LaneSet moved = default;
        while (!lanes.IsEmpty)
        {
            foreach (int index in lanes)
            {
                Lane lane = Flow.Lanes[index];
                distress[index] = (Math.Max(0, lane.Violation), lane.DeviceCost.Forgone);
                kept[index].Clear();
                kept[index].AddRange(lane.Controls);
                double next = lane.Controls[tap.First] + direction;
                if (distress[index] is (0, <= WorthKw) || next < 0 || next > ((SteppedDevice)tap.Device).Top)
                    lanes -= LaneSet.Only(index);
                else
                    lane.Controls[tap.First] = next;
            }
            Steer(lanes);
            LaneSet worse = default;
            foreach (int index in lanes)
            {
                Lane lane = Flow.Lanes[index];
                (double violation, double forgone) = distress[index];

                // With no solution there is nothing to compare, but a higher voltage carries more.
                bool isRelieved = lane.Violation < violation - Limit.FlowAim || (direction > 0 && double.IsInfinity(violation));
                bool forgoesLess = lane.DeviceCost.Forgone < forgone - WorthKw;
                if (violation > 0 ? lane.Violation <= 0 || isRelieved : lane.Violation <= 0 && forgoesLess)
                    continue;
                kept[index].CopyTo(lane.Controls);
                worse |= LaneSet.Only(index);
            }
            Flow.Solve(worse);
            lanes -= worse;
            moved |= lanes;
        }
        return moved;
    }
}
