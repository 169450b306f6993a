using Headroom.Operation.Dispatch;
using Headroom.Operation.Zones;

namespace Headroom.Operation.Devices;

/// <summary>
/// The rules of one device in a zone. What varies by scenario lives in the lane, from the index <c>first</c> of its controls.
/// </summary>
internal abstract class Device(int first)
{
    /// <summary>Whether a scenario has anything to decide here, beside a generator's active power.</summary>
    public virtual bool HasControls => true;

    protected int First => first;

    /// <summary>Sets the controls as they stand when nothing needs them.</summary>
    public abstract void Rest(Lane lane);

    /// <summary>Sets the controls that best give the power flow a solution. False if that changes nothing.</summary>
    public virtual bool Retreat(Lane lane) => false;

    /// <summary>Brings the controls within the device's own limits, and adds its injections and costs to the lane.</summary>
    public abstract void Apply(Lane lane);

    /// <summary>
    /// Moves to its best set-points in a step that ignores the network's limits, with the other devices held.
    /// False, which is always safe, leaves the step to the general program.
    /// </summary>
    public abstract bool TrySettle(Lane lane, FreeStep step);

    /// <summary>Tells a step what it may move, and what that does.</summary>
    public abstract void Describe(Lane lane, StepModel model);

    /// <summary>Writes its set-points, and gives their number.</summary>
    public abstract int Record(Lane lane, Span<double> setPoints);
}
