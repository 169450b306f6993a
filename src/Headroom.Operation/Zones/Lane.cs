using Headroom.Operation.Devices;

namespace Headroom.Operation.Zones;

/// <summary>One scenario of a zone while it is operated.</summary>
internal sealed class Lane(ZoneFlow flow, int index)
{
    private double[] controls = [], multipliers = [], injections = [], demands = [];
    private int count;

    public ZoneFlow Flow => flow;

    public int Index => index;

    public Span<double> Controls => controls.AsSpan(0, count);

    /// <summary>By control, its device's multiplier in the last step that was sought: the next one's first guess.</summary>
    public Span<double> Multipliers => multipliers.AsSpan(0, count);

    /// <summary>The limits that steps keep in view.</summary>
    public List<ActiveConstraint> Constraints { get; } = [];

    /// <summary>Its share of the objective.</summary>
    public double Weight { get; set; }

    /// <summary>Whether steps may move its controls.</summary>
    public bool IsSteered { get; set; }

    /// <summary>Whether no step has moved its controls yet.</summary>
    public bool IsAtRest { get; set; }

    /// <summary>What the operating rule counts for the network's figures.</summary>
    public double NetworkCost { get; set; }

    /// <summary>What it counts for power that is curtailed or shed.</summary>
    public double ForgoneCost { get; set; }

    /// <summary>What it counts for the devices' own losses.</summary>
    public double DeviceCost { get; set; }

    public double Cost => NetworkCost + ForgoneCost + DeviceCost;

    /// <summary>Past the worst limit; infinite where the power flow has no solution.</summary>
    public double Violation { get; set; }

    public bool IsSolved => double.IsFinite(Violation);

    public bool IsVoltageHigh => flow.Band.HighVoltage(flow.Readings.HighestVoltage2[index]) > 0;

    public double ShedKw { get; set; }

    public double DemandKvar { get; set; }

    public double LeastDemandKw { get; set; }

    public double Profile(int column) => flow.Batch.Profile(column)[index];

    public void Begin(Zone zone)
    {
        count = zone.Controls;
        if (controls.Length < count)
            (controls, multipliers) = (new double[2 * count], new double[2 * count]);
        if (demands.Length < 2 * zone.Ports.Length)
            (demands, injections) = (new double[4 * zone.Ports.Length], new double[4 * zone.Ports.Length]);
        (Weight, IsSteered, IsAtRest) = (1, true, true);
        Constraints.Clear();
        Multipliers.Clear();
        for (int port = 0; port < zone.Ports.Length; port++)
        {
            (int feeder, int node) = zone.Ports[port];
            (demands[2 * port], demands[(2 * port) + 1]) = (
                flow[feeder].DemandKw(node)[index], flow[feeder].DemandKvar(node)[index]);
        }
    }

    public void Inject(int port, double kw, double kvar)
    {
        injections[2 * port] += kw;
        injections[(2 * port) + 1] += kvar;
    }

    /// <summary>Lets the devices act on the feeders with the present controls.</summary>
    public void Apply(Zone zone)
    {
        injections.AsSpan(0, 2 * zone.Ports.Length).Clear();
        ForgoneCost = DeviceCost = ShedKw = 0;
        foreach (Device device in zone.Devices)
            device.Apply(this);
        for (int port = 0; port < zone.Ports.Length; port++)
        {
            (int feeder, int node) = zone.Ports[port];
            if (node == 0)
            {
                flow[feeder].SourceVoltage2[index] = injections[2 * port];
                continue;
            }
            flow[feeder].DemandKw(node)[index] = demands[2 * port] - injections[2 * port];
            flow[feeder].DemandKvar(node)[index] = demands[(2 * port) + 1] - injections[(2 * port) + 1];
        }
    }
}
