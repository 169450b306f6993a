using System.Runtime.CompilerServices;
using Headroom.Operation.Devices;

namespace Headroom.Operation.Zones;

/// <summary>One scenario of a zone while it is operated.</summary>
internal sealed class Lane(ZoneFlow flow, int index)
{
    private double[] controls = [], multipliers = [];
    private int count;

    public ZoneFlow Flow => flow;

    public int Index => index;

    /// <summary>The states of the zone's devices, one after another.</summary>
    public Span<double> Controls => controls.AsSpan(0, count);

    /// <summary>By control, its device's multiplier in the last step that was sought: the next one's first guess.</summary>
    public Span<double> Multipliers => multipliers.AsSpan(0, count);

    /// <summary>The limits that steps keep in view.</summary>
    public List<ActiveConstraint> Constraints { get; } = [];

    /// <summary>Its share of the objective.</summary>
    public double Weight { get; set; }

    /// <summary>Whether steps may move its controls.</summary>
    public bool IsSteered { get; set; }

    /// <summary>While generators are sized, whether none gives anything in it, so that no size changes its cost.</summary>
    public bool IgnoresSizes { get; set; }

    /// <summary>Whether no step has moved its controls yet.</summary>
    public bool IsAtRest { get; set; }

    /// <summary>What the operating rule counts for the network's figures.</summary>
    public double NetworkCost { get; set; }

    public RunningCost DeviceCost { get; set; }

    public double Cost => NetworkCost + DeviceCost.Forgone + DeviceCost.Losses;

    /// <summary>Of the worst limit; infinite where the power flow has no solution.</summary>
    public double Violation { get; set; }

    public bool IsSolved => double.IsFinite(Violation);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public DeviceState StateOf(Connection device) => new(controls.AsSpan(device.First, device.Width), flow.Batch, index);

    public bool Breaks(Limit limit) => limit.Violation(flow.Power[limit.Figure][index]) > 0;

    /// <summary>Takes its devices' states, or only the scheduled ones', from those of the whole plan.</summary>
    public void Take(ReadOnlySpan<double> states, bool onlyScheduled = false)
    {
        Zone zone = flow.Zone;
        for (int at = 0; at < zone.Devices.Count; at++)
        {
            if (zone.Devices[at] is var (device, _, column) && (device.IsScheduled || !onlyScheduled))
                states.Slice(column, device.Width).CopyTo(StateOf(zone.Connections[at]).Values);
        }
    }

    /// <summary>Starts on a scenario with every device at rest, or as its timetable has it.</summary>
    public void Begin(Zone zone)
    {
        count = zone.Width;
        if (controls.Length < count)
            (controls, multipliers) = (new double[2 * count], new double[2 * count]);
        (Weight, IsSteered, IsAtRest, DeviceCost) = (1, true, true, default);
        Constraints.Clear();
        Multipliers.Clear();
        foreach (Connection connection in zone.Connections)
            connection.Device.Start(StateOf(connection));
    }
}
