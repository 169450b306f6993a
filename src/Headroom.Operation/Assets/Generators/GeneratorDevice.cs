using Headroom.Operation.Devices;

namespace Headroom.Operation.Assets.Generators;

/// <summary>
/// A new or connected generator. Its controls are kW and kvar. Normal operation curtails it only if its group allows that; after
/// an outage any generator may be curtailed, unless the study asks that all be secure.
/// </summary>
internal class GeneratorDevice(Unit unit, GeneratorGroup group, OperatingModel model, int width, params Terminal[] terminals)
    : Device(unit, width, terminals)
{
    public const int Kw = 0, Kvar = 1;

    private const int PowerFactorRating = 0;

    private readonly int column = model.Study.Scenarios.Table.IndexOf(group.Profile);
    private readonly double kvarPerKw = group.KvarPerKw, maxKva = group.MaxKva ?? double.PositiveInfinity;
    private readonly double curtailWeight = model.Rule.CurtailWeight(group.Curtailment);
    private readonly bool curtails = group.Curtailment > 0, hasBudget = group.HasBudget;

    /// <summary>After an outage under which it must be secure, the kW that it gave before.</summary>
    private double? heldKw;

    /// <summary>The index of its group among the study's producers.</summary>
    public int Producer { get; } = model.Study.ProducerOf(unit);

    public GeneratorGroup Group => group;

    public override int Controls => 2;

    public override bool IsControllable => curtails || kvarPerKw > 0;

    /// <summary>Its power factor, and then its inverter.</summary>
    public override int Ratings => 2;

    public override ControlRange Range(DeviceState state, int control)
    {
        double mostKw = Math.Min(AvailableKw(state), maxKva), mostKvar = Math.Min(maxKva, kvarPerKw * Math.Max(0, mostKw));
        return control == Kw ? new(Math.Min(heldKw ?? 0, mostKw), mostKw) : new(-mostKvar, mostKvar);
    }

    public override void Inject(DeviceState state, Span<Injection> injections, ref RunningCost cost)
    {
        injections[0] = new(state[Kw], state[Kvar]);
        cost.Forgone += Weight(state) * (AvailableKw(state) - state[Kw]);
    }

    public override Injection Slope(DeviceState state, int control, int terminal) =>
        terminal > 0 ? default : control == Kw ? new(1, 0) : group.VoltVar is null ? new(0, 1) : default;

    public override (double Kva, double MostKva) Rating(DeviceState state, int index, Span<double> slopes)
    {
        if (state[Kvar] == 0)
            return default;
        (double kva, slopes[Kw], slopes[Kvar]) = index == PowerFactorRating
            ? (Math.Abs(state[Kvar]) - (kvarPerKw * state[Kw]), -kvarPerKw, Math.Sign(state[Kvar]))
            : RatingCone.Norm(state[Kw], state[Kvar], 0);
        return (kva, index == PowerFactorRating ? 0 : maxKva);
    }

    public override void Rest(DeviceState state) => (state[Kw], state[Kvar]) = (AvailableKw(state), 0);

    public override void Resume(DeviceState state, ReadOnlySpan<double> controls) => state[Kvar] = controls[Kvar];

    public override void Clip(DeviceState state)
    {
        double availableKw = AvailableKw(state);
        state[Kw] = Curtails(state) && availableKw > 0 ? Math.Clamp(state[Kw], 0, Math.Min(availableKw, maxKva)) : availableKw;
        if (state[Kvar] != 0)
            state[Kvar] = Math.Clamp(state[Kvar], -ReachKvar(state[Kw]), ReachKvar(state[Kw]));
    }

    public override bool Retreat(DeviceState state, bool isSolved)
    {
        if (Curtails(state))
            state.Values.Clear();
        return Curtails(state);
    }

    public override void Describe(DeviceState state, IStep step)
    {
        // Active power moves with the size while that is sought, and otherwise by curtailment.
        (double kw, double kvar, double profile) = (state[Kw], state[Kvar], state.Profile(column));
        (int active, double kwPerUnit) = (step.SizeVariable, step.SizeVariable >= 0 ? profile : 1);
        if (active < 0 && Curtails(state) && AvailableKw(state) > 0)
        {
            active = step.AddControl(Kw, Range(state, Kw));
            step.AddCost(active, -Weight(state));
        }
        if (active >= 0)
            step.AddInjection(active, 0, new(kwPerUnit, 0));
        if (!step.IsSteered || kvarPerKw == 0 || profile <= 0)
            return;
        int reactive = step.AddControl(Kvar, active < 0 ? new(-ReachKvar(kw), ReachKvar(kw)) : ControlRange.Any);
        step.AddInjection(reactive, 0, new(0, 1));
        if (active < 0)
            return;
        step.AddConstraint([new(reactive, 1), new(active, -kvarPerKw * kwPerUnit)], (kvarPerKw * kw) - kvar);
        step.AddConstraint([new(reactive, -1), new(active, -kvarPerKw * kwPerUnit)], (kvarPerKw * kw) + kvar);
        if (double.IsFinite(maxKva))
            step.AddCone(new RatingCone(new(active, kwPerUnit), kw, reactive, kvar, -1, maxKva, 0), Kvar);
    }

    /// <summary>It settles its kvar. Whether curtailing pays, if only for the kvar that it frees, takes the program.</summary>
    public override bool TrySettle(DeviceState state, IFreeStep step)
    {
        double availableKw = AvailableKw(state);
        if (availableKw <= 0)
            return true;
        if (kvarPerKw > 0)
        {
            double curvature = step.Curvature(0, 0) + QuadraticProgram.LeastCurvature, reachKvar = ReachKvar(state[Kw]);
            double best = Math.Clamp(state[Kvar] - (step.CostSlope(0).Kvar / curvature), -reachKvar, reachKvar);
            step.Move(0, new(0, best - state[Kvar]));
            state[Kvar] = best;
        }
        return !Curtails(state)
            || (state[Kw] == availableKw && step.CostSlope(0).Kw <= Weight(state)
                && ReachKvar(availableKw) == kvarPerKw * availableKw);
    }

    public override Device AfterOutage(DeviceState before, ReadOnlySpan<bool> isSupplied, int held)
    {
        if (model.Study.Contingencies!.Secure != Security.All)
            return this;
        GeneratorDevice secure = (GeneratorDevice)MemberwiseClone();
        secure.heldKw = before[Kw];
        return secure;
    }

    public override void FollowError(DeviceState state, ReadOnlySpan<double> errors) =>
        state[Kw] *= column < 0 ? 1 : 1 + errors[column];

    public override void Account(DeviceState state, ref Usage usage)
    {
        double profile = state.Profile(column);
        (usage.AvailableKw, usage.DeliveredKw) = (Size * profile, state[Kw]);
        usage.NeededSize = profile > 0 ? state[Kw] / profile : 0;
    }

    /// <summary>What it could deliver in the scenario at a position.</summary>
    public double AvailableKw(ScenarioSet set, int position) => Size * set.Profile(column, position);

    protected double Profile(DeviceState state) => state.Profile(column);

    private bool Curtails(DeviceState state) => curtails && !(hasBudget && state.IsWaived);

    private double Weight(DeviceState state) =>
        double.MinNative(curtailWeight * state.PriceOf(Producer), OperatingRule.HighestCurtailWeight);

    private double AvailableKw(DeviceState state) => Size * state.Profile(column);

    private double ReachKvar(double kw) =>
        kw <= 0 ? 0 : Math.Min(kvarPerKw * kw, Math.Sqrt(Math.Max(0, (maxKva * maxKva) - (kw * kw))));
}
