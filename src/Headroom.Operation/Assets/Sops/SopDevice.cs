using Headroom.Grid.Topologies;
using Headroom.Model.Plans;
using Headroom.Operation.Devices;
using Headroom.Operation.Dispatch;
using Headroom.Operation.Zones;

namespace Headroom.Operation.Assets.Sops;

/// <summary>
/// A soft open point. Its controls are the kW on the link between its converters, towards the To end, and each end's kvar.
/// An end injects its share of the link less its own loss, so the balance of powers holds by construction.
/// </summary>
internal sealed class SopDevice : Device
{
    /// <summary>A step's rounding leaves less than this on an idle converter.</summary>
    private const double IdleKva = 1e-4;

    /// <summary>The squared correlation of its ends' paths, above which a free step settles too slowly.</summary>
    private const double MostOverlap = 0.7;

    private const double LeastCurvatureShare = 0.02;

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
        Span<double> apparentKva = [ApparentKva(controls, 0), ApparentKva(controls, 1)];
        int fuller = apparentKva[1] > apparentKva[0] ? 1 : 0;
        for (int turn = 0, end = fuller; turn < 2 && apparentKva[end] > kva; turn++, end = 1 - end)
        {
            double scale = kva / apparentKva[end];
            (controls[0], controls[1 + end]) = (scale * controls[0], scale * controls[1 + end]);
            (apparentKva[0], apparentKva[1]) = (ApparentKva(controls, 0), ApparentKva(controls, 1));
        }
        for (int end = 0; end < 2; end++)
        {
            lane.Inject(ports[end], Kw(controls, end, apparentKva[end]), controls[1 + end]);
            lane.DeviceCost += lossWeight * lossFactor * apparentKva[end];
        }
    }

    public override bool TrySettle(Lane lane, FreeStep step)
    {
        Span<double> controls = step.Controls.Slice(First, 3), multipliers = lane.Multipliers.Slice(First, 3);
        Span<double> before = stackalloc double[2];
        Span<ConverterState> ends = stackalloc ConverterState[2];

        // Ends that share nearly all their path would each make the whole move, and together gain nothing.
        double shared = step.SharedCurvature(ports[0], ports[1]);
        if (shared * shared > MostOverlap * step.Curvature(ports[0]) * step.Curvature(ports[1]))
            return false;

        // An end at a source has no curvature. Adding some only shortens a move, and leaves the optimum where it is.
        double least = (LeastCurvatureShare * (step.Curvature(ports[0]) + step.Curvature(ports[1]))) + StepModel.LeastCurvature;
        for (int end = 0; end < 2; end++)
        {
            (double byKw, double byKvar) = step.CostOfInjecting(ports[end]);
            double curvature = double.MaxNative(step.Curvature(ports[end]), least);
            before[end] = ApparentKva(controls, end);
            ends[end] = new ConverterState(
                curvature, (curvature * Kw(controls, end, before[end])) - byKw, (curvature * controls[1 + end]) - byKvar);
        }

        // The link has no cone, so its multiplier keeps its price.
        multipliers[0] = new SopBalance(kva, lossFactor, lossWeight).Solve(ref ends[0], ref ends[1], multipliers[0]);

        // The lighter end sets the link, so that an idle one stays exactly idle.
        int lighter = ends[1].Kva < ends[0].Kva ? 1 : 0;
        double linkKw = Sign(lighter) * (ends[lighter].Kw + (lossFactor * ends[lighter].Kva));
        for (int end = 0; end < 2; end++)
        {
            double lossKw = lossFactor * (ends[end].Kva - before[end]);
            step.Move(
                ports[end], (Sign(end) * (linkKw - controls[0])) - lossKw, ends[end].Kvar - controls[1 + end],
                lossWeight * lossKw);
            (controls[1 + end], multipliers[1 + end]) = (ends[end].Kvar, ends[end].Multiplier);
        }
        controls[0] = linkKw;
        return true;
    }

    public override void Describe(Lane lane, StepModel model)
    {
        if (!lane.IsSteered)
            return;
        int link = model.Variable(First, double.NegativeInfinity, double.PositiveInfinity);
        for (int end = 0; end < 2; end++)
        {
            double sign = Sign(end), linkKw = sign * lane.Controls[First], kvar = lane.Controls[First + 1 + end];
            (double apparentKva, double byLink, double byKvar) = RatingCone.Norm(linkKw, kvar, lossFactor);
            int reactive = model.Variable(First + 1 + end, double.NegativeInfinity, double.PositiveInfinity);
            int apparent = model.Helper(-apparentKva, kva - apparentKva);
            model.Moves(link, ports[end], sign * (1 - (lossFactor * byLink)), 0);
            model.Moves(reactive, ports[end], -lossFactor * byKvar, 1);
            model.Keeps(new RatingCone(new(link, sign), linkKw, reactive, kvar, apparent, apparentKva, lossFactor), First + 1 + end);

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
            (setPoints[2 * end], setPoints[(2 * end) + 1]) = (Kw(controls, end, ApparentKva(controls, end)), controls[1 + end]);
        return 4;
    }

    private static double Sign(int end) => (2 * end) - 1;

    private double ApparentKva(ReadOnlySpan<double> controls, int end) =>
        RatingCone.Length(Sign(end) * controls[0], controls[1 + end], lossFactor);

    private double Kw(ReadOnlySpan<double> controls, int end, double apparentKva) =>
        (Sign(end) * controls[0]) - (lossFactor * apparentKva);

    /// <summary>A converter's loss counts itself, and is also drawn from the network.</summary>
    private double PricePerKva(double costOfInjectingKw) => lossFactor * Math.Max(0, lossWeight - costOfInjectingKw);
}
