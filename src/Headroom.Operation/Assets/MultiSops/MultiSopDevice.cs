using Headroom.Operation.Assets.Sops;
using Headroom.Operation.Devices;

namespace Headroom.Operation.Assets.MultiSops;

/// <summary>
/// A multi-terminal SOP. Its controls are the kW that the link feeds each end, and then each end's kvar. One end, the balancer,
/// is always fed what the others leave, whatever its control says, so the balance of powers holds by construction.
/// </summary>
internal sealed class MultiSopDevice : Device, IGridForming
{
    private readonly Unit[] ends;
    private readonly Converter converter;
    private readonly int balancer;

    public MultiSopDevice(Unit[] ends, Converter converter, int balancer)
        : base(ends[0], 2 * ends.Length, [.. ends.Select(end => new Terminal(end.Site))]) =>
        (this.ends, this.converter, this.balancer, Joined) = (ends, converter, balancer, ends[1..]);

    public override int Ratings => ends.Length;

    public override ControlRange Range(DeviceState state, int control)
    {
        double most = control == balancer ? 0
            : control < ends.Length ? ends[control].Size * (1 + converter.LossFactor)
            : ends[control - ends.Length].Size;
        return new(-most, most);
    }

    public override void Inject(DeviceState state, Span<Injection> injections, ref RunningCost cost)
    {
        for (int end = 0; end < ends.Length; end++)
            injections[end] = converter.Inject(Fed(state, end), state[Kvar(end)], ref cost);
    }

    public override Injection Slope(DeviceState state, int control, int terminal)
    {
        (Injection byFed, Injection byKvar) = converter.Slopes(Fed(state, terminal), state[Kvar(terminal)]);
        return control == Kvar(terminal) ? byKvar : FedBy(control, terminal) is var share and not 0 ? share * byFed : default;
    }

    public override (double Kva, double MostKva) Rating(DeviceState state, int index, Span<double> slopes)
    {
        (double apparentKva, double byFed, slopes[Kvar(index)]) = converter.Apparent(Fed(state, index), state[Kvar(index)]);
        for (int control = 0; control < ends.Length; control++)
            slopes[control] = FedBy(control, index) * byFed;
        return (apparentKva, ends[index].Size);
    }

    /// <summary>Only an end that is supplied can balance the others.</summary>
    public override Device AfterOutage(DeviceState before, ReadOnlySpan<bool> isSupplied, int held) =>
        isSupplied.IndexOf(true) is > 0 and var first ? new MultiSopDevice(ends, converter, first) : this;

    public void Supply(DeviceState state, int terminal, Injection drawn) =>
        (state[terminal], state[Kvar(terminal)]) = (converter.FeedFor(drawn), drawn.Kvar);

    public override void Clip(DeviceState state)
    {
        foreach (ref double control in state.Values)
            control = Math.Abs(control) < Converter.IdleKva ? 0 : control;
        state[balancer] = Fed(state, balancer);

        // Shrinking all that the link carries keeps its balance. It can add a trace to an end that gives mostly kvar.
        for (int turn = 0; turn < 2 * ends.Length; turn++)
        {
            int end = turn % ends.Length;
            if (ends[end].Size / ApparentKva(state, end) is not (< 1 and var share))
                continue;
            foreach (ref double fedKw in state.Values[..ends.Length])
                fedKw *= share;
            state[Kvar(end)] *= share;
        }
    }

    public override void Describe(DeviceState state, IStep step)
    {
        Span<Term> more = stackalloc Term[ends.Length], less = stackalloc Term[ends.Length];
        for (int end = 0; end < ends.Length; end++)
        {
            more[end] = new(step.AddControl(end, ControlRange.Any), 1);
            less[end] = more[end] with { Factor = -1 };
            converter.Describe(step, end, more[end], Kvar(end), new(Fed(state, end), state[Kvar(end)]), ends[end].Size);
        }
        step.AddConstraint(more, 0);
        step.AddConstraint(less, 0);
    }

    public override bool TrySettle(DeviceState state, IFreeStep step)
    {
        if (MeanCurvature(step) is not { } mean)
            return false;
        double least = (2 * Converter.LeastCurvatureShare * mean) + QuadraticProgram.LeastCurvature;
        Span<ConverterState> pulled = stackalloc ConverterState[ends.Length];
        Span<Injection> before = stackalloc Injection[ends.Length];
        RunningCost unused = default;
        Inject(state, before, ref unused);
        for (int end = 0; end < ends.Length; end++)
            pulled[end] = Converter.Pulled(step, end, Math.Max(step.Curvature(end, end), least), before[end], ends[end].Size);

        // The price of a kW on the link is kept, to start the next step from.
        Span<double> multipliers = step.Multipliers;
        multipliers[balancer] = converter.Balance.Solve(pulled, multipliers[balancer]);
        for (int end = 0; end < ends.Length; end++)
        {
            Injection power = new(pulled[end].Kw, pulled[end].Kvar);
            double lossKw = converter.LossFactor * (pulled[end].Kva - Math.Sqrt(before[end].Dot(before[end])));
            step.Move(end, power + (-1 * before[end]), converter.LossWeight * lossKw);
            Supply(state, end, power);
            multipliers[Kvar(end)] = pulled[end].Multiplier;
        }
        return true;
    }

    public override void Account(DeviceState state, ref Usage usage)
    {
        for (int end = ends.Length - 1; end >= 0; end--)
            usage.NeededSize = converter.Account(Fed(state, end), state[Kvar(end)], ref usage);
    }

    public override double NeededSizeOf(DeviceState state, int joined) => ApparentKva(state, joined + 1);

    public override void Report(DeviceState state, Span<double> setPoints)
    {
        RunningCost unused = default;
        for (int end = 0; end < ends.Length; end++)
            (setPoints[2 * end], setPoints[(2 * end) + 1]) = converter.Inject(Fed(state, end), state[Kvar(end)], ref unused);
    }

    /// <summary>Null where ends share so much of their paths that they would overshoot together.</summary>
    private double? MeanCurvature(IFreeStep step)
    {
        double sum = 0;
        for (int end = 0; end < ends.Length; end++)
        {
            (double own, double overlap) = (step.Curvature(end, end), 0);
            for (int other = 0; other < ends.Length; other++)
            {
                if (other != end && step.Curvature(end, other) is > 0 and var shared)
                    overlap += shared / Math.Sqrt(own * step.Curvature(other, other));
            }
            if (overlap * overlap > Converter.MostOverlap)
                return null;
            sum += own;
        }
        return sum / ends.Length;
    }

    private int Kvar(int end) => ends.Length + end;

    /// <summary>What a control adds to the kW that an end is fed.</summary>
    private double FedBy(int control, int end) =>
        control == balancer || control >= ends.Length ? 0 : end == balancer ? -1 : end == control ? 1 : 0;

    private double Fed(DeviceState state, int end)
    {
        if (end != balancer)
            return state[end];
        double fedKw = 0;
        for (int other = 0; other < ends.Length; other++)
            fedKw -= other == balancer ? 0 : state[other];
        return fedKw;
    }

    private double ApparentKva(DeviceState state, int end) => converter.Apparent(Fed(state, end), state[Kvar(end)]).Value;
}
