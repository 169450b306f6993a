using Headroom.Operation.Devices;

namespace Headroom.Operation.Assets.Storage;

/// <summary>
/// A battery. Its controls are kW and kvar, and its state also has the kWh that it holds at the row's end. In normal operation
/// the kW are its timetable's, and only the kvar are dispatched.
/// </summary>
internal sealed class BatteryDevice(Unit unit, Batteries batteries, OperatingModel model)
    : Device(unit, 3, new Terminal(unit.Site)), ITimetabled, IGridForming
{
    public const int Kw = 0, Kvar = 1, Kwh = 2;

    private const int Inverter = 0, Discharge = 1;

    /// <summary>The share of the energy that survives charging, and likewise discharging.</summary>
    public double OneWay { get; } = Math.Sqrt(batteries.Efficiency);

    public double CapacityKwh => Unit.SecondSize;

    /// <summary>By scenario: its kW, and its kWh afterwards. It idles where this has no entry.</summary>
    public Dictionary<long, (double Kw, double Kwh)>? Timetable { get; set; }

    public bool NeedsTimetable => Timetable is null && FreeKw is null;

    public override int Controls => 2;

    public override bool IsScheduled => FreeKw is null;

    public override bool IsMovable => IsReactive || FreeKw is { High: > 0 };

    /// <summary>Its inverter, and then how much it may give and take.</summary>
    public override int Ratings => 3;

    public bool IsReactive { get; private init; } = batteries.IsReactive;

    /// <summary>Where it has no timetable: the kW that a solver may choose from.</summary>
    private ControlRange? FreeKw { get; init; }

    public Device Untimed(bool isUnlimited) =>
        new BatteryDevice(Unit, batteries, model) { FreeKw = isUnlimited ? new(-Size, Size) : new(0, 0) };

    public BatteryDevice WithOwnTimetable() => new(Unit, batteries, model) { Timetable = [] };

    /// <summary>What it loses in kW, which with what it injects is what leaves its store.</summary>
    public double LossKw(double kw) => kw > 0 ? kw * ((1 / OneWay) - 1) : kw * (OneWay - 1);

    public override ControlRange Range(DeviceState state, int control) =>
        control == Kw ? FreeKw ?? new(state[Kw], state[Kw]) : IsReactive ? new(-Size, Size) : new(0, 0);

    public override void Inject(DeviceState state, Span<Injection> injections, ref RunningCost cost)
    {
        injections[0] = new(state[Kw], state[Kvar]);
        cost.Losses += IsScheduled ? model.Rule.Weights.Loss * LossKw(state[Kw]) : 0;
    }

    public override Injection Slope(DeviceState state, int control, int terminal) => control == Kw ? new(1, 0) : new(0, 1);

    public override (double Kva, double MostKva) Rating(DeviceState state, int index, Span<double> slopes)
    {
        if (index == Inverter)
        {
            (double kva, slopes[Kw], slopes[Kvar]) = RatingCone.Norm(state[Kw], state[Kvar], 0);
            return (kva, Size);
        }

        // Its size on both sides keeps the bound above 0 when it is empty or full.
        (double low, double high, _) = Range(state, Kw);
        slopes[Kw] = index == Discharge ? 1 : -1;
        return (Size + (index == Discharge ? state[Kw] - high : low - state[Kw]), Size);
    }

    public override void Start(DeviceState state)
    {
        Rest(state);
        (state[Kw], state[Kwh]) = Timetable?.GetValueOrDefault(state.Scenario) ?? default;
    }

    public override void Clip(DeviceState state)
    {
        state[Kw] = Range(state, Kw).Clamp(state[Kw]);
        if (state[Kvar] != 0)
            state[Kvar] = Math.Clamp(state[Kvar], -ReachKvar(state[Kw]), ReachKvar(state[Kw]));
    }

    public override void Describe(DeviceState state, IStep step)
    {
        int active = FreeKw is { High: > 0 } free ? step.AddControl(Kw, free) : -1;
        if (active >= 0)
            step.AddInjection(active, 0, new(1, 0));
        if (!IsReactive)
            return;
        int reactive = step.AddControl(Kvar, active < 0 ? new(-ReachKvar(state[Kw]), ReachKvar(state[Kw])) : new(-Size, Size));
        step.AddInjection(reactive, 0, new(0, 1));
        if (active >= 0)
            step.AddCone(new RatingCone(new(active, 1), state[Kw], reactive, state[Kvar], -1, Size, 0), Kvar);
    }

    /// <summary>It settles its kvar. Its kW stay, even where they are free: those serve only the limits.</summary>
    public override bool TrySettle(DeviceState state, IFreeStep step)
    {
        double curvature = step.Curvature(0, 0) + QuadraticProgram.LeastCurvature, reachKvar = ReachKvar(state[Kw]);
        double best = Math.Clamp(state[Kvar] - (step.CostSlope(0).Kvar / curvature), -reachKvar, reachKvar);
        step.Move(0, new(0, best - state[Kvar]));
        state[Kvar] = best;
        return true;
    }

    /// <summary>
    /// It gives or takes what the energy at the row's start allows until the repair. Holding an island takes reactive power.
    /// </summary>
    public override Device AfterOutage(DeviceState before, ReadOnlySpan<bool> isSupplied, int held)
    {
        double hours = model.Study.Contingencies!.RepairHours;
        double kwh = KwhBefore(before.Scenario, before[Kw], before[Kwh]);
        return new BatteryDevice(Unit, batteries, model)
        {
            FreeKw = new(-Math.Min(Size, (CapacityKwh - kwh) / OneWay / hours), Math.Min(Size, kwh * OneWay / hours)),
            IsReactive = IsReactive || held >= 0,
        };
    }

    public void Supply(DeviceState state, int terminal, Injection drawn) => (state[Kw], state[Kvar]) = drawn;

    public override void Account(DeviceState state, ref Usage usage)
    {
        usage.StorageLossKw += LossKw(state[Kw]);
        usage.NeededSize = RatingCone.Norm(state[Kw], state[Kvar], 0).Value;
        usage.NeededSecondSize = Math.Max(state[Kwh], KwhBefore(state.Scenario, state[Kw], state[Kwh]));
    }

    public double ReachKvar(double kw) => IsReactive ? Math.Sqrt(Math.Max(0, (Size * Size) - (kw * kw))) : 0;

    /// <summary>What its timetable has it hold at a row's start.</summary>
    public double KwhBefore(long scenario) => KwhBefore(scenario, Timetable![scenario].Kw, Timetable[scenario].Kwh);

    private double KwhBefore(long scenario, double kw, double kwhAfter) =>
        Math.Clamp(kwhAfter + ((kw + LossKw(kw)) * model.Periods.Hours(scenario)), 0, CapacityKwh);
}
