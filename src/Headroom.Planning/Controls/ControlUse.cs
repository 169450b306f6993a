using Headroom.Operation.Assets.Capacitors;
using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Assets.MultiSops;
using Headroom.Operation.Assets.Shedding;
using Headroom.Operation.Assets.Sops;
using Headroom.Operation.Assets.Storage;
using Headroom.Operation.Assets.Taps;
using Headroom.Operation.Devices;
using Headroom.Operation.Operators;
using Headroom.Operation.Zones;

namespace Headroom.Planning.Controls;

/// <summary>Which controls a zone of an operated plan has, and how far each is moved in a scenario.</summary>
internal sealed class ControlUse
{
    /// <summary>Less than this, in a control's own unit, is rounding.</summary>
    private const double Idle = 1e-6;

    private readonly Operated operated;
    private readonly Study study;
    private readonly int switchesMoved;

    /// <summary>By control.</summary>
    private readonly Installed[][] devices;

    /// <param name="operated">The plan.</param>
    /// <param name="zone">Of its devices. Only the whole network has switches and regulators.</param>
    /// <param name="home">The plan's own switches, from which a scenario's may differ.</param>
    public ControlUse(Operated operated, Zone zone, Topology home)
    {
        (this.operated, study) = (operated, operated.Equipment.Model.Study);
        switchesMoved = operated.Topology.Open.Except(home.Open).Count() + home.Open.Except(operated.Topology.Open).Count();
        Control[] controls = Enum.GetValues<Control>();
        devices = Array.ConvertAll(controls, control => zone.Devices.Where(each => Has(each.Device, control)).ToArray());
        All = Array.FindAll(controls, control => control switch
        {
            Control.HourlySwitching => switchesMoved > 0,
            Control.Regulators => operated.Equipment.Grid.Regulated.Length > 0,
            _ => DevicesOf(control).Length > 0,
        });
    }

    /// <summary>In the order of <see cref="Control"/>.</summary>
    public Control[] All { get; }

    /// <summary>The one control of a device that is no generator.</summary>
    public static Control Of(Asset asset) => asset switch
    {
        DemandResponse => Control.Shedding,
        SoftOpenPoints or MultiTerminalSops => Control.SoftOpenPoints,
        Batteries => Control.Storage,
        CapacitorBanks => Control.CapacitorBanks,
        TapChangers => Control.SourceTaps,
        _ => Control.OtherDevices,
    };

    public Installed[] DevicesOf(Control control) => devices[(int)control];

    /// <summary>A scenario's states with one device's control at rest; null where it rests already.</summary>
    public double[]? Resting(Control control, Installed device, int position, Span<double> states)
    {
        double[] after = [.. states];
        DeviceState state = StateOf(device, position, after);
        device.Device.Rest(state);
        if (device.Device is GeneratorDevice)
        {
            int other = control == Control.ReactivePower ? GeneratorDevice.Kw : GeneratorDevice.Kvar;
            state[other] = states[device.Column + other];
        }
        return states.SequenceEqual(after) ? null : after;
    }

    /// <summary>The least and the greatest amount of a control, in its unit; null where it rests.</summary>
    /// <param name="control">One of <see cref="All"/>.</param>
    /// <param name="position">Of the scenario.</param>
    /// <param name="states">Of the plan's devices there.</param>
    public (double Lowest, double Highest)? Amount(Control control, int position, Span<double> states)
    {
        (double lowest, double highest) = control switch
        {
            Control.HourlySwitching => (0, switchesMoved),
            Control.Regulators => (0, TapStepsMoved(position)),
            Control.SourceTaps => SourceVoltagesPu(position, states),
            _ => Powers(control, position, states),
        };
        return lowest < -Idle || highest > Idle ? (lowest, highest) : null;
    }

    private bool Has(Device device, Control control) => study.AssetOf(device.Unit) switch
    {
        GeneratorGroup group => control == Control.Curtailment ? group.Curtailment > 0
            : control == Control.ReactivePower && group.MinPowerFactor < 1,
        var other => Of(other) == control,
    };

    private int TapStepsMoved(int position) => operated.Equipment.Grid.Regulated.Max(taps =>
        operated.Table.Taps(position)[taps.Index] is >= 0 and var at ? Math.Abs(at - taps.Changer.Present) : 0);

    /// <summary>Of the sources that are not at their given voltage; 0 where all are.</summary>
    private (double, double) SourceVoltagesPu(int position, Span<double> states)
    {
        (double lowest, double highest) = (double.PositiveInfinity, 0);
        Span<double> pu = stackalloc double[1];
        foreach (Installed each in DevicesOf(Control.SourceTaps))
        {
            each.Device.Report(StateOf(each, position, states), pu);
            if (Math.Abs(pu[0] - study.Network.Sources[operated.Equipment.Grid.SourceAt[each.Device.Unit.Site]].VoltagePu) > Idle)
                (lowest, highest) = (Math.Min(lowest, pu[0]), Math.Max(highest, pu[0]));
        }
        return (Math.Min(lowest, highest), highest);
    }

    /// <summary>The sum of the devices' negative amounts, and that of their positive ones.</summary>
    private (double, double) Powers(Control control, int position, Span<double> states)
    {
        (double below, double above) = (0, 0);
        foreach (Installed each in DevicesOf(control))
        {
            double amount = Power(control, each.Device, StateOf(each, position, states));
            (below, above) = (below + Math.Min(0, amount), above + Math.Max(0, amount));
        }
        return (below, above);
    }

    private static double Power(Control control, Device device, DeviceState state)
    {
        if (control == Control.Curtailment)
        {
            Usage usage = default;
            device.Account(state, ref usage);
            return usage.AvailableKw - usage.DeliveredKw;
        }
        Span<Injection> injections = stackalloc Injection[device.Terminals.Length];
        (RunningCost cost, double squaredKva) = (default, 0);
        device.Inject(state, injections, ref cost);
        foreach (Injection injection in injections)
            squaredKva = Math.Max(squaredKva, injection.Dot(injection));
        return control switch
        {
            Control.ReactivePower => injections[0].Kvar,
            Control.Shedding => cost.ShedKw,
            Control.Storage when injections[0].Kw < 0 => -Math.Sqrt(squaredKva),
            _ => Math.Sqrt(squaredKva),
        };
    }

    private DeviceState StateOf(Installed device, int position, Span<double> states) =>
        device.StateIn(states, operated.Set.Batches[position / LaneSet.Capacity], position % LaneSet.Capacity);
}
