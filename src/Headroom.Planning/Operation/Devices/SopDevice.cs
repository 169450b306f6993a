using Headroom.Grid.Topologies;
using Headroom.Planning.Operation.Steps;
using Headroom.Planning.Operation.Zones;
using Headroom.Planning.Plans;

namespace Headroom.Planning.Operation.Devices;

/// <summary>
/// A soft open point. Its controls are the kW on the link between its converters, towards the To end, and each end's kvar.
/// An end injects its share of the link less its own loss, so the balance of powers holds by construction.
/// </summary>
internal sealed class SopDevice : Device
{
    /// <summary>A step's rounding leaves less than this on an idle converter.</summary>
    private const double IdleKva = 1e-4;

    private readonly int[] ports;
    private readonly double kva, lossFactor, lossWeight;

    public SopDevice(Zone zone, Sop sop)
        : base(zone.Reserve(3))
    {
        PerUnitBranch branch = zone.Model.Grid.Branches[sop.Branch];
        ports = [zone.PortAt(branch.From), zone.PortAt(branch.To)];
        (kva, lossFactor, lossWeight) = (sop.Kva, zone.Model.Study.Sops!.LossFactor, zone.Model.Rule.Emphasis.Loss);
    }

    public override void Rest(Lane lane) => lane.Controls.Slice(First, 3).Clear();

    public override void Apply(Lane lane)
    {
        Span<double> controls = lane.Controls.Slice(First, 3);
        foreach (ref double control in controls)
            control = Math.Abs(control) < IdleKva ? 0 : control;
        if (!controls.ContainsAnyExcept(0d))
            return;

        // The fuller end first: shrinking the link for it may be enough for the other.
        int fuller = ApparentKva(controls, 1) > ApparentKva(controls, 0) ? 1 : 0;
        foreach (int end in (ReadOnlySpan<int>)[fuller, 1 - fuller])
        {
            double apparentKva = ApparentKva(controls, end);
            if (apparentKva > kva)
                (controls[0], controls[1 + end]) = (controls[0] * kva / apparentKva, controls[1 + end] * kva / apparentKva);
        }
        for (int end = 0; end < 2; end++)
        {
            double lossKw = lossFactor * ApparentKva(controls, end);
            lane.Inject(ports[end], (Sign(end) * controls[0]) - lossKw, controls[1 + end]);
            lane.DeviceCost += lossWeight * lossKw;
        }
    }

    /// <summary>Idle is best while the network's gradient lies within the cone that the converters' losses span.</summary>
    public override bool IsContent(Lane lane, StepModel model)
    {
        if (lane.Controls.Slice(First, 3).ContainsAnyExcept(0d))
            return false;
        double squeeze = 1 - (lossFactor * lossFactor), pull = 0, friction = 0;
        for (int end = 0; end < 2; end++)
        {
            (double byKw, double byKvar) = model.CostOfInjecting(ports[end]);
            double price = PricePerKva(byKw) / squeeze, spare = (price * price) - (byKvar * byKvar / squeeze);
            if (spare < 0)
                return false;
            pull += Sign(end) * (byKw - (lossFactor * price));
            friction += Math.Sqrt(spare);
        }
        return Math.Abs(pull) <= friction;
    }

    public override void Describe(Lane lane, StepModel model)
    {
        if (!lane.IsSteered)
            return;
        int link = model.Variable(First, double.NegativeInfinity, double.PositiveInfinity);
        for (int end = 0; end < 2; end++)
        {
            double sign = Sign(end), linkKw = sign * lane.Controls[First], kvar = lane.Controls[First + 1 + end];
            (double apparentKva, double byLink, double byKvar) = Cone.Norm(linkKw, kvar, lossFactor);
            int reactive = model.Variable(First + 1 + end, double.NegativeInfinity, double.PositiveInfinity);
            int apparent = model.Helper(-apparentKva, kva - apparentKva);
            model.Moves(link, ports[end], sign * (1 - (lossFactor * byLink)), 0);
            model.Moves(reactive, ports[end], -lossFactor * byKvar, 1);
            model.Keeps(new Cone(new(link, sign), linkKw, reactive, kvar, apparent, apparentKva, lossFactor), First + 1 + end);

            // The loss is not smooth at idle, so its whole cost moves from the tangent to the cone's height.
            double byKw = model.CostOfInjecting(ports[end]).Kw / lane.Weight;
            model.Costs(link, sign * byKw * lossFactor * byLink);
            model.Costs(reactive, byKw * lossFactor * byKvar);
            model.Costs(apparent, PricePerKva(byKw));
        }
    }

    public override int Record(Lane lane, Span<double> setPoints)
    {
        ReadOnlySpan<double> controls = lane.Controls.Slice(First, 3);
        for (int end = 0; end < 2; end++)
            (setPoints[2 * end], setPoints[(2 * end) + 1]) = (
                (Sign(end) * controls[0]) - (lossFactor * ApparentKva(controls, end)), controls[1 + end]);
        return 4;
    }

    private static double Sign(int end) => (2 * end) - 1;

    private double ApparentKva(ReadOnlySpan<double> controls, int end) =>
        Cone.Norm(Sign(end) * controls[0], controls[1 + end], lossFactor).Value;

    /// <summary>A converter's loss counts itself, and is also drawn from the network.</summary>
    private double PricePerKva(double costOfInjectingKw) => lossFactor * Math.Max(0, lossWeight - costOfInjectingKw);
}
