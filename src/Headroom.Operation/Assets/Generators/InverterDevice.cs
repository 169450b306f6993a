using Headroom.Operation.Devices;

namespace Headroom.Operation.Assets.Generators;

/// <summary>
/// A generator of which the flow must know more than its power: that it stops where the voltage change is measured, the curves
/// that it follows, and what it feeds into a fault. Past its controls, its state keeps what the curves made of them in the last
/// flow.
/// </summary>
internal sealed class InverterDevice(Unit unit, GeneratorGroup group, OperatingModel model)
    : GeneratorDevice(unit, group, model, width: 4, TerminalsOf(unit.Site, group, model.Study.Limits)), IVoltageFollowing
{
    private const int AddedKw = 2, AddedKvar = 3;

    public override void Inject(DeviceState state, Span<Injection> injections, ref RunningCost cost)
    {
        base.Inject(state, injections, ref cost);
        for (int terminal = 1; terminal < Terminals.Length; terminal++)
            injections[terminal] = Terminals[terminal].Kind == TerminalKind.Curves
                ? new(Size, Math.Min(
                    Size * Profile(state), Group.Curtailment > 0 ? Group.MaxKva ?? double.MaxValue : double.MaxValue))
                : new(Group.FaultKva(Size), 0);
    }

    public void Follow(DeviceState state, Injection output) =>
        (state[AddedKw], state[AddedKvar]) = (output.Kw - state[Kw], output.Kvar - state[Kvar]);

    public Injection Output(DeviceState state) => new(state[Kw] + state[AddedKw], state[Kvar] + state[AddedKvar]);

    public override void Describe(DeviceState state, IStep step)
    {
        base.Describe(state, step);
        for (int terminal = 1; terminal < Terminals.Length && step.SizeVariable >= 0; terminal++)
            step.AddInjection(
                step.SizeVariable, terminal,
                Terminals[terminal].Kind == TerminalKind.Curves
                    ? new(1, Profile(state))
                    : new(Group.RatedKva is null ? Group.FaultFactor : 0, 0));
    }

    public override void Account(DeviceState state, ref Usage usage)
    {
        base.Account(state, ref usage);
        usage.CappedKw = -state[AddedKw];

        // A smaller unit would follow its curves with less.
        usage.NeededSize = Group.Curves is null ? usage.NeededSize : Size;
    }

    public override void Report(DeviceState state, Span<double> setPoints) => (setPoints[0], setPoints[1]) = Output(state);

    private static Terminal[] TerminalsOf(int bus, GeneratorGroup group, LimitRules limits) =>
    [
        new(bus, TerminalKind.Inverter),
        .. group.Curves is { } curves ? [new(bus, TerminalKind.Curves) { Curves = curves }] : (Terminal[])[],
        .. limits.FaultKa is null ? [] : (Terminal[])[new(bus, TerminalKind.FaultInfeed)],
    ];
}
