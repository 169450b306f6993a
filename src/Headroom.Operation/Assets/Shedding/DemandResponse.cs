using Headroom.Operation.Devices;

namespace Headroom.Operation.Assets.Shedding;

/// <summary>Load that may be shed, up to a fraction at each of some buses, and only to keep the limits.</summary>
internal sealed record DemandResponse(Siting Siting, double MaxFraction) : Asset(Shedding, Siting), IOperable
{
    public static AssetKind Shedding { get; } =
        new("demand_response", "shed", "sheddable load", SiteKind.Bus, new SetPointColumn("fraction", 10));

    public Device CreateDevice(Unit unit, OperatingModel model) => new ShedDevice(unit, MaxFraction);

    public override IEnumerable<string> Terms() => [$"demand response of up to {Words.Percent(MaxFraction)}"];

    /// <summary>Its control is the fraction shed. Its state keeps the bus's load beside that.</summary>
    private sealed class ShedDevice(Unit unit, double maxFraction) : Device(unit, 3, new Terminal(unit.Site, TerminalKind.Relief))
    {
        private const int Fraction = 0, LoadKw = 1, LoadKvar = 2;

        /// <summary>A step's rounding leaves less than this where nothing is shed.</summary>
        private const double LeastFraction = 1e-8;

        public override int Controls => 1;

        public override ControlRange Range(DeviceState state, int control) => new(0, maxFraction, state[LoadKw]);

        public override void Inject(DeviceState state, Span<Injection> injections, ref RunningCost cost)
        {
            injections[0] = state[Fraction] * new Injection(state[LoadKw], state[LoadKvar]);
            cost.ShedKw += injections[0].Kw;
            cost.Forgone += OperatingRule.ShedWeight * state[Fraction] * state[LoadKw];
        }

        public override Injection Slope(DeviceState state, int control, int terminal) => new(1, state[LoadKvar] / state[LoadKw]);

        public override void Rest(DeviceState state) =>
            (state[Fraction], (state[LoadKw], state[LoadKvar])) = (0, state.LoadAt(Unit.Site));

        public override void Clip(DeviceState state) =>
            state[Fraction] = state[Fraction] < LeastFraction ? 0 : Math.Min(state[Fraction], maxFraction);

        /// <summary>Only from a collapse: a retreat from too much generation must not shed load.</summary>
        public override bool Retreat(DeviceState state, bool isSolved)
        {
            bool sheds = !isSolved && state[LoadKw] > 0;
            state[Fraction] = sheds ? maxFraction : state[Fraction];
            return sheds;
        }

        public override void Describe(DeviceState state, IStep step)
        {
            if (state[LoadKw] <= 0)
                return;
            int shedKw = step.AddControl(Fraction, Range(state, Fraction));
            step.AddInjection(shedKw, 0, Slope(state, Fraction, 0));
            step.AddCost(shedKw, OperatingRule.ShedWeight);
        }

        public override bool TrySettle(DeviceState state, IFreeStep step) => state[Fraction] == 0;

        public override void FollowError(DeviceState state, ReadOnlySpan<double> errors) =>
            (state[LoadKw], state[LoadKvar]) = state.LoadAt(Unit.Site);
    }
}
