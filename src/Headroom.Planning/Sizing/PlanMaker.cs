using Headroom.Operation;
using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Devices;
using Headroom.Operation.Operators;

namespace Headroom.Planning.Sizing;

/// <summary>
/// Settles all that a design leaves to the lower level on one topology: upgrades, the generators' sizes, and stores that are too
/// small. Where there are upgrades, a generator's size as offered is what they must make room for.
/// </summary>
internal sealed class PlanMaker(PlanOperator planOperator, ScenarioSet working)
{
    private readonly Sizer sizer = new(planOperator, working);
    private readonly bool fillsRoom = HostingWeight.SizingCaptures(planOperator.Model.Study);

    private readonly StoreSizer? stores =
        planOperator.Model.Study.Assets.Any(asset => asset.SecondSiting is not null) ? new(planOperator, working) : null;

    private readonly Reinforcer? reinforcer =
        planOperator.Model.Study.Assets.Any(UpgradeRule.Chooses) ? new(planOperator, working) : null;

    private OperatingModel Model => planOperator.Model;

    public void Forget()
    {
        sizer.Forget();
        reinforcer?.Forget();
    }

    /// <summary>The plan, operated on the working set.</summary>
    public Operated Make(Plan offered, Topology topology, HostingWeight weight)
    {
        Operated operated = reinforcer is null ? sizer.Size(offered, topology, weight) : Reinforced(offered, topology, weight);
        return stores?.Enlarge(operated) ?? operated;
    }

    private Operated Reinforced(Plan offered, Topology topology, HostingWeight weight)
    {
        Unit[] kept = [.. offered.Units.Where(unit => unit.Kind.Site == SiteKind.Branch)];
        Operated roomy = reinforcer!.Reinforce(
            planOperator.Operate(new Equipment(Model, offered), topology, working), kept,
            group => !group.Kind.IsHosted ? weight.ConnectionShare : group.HasBudget ? weight.BudgetShare : 0);
        if (offered.Generators.Length == 0)
            return roomy;

        // The generators take all the room that was made, and the upgrades that they then do not need go.
        Plan largest = roomy.Plan.WithGenerators(
            offered.Generators.Select(unit => fillsRoom ? unit with { Size = Model.Study.AssetOf(unit).Siting.MaxSize } : unit));
        return reinforcer.Reinforce(sizer.Size(largest, topology, weight), kept, _ => null);
    }
}
