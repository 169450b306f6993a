namespace Headroom.Operation.Devices;

/// <summary>An asset with set-points: each unit of it is operated as a device.</summary>
internal interface IOperable
{
    Device CreateDevice(Unit unit, OperatingModel model);
}

/// <summary>The same for a kind whose units are joined: those of one link are one device.</summary>
internal interface IJoinable
{
    Device CreateDevice(Unit[] units, OperatingModel model);
}

/// <summary>
/// The physics of one unit: what its controls may be, and what it then injects. Dispatch, sizing, restoration, reconfiguration
/// and robustness all ask it, and it knows none of them. What varies by scenario is in a <see cref="DeviceState"/>.
/// </summary>
/// <param name="unit">What it operates.</param>
/// <param name="width">The numbers in its state.</param>
/// <param name="terminals">Where it acts.</param>
internal abstract class Device(Unit unit, int width, params Terminal[] terminals)
{
    public Unit Unit => unit;

    /// <summary>Those that are joined to its unit, which follow that in the plan.</summary>
    public Unit[] Joined { get; init; } = [];

    /// <summary>Its unit's, but while a generator is sized, the size on trial.</summary>
    public double Size { get; set; } = unit.Size;

    public int Width => width;

    public Terminal[] Terminals => terminals;

    /// <summary>The first so many numbers of its state. Any others keep what <see cref="Rest"/> read of the scenario.</summary>
    public virtual int Controls => width;

    /// <summary>Whether a scenario has anything to decide for it.</summary>
    public virtual bool IsControllable => true;

    /// <summary>Whether what it does is planned over many rows, so that it stays when one is operated again alone.</summary>
    public virtual bool IsScheduled => false;

    /// <summary>Whether steps of dispatch may move any of its controls.</summary>
    public virtual bool IsMovable => !IsScheduled;

    /// <summary>The number of its <see cref="Rating"/>s.</summary>
    public virtual int Ratings => 0;

    /// <summary>What a control can physically be.</summary>
    public abstract ControlRange Range(DeviceState state, int control);

    /// <summary>Writes what it injects at each terminal, and adds what that costs.</summary>
    public abstract void Inject(DeviceState state, Span<Injection> injections, ref RunningCost cost);

    /// <summary>
    /// By terminal, what it really injected in an operated scenario. Terminals that carry no power have nothing.
    /// </summary>
    public Injection[] Injected(DeviceState state)
    {
        (Injection[] injections, RunningCost unused) = (new Injection[terminals.Length], default);
        if (this is IVoltageFollowing inverter)
            injections[0] = inverter.Output(state);
        else
            Inject(state, injections, ref unused);
        return injections;
    }

    /// <summary>What a control adds to the injection at a terminal, for each unit of its solver's variable.</summary>
    public abstract Injection Slope(DeviceState state, int control, int terminal);

    /// <summary>
    /// A limit of its own that ranges cannot state, as a convex value in kVA that must not pass a bound. Writes the value's
    /// slope by each control.
    /// </summary>
    public virtual (double Kva, double MostKva) Rating(DeviceState state, int index, Span<double> slopes) => default;

    /// <summary>Sets the controls as they stand when nothing needs them.</summary>
    public virtual void Rest(DeviceState state) => state.Values.Clear();

    /// <summary>Sets the controls that dispatch starts from.</summary>
    public virtual void Start(DeviceState state) => Rest(state);

    /// <summary>From rest, takes over the controls with which a similar scenario ended, in which nothing was curtailed.</summary>
    public virtual void Resume(DeviceState state, ReadOnlySpan<double> controls) => controls.CopyTo(state.Values);

    /// <summary>Brings the controls within what normal operation allows.</summary>
    public virtual void Clip(DeviceState state)
    {
        for (int control = 0; control < Controls; control++)
            state[control] = Range(state, control).Clamp(state[control]);
    }

    /// <summary>Far past the limits, sets the controls that dispatch had better start from. False if it has none.</summary>
    public virtual bool Retreat(DeviceState state, bool isSolved) => false;

    /// <summary>Tells a step of dispatch what it may move, and what that does.</summary>
    public virtual void Describe(DeviceState state, IStep step)
    {
        for (int control = 0; control < Controls; control++)
        {
            int variable = step.AddControl(control, Range(state, control));
            for (int terminal = 0; terminal < terminals.Length; terminal++)
                step.AddInjection(variable, terminal, Slope(state, control, terminal));
        }
    }

    /// <summary>
    /// A shortcut while no limit of the network binds: moves to its best controls, with the other devices held. False, which is
    /// always safe, leaves the step to <see cref="Describe"/>.
    /// </summary>
    public virtual bool TrySettle(DeviceState state, IFreeStep step) => false;

    /// <summary>Keeps its set-points while each profile is wrong by a share. The state is in the actual scenario.</summary>
    public virtual void FollowError(DeviceState state, ReadOnlySpan<double> errors)
    {
    }

    /// <summary>Adds what the metrics need to know of it.</summary>
    public virtual void Account(DeviceState state, ref Usage usage)
    {
    }

    /// <summary>The least size with which one of the <see cref="Joined"/> units could do the same.</summary>
    public virtual double NeededSizeOf(DeviceState state, int joined) => 0;

    /// <summary>Itself as it works after an outage, with the same state.</summary>
    /// <param name="before">Its state in normal operation.</param>
    /// <param name="isSupplied">By terminal, whether it may exchange any power there that it likes.</param>
    /// <param name="held">The terminal that holds an island, or -1.</param>
    public virtual Device AfterOutage(DeviceState before, ReadOnlySpan<bool> isSupplied, int held) => this;

    /// <summary>Writes the values of its kind's columns, for each of its units in turn.</summary>
    public virtual void Report(DeviceState state, Span<double> setPoints) => state.Values[..setPoints.Length].CopyTo(setPoints);
}

/// <summary>
/// A device that after an outage can hold an island at one terminal, on power from another or, with only one, from its own store.
/// Exactly two controls move the terminal that holds. Its ratings, not its ranges, bound the island.
/// </summary>
internal interface IGridForming
{
    /// <summary>Sets the two controls that move a terminal, so that it gives what its island draws.</summary>
    void Supply(DeviceState state, int terminal, Injection drawn);
}

/// <summary>A device whose first terminal is an inverter's, so that the flow has the last word on what it gives.</summary>
internal interface IVoltageFollowing
{
    /// <summary>Keeps in its state what the flow has found.</summary>
    void Follow(DeviceState state, Injection output);

    /// <summary>What it gave in the last flow.</summary>
    Injection Output(DeviceState state);
}
