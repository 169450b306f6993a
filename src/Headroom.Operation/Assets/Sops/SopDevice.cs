using Headroom.Operation.Devices;

namespace Headroom.Operation.Assets.Sops;

/// <summary>
/// A soft open point. Its controls are the kW on the link between its converters, towards the To end, and each end's kvar.
/// An end injects its share of the link less its own loss, so the balance of powers holds by construction. End 0 is From.
/// </summary>
/// <param name="unit">Its size rates each converter.</param>
/// <param name="tie">The open branch that it bridges.</param>
/// <param name="lossFactor">What a converter loses for each kVA.</param>
/// <param name="lossWeight">What the operating rule counts for a kW lost.</param>
internal sealed class SopDevice(Unit unit, Branch tie, double lossFactor, double lossWeight)
    : Device(unit, 3, new Terminal(tie.From), new Terminal(tie.To)), IGridForming
{
    private const int Link = 0, Ends = 2;

    /// <summary>A step's rounding leaves less than this on an idle converter.</summary>
    private const double IdleKva = 1e-4;

    /// <summary>The squared correlation of its ends' paths, above which a free step settles too slowly.</summary>
    private const double MostOverlap = 0.7;

    /// <summary>An end at a source has no curvature. Giving it this share only shortens a move, and keeps the optimum.</summary>
    private const double LeastCurvatureShare = 0.02;

    public override int Ratings => Ends;

    public override ControlRange Range(DeviceState state, int control) =>
        control == Link ? new(-Size * (1 + lossFactor), Size * (1 + lossFactor)) : new(-Size, Size);

    public override void Inject(DeviceState state, Span<Injection> injections, ref RunningCost cost)
    {
        for (int end = 0; end < Ends; end++)
        {
            double apparentKva = ApparentKva(state, end);
            injections[end] = new(Kw(state, end, apparentKva), state[Kvar(end)]);
            cost.Losses += lossWeight * lossFactor * apparentKva;
        }
    }

    public override Injection Slope(DeviceState state, int control, int terminal)
    {
        (_, double kvaByLink, double kvaByKvar) = Apparent(state, terminal);
        return control == Link ? new(Sign(terminal) * (1 - (lossFactor * kvaByLink)), 0)
            : control == Kvar(terminal) ? new(-lossFactor * kvaByKvar, 1)
            : default;
    }

    public override (double Kva, double MostKva) Rating(DeviceState state, int index, Span<double> slopes)
    {
        (double apparentKva, double byLink, slopes[Kvar(index)]) = Apparent(state, index);
        slopes[Link] = Sign(index) * byLink;
        return (apparentKva, Size);
    }

    public void Supply(DeviceState state, int terminal, Injection drawn) =>
        (state[Link], state[Kvar(terminal)]) =
            (Sign(terminal) * (drawn.Kw + (lossFactor * Math.Sqrt(drawn.Dot(drawn)))), drawn.Kvar);

    public override void Clip(DeviceState state)
    {
        foreach (ref double control in state.Values)
            control = Math.Abs(control) < IdleKva ? 0 : control;

        // An end's apparent power is at most that of the link and its kvar together, over 1 - k, so most states need no root.
        double mostKvar = double.MaxNative(Math.Abs(state[Kvar(0)]), Math.Abs(state[Kvar(1)])), safeKva = Size * (1 - lossFactor);
        if ((state[Link] * state[Link]) + (mostKvar * mostKvar) < 0.999 * safeKva * safeKva)
            return;

        // The fuller end first: shrinking the link for it may be enough for the other.
        int end = ApparentKva(state, 1) > ApparentKva(state, 0) ? 1 : 0;
        for (int turn = 0; turn < Ends && ApparentKva(state, end) is var apparentKva && apparentKva > Size; turn++, end = 1 - end)
            (state[Link], state[Kvar(end)]) = (Size / apparentKva * state[Link], Size / apparentKva * state[Kvar(end)]);
    }

    public override void Describe(DeviceState state, IStep step)
    {
        int link = step.AddControl(Link, ControlRange.Any);
        for (int end = 0; end < Ends; end++)
        {
            // A third variable stands for the end's apparent power: at most the rating, and by its cone at least the true one.
            (double apparentKva, double byLink, double byKvar) = Apparent(state, end);
            int reactive = step.AddControl(Kvar(end), ControlRange.Any);
            int apparent = step.AddVariable(-apparentKva, Size - apparentKva);
            step.AddInjection(link, end, Slope(state, Link, end));
            step.AddInjection(reactive, end, Slope(state, Kvar(end), end));
            step.AddCone(
                new(new(link, Sign(end)), Sign(end) * state[Link], reactive, state[Kvar(end)], apparent, apparentKva, lossFactor),
                Kvar(end));

            // The loss has a kink at idle, which a tangent cannot price. So its cost is taken off the tangent and put on that
            // variable: a lost kW counts itself, and must also be drawn from the network.
            double byKw = step.CostPerKw(end);
            step.AddCost(link, Sign(end) * byKw * lossFactor * byLink);
            step.AddCost(reactive, byKw * lossFactor * byKvar);
            step.AddCost(apparent, lossFactor * Math.Max(0, lossWeight - byKw));
        }
    }

    public override bool TrySettle(DeviceState state, IFreeStep step)
    {
        // Ends that share nearly all their path would each make the whole move, and together gain nothing.
        ReadOnlySpan<double> curvatures = [step.Curvature(0, 0), step.Curvature(1, 1)];
        double shared = step.Curvature(0, 1);
        if (shared * shared > MostOverlap * curvatures[0] * curvatures[1])
            return false;
        double least = (LeastCurvatureShare * (curvatures[0] + curvatures[1])) + QuadraticProgram.LeastCurvature;
        ReadOnlySpan<double> before = [ApparentKva(state, 0), ApparentKva(state, 1)];
        Span<ConverterState> ends = [default, default];
        for (int end = 0; end < Ends; end++)
        {
            (double byKw, double byKvar) = step.CostSlope(end);
            double curvature = double.MaxNative(curvatures[end], least);
            ends[end] = new(curvature, (curvature * Kw(state, end, before[end])) - byKw, (curvature * state[Kvar(end)]) - byKvar);
        }

        // The price of a kW on the link is kept, to start the next step from.
        Span<double> multipliers = step.Multipliers;
        multipliers[Link] = new SopBalance(Size, lossFactor, lossWeight).Solve(ref ends[0], ref ends[1], multipliers[Link]);

        // The lighter end sets the link, so that an idle one stays exactly idle.
        int lighter = ends[1].Kva < ends[0].Kva ? 1 : 0;
        double linkKw = Sign(lighter) * (ends[lighter].Kw + (lossFactor * ends[lighter].Kva));
        for (int end = 0; end < Ends; end++)
        {
            double lossKw = lossFactor * (ends[end].Kva - before[end]);
            Injection change = new((Sign(end) * (linkKw - state[Link])) - lossKw, ends[end].Kvar - state[Kvar(end)]);
            step.Move(end, change, lossWeight * lossKw);
            (state[Kvar(end)], multipliers[Kvar(end)]) = (ends[end].Kvar, ends[end].Multiplier);
        }
        state[Link] = linkKw;
        return true;
    }

    public override void Account(DeviceState state, ref Usage usage)
    {
        for (int end = 0; end < Ends; end++)
        {
            Injection power = new(Kw(state, end, ApparentKva(state, end)), state[Kvar(end)]);
            double apparentKva = Math.Sqrt(power.Dot(power));
            usage.ConverterKva += apparentKva;
            usage.ConverterLossKw += lossFactor * apparentKva;
            usage.NeededSize = double.MaxNative(usage.NeededSize, apparentKva);
        }
    }

    public override void Report(DeviceState state, Span<double> setPoints)
    {
        for (int end = 0; end < Ends; end++)
            (setPoints[2 * end], setPoints[(2 * end) + 1]) = (Kw(state, end, ApparentKva(state, end)), state[Kvar(end)]);
    }

    private static int Kvar(int end) => 1 + end;

    /// <summary>The link feeds the To end, and draws on the From end.</summary>
    private static double Sign(int end) => (2 * end) - 1;

    private double ApparentKva(DeviceState state, int end) =>
        RatingCone.Norm(Sign(end) * state[Link], state[Kvar(end)], lossFactor).Value;

    private (double Value, double ByKw, double ByKvar) Apparent(DeviceState state, int end) =>
        RatingCone.Norm(Sign(end) * state[Link], state[Kvar(end)], lossFactor);

    private double Kw(DeviceState state, int end, double apparentKva) => (Sign(end) * state[Link]) - (lossFactor * apparentKva);
}
