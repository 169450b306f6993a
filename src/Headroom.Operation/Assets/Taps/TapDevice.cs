using Headroom.Model.Studies;
using Headroom.Operation.Devices;
using Headroom.Operation.Dispatch;
using Headroom.Operation.Zones;

namespace Headroom.Operation.Assets.Taps;

/// <summary>
/// A source's tap changer. Its control is its position, counted in steps from the lowest. Only sizing lets that slide.
/// </summary>
internal sealed class TapDevice : SteppedDevice
{
    /// <summary>
    /// A hundredth of a step moves voltages about as much as a kW does, which keeps a step's variables on one scale.
    /// </summary>
    private const double StepsPerUnit = 0.01;

    private readonly TapChanger rules;
    private readonly int[] ports;
    private readonly int top, given;

    public TapDevice(Zone zone, int source)
        : base(zone)
    {
        rules = zone.Model.Study.TapChanger!;
        ports = [.. Enumerable.Range(0, zone.Feeders.Length).Where(feeder => zone.Feeders[feeder].Source == source)
            .Select(feeder => zone.PortAt(new Port(feeder, 0)))];
        top = (int)(((rules.MaxPu - rules.MinPu) / rules.StepPu) + 1e-9);
        given = (int)
            Math.Clamp(Math.Round((zone.Model.Study.Network.Sources[source].VoltagePu - rules.MinPu) / rules.StepPu), 0, top);
    }

    /// <summary>Moves by one step, unless it is at that end.</summary>
    public bool TryStep(Lane lane, int direction)
    {
        double next = Position(lane) + direction;
        if (next < 0 || next > top)
            return false;
        Position(lane) = next;
        return true;
    }

    public override void Rest(Lane lane) => Position(lane) = given;

    public override void Apply(Lane lane)
    {
        Position(lane) = Math.Clamp(Position(lane), 0, top);
        foreach (int port in ports)
            lane.Inject(port, VoltagePu(lane) * VoltagePu(lane), 0);
    }

    public override void Describe(Lane lane, StepModel model)
    {
        if (!lane.IsSteered || !Slides)
            return;
        int position = model.Variable(First, 0, top, StepsPerUnit);
        foreach (int port in ports)
            model.Moves(position, port, 2 * VoltagePu(lane) * rules.StepPu * StepsPerUnit, 0);
    }

    public override int Record(Lane lane, Span<double> setPoints)
    {
        setPoints[0] = Math.Round(VoltagePu(lane), 12);
        return 1;
    }

    private double VoltagePu(Lane lane) => rules.MinPu + (Position(lane) * rules.StepPu);
}
