using Headroom.Operation;
using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Devices;
using Headroom.Operation.Dispatch;
using Headroom.Operation.Operators;
using Headroom.Operation.Zones;
using Headroom.Planning.Assessment;

namespace Headroom.Planning.Sizing;

/// <summary>
/// Gives a plan's generators the sizes that a hosting weight asks for, up to those they have. Good plans lie on the limits, and
/// so do these.
/// </summary>
internal sealed class Sizer
{
    /// <summary>The risk is spent in so many rounds, each on one scenario and on another for every so many of the set.</summary>
    private const int MostExcusals = 8, ScenariosPerExcusal = 24;

    /// <summary>These find a scale to a thousandth.</summary>
    private const int Bisections = 10;

    /// <summary>A group that delivers nothing in the working set still has this worth, so that it is built.</summary>
    private const double LeastWorth = 0.01;

    private readonly Study study;
    private readonly PlanOperator planOperator;
    private readonly FirmSizer firm;

    private readonly ScenarioSet set;
    private readonly MeteredMemo<FirmSizes> firmMemo;
    private readonly MeteredMemo<double[]> memo;

    /// <summary>By group: a kW's mean output and its price in kW of loss; its largest size.</summary>
    private readonly (double Worth, double Price, double LargestKw)[] groups;

    public Sizer(PlanOperator planOperator, ScenarioSet working)
    {
        (study, this.planOperator, set, firm) =
            (planOperator.Model.Study, planOperator, working, new(planOperator.Zones, working));
        (firmMemo, memo) = (new(Model.Meter, sizes => sizes.Kw.Length), new(Model.Meter, sizes => sizes.Length));

        int[] columns = [.. study.Generators.Select(group => study.Scenarios.Table.IndexOf(group.Profile))];
        double[] means =
            [.. columns.Select(column => Enumerable.Range(0, set.Count).Sum(at => set.Weights[at] * set.Profile(column, at)))];
        (bool countsSize, bool countsCost) =
            (study.WantedMetrics.Contains(Metric.HostingKw), study.WantedMetrics.Contains(Metric.AnnualCost));
        double lossCostPerKw = Costs.HoursPerYear * study.Costs.EnergyPerKwh;
        groups = [.. study.Generators.Select((group, index) => (
            Math.Max(LeastWorth, countsSize ? means.Average() : means[index]),
            countsCost && group.PricePerSize > 0
                ? Math.Min(1, study.Costs.Annuity(group.Years) * group.PricePerSize / lossCostPerKw)
                : 0,
            group is { MaxKva: { } kva, Curtailment: 0 } && group.PeakIn(study.Scenarios.Table) is > 0 and var peak
                ? kva / peak
                : double.PositiveInfinity))];
    }

    private OperatingModel Model => planOperator.Model;

    /// <summary>What a plan's generators count for in hosting.</summary>
    public double WorthOf(Plan plan) => plan.Generators.Sum(unit => groups[unit.Group].Worth * unit.Size);

    /// <summary>The plan with its new sizes, operated on the working set. A unit of size 0 is still listed.</summary>
    public Operated Size(Plan offered, Topology topology, HostingWeight weight)
    {
        (Equipment plan, Unit[] generators) = (new(Model, offered), offered.Generators);
        bool isTied = study.Limits.ExportKw is not null || generators.Sum(unit => unit.Size) > study.Limits.GenerationKw;
        topology = plan.Fit(topology);
        return WithinMarginalLoss(generators.Length == 0 ? planOperator.Operate(plan, topology, set)
            : !isTied && Size(plan, topology, weight, Grain.Finest) is { WasCoupled: false } apart ? apart
            : Size(plan, topology, weight, Grain.Whole));
    }

    private Operated Size(Equipment offered, Topology topology, HostingWeight weight, Grain grain)
    {
        Zone[] zones = [.. Zoning.Cut(Model, offered.Devices, topology, grain)
            .Where(zone => zone.Devices is [{ Device.Unit.Kind.IsHosted: true }, ..])];
        Operated With(IEnumerable<double[]> sizesKw)
        {
            Unit[] units = [.. offered.Plan.Units];
            foreach ((Zone zone, double[] own) in zones.Zip(sizesKw))
            {
                for (int index = 0; index < own.Length; index++)
                    units[zone.Devices[index].Index] = zone.Devices[index].Device.Unit with { Size = own[index] };
            }
            return planOperator.Operate(new Equipment(Model, offered.Plan with { Units = units }), topology, set);
        }

        Excusals excused = new(set, study.Limits.Risk);
        FirmSizes[] Firm() => Array.ConvertAll(zones, zone =>
            FirmOf(Stretching.Applies(zone) ? Stretching.Variant(zone, isUnlimited: false) : zone, weight, excused));
        FirmSizes[] sizes = Firm();

        // The risk goes first to what is broken with or without the generators, and then to what holds them back most.
        if (study.Limits.Risk > 0 && Broken(With(sizes.Select(each => each.Kw))) is [_, ..] broken
            && excused.Add(broken.Intersect(Broken(With(zones.Select(zone => Goal(new(zone), weight).LowKw)))), set.Count))
            sizes = Firm();
        for (int round = 0; round < MostExcusals && excused.Add(Dearest(sizes), 1 + (set.Count / ScenariosPerExcusal)); round++)
            sizes = Firm();
        return With(zones.Zip(sizes, (zone, own) => Overbuilt(zone, own.Kw, weight, excused)));
    }

    private static int[] Broken(Operated operated) =>
        [.. Enumerable.Range(0, operated.Set.Count).Where(at => operated.Table.Violations[at] > 0)
            .OrderByDescending(at => operated.Table.Violations[at])];

    private static IEnumerable<int> Dearest(FirmSizes[] sizes) => sizes.SelectMany(zone => zone.Binding)
        .AggregateBy(each => each.Position, 0.0, (sum, each) => sum + each.Cost).OrderByDescending(each => each.Value)
        .Select(each => each.Key);

    private SizeGoal Goal(SizedZone zone, HostingWeight weight)
    {
        double scale = Math.Max(Model.Rule.Weights.Loss, 1);
        double[] lowKw =
            [.. zone.Groups.Select(group => group.Siting is { MinSize: > 0 } or { MinUnits: > 0 } ? group.Siting.Smallest : 0)];
        return new SizeGoal(
            lowKw,
            [.. zone.Units.Select((unit, at) =>
                Math.Max(lowKw[at], zone.Groups[at].Siting.Floor(Math.Min(unit.Size, groups[unit.Group].LargestKw))))],
            [.. zone.Units.Select(unit => scale * (groups[unit.Group].Price - (weight.LossPerKw * groups[unit.Group].Worth)))],
            zone.Zone.IsWhole ? study.Limits.GenerationKw ?? double.PositiveInfinity : double.PositiveInfinity);
    }

    private FirmSizes FirmOf(Zone zone, HostingWeight weight, Excusals excused) => firmMemo.Get(
        Fingerprint.Add(zone.Key() ^ excused.Key, [weight.LossPerKw, Math.Sign(weight.BudgetShare)]),
        () => FindFirm(zone, weight, excused));

    private FirmSizes FindFirm(Zone zone, HostingWeight weight, Excusals excused)
    {
        SizedZone sized = new(zone);
        SizeGoal goal = Goal(sized, weight);
        bool takesLargest = goal.LowKw.SequenceEqual(goal.HighKw)
            || (weight.BudgetShare > 0 && sized.Groups.All(group => group.Curtailment >= 1) && goal.HighKw.Sum() <= goal.TotalKw);
        return takesLargest ? new FirmSizes(goal.HighKw, []) : firm.Size(sized, goal, excused);
    }

    private double[] Overbuilt(Zone zone, double[] firmKw, HostingWeight weight, Excusals excused) =>
        weight.BudgetShare == 0 && !Stretching.Applies(zone) ? firmKw : memo.Get(
            Fingerprint.Add(zone.Key() ^ excused.Key, [weight.LossPerKw, weight.BudgetShare]),
            () => Grown(zone, firmKw, weight, excused));

    private double[] Grown(Zone zone, double[] firmKw, HostingWeight weight, Excusals excused)
    {
        (SizedZone sized, ZoneSpending spending) = (new(zone), new(planOperator.Zones, set, excused));
        SizeGoal goal = Goal(sized, weight);
        if (Stretching.Applies(zone))
        {
            double[] unlimitedKw = FirmOf(Stretching.Variant(zone, isUnlimited: true), weight, excused).Kw;
            firmKw = Stretching.Find(spending, sized, [goal.LowKw, firmKw, unlimitedKw], weight.BudgetShare);
        }
        bool hasRoom = weight.BudgetShare > 0 && goal.TotalKw > 0 && !firmKw.SequenceEqual(goal.HighKw);
        return hasRoom ? new Overbuilding(spending, set).Grow(sized, firmKw, goal, weight.BudgetShare) : firmKw;
    }

    /// <summary>
    /// Scales all generators down by bisection, until no more of their last tenth is lost than the study allows.
    /// </summary>
    private Operated WithinMarginalLoss(Operated sized)
    {
        bool Holds(Operated trial) => !(BurntPower.Of(planOperator, trial).Percent > study.Limits.MarginalLossPercent);
        if (study.Limits.MarginalLossPercent is null || Holds(sized))
            return sized;
        (double held, double failed, Operated best) = (0, 1, sized);
        for (int bisection = 0; bisection < Bisections; bisection++)
        {
            double scale = (held + failed) / 2;
            Plan plan = sized.Plan.WithGenerators(sized.Plan.Generators.Select(unit =>
                unit.Size > 0 ? unit with { Size = study.AssetOf(unit).Siting.Scaled(unit.Size, scale) } : unit));
            Operated trial = planOperator.Operate(new Equipment(Model, plan), sized.Topology, set);
            (held, failed, best) = Holds(trial) ? (scale, failed, trial) : (held, scale, best);
        }
        return best;
    }
}
