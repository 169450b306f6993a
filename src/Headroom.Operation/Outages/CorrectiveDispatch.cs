// Brings an area within its limits at the least cost of shed and unserved load, by Kelley's cutting planes.
//
// The devices start where normal operation had them. Each round solves the AC power flow, gives a linear program the tangents of
// the limits that are broken, and takes its solution. Low voltages, currents and ratings are close to convex in the injections,
// so tangents stay valid, and the cost rises to the optimum from below. All share one dear slack, which shows when they cannot be
// kept. Stepped devices slide at first, and are then pinned to whole positions.

using System.Runtime.InteropServices;
using Headroom.Operation.Devices;

namespace Headroom.Operation.Outages;

/// <summary>An area at its best. Its cost is in kW of unserved load, and <paramref name="Dropped"/> gives kW by bus.</summary>
internal sealed record Correction(double Cost, double ShedKw, double UnservedKw, (int Bus, double Kw)[] Dropped)
{
    /// <summary>0 within the limits.</summary>
    public double Violation { get; init; }

    public double LossKw { get; init; }

    public double VcpiSum { get; init; }

    /// <summary>Its share of the reading of each limit on totals; empty where it has no power flow.</summary>
    public double[] Totals { get; init; } = [];
}

/// <summary>How far a correction is taken.</summary>
internal enum Care
{
    /// <summary>One round, which gives only a lower bound on the cost, but rules most arrangements out.</summary>
    Bound,

    /// <summary>For a search: it stops early, and leaves stepped devices between their steps.</summary>
    Rough,
    Full,
}

/// <summary>A workspace for one thread.</summary>
internal sealed class CorrectiveDispatch(OperatingModel model)
{
    /// <summary>After the patient rounds, each aims this much further inside, which brings a slow approach to an end.</summary>
    private const double MostRounds = 40, PatientRounds = 16, Widening = 1.6;

    /// <summary>Neighbouring violations have much the same tangent, so a few a round are enough.</summary>
    private const int MostCutsPerRound = 6;

    /// <summary>Of tangents to the devices' ratings, in a round: for an answer, and for a bound.</summary>
    private const int MostSeparations = 60, BoundSeparations = 4;

    /// <summary>A unit of slack allows this violation, at a price far above the load that could be dropped instead.</summary>
    private const double SlackPrice = 1e4, ViolationPerSlack = 1e-5;

    /// <summary>With no power flow, load is halved so many times at most, until one shows a violation this plain.</summary>
    private const double MostHalvings = 16, PlainViolation = 0.01;

    /// <summary>An area that never solves counts as this far past the limits.</summary>
    private const double CollapsedViolation = 10;

    /// <summary>A rough search lets a voltage limit be passed by this much.</summary>
    private const double RoughViolation = 2e-4;

    /// <summary>A cut aims this share inside a rating: further in a rough search.</summary>
    private const double Margin = 1e-4, RoughMargin = 1e-2;

    /// <summary>The fraction of a step above which a position is rounded away from where it stood: any, half, and none.</summary>
    private static readonly double[] Roundings = [1e-6, 0.5, 1 - 1e-6];

    private readonly LinearProgram program = new();
    private readonly AreaFlow flow = new(model);
    private readonly LoadShedding loads = new(model.Study);
    private readonly List<CorrectiveAction> actions = [];
    private readonly List<Violation> violations = [];
    private readonly List<Term> row = [];
    private CorrectiveAction[] holders = [];
    private double[] point = [], slopes = [];
    private bool isWhole;
    private int slack;

    private Span<double> Point => point.AsSpan(0, program.Count);

    /// <param name="area">What to correct.</param>
    /// <param name="loading">The scenario.</param>
    /// <param name="before">The states of the plan's devices in normal operation.</param>
    /// <param name="care">How far to go.</param>
    public Correction Correct(Area area, Loading loading, double[] before, Care care)
    {
        Pose(area, loading, before, null);
        Correction sliding = Run(care);
        if (care != Care.Full
            || actions.TrueForAll(each => !each.IsStepped || Math.Abs(each.Position(Point) - each.Rounded(Point, 0.5)) < 1e-6))
            return sliding;
        Correction? best = null;
        double?[][] tries = [.. Roundings.Select(share =>
            actions.Select(each => each.IsStepped ? each.Rounded(Point, share) : (double?)null).ToArray())];
        foreach (double?[] pins in tries.Where((pins, index) => index == 0 || !pins.SequenceEqual(tries[index - 1])))
        {
            Pose(area, loading, before, pins);
            Correction pinned = Run(care);
            best = best is null || (pinned.Violation, pinned.Cost).CompareTo((best.Violation, best.Cost)) < 0 ? pinned : best;
            if (best.Violation <= sliding.Violation && best.Cost <= sliding.Cost)
                break;
        }
        return best!;
    }

    /// <summary>A current or a rating moves about twenty times as much as a voltage for the same power, and bends more.</summary>
    private static double Looseness(Violation violation) => violation.Limit is null or CurrentLimit ? 20 : 1;

    private void Pose(Area area, Loading loading, double[] before, double?[]? pins)
    {
        program.Reset();
        actions.Clear();
        (isWhole, holders) = (area.Zone.IsWhole, new CorrectiveAction[area.Holders.Length]);
        slack = program.AddVariable(0, 0, double.PositiveInfinity, SlackPrice);
        loads.Pose(program, area, loading);
        foreach ((int index, (Device device, _, int column)) in area.Zone.Devices.Index())
        {
            int island = Array.FindIndex(area.Holders, holder => holder.Device == device);
            actions.Add(new CorrectiveAction(
                program, device, area.Ports[index], before[column..(column + device.Width)], loading.Batch,
                island < 0 ? -1 : area.Holders[island].Terminal, pins?[index]));
            if (island >= 0)
                holders[island] = actions[index];
        }
        flow.Load(area, loading);
        program.Start();
        if (point.Length < program.Count)
            (point, slopes) = (new double[2 * program.Count], new double[2 * program.Count]);
    }

    private Correction Run(Care care)
    {
        double widening = 1;
        for (int round = 0; ; round++)
        {
            program.Values.CopyTo(point);
            bool isReached = Solve();
            if (!isReached && !Approach())
                return loads.Read(Point) with { Violation = CollapsedViolation };
            double allowed = 1.01 * ViolationPerSlack * program.Values[slack];
            double worst = violations.Count > 0 ? violations[0].Amount : 0;
            violations.RemoveAll(
                each => isReached && each.Amount <= allowed + (care == Care.Rough ? RoughViolation * Looseness(each) : 0));
            if (violations.Count == 0 || round == MostRounds)
                return Read(violations.Count == 0 && allowed == 0 ? 0 : worst);
            model.Meter.Count(Effort.CuttingRound(program.Count));
            widening *= round < PatientRounds ? 1 : Widening;
            foreach (Violation each in violations.Take(MostCutsPerRound))
                Cut(each, each.Limit is ReversePowerLimit power ? power.Aim / 2 : widening * Limit.FlowAim * Looseness(each));
            program.Solve();
            for (int left = care == Care.Bound ? BoundSeparations : MostSeparations; left > 0 && Separate(care); left--)
                program.Solve();
            if (care == Care.Bound)
                return loads.Read(program.Values);
        }
    }

    /// <summary>Solves the power flow at the point, and lists its violations. False if it has no solution.</summary>
    private bool Solve()
    {
        flow.Clear();
        loads.Inject(flow, Point);
        foreach (CorrectiveAction action in actions)
        {
            if (!action.HoldsIsland)
                action.Inject(flow, Point);
        }
        for (int part = holders.Length; part >= 0; part--)
        {
            if (!flow.Solve(part))
                return false;
            if (part > 0)
                holders[part - 1].Inject(flow, Point);
        }
        violations.Clear();
        Violation.Find(flow, model.Limits, isWhole, violations);
        Array.ForEach(holders, holder => holder.AddViolations(violations));
        violations.Sort(Violation.Compare);
        return true;
    }

    /// <summary>
    /// Where the point has no power flow: halves the way from a retreat to it, until a limit is seen broken. False if even the
    /// retreat has none.
    /// </summary>
    private bool Approach()
    {
        double[] far = [.. Point];
        loads.Retreat(Point);
        actions.ForEach(action => action.Retreat(Point));
        double[] near = [.. Point];
        for (int halving = 0; halving < MostHalvings; halving++)
        {
            for (int index = 0; index < near.Length; index++)
                point[index] = (near[index] + far[index]) / 2;
            bool isSolved = Solve();
            Point.CopyTo(isSolved ? near : far);
            if (isSolved && violations.Exists(each => each is { Limit: VoltageLimit, Amount: > PlainViolation }))
                return true;
        }
        near.CopyTo(point, 0);
        return Solve();
    }

    /// <summary>Finds how a violation answers to each variable.</summary>
    private void Differentiate(Violation violation, Span<double> byVariable)
    {
        byVariable.Clear();
        for (int part = 0; part <= holders.Length; part++)
        {
            flow.ClearSlopes(part);
            if (violation is { Limit: { } limit } && violation.Part == part)
                flow.AddSlopes(part, limit.Figure, violation.Point, violation.Scale);
            Violation? rating = violation.Limit is null && violation.Part == part ? violation : null;
            Injection byDraw = part > 0 ? holders[part - 1].DifferentiateHolder(flow, rating, byVariable) : default;
            if (byDraw.Kw != 0)
                flow.AddSlopes(part, Figure.ImportKw, default, 1 / byDraw.Kw);
            if (byDraw.Kvar != 0)
                flow.AddSlopes(part, Figure.ImportKvar, default, 1 / byDraw.Kvar);
        }
        loads.Differentiate(flow, byVariable);
        foreach (CorrectiveAction action in actions)
        {
            if (!action.HoldsIsland)
                action.Differentiate(flow, byVariable);
        }
    }

    /// <summary>Adds a violation's tangent, scaled so that its largest factor is 1.</summary>
    private void Cut(Violation violation, double aim)
    {
        Span<double> own = slopes.AsSpan(0, program.Count);
        Differentiate(violation, own);
        double largest = 1e-3 * ViolationPerSlack, bound = -aim - violation.Amount;
        for (int index = 0; index < own.Length; index++)
            (largest, bound) = (double.MaxNative(largest, Math.Abs(own[index])), bound + (own[index] * point[index]));
        own[slack] = -ViolationPerSlack;
        row.Clear();
        for (int index = 0; index < own.Length; index++)
        {
            if (own[index] != 0)
                row.Add(new Term(index, own[index] / largest));
        }
        program.AddRow(CollectionsMarshal.AsSpan(row), bound / largest);
    }

    private bool Separate(Care care) =>
        actions.Aggregate(false, (cut, action) => action.Separate(program, care == Care.Rough ? RoughMargin : Margin) | cut);

    private Correction Read(double violation) => loads.Read(Point) with
    {
        Violation = violation,
        LossKw = flow.Sum(Figure.LossKw),
        VcpiSum = flow.Sum(Figure.VcpiSum),
        Totals = Array.ConvertAll(model.Limits.OnTotals, limit => flow[0][limit.Figure][0]),
    };
}
