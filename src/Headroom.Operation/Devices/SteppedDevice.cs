namespace Headroom.Operation.Devices;

/// <summary>A device whose one control is a whole position, from 0 up. A solver may let it slide, and then rounds it.</summary>
internal abstract class SteppedDevice(Unit unit, Terminal terminal, int top, double unitsPerStep) : Device(unit, 1, terminal)
{
    /// <summary>The most steps that a study may give one: the lower level may try each in every scenario.</summary>
    public const int MostSteps = 1000;

    public override bool IsMovable => false;

    public int Top => top;

    public double UnitsPerStep => unitsPerStep;

    public override ControlRange Range(DeviceState state, int control) => new(0, top, unitsPerStep);

    /// <summary>The whole steps in a span, which may fall short of the last by rounding.</summary>
    public static int StepsIn(double span, double step) => (int)((span / step) + 1e-9);
}
