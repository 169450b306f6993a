using Headroom.Operation.Operators;

namespace Headroom.Planning.Sizing;

/// <summary>
/// Settles all that a design leaves to the lower level on one topology: upgrades, the generators' sizes, and stores that are too
/// small.
/// </summary>
internal sealed class PlanMaker
{
    private readonly Sizer sizer;
    private readonly StoreSizer? stores;
    private readonly RoomMaker? room;

    public PlanMaker(PlanOperator planOperator, ScenarioSet working)
    {
        Study study = planOperator.Model.Study;
        sizer = new(planOperator, working);
        stores = study.Assets.Any(asset => asset.SecondSiting is not null) ? new(planOperator, working) : null;
        room = study.Assets.Any(UpgradeRule.Chooses) ? new(planOperator, working, sizer) : null;
    }

    /// <summary>The plan, operated on the working set.</summary>
    public Operated Make(Plan offered, Topology topology, HostingWeight weight)
    {
        Operated operated = room?.Make(offered, topology, weight) ?? sizer.Size(offered, topology, weight);
        return stores?.Enlarge(operated) ?? operated;
    }
}
