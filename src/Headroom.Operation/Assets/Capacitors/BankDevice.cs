using Headroom.Operation.Devices;

namespace Headroom.Operation.Assets.Capacitors;

/// <summary>A capacitor bank: a shunt whose position is the number of steps switched in.</summary>
internal sealed class BankDevice(Unit unit, double stepKvar)
    : SteppedDevice(unit, new Terminal(unit.Site, TerminalKind.Shunt), StepsIn(unit.Size, stepKvar), stepKvar)
{
    public override bool IsScheduled => true;

    public override void Inject(DeviceState state, Span<Injection> injections, ref RunningCost cost) =>
        injections[0] = new(0, state[0] * UnitsPerStep);

    public override Injection Slope(DeviceState state, int control, int terminal) => new(0, 1);

    /// <summary>A network past its collapse needs all the reactive power that it can get.</summary>
    public override bool Retreat(DeviceState state, bool isSolved)
    {
        state[0] = isSolved ? state[0] : Top;
        return !isSolved;
    }

    public override void Report(DeviceState state, Span<double> setPoints) =>
        setPoints[0] = Math.Round(state[0] * UnitsPerStep, 9);
}
