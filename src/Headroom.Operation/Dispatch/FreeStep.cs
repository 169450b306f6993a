// The step of one lane while no limit of the network binds, which is most scenarios of a year.
//
// It minimises the same quadratic model as StepModel, but needs no general program: each device in turn takes its own best
// set-points, in closed form or nearly, with the others held. Devices seldom share much of a path, so a few rounds settle them.

using Headroom.Grid.Balanced;
using Headroom.Operation.Devices;
using Headroom.Operation.Zones;

namespace Headroom.Operation.Dispatch;

internal sealed class FreeStep
{
    private const int MostRounds = 12;

    /// <summary>A round that gains less than this share of the tolerance, or of the whole step's gain, is the last.</summary>
    private const double SettledShare = 0.01;

    private PortState[] ports = [];
    private double[] controls = [];
    private Lane lane = null!;
    private bool isDisturbed;

    /// <summary>Where the step leads.</summary>
    public Span<double> Controls => controls.AsSpan(0, lane.Controls.Length);

    /// <summary>By how much the model says that it lowers the cost.</summary>
    public double Gain { get; private set; }

    /// <summary>False if a device needs the general program, or the devices do not settle.</summary>
    public bool TrySolve(Lane solved, double tolerance)
    {
        Begin(solved);
        Zone zone = lane.Flow.Zone;
        for (int round = 0; round < MostRounds; round++)
        {
            double before = Gain;
            isDisturbed = false;
            zone.Model.Meter.Count(20 * zone.Controls);
            foreach (Device device in zone.Devices)
            {
                if (!device.TrySettle(lane, this))
                    return false;
            }
            if (!isDisturbed || Gain - before <= SettledShare * Math.Max(tolerance, Gain))
                return true;
        }
        return false;
    }

    /// <summary>What a kW and a kvar at a port add to the cost, after the moves so far.</summary>
    public (double Kw, double Kvar) CostOfInjecting(int port) => (ports[port].ByKw, ports[port].ByKvar);

    /// <summary>The same for kW and kvar.</summary>
    public double Curvature(int port) => ports[port].Curvature;

    /// <summary>That of the path which two ports have in common.</summary>
    public double SharedCurvature(int port, int other) =>
        lane.Flow.Zone is var zone && zone.Ports[port].Feeder == zone.Ports[other].Feeder
            ? lane.Flow.Linear(zone.Ports[port].Feeder).PathCurvature(zone.Meeting(port, other), lane.Index)
            : 0;

    /// <summary>Counts a change of a device's injection, and of its own cost.</summary>
    public void Move(int port, double kw, double kvar, double cost = 0)
    {
        if (kw == 0 && kvar == 0)
            return;
        ref PortState own = ref ports[port];
        Gain -= cost + (kw * (own.ByKw + (own.Curvature * kw / 2))) + (kvar * (own.ByKvar + (own.Curvature * kvar / 2)));
        Zone zone = lane.Flow.Zone;
        Sensitivity linear = lane.Flow.Linear(zone.Ports[port].Feeder);
        foreach ((int other, int meeting) in zone.Neighbours(port))
        {
            double shared = linear.PathCurvature(meeting, lane.Index);
            ports[other].ByKw += shared * kw;
            ports[other].ByKvar += shared * kvar;
        }
        isDisturbed |= zone.IsContested(port);
    }

    private void Begin(Lane solved)
    {
        (lane, Gain) = (solved, 0);
        Zone zone = lane.Flow.Zone;
        if (ports.Length < zone.Ports.Length)
            ports = new PortState[2 * zone.Ports.Length];
        if (controls.Length < zone.Controls)
            controls = new double[2 * zone.Controls];
        lane.Controls.CopyTo(controls);
        lane.Flow.Linearise(lane);
        for (int port = 0; port < zone.Ports.Length; port++)
        {
            (int feeder, int node) = zone.Ports[port];
            Sensitivity linear = lane.Flow.Linear(feeder);
            (double kw, double kvar) = linear.ByDemand(node, lane.Index);
            ports[port] = new PortState { ByKw = -kw, ByKvar = -kvar, Curvature = linear.PathCurvature(node, lane.Index) };
        }
    }

    private struct PortState
    {
        public double ByKw, ByKvar, Curvature;
    }
}
