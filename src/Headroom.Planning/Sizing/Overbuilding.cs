using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Dispatch;
using Headroom.Planning.Assessment;
using Headroom.Planning.Budgets;
using MathNet.Numerics.RootFinding;

namespace Headroom.Planning.Sizing;

/// <summary>
/// Grows a zone's curtailable units past their firm sizes, until a share of some group's budget is spent there.
/// </summary>
internal sealed class Overbuilding(ZoneSpending spending, ScenarioSet set)
{
    /// <summary>A budget is sought in so many trials, aiming this share inside it so that the last ones count.</summary>
    private const int MostTrials = 8;

    private const double Aim = 0.005, Accuracy = 1e-3;

    /// <summary>As a share of a budget: what breaking a limit counts as.</summary>
    private const double Broken = 10;

    /// <summary>
    /// Groups may grow together, or each before the others. The second makes sure that a group's new budget
    /// never costs what the others could have had without it. A group that is then at its largest has budget left, on which the
    /// units that have none may grow.
    /// </summary>
    public double[] Grow(SizedZone zone, double[] firmKw, SizeGoal goal, double budgetShare)
    {
        int[] groups = [.. zone.Units.Where((_, at) => zone.Groups[at].Curtailment > 0).Select(unit => unit.Group).Distinct()];
        if (groups.Length == 0)
            return firmKw;
        double[] Some(double[] fromKw, int[] growing) => Grow(zone, fromKw, goal, budgetShare, growing);
        IEnumerable<double[]> inTurn = groups.Length < 2 ? [] : groups.Select(first =>
            groups.OrderBy(group => group != first).Aggregate(firmKw, (sizesKw, group) => Some(sizesKw, [group])));
        double[] bestKw = inTurn.Prepend(Some(firmKw, groups))
            .MinBy(sizesKw => sizesKw.Zip(goal.PricePerKw, (kw, price) => kw * price).Sum())!;
        int[] wanting = [.. zone.Units.Where((_, at) => bestKw[at] < goal.HighKw[at] - Appraisal.RoundingKw)
            .Select(unit => unit.Group).Distinct()];
        return groups.Except(wanting).Any() && wanting.Except(groups).ToArray() is [_, ..] firm ? Some(bestKw, firm) : bestKw;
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

        // A connection may spend all of its own, whatever share the new generators get.
        double[]? Shares(Spending? prices) => spending.Of(zone, sizesKw, prices) is (0, var all)
            ? [.. all.Zip(study.Producers, (share, group) => group.Kind.IsHosted ? share : share * budgetShare)]
            : null;
        if (Shares(null) is not { } shares)
            return Broken;
        IEnumerable<GeneratorDevice> curtailable =
            zone.Zone.Devices.Select(each => each.Device).OfType<GeneratorDevice>().Where(each => each.Group.Curtailment > 0);
        return curtailable.DistinctBy(each => each.Producer).Count() > 1
            && Overspending.Sparing(study, shares, budgetShare) is { } sparing && Shares(sparing) is { } spared
            ? Math.Min(Overspending.Fullest(study, shares), Overspending.Fullest(study, spared))
            : Overspending.Fullest(study, shares);
    }
}
