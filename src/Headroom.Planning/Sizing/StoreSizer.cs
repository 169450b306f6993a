using Headroom.Operation.Devices;
using Headroom.Operation.Operators;
using Headroom.Planning.Assessment;
using Headroom.Planning.Budgets;

namespace Headroom.Planning.Sizing;

/// <summary>
/// Enlarges a failing plan's stores until it holds, if their largest sizes would do: first the power, with all the energy that
/// they may have, and then the energy.
/// </summary>
internal sealed class StoreSizer(PlanOperator planOperator, ScenarioSet set)
{
    /// <summary>As a share of the way from the largest size.</summary>
    private const double Resolution = 5e-5;

    private Study Study => planOperator.Model.Study;

    /// <summary>
    /// The worst violation that the risk does not cover, or else how far the connections are past their budgets.
    /// </summary>
    public static double Excess(Operated operated)
    {
        Study study = operated.Equipment.Model.Study;
        double violation = HeldReconfiguration.Firm(operated).Select(at => operated.Table.Violations[at]).DefaultIfEmpty().Max();
        return violation > 0 ? Math.Min(violation, MetricsAccumulator.UnsolvedViolation)
            : study.Assets.Any(asset => asset is { Kind.IsBuilt: false, Curtailment: > 0 })
                ? Overspending.OfConnections(
                    study, Budgeting.Foreseen(study, operated.Plan, MetricsAccumulator.Of([operated]), operated.Set))
            : 0;
    }

    public Operated Enlarge(Operated operated)
    {
        // A share of 0 is the largest size, and 1 the plan's own.
        Operated At(double power, double energy) => planOperator.Operate(
            new Equipment(planOperator.Model,
                operated.Plan with { Units = [.. operated.Plan.Units.Select(unit => Sized(unit, power, energy))] }),
            operated.Topology, set);
        if (operated.Plan.Units.All(unit => Sized(unit, 0, 0) == unit) || Excess(operated) == 0 || Excess(At(0, 0)) > 0)
            return operated;
        double found = Edge.Find(share => Excess(At(share, 0)), Resolution);
        return At(found, Edge.Find(share => Excess(At(found, share)), Resolution));
    }

    private static double Between(Siting siting, double own, double share) =>
        siting.Floor(siting.MaxSize) is var largest ? Math.Min(largest, siting.Ceiling(largest + (share * (own - largest)))) : 0;

    private Unit Sized(Unit unit, double power, double energy) => Study.AssetOf(unit) is { SecondSiting: { } second } asset
        ? unit with { Size = Between(asset.Siting, unit.Size, power), SecondSize = Between(second, unit.SecondSize, energy) }
        : unit;
}
