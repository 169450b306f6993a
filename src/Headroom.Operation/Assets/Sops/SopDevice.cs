using Headroom.Operation.Devices;

namespace Headroom.Operation.Assets.Sops;

/// <summary>
/// A soft open point. Its controls are the kW on the link between its converters, towards the To end, and each end's kvar.
/// An end injects its share of the link less its own loss, so the balance of powers holds by construction. End 0 is From.
/// </summary>
/// <param name="unit">Its size rates each converter.</param>
/// <param name="tie">The open branch that it bridges.</param>
/// <param name="converter">The physics of either end.</param>
internal sealed class SopDevice(Unit unit, Branch tie, Converter converter)
    : Device(unit, 3, new Terminal(tie.From), new Terminal(tie.To)), IGridForming
{
    private const int Link = 0, Ends = 2;

    public override int Ratings => Ends;

    public override ControlRange Range(DeviceState state, int control) =>
        control == Link ? new(-Size * (1 + converter.LossFactor), Size * (1 + converter.LossFactor)) : new(-Size, Size);

    public override void Inject(DeviceState state, Span<Injection> injections, ref RunningCost cost)
    {
        for (int end = 0; end < Ends; end++)
            injections[end] = converter.Inject(Fed(state, end), state[Kvar(end)], ref cost);
    }

    public override Injection Slope(DeviceState state, int control, int terminal)
    {
        (Injection byFed, Injection byKvar) = converter.Slopes(Fed(state, terminal), state[Kvar(terminal)]);
        return control == Link ? Sign(terminal) * byFed : control == Kvar(terminal) ? byKvar : default;
    }

    public override (double Kva, double MostKva) Rating(DeviceState state, int index, Span<double> slopes)
    {
        (double apparentKva, double byFed, slopes[Kvar(index)]) = converter.Apparent(Fed(state, index), state[Kvar(index)]);
        slopes[Link] = Sign(index) * byFed;
        return (apparentKva, Size);
    }

    public void Supply(DeviceState state, int terminal, Injection drawn) =>
        (state[Link], state[Kvar(terminal)]) = (Sign(terminal) * converter.FeedFor(drawn), drawn.Kvar);

    public override void Clip(DeviceState state)
    {
        foreach (ref double control in state.Values)
            control = Math.Abs(control) < Converter.IdleKva ? 0 : control;

        // An end's apparent power is at most that of the link and its kvar together, over 1 - k, so most states need no root.
        double mostKvar = double.MaxNative(Math.Abs(state[Kvar(0)]), Math.Abs(state[Kvar(1)]));
        double safeKva = Size * (1 - converter.LossFactor);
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
            converter.Describe(step, end, new(link, Sign(end)), Kvar(end), new(Fed(state, end), state[Kvar(end)]), Size);
    }

    public override bool TrySettle(DeviceState state, IFreeStep step)
    {
        // Ends that share nearly all their path would each make the whole move, and together gain nothing.
        ReadOnlySpan<double> curvatures = [step.Curvature(0, 0), step.Curvature(1, 1)];
        double shared = step.Curvature(0, 1), lossFactor = converter.LossFactor;
        if (shared * shared > Converter.MostOverlap * curvatures[0] * curvatures[1])
            return false;
        double least = (Converter.LeastCurvatureShare * (curvatures[0] + curvatures[1])) + QuadraticProgram.LeastCurvature;
        ReadOnlySpan<double> before = [ApparentKva(state, 0), ApparentKva(state, 1)];
        Span<ConverterState> ends = [default, default];
        for (int end = 0; end < Ends; end++)
        {
            Injection power = new(Fed(state, end) - (lossFactor * before[end]), state[Kvar(end)]);
            ends[end] = Converter.Pulled(step, end, double.MaxNative(curvatures[end], least), power, Size);
        }

        // The price of a kW on the link is kept, to start the next step from.
        Span<double> multipliers = step.Multipliers;
        multipliers[Link] = converter.Balance.Solve(ends, multipliers[Link]);

        // The lighter end sets the link, so that an idle one stays exactly idle.
        int lighter = ends[1].Kva < ends[0].Kva ? 1 : 0;
        double linkKw = Sign(lighter) * (ends[lighter].Kw + (lossFactor * ends[lighter].Kva));
        for (int end = 0; end < Ends; end++)
        {
            double lossKw = lossFactor * (ends[end].Kva - before[end]);
            Injection change = new((Sign(end) * (linkKw - state[Link])) - lossKw, ends[end].Kvar - state[Kvar(end)]);
            step.Move(end, change, converter.LossWeight * lossKw);
            (state[Kvar(end)], multipliers[Kvar(end)]) = (ends[end].Kvar, ends[end].Multiplier);
        }
        state[Link] = linkKw;
        return true;
    }

    public override void Account(DeviceState state, ref Usage usage)
    {
        for (int end = 0; end < Ends; end++)
            usage.NeededSize =
                double.MaxNative(converter.Account(Fed(state, end), state[Kvar(end)], ref usage), usage.NeededSize);
    }

    public override void Report(DeviceState state, Span<double> setPoints)
    {
        RunningCost unused = default;
        for (int end = 0; end < Ends; end++)
            (setPoints[2 * end], setPoints[(2 * end) + 1]) = converter.Inject(Fed(state, end), state[Kvar(end)], ref unused);
    }

    private static int Kvar(int end) => 1 + end;

    /// <summary>The link feeds the To end, and draws on the From end.</summary>
    private static double Sign(int end) => (2 * end) - 1;

    private static double Fed(DeviceState state, int end) => Sign(end) * state[Link];

    private double ApparentKva(DeviceState state, int end) => converter.Apparent(Fed(state, end), state[Kvar(end)]).Value;
}
