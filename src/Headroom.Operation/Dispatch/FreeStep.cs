// The step of one lane while no limit of the network binds, which is most scenarios of a year.
//
// It minimises the same quadratic model as StepModel, but needs no general program: each device in turn takes its own best
// set-points, in closed form or nearly, with the others held. Devices seldom share much of a path, so a few rounds settle them.

using Headroom.Operation.Devices;
using Headroom.Operation.Zones;

namespace Headroom.Operation.Dispatch;

internal sealed class FreeStep : IFreeStep
{
    private const int MostRounds = 12;

    /// <summary>A round that gains less than this share of the tolerance, or of the whole step's gain, is the last.</summary>
    private const double SettledShare = 0.01;

    private Injection[] slopes = [];
    private double[] controls = [], curvatures = [];
    private int[][] rivals = [];
    private (Lane Lane, Connection Device) turn;
    private bool isDisturbed, isShared;

    /// <summary>Where the step leads.</summary>
    public Span<double> Controls => controls.AsSpan(0, turn.Lane.Controls.Length);

    /// <summary>By how much the model says that it lowers the cost.</summary>
    public double Gain { get; private set; }

    public Span<double> Multipliers => turn.Lane.Multipliers[turn.Device.First..];

    /// <summary>False if a device needs the general program, or the devices do not settle.</summary>
    public bool TrySolve(Lane lane, double tolerance)
    {
        Zone zone = lane.Flow.Zone;
        Begin(lane, zone);
        for (int round = 0; round < MostRounds; round++)
        {
            double before = Gain;
            isDisturbed = false;
            zone.Model.Meter.Count(Effort.FreeRound(zone.Controllable.Length));
            foreach (Connection device in zone.Controllable)
            {
                turn.Device = device;
                DeviceState state = new(controls.AsSpan(device.First, device.Width), lane.Flow.Batch, lane.Index);
                if (device.IsMovable && !device.Device.TrySettle(state, this))
                    return false;
            }
            if (!isDisturbed || Gain - before <= SettledShare * Math.Max(tolerance, Gain))
                return true;
        }
        return false;
    }

    public Injection CostSlope(int terminal) => slopes[PortOf(terminal)];

    public double Curvature(int terminal, int other) =>
        Array.IndexOf(rivals[PortOf(terminal)], PortOf(other)) < 0 ? 0 : CurvaturesOf(PortOf(terminal))[PortOf(other)];

    public void Move(int terminal, Injection change, double cost = 0)
    {
        if (change is (0, 0))
            return;
        (int port, (double kw, double kvar)) = (PortOf(terminal), change);
        ReadOnlySpan<double> row = CurvaturesOf(port);
        Gain -= cost + (kw * (slopes[port].Kw + (row[port] * kw / 2))) + (kvar * (slopes[port].Kvar + (row[port] * kvar / 2)));
        foreach (int other in rivals[port])
            slopes[other] += row[other] * change;
        isDisturbed |= rivals[port].Length > 1 || isShared;
    }

    private Span<double> CurvaturesOf(int port) => curvatures.AsSpan(port * rivals.Length, rivals.Length);

    private int PortOf(int terminal) => turn.Device.Ports[terminal][0];

    private void Begin(Lane lane, Zone zone)
    {
        IFlowResponse response = lane.Flow.Power.Linearise(lane.Index);
        (turn.Lane, rivals, isShared, Gain) = (lane, zone.Rivals, zone.SharesPorts, 0);
        if (slopes.Length < rivals.Length)
            (slopes, curvatures) = (new Injection[rivals.Length], new double[rivals.Length * rivals.Length]);
        if (controls.Length < zone.Width)
            controls = new double[2 * zone.Width];
        lane.Controls.CopyTo(controls);
        for (int port = 0; port < rivals.Length; port++)
        {
            if (rivals[port].Length > 0)
                slopes[port] = response.CostSlope(port);
            foreach (int other in rivals[port])
            {
                if (other <= port)
                    CurvaturesOf(port)[other] = CurvaturesOf(other)[port] = response.Curvature(port, other);
            }
        }
    }
}
