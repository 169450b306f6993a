using Headroom.Grid.Topologies;
using Headroom.Model.Metrics;
using Headroom.Model.Plans;
using Headroom.Model.Scenarios;
using Headroom.Model.Studies;
using Headroom.Numerics;
using Headroom.Operation;
using Headroom.Operation.Dispatch;
using Headroom.Operation.Operators;
using Headroom.Operation.Zones;
using Headroom.Planning.Assessment;
using Headroom.Planning.Candidates;
using MathNet.Numerics.RootFinding;

namespace Headroom.Planning.Sizing;

/// <summary>
/// Gives a plan's generators the sizes that a hosting weight asks for, up to those they have. Good plans lie on the limits, and so do
/// these.
/// </summary>
internal sealed class Sizer
{
    private const int MostBudgetTrials = 8;

    private readonly OperatingModel model;
    private readonly PlanOperator planOperator;
    private readonly FirmSizer firm;
    private readonly ScenarioSet set;
    private readonly Memo<double[]> memo = new(sizes => sizes.Length);
    private readonly double[] worth, price, largestKw;

    public Sizer(PlanOperator planOperator, ScenarioSet working)
    {
        (model, this.planOperator, set) = (planOperator.Model, planOperator, working);
        firm = new FirmSizer(model, planOperator.Zones);
        Study study = model.Study;
        Metric[] metrics = [.. study.Objectives.SelectMany(objective => objective.Terms).Select(term => term.Metric)];
        double[] means =
        [
            .. model.ProfileColumns.Select(column =>
                Enumerable.Range(0, set.Count).Sum(at => set.Weights[at] * set.Profile(column, at))),
        ];
        worth = [.. means.Select(mean => Math.Max(0.01, metrics.Contains(Metric.HostingKw) ? means.Average() : mean))];
        double lossCostPerKw = Costs.HoursPerYear * study.Costs.EnergyPerKwh;
        price = [.. study.Generators.Select(group => metrics.Contains(Metric.AnnualCost) && group.CostPerKw > 0
            ? Math.Min(1, study.Costs.Annuity() * group.CostPerKw / lossCostPerKw)
            : 0)];
        largestKw =
        [
            .. study.Generators.Select(
                (group, index) =>
                    group is { MaxKva: { } kva, Curtailment: 0 } && model.PeakProfile(index) is > 0 and var peak
                        ? kva / peak
                        : double.PositiveInfinity),
        ];
    }

    public void Forget() => memo.Clear();

    /// <summary>The plan with its new sizes, operated on the working set. A unit of size 0 is still listed.</summary>
    public Operated Size(Plan offered, Topology topology, HostingWeight hostingWeight)
    {
        Limits limits = model.Study.Limits;
        bool isTied = limits.ExportKw is not null || offered.Generators.Sum(unit => unit.Kw) > limits.GenerationKw;
        if (!isTied
            && Size(offered, topology, hostingWeight, Grain.Finest) is var apart
            && (!apart.WasCoupled || offered.Generators.Count == 0))
            return apart;
        return Size(offered, topology, hostingWeight, Grain.Whole);
    }

    private Operated Size(Plan offered, Topology topology, HostingWeight hostingWeight, Grain grain)
    {
        GeneratorUnit[] units = [.. offered.Generators];
        foreach (ZonePlan zone in units.Length > 0 ? Zoning.Cut(model, offered, topology, grain) : [])
        {
            if (zone.Generators.Count == 0)
                continue;
            ulong key = Fingerprint.Add(Fingerprint.Add(zone.Key(), hostingWeight.LossPerKw), hostingWeight.BudgetShare);
            double[] sizesKw = memo.Find(key) ?? memo.Keep(key, Size(zone, hostingWeight));
            for (int index = 0; index < sizesKw.Length; index++)
                units[zone.Columns[SetPointLayout.Generator(index)] / 2] = zone.Generators[index] with { Kw = sizesKw[index] };
        }
        return planOperator.Operate(offered with { Generators = units }, topology, set);
    }

    private double[] Size(ZonePlan zone, HostingWeight hostingWeight)
    {
        IReadOnlyList<GeneratorGroup> groups = model.Study.Generators;
        double scale = Math.Max(model.Rule.Emphasis.Loss, 1);
        double[] lowKw =
        [
            .. zone.Generators.Select(unit =>
                groups[unit.Group].Siting is var siting && siting.MinSize + siting.MinUnits > 0 ? siting.Smallest() : 0),
        ];
        SizeGoal goal = new(
            lowKw,
            [
                .. zone.Generators.Select(
                    (unit, index) =>
                        Math.Max(lowKw[index], groups[unit.Group].Siting.Floor(Math.Min(unit.Kw, largestKw[unit.Group])))),
            ],
            [.. zone.Generators.Select(unit => scale * (price[unit.Group] - (hostingWeight.LossPerKw * worth[unit.Group])))],
            zone.IsWhole ? model.Study.Limits.GenerationKw ?? double.PositiveInfinity : double.PositiveInfinity);
        if (lowKw.SequenceEqual(goal.HighKw))
            return lowKw;
        bool IsFree(GeneratorUnit unit) => groups[unit.Group].Curtailment >= 1;
        if (hostingWeight.BudgetShare > 0 && zone.Generators.TrueForAll(IsFree) && goal.HighKw.Sum() <= goal.TotalKw)
            return goal.HighKw;
        double[] firmKw = firm.Size(zone, set, goal);
        return hostingWeight.BudgetShare > 0 && goal.TotalKw > 0 ? Overbuild(zone, firmKw, goal, hostingWeight.BudgetShare) : firmKw;
    }

    /// <summary>
    /// Grows the curtailable units towards their largest sizes until a share of some group's budget is spent in this zone.
    /// </summary>
    private double[] Overbuild(ZonePlan zone, double[] firmKw, SizeGoal goal, double budgetShare)
    {
        IReadOnlyList<GeneratorGroup> groups = model.Study.Generators;
        (double Reach, double[] SizesKw) best = (0, firmKw);
        double Overshoot(double reach)
        {
            double[] sizesKw = [.. zone.Generators.Select((unit, index) => groups[unit.Group] is { Curtailment: > 0 } group
                ? group.Siting.Floor(firmKw[index] + (reach * reach * (goal.HighKw[index] - firmKw[index])))
                : firmKw[index])];
            double overshoot = Math.Max(
                (sizesKw.Sum() / goal.TotalKw) - 1, BudgetUsed(zone.WithSizes(sizesKw)) / budgetShare - 1);
            if (overshoot <= 0 && reach > best.Reach)
                best = (reach, sizesKw);

            // Aiming a little inside makes the last trials ones that count.
            return overshoot + 0.005;
        }

        if (Overshoot(1) > 0.005)
            Brent.TryFindRoot(Overshoot, 0, 1, 1e-3, MostBudgetTrials, out _);
        return best.SizesKw;
    }

    /// <summary>The largest share of its budget that a group spends; far above 1 where a limit is broken.</summary>
    private double BudgetUsed(ZonePlan zone)
    {
        OperationTable table = planOperator.Zones.Operate(zone, set);
        (double AvailableKw, double DeliveredKw)[] sums = new (double, double)[model.Study.Generators.Count];
        for (int position = 0; position < set.Count; position++)
        {
            if (table[Figure.Violation][position] > 0 && set.MustHold(position))
                return 10;
            for (int index = 0; index < zone.Generators.Count; index++)
            {
                GeneratorUnit unit = zone.Generators[index];
                sums[unit.Group].AvailableKw +=
                    set.Weights[position] * unit.Kw * set.Profile(model.ProfileColumns[unit.Group], position);
                sums[unit.Group].DeliveredKw +=
                    set.Weights[position] * table.SetPoints(position)[SetPointLayout.Generator(index)];
            }
        }
        return sums.Select(
                (sum, group) =>
                    model.Study.Generators[group].Curtailment is > 0 and < 1 and var budget && sum.AvailableKw > 0
                        ? (1 - (sum.DeliveredKw / sum.AvailableKw)) / budget
                        : 0)
            .Max();
    }
}
