using Headroom.Numerics;

namespace Headroom.Operation.Outages;

/// <summary>The rules of one thing that can move after an outage. It adds its variables to the program when it is made.</summary>
internal abstract class Remedy
{
    /// <summary>
    /// Of moving a device by a kW, beside 1 for a kW unserved: devices stay as they were unless a limit needs them.
    /// </summary>
    public const double MovePrice = 1e-5;

    public abstract void Apply(AreaFlow flow, ReadOnlySpan<double> values);

    /// <summary>Writes the slopes by its variables, from those by injections.</summary>
    public abstract void Differentiate(AreaFlow flow, ReadOnlySpan<double> values, Span<double> slopes);

    /// <summary>Sets the values at which the power flow is surest to have a solution.</summary>
    public abstract void Retreat(Span<double> values);

    /// <summary>
    /// Adds rows that cut the program's solution off if it breaks the device's own limits, aiming a share inside a rating.
    /// </summary>
    public virtual bool Separate(LinearProgram program, double margin) => false;
}
