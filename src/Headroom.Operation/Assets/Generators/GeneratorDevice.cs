using Headroom.Model.Plans;
using Headroom.Model.Studies;
using Headroom.Operation.Devices;
using Headroom.Operation.Dispatch;
using Headroom.Operation.Zones;

namespace Headroom.Operation.Assets.Generators;

/// <summary>A new generator. Its controls are kW and kvar.</summary>
internal sealed class GeneratorDevice : Device
{
    private readonly int index, port, column;
    private readonly double kvarPerKw, maxKva, curtailWeight;

    public GeneratorDevice(Zone zone, GeneratorUnit unit, int index)
        : base(zone.Reserve(2))
    {
        GeneratorGroup group = zone.Model.Study.Generators[unit.Group];
        (this.index, column) = (index, zone.Model.ProfileColumns[unit.Group]);
        (kvarPerKw, maxKva, curtailWeight) = (
            group.KvarPerKw, group.MaxKva ?? double.PositiveInfinity, zone.Model.Rule.CurtailWeight(group));
        (Kw, Curtails) = (unit.Kw, group.Curtailment > 0);
        port = zone.PortAt(unit.Bus, isSteered: Curtails || kvarPerKw > 0);
    }

    /// <summary>Its size, which sizing moves.</summary>
    public double Kw { get; set; }

    /// <summary>Sizing switches this off, and so finds the size that needs no curtailment.</summary>
    public bool Curtails { get; set; }

    public override bool HasControls => kvarPerKw > 0;

    public override void Rest(Lane lane) => (lane.Controls[First], lane.Controls[First + 1]) = (AvailableKw(lane), 0);

    public override bool Retreat(Lane lane)
    {
        if (Curtails)
            (lane.Controls[First], lane.Controls[First + 1]) = (0, 0);
        return Curtails;
    }

    public override void Apply(Lane lane)
    {
        ref double kw = ref lane.Controls[First], kvar = ref lane.Controls[First + 1];
        double availableKw = AvailableKw(lane);
        kw = Curtails && availableKw > 0 ? Math.Clamp(kw, 0, Math.Min(availableKw, maxKva)) : availableKw;
        if (kvar != 0)
            kvar = Math.Clamp(kvar, -ReachKvar(kw), ReachKvar(kw));
        lane.Inject(port, kw, kvar);
        lane.ForgoneCost += curtailWeight * (availableKw - kw);
    }

    /// <summary>It settles its kvar. Whether curtailing pays, if only for the kvar that it frees, takes the program.</summary>
    public override bool TrySettle(Lane lane, FreeStep step)
    {
        double availableKw = AvailableKw(lane);
        if (availableKw <= 0)
            return true;
        if (kvarPerKw > 0)
        {
            ref double kvar = ref step.Controls[First + 1];
            double curvature = step.Curvature(port) + StepModel.LeastCurvature, reachKvar = ReachKvar(step.Controls[First]);
            double best = Math.Clamp(kvar - (step.CostOfInjecting(port).Kvar / curvature), -reachKvar, reachKvar);
            step.Move(port, 0, best - kvar);
            kvar = best;
        }
        return !Curtails
            || (step.Controls[First] == availableKw
                && step.CostOfInjecting(port).Kw <= curtailWeight
                && ReachKvar(availableKw) == kvarPerKw * availableKw);
    }

    public override void Describe(Lane lane, StepModel model)
    {
        double kw = lane.Controls[First], kvar = lane.Controls[First + 1], profile = lane.Profile(column), kwPerUnit = 1;
        int active = -1;
        if (model.IsSizing)
        {
            (active, kwPerUnit) = (index, profile);
        }
        else if (Curtails && AvailableKw(lane) > 0)
        {
            active = model.Variable(First, 0, Math.Min(AvailableKw(lane), maxKva));
            model.Costs(active, -curtailWeight);
        }
        if (active >= 0)
            model.Moves(active, port, kwPerUnit, 0);
        if (!lane.IsSteered || kvarPerKw == 0 || profile <= 0)
            return;

        double reachKvar = active < 0 ? ReachKvar(kw) : double.PositiveInfinity;
        int reactive = model.Variable(First + 1, -reachKvar, reachKvar);
        model.Moves(reactive, port, 0, 1);
        if (active < 0)
            return;
        model.Keeps([new(reactive, 1), new(active, -kvarPerKw * kwPerUnit)], (kvarPerKw * kw) - kvar);
        model.Keeps([new(reactive, -1), new(active, -kvarPerKw * kwPerUnit)], (kvarPerKw * kw) + kvar);
        if (double.IsFinite(maxKva))
            model.Keeps(new RatingCone(new(active, kwPerUnit), kw, reactive, kvar, -1, maxKva, 0), First + 1);
    }

    public override int Record(Lane lane, Span<double> setPoints)
    {
        lane.Controls.Slice(First, 2).CopyTo(setPoints);
        return 2;
    }

    private double AvailableKw(Lane lane) => Kw * lane.Profile(column);

    private double ReachKvar(double kw) =>
        kw <= 0 ? 0 : Math.Min(kvarPerKw * kw, Math.Sqrt(Math.Max(0, (maxKva * maxKva) - (kw * kw))));
}
