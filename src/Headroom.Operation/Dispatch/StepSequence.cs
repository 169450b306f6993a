// Sequential quadratic programming over some lanes of a zone: steps from FreeStep or StepModel, each judged by the AC power flow.
//
// Full steps are taken. One that leaves the power flow without a solution is halved, and steps that swing to and fro are damped.
// Sizes that are stuck past a limit, as beyond the peak of a voltage, go half way back to the best that held.
// The best point seen is kept, so the answer is never worse than the start. The caller solves the flows,
// which lets sixteen sequences share each sweep.

using Headroom.Operation.Zones;

namespace Headroom.Operation.Dispatch;

/// <param name="model">Finds steps.</param>
/// <param name="activeSet">Chooses the limits that they keep in view.</param>
/// <param name="free">For a single lane with no sizes to find: finds its steps more quickly while no limit binds.</param>
internal sealed class StepSequence(StepModel model, ActiveSet activeSet, FreeStep? free = null)
{
    private const int MostSteps = 30;

    /// <summary>In tolerances. Each step leaves about a hundredth of what it gains, so one this small is the last.</summary>
    private const int SmallStep = 30;

    /// <summary>Sizing starts with controls in only so many scenarios, as a step's cost grows with their cube.</summary>
    private const int MostFirstBound = 3;

    /// <summary>A step is the last if it changes the cost by less than this, plus shares of the flow's and the sizes'.</summary>
    private const double LeastTolerance = 1e-4, CostTolerance = 6e-5, SizeTolerance = 1e-5;

    /// <summary>A step that goes back over half the last one multiplies the damping, once the first steps are past.</summary>
    private const double Swing = 0.5, DampingGrowth = 3, UndampedSteps = 3;

    private readonly List<Lane> violating = [];
    private readonly List<double> best = [];
    private List<double> point = [], before = [], earlier = [];
    private SizeGoal? goal;
    private (double Violation, double Cost) bestValue;
    private double damping, lastChange, lastCost;
    private int steps;
    private bool isOver;

    /// <summary>All count in the cost, each by its weight.</summary>
    public List<Lane> Lanes { get; } = [];

    /// <summary>The lanes that must keep the limits. The first violations among the others make them so.</summary>
    public List<Lane> Bound { get; } = [];

    /// <summary>Lanes that may become bound while none is.</summary>
    public List<Lane> Eligible { get; } = [];

    /// <summary>Of the answer. Its violation is 0 if it keeps the limits.</summary>
    public (double Violation, double Cost) Value => bestValue;

    private Zone Zone => Lanes[0].Flow.Zone;

    /// <summary>Starts from the present controls, constraints and multipliers.</summary>
    public void Begin(SizeGoal? sizeGoal)
    {
        (goal, bestValue, damping, steps, isOver) = (sizeGoal, (double.PositiveInfinity, 0), 1, 0, false);
        lastChange = double.PositiveInfinity;
        before.Clear();
        earlier.Clear();
    }

    /// <summary>Call it with the flows solved. True if it moved the point, which must then be solved again.</summary>
    public bool Advance()
    {
        if (isOver)
            return false;
        BindFirstViolated();
        (double violation, double cost, double tolerance) = Judge();
        bool isBest = (violation, cost).CompareTo(bestValue) < 0 && double.IsFinite(violation);
        if (isBest)
        {
            bestValue = (violation, cost);
            Save(best);
        }
        if (++steps > MostSteps)
            return Finish(isBest);
        Save(point);
        if (double.IsInfinity(violation))
            return Halve(towards: before);

        // The move that loses least usually relieves a sagging or overloaded feeder too, so it goes before any constraint.
        bool isStrained = steps == 1 && violation > 0 && Lanes[0].IsAtRest && !Lanes[0].Breaks(Lanes[0].Flow.Limits.MaxVoltage);
        if (isStrained && MayMoveFreely(isBest) && TakesFreeStep(isBest, tolerance) && free!.Gain > 0)
            return Take(isFree: true);
        violating.Clear();
        foreach (Lane lane in Bound)
        {
            if (lane.Violation > 0)
                violating.Add(lane);
        }
        bool isSetLarger = violating.Count > 0 && activeSet.AddViolated(violating);
        Damp();

        if (violation == 0 && isBest && lastChange <= SmallStep * tolerance && Math.Abs(cost - lastCost) <= SmallStep * tolerance)
            return Finish(staysHere: true);
        bool isFree = violation == 0 && TakesFreeStep(isBest, tolerance);
        (double change, double slack) = isFree ? (2 * free!.Gain, 0) : model.Solve(Lanes, goal, damping, violation);
        (lastChange, lastCost) = (Math.Abs(change), cost);
        bool isStill = Math.Abs(change) <= tolerance;
        if (violation == 0 && isStill)
            return Finish(isBest || cost <= bestValue.Cost + tolerance);

        // Past a limit, with no step that helps: the model foresees as much violation as there is, or none of it is in view.
        bool IsStuck() => slack > Limit.FlowAim ? steps > 1 && slack > 0.99 * violation : isStill && IsOutOfReach(violation);
        if (violation > 0 && !isSetLarger && IsStuck())
            return goal is not null && bestValue.Violation == 0
                ? Halve(towards: best)
                : Finish(isBest || (bestValue.Violation > 0 && violation <= 1.001 * bestValue.Violation));
        return Take(isFree);
    }

    private bool Take(bool isFree)
    {
        if (isFree)
            free!.Controls.CopyTo(Lanes[0].Controls);
        else
            model.Take(Zone, goal);
        (earlier, before, point, Lanes[0].IsAtRest) = (before, point, earlier, false);
        return true;
    }

    /// <summary>
    /// A free step knows neither the active constraints nor the curvature of voltage deviation. With those it can only show that
    /// no move pays, which is worth trying at the start.
    /// </summary>
    private bool TakesFreeStep(bool isBest, double tolerance)
    {
        bool mayMove = MayMoveFreely(isBest);
        bool isWorthTrying = mayMove || steps == 1;
        return free is not null && isWorthTrying && free.TrySolve(Lanes[0], tolerance) && (mayMove || free.Gain == 0);
    }

    private bool MayMoveFreely(bool isBest) =>
        Lanes[0].Constraints.Count == 0 && Zone.Model.Rule.Weights.Deviation == 0 && isBest && damping == 1;

    private void BindFirstViolated()
    {
        if (Bound.Count > 0)
            return;
        violating.Clear();
        violating.AddRange(Eligible.Where(lane => lane.IsSolved && lane.Violation > 0));
        if (violating.Count == 0 || !activeSet.AddViolated(violating))
            return;
        Bound.AddRange(
            violating.Where(lane => lane.Constraints.Count > 0).OrderByDescending(lane => lane.Violation).Take(MostFirstBound));
        foreach (Lane lane in violating)
        {
            if (!(lane.IsSteered = Bound.Contains(lane)))
                lane.Constraints.Clear();
        }

        // Points are compared by the bound lanes alone, so those before this one no longer count.
        bestValue = (double.PositiveInfinity, 0);
    }

    private (double Violation, double Cost, double Tolerance) Judge()
    {
        double violation = 0, cost = 0, tolerance = LeastTolerance;
        foreach (Lane lane in Bound.Count > 0 ? Bound : Eligible)
            violation = Math.Max(violation, lane.Violation);
        foreach (Lane lane in Lanes)
        {
            if (lane.IsSolved)
                (cost, tolerance) = (
                    cost + (lane.Weight * lane.Cost), tolerance + (CostTolerance * lane.Weight * lane.NetworkCost));
        }
        for (int index = 0; index < goal?.Count; index++)
        {
            double price = goal.PricePerKw[index] * Zone.Devices[index].Device.Size;
            (cost, tolerance) = (cost + price, tolerance + (SizeTolerance * Math.Abs(price)));
        }
        return (violation, cost, tolerance);
    }

    private bool IsOutOfReach(double violation) =>
        !violating.Exists(lane => lane.Constraints.Exists(constraint => constraint.Violation(lane) >= violation));

    private bool Halve(List<double> towards)
    {
        if (towards.Count == 0)
            return Finish(staysHere: true);
        for (int index = 0; index < point.Count; index++)
            point[index] = (point[index] + towards[index]) / 2;
        Load(point);
        return true;
    }

    private void Damp()
    {
        double along = 0, length2 = 0;
        for (int index = 0; index < earlier.Count; index++)
        {
            double first = before[index] - earlier[index];
            (along, length2) = (along + (first * (point[index] - before[index])), length2 + (first * first));
        }
        if (steps > UndampedSteps && along < -Swing * length2)
            damping *= DampingGrowth;
    }

    private bool Finish(bool staysHere)
    {
        isOver = true;
        if (staysHere || double.IsInfinity(bestValue.Violation))
            return false;
        Load(best);
        return true;
    }

    private void Save(List<double> target)
    {
        target.Clear();
        foreach (Lane lane in Lanes)
            target.AddRange(lane.Controls);
        for (int index = 0; index < goal?.Count; index++)
            target.Add(Zone.Devices[index].Device.Size);
    }

    private void Load(List<double> source)
    {
        int next = 0;
        foreach (Lane lane in Lanes)
        {
            foreach (ref double control in lane.Controls)
                control = source[next++];
        }
        for (int index = 0; index < goal?.Count; index++)
            Zone.Devices[index].Device.Size = source[next++];
    }
}
