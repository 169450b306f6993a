using Headroom.Grid.Lanes;
using Headroom.Operation.Devices;
using Headroom.Operation.Dispatch;
using Headroom.Operation.Zones;

namespace Headroom.Operation.Assets.Shedding;

/// <summary>
/// Demand response at a bus. Its control is the fraction shed; the lane keeps the bus's load in kW and kvar beside it.
/// </summary>
internal sealed class ShedDevice(Zone zone, int bus) : Device(zone.Reserve(3))
{
    private readonly int port = zone.PortAt(bus);
    private readonly double maxFraction = zone.Model.Study.DemandResponse!.MaxFraction;

    public override void Rest(Lane lane)
    {
        Span<double> kw = stackalloc double[LaneSet.Capacity], kvar = stackalloc double[LaneSet.Capacity];
        zone.Model.Demand.At(bus, lane.Flow.Batch, kw, kvar, loadsOnly: true);
        (lane.Controls[First], lane.Controls[First + 1], lane.Controls[First + 2]) = (0, kw[lane.Index], kvar[lane.Index]);
    }

    public override bool Retreat(Lane lane)
    {
        // A retreat from too much generation must not shed load.
        if (lane.IsSolved || LoadKw(lane) <= 0)
            return false;
        lane.Controls[First] = maxFraction;
        return true;
    }

    public override void Apply(Lane lane)
    {
        ref double fraction = ref lane.Controls[First];
        fraction = fraction < 1e-8 ? 0 : Math.Min(fraction, maxFraction);
        lane.Inject(port, fraction * LoadKw(lane), fraction * lane.Controls[First + 2]);
        lane.ShedKw += fraction * LoadKw(lane);
        lane.ForgoneCost += OperatingRule.ShedWeight * fraction * LoadKw(lane);
    }

    public override bool TrySettle(Lane lane, FreeStep step) => lane.Controls[First] == 0;

    public override void Describe(Lane lane, StepModel model)
    {
        if (!lane.IsSteered || LoadKw(lane) <= 0)
            return;
        int shedKw = model.Variable(First, 0, maxFraction, controlPerUnit: 1 / LoadKw(lane));
        model.Moves(shedKw, port, 1, lane.Controls[First + 2] / LoadKw(lane));
        model.Costs(shedKw, OperatingRule.ShedWeight);
    }

    public override int Record(Lane lane, Span<double> setPoints)
    {
        setPoints[0] = lane.Controls[First];
        return 1;
    }

    private double LoadKw(Lane lane) => lane.Controls[First + 1];
}
