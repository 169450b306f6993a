using Headroom.Operation;
using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Devices;
using Headroom.Operation.Dispatch;
using Headroom.Operation.Operators;
using Headroom.Operation.Zones;
using MathNet.Numerics.RootFinding;

namespace Headroom.Planning.Sizing;

/// <summary>
/// Gives a plan's generators the sizes that a hosting weight asks for, up to those they have. Good plans lie on the limits, and
/// so do these.
/// </summary>
internal sealed class Sizer
{
    /// <summary>A budget is sought in so many trials, aiming this share inside it so that the last ones count.</summary>
    private const int MostBudgetTrials = 8;

    private const double BudgetAim = 0.005, BudgetAccuracy = 1e-3;

    /// <summary>As a share of a budget: what breaking a limit counts as.</summary>
    private const double BrokenBudget = 10;

    /// <summary>A group that delivers nothing in the working set still has this worth, so that it is built.</summary>
    private const double LeastWorth = 0.01;

    private readonly Study study;
    private readonly PlanOperator planOperator;
    private readonly FirmSizer firm;
    private readonly ScenarioSet set;
    private readonly Memo<double[]> memo = new(sizes => sizes.Length);

    /// <summary>By group: its profile's column; a kW's mean output and its price in kW of loss; its largest size.</summary>
    private readonly (int Column, double Worth, double Price, double LargestKw)[] groups;

    public Sizer(PlanOperator planOperator, ScenarioSet working)
    {
        (study, this.planOperator, set, firm) =
            (planOperator.Model.Study, planOperator, working, new(planOperator.Zones, working));
        int[] columns = [.. study.Generators.Select(group => study.Scenarios.Table.IndexOf(group.Profile))];
        double[] means =
            [.. columns.Select(column => Enumerable.Range(0, set.Count).Sum(at => set.Weights[at] * set.Profile(column, at)))];
        (bool countsSize, bool countsCost) =
            (study.WantedMetrics.Contains(Metric.HostingKw), study.WantedMetrics.Contains(Metric.AnnualCost));
        double lossCostPerKw = Costs.HoursPerYear * study.Costs.EnergyPerKwh;
        groups = [.. study.Generators.Select((group, index) => (
            columns[index], Math.Max(LeastWorth, countsSize ? means.Average() : means[index]),
            countsCost && group.PricePerSize > 0 ? Math.Min(1, study.Costs.Annuity() * group.PricePerSize / lossCostPerKw) : 0,
            group is { MaxKva: { } kva, Curtailment: 0 } && group.PeakIn(study.Scenarios.Table) is > 0 and var peak
                ? kva / peak
                : double.PositiveInfinity))];
    }

    private OperatingModel Model => planOperator.Model;

    public void Forget() => memo.Clear();

    /// <summary>The plan with its new sizes, operated on the working set. A unit of size 0 is still listed.</summary>
    public Operated Size(Plan offered, Topology topology, HostingWeight weight)
    {
        (Equipment plan, Unit[] generators) = (new(Model, offered), offered.Generators);
        bool isTied = study.Limits.ExportKw is not null || generators.Sum(unit => unit.Size) > study.Limits.GenerationKw;
        topology = plan.Fit(topology);
        return generators.Length == 0 ? planOperator.Operate(plan, topology, set)
            : !isTied && Size(plan, topology, weight, Grain.Finest) is { WasCoupled: false } apart ? apart
            : Size(plan, topology, weight, Grain.Whole);
    }

    private Operated Size(Equipment offered, Topology topology, HostingWeight weight, Grain grain)
    {
        Unit[] units = [.. offered.Plan.Units];
        foreach (Zone zone in Zoning.Cut(Model, offered.Devices, topology, grain))
        {
            if (zone.Devices is not [{ Device.Unit.Kind.IsHosted: true }, ..])
                continue;
            ulong key = Fingerprint.Add(zone.Key(), [weight.LossPerKw, weight.BudgetShare]);
            double[] sizesKw = memo.Find(key) ?? memo.Keep(key, Size(new SizedZone(zone), weight));
            for (int index = 0; index < sizesKw.Length; index++)
                units[zone.Devices[index].Index] = zone.Devices[index].Device.Unit with { Size = sizesKw[index] };
        }
        return planOperator.Operate(new Equipment(Model, offered.Plan with { Units = units }), topology, set);
    }

    private double[] Size(SizedZone zone, HostingWeight weight)
    {
        double scale = Math.Max(Model.Rule.Weights.Loss, 1);
        double[] lowKw =
            [.. zone.Groups.Select(group => group.Siting is { MinSize: > 0 } or { MinUnits: > 0 } ? group.Siting.Smallest : 0)];
        SizeGoal goal = new(
            lowKw,
            [.. zone.Units.Select((unit, at) =>
                Math.Max(lowKw[at], zone.Groups[at].Siting.Floor(Math.Min(unit.Size, groups[unit.Group].LargestKw))))],
            [.. zone.Units.Select(unit => scale * (groups[unit.Group].Price - (weight.LossPerKw * groups[unit.Group].Worth)))],
            zone.Zone.IsWhole ? study.Limits.GenerationKw ?? double.PositiveInfinity : double.PositiveInfinity);
        if (lowKw.SequenceEqual(goal.HighKw))
            return lowKw;
        if (weight.BudgetShare > 0 && zone.Groups.All(group => group.Curtailment >= 1) && goal.HighKw.Sum() <= goal.TotalKw)
            return goal.HighKw;
        double[] firmKw = firm.Size(zone, goal);
        return weight.BudgetShare > 0 && goal.TotalKw > 0 ? Overbuild(zone, firmKw, goal, weight.BudgetShare) : firmKw;
    }

    /// <summary>Grows the curtailable units towards their largest until a share of some group's budget is spent here.</summary>
    private double[] Overbuild(SizedZone zone, double[] firmKw, SizeGoal goal, double budgetShare)
    {
        (double Reach, double[] SizesKw) best = (0, firmKw);
        double Overshoot(double reach)
        {
            double[] sizesKw = [.. zone.Groups.Select((group, index) => group.Curtailment > 0
                ? group.Siting.Floor(firmKw[index] + (reach * reach * (goal.HighKw[index] - firmKw[index])))
                : firmKw[index])];
            double overshoot = Math.Max((sizesKw.Sum() / goal.TotalKw) - 1, (BudgetUsed(zone, sizesKw) / budgetShare) - 1);
            if (overshoot <= 0 && reach > best.Reach)
                best = (reach, sizesKw);
            return overshoot + BudgetAim;
        }

        if (Overshoot(1) > BudgetAim)
            Brent.TryFindRoot(Overshoot, 0, 1, BudgetAccuracy, MostBudgetTrials, out _);
        return best.SizesKw;
    }

    /// <summary>The largest share of its budget that a group spends.</summary>
    private double BudgetUsed(SizedZone zone, double[] sizesKw)
    {
        OperationTable table = planOperator.Zones.Operate(zone.With(sizesKw), set);
        (double AvailableKw, double DeliveredKw)[] sums = new (double, double)[groups.Length];
        for (int position = 0; position < set.Count; position++)
        {
            if (table.Violations[position] > 0 && set.MustHold(position))
                return BrokenBudget;
            for (int index = 0, first = 0; index < sizesKw.Length; first += zone.Zone.Devices[index++].Device.Width)
            {
                (int group, double weight) = (zone.Units[index].Group, set.Weights[position]);
                sums[group].AvailableKw += weight * sizesKw[index] * set.Profile(groups[group].Column, position);
                sums[group].DeliveredKw += weight * table.States(position)[first + GeneratorDevice.Kw];
            }
        }
        return sums.Zip(study.Generators, (sum, group) =>
            group.HasBudget && sum.AvailableKw > 0 ? (1 - (sum.DeliveredKw / sum.AvailableKw)) / group.Curtailment : 0).Max();
    }
}
