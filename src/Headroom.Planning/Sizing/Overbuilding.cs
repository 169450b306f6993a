using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Dispatch;
using Headroom.Operation.Operators;
using Headroom.Operation.Zones;
using Headroom.Planning.Budgets;
using MathNet.Numerics.RootFinding;

namespace Headroom.Planning.Sizing;

/// <summary>
/// Grows a zone's curtailable units past their firm sizes, until a share of some group's budget is spent there.
/// </summary>
internal sealed class Overbuilding(ZoneOperator zones, ScenarioSet set, Excusals excused)
{
    /// <summary>A budget is sought in so many trials, aiming this share inside it so that the last ones count.</summary>
    private const int MostTrials = 8;

    private const double Aim = 0.005, Accuracy = 1e-3;

    /// <summary>As a share of a budget: what breaking a limit counts as.</summary>
    private const double Broken = 10;

    /// <summary>
    /// Groups may grow together, or each before the others. The second makes sure that a group's new budget
    /// never costs what the others could have had without it.
    /// </summary>
    public double[] Grow(SizedZone zone, double[] firmKw, SizeGoal goal, double budgetShare)
    {
        int[] groups = [.. zone.Units.Where((_, at) => zone.Groups[at].Curtailment > 0).Select(unit => unit.Group).Distinct()];
        double[] Some(double[] fromKw, int[] growing) => Grow(zone, fromKw, goal, budgetShare, growing);
        IEnumerable<double[]> inTurn = groups.Length < 2 ? [] : groups.Select(first =>
            groups.OrderBy(group => group != first).Aggregate(firmKw, (sizesKw, group) => Some(sizesKw, [group])));
        return groups.Length == 0
            ? firmKw
            : inTurn.Prepend(Some(firmKw, groups))
                .MinBy(sizesKw => sizesKw.Zip(goal.PricePerKw, (kw, price) => kw * price).Sum())!;
    }

    private double[] Grow(SizedZone zone, double[] fromKw, SizeGoal goal, double budgetShare, int[] growing)
    {
        (double Reach, double[] SizesKw) best = (0, fromKw);
        double Overshoot(double reach)
        {
            double[] sizesKw = [.. zone.Groups.Select((group, index) => growing.Contains(zone.Units[index].Group)
                ? group.Siting.Floor(fromKw[index] + (reach * reach * (goal.HighKw[index] - fromKw[index])))
                : fromKw[index])];
            double overshoot =
                Math.Max((sizesKw.Sum() / goal.TotalKw) - 1, (BudgetUsed(zone, sizesKw, budgetShare) / budgetShare) - 1);
            if (overshoot <= 0 && reach > best.Reach)
                best = (reach, sizesKw);
            return overshoot + Aim;
        }

        // On the full set the answer is final, and few scenarios make it cheap.
        if (Overshoot(1) > Aim)
            Brent.TryFindRoot(
                Overshoot, 0, 1, set.IsWhole ? Accuracy / 10 : Accuracy, set.IsWhole ? 2 * MostTrials : MostTrials, out _);
        return best.SizesKw;
    }

    /// <summary>The largest share of its budget that a group spends, at the usual prices or at those that spare it.</summary>
    private double BudgetUsed(SizedZone zone, double[] sizesKw, double budgetShare)
    {
        Study study = zone.Zone.Model.Study;
        if (CurtailedShares(zone, sizesKw, set) is not { } shares)
            return Broken;
        if (zone.Units.Where((_, at) => zone.Groups[at].Curtailment > 0).DistinctBy(unit => unit.Group).Count() > 1
            && Overspending.Sparing(study, shares, budgetShare) is { } sparing
            && CurtailedShares(zone, sizesKw, set.Under(sparing)) is { } spared)
            return Math.Min(Overspending.Fullest(study, shares), Overspending.Fullest(study, spared));
        return Overspending.Fullest(study, shares);
    }

    /// <summary>
    /// By group, once the risk is spent too: on the full set where all zones have agreed to, and else on parts of the stand-ins.
    /// Null where limits are broken that the risk does not cover.
    /// </summary>
    private double[]? CurtailedShares(SizedZone zone, double[] sizesKw, ScenarioSet priced)
    {
        (Study study, OperationTable table) = (zone.Zone.Model.Study, zones.Operate(zone.With(sizesKw), priced));
        GeneratorGroup[] groups = study.Generators;

        (double[] availableKw, double spare) = (new double[groups.Length], study.Limits.Risk);
        List<Curtailed> curtailed = [];
        for (int position = 0; position < set.Count; position++)
        {
            (double weight, bool isViolating, double[] lostKw) =
                (set.Weights[position], table.Violations[position] > 0, new double[groups.Length]);
            spare -= isViolating ? weight : 0;
            if (isViolating && !(set.IsWhole ? excused.Covers(position) : set.MayExcuse(position)))
                return null;
            for (int index = 0; index < sizesKw.Length; index++)
            {
                (int group, (double kw, double lost)) =
                    (zone.Units[index].Group, zone.Output(index, sizesKw[index], set, table, position));
                (availableKw[group], lostKw[group]) = (availableKw[group] + (weight * kw), lostKw[group] + lost);
            }
            if (lostKw.Any(kw => kw > 0) && !(set.IsWhole && excused.Covers(position)))
                curtailed.Add(new Curtailed(set.Scenarios[position], weight, isViolating, lostKw));
        }
        double[] worth = [.. groups.Select(group => zone.Zone.Model.Rule.CurtailWeight(group.Curtailment))];
        List<(Curtailed, double)> waived =
            study.Limits.Risk > 0 && !set.IsWhole ? Waivers.Choose(curtailed, spare, worth, inPart: true) : [];
        return [.. availableKw.Select((kw, at) =>
            kw > 0 ? (curtailed.Sum(each => each.Weight * each.Kw[at]) - waived.SavedKw(at)) / kw : 0)];
    }
}
