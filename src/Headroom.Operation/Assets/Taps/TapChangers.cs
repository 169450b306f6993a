using Headroom.Operation.Devices;

namespace Headroom.Operation.Assets.Taps;

/// <summary>A tap changer at each source's bus, which sets the source's voltage in each scenario.</summary>
internal sealed record TapChangers(Siting Siting, double MinPu, double MaxPu, double StepPu) : Asset(Taps, Siting), IOperable
{
    public static AssetKind Taps { get; } =
        new("tap_changer", "source", "tap changer", SiteKind.Bus, new SetPointColumn("pu", 8));

    private int Top => SteppedDevice.StepsIn(MaxPu - MinPu, StepPu);

    public static TapChangers On(Network network, double minPu, double maxPu, double stepPu) =>
        new(new Siting([.. network.Sources.Select(source => source.Bus)]), minPu, maxPu, stepPu);

    /// <summary>The voltages that it can hold, in ascending order.</summary>
    public double[] StepsPu() => [.. Enumerable.Range(0, Top + 1).Select(position => PuAt(position))];

    public Device CreateDevice(Unit unit, OperatingModel model) =>
        new TapDevice(unit, this, model.Study.Network.Sources[model.Grid.SourceAt[unit.Site]].VoltagePu);

    public override IEnumerable<string> Terms() =>
        [$"{Words.Exact(MinPu)} to {Words.Exact(MaxPu)} pu in steps of {Words.Exact(StepPu)}"];

    private double PuAt(double position) => MinPu + (position * StepPu);

    /// <summary>Its position counts the steps from the lowest. It rests nearest to its source's given voltage.</summary>
    private sealed class TapDevice(Unit unit, TapChangers taps, double givenPu)
        : SteppedDevice(unit, new Terminal(unit.Site, TerminalKind.SourceVoltage), taps.Top, 1 / StepsPerUnit)
    {
        /// <summary>A hundredth of a step moves voltages about as much as a kW does.</summary>
        private const double StepsPerUnit = 0.01;

        public override void Rest(DeviceState state) =>
            state[0] = (int)Math.Clamp(Math.Round((givenPu - taps.MinPu) / taps.StepPu), 0, Top);

        public override void Inject(DeviceState state, Span<Injection> injections, ref RunningCost cost) =>
            injections[0] = new(taps.PuAt(state[0]) * taps.PuAt(state[0]), 0);

        public override Injection Slope(DeviceState state, int control, int terminal) =>
            new(2 * taps.PuAt(state[0]) * taps.StepPu * StepsPerUnit, 0);

        public override void Report(DeviceState state, Span<double> setPoints) =>
            setPoints[0] = Math.Round(taps.PuAt(state[0]), 12);
    }
}
