using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Devices;
using Headroom.Operation.Operators;

namespace Headroom.Planning.Sizing;

/// <summary>
/// Chooses upgrades and the generators' sizes together. The upgrades make room for the sizes as offered, sizing fills that room,
/// and the upgrades that are then needless go.
/// </summary>
internal sealed class RoomMaker(PlanOperator planOperator, ScenarioSet working, Sizer sizer)
{
    /// <summary>A climb asks for this share more than it has, and after each failure for so many times less.</summary>
    private const double FirstStride = 0.24, Shortening = 4, LeastStride = 0.01;

    private const int MostStrides = 8;

    /// <summary>A smaller relative gain is within sizing's own error.</summary>
    private const double LeastGain = 1e-3;

    private readonly bool fillsRoom = HostingWeight.SizingCaptures(planOperator.Model.Study);

    /// <summary>By the share of the losses that counts.</summary>
    private readonly Dictionary<double, Reinforcer> reinforcers = [];

    private Study Study => planOperator.Model.Study;

    /// <summary>The plan, operated on the working set.</summary>
    public Operated Make(Plan offered, Topology topology, HostingWeight weight)
    {
        if (!reinforcers.TryGetValue(weight.LossShare, out Reinforcer? reinforcer))
            reinforcers[weight.LossShare] = reinforcer = new(planOperator, working, weight.LossShare);
        Unit[] kept = [.. offered.Units.Where(unit => unit.Kind.Site == SiteKind.Branch)];
        Unit[] largest =
            [.. offered.Generators.Select(unit => fillsRoom ? unit with { Size = Study.AssetOf(unit).Siting.MaxSize } : unit)];
        Operated Roomy(Plan plan) => reinforcer.Reinforce(
            planOperator.Operate(new Equipment(planOperator.Model, plan), topology, working), kept,
            group => !group.Kind.IsHosted ? weight.ConnectionShare : group.HasBudget ? weight.BudgetShare : 0);
        Operated Filled(Plan plan) => sizer.Size(plan.WithGenerators(largest), topology, weight);
        Operated roomy = Roomy(offered);
        if (offered.Generators.Length == 0)
            return roomy;
        Operated best = Filled(roomy.Plan);
        if (weight.IsBoundless && Array.TrueForAll(offered.Generators, IsLargest) && Shortfall(best.Plan, offered) > LeastGain)
        {
            // An upgrade can take room too: at a lower voltage, the same power is more current.
            if (!roomy.Plan.Equals(offered) && Filled(offered) is var bare && IsBetter(bare, best))
                best = bare;
            best = Climb(best, offered, Roomy, Filled);
        }
        return reinforcer.Reinforce(best, kept, _ => null);
    }

    private bool IsLargest(Unit unit) => Study.AssetOf(unit).Siting is var siting && unit.Size >= siting.Floor(siting.MaxSize);

    /// <summary>What a plan hosts less than another, as a share of its own.</summary>
    private double Shortfall(Plan plan, Plan other) => sizer.WorthOf(other) - sizer.WorthOf(plan) is > 0 and var lack
        ? lack / sizer.WorthOf(plan)
        : 0;

    private bool IsBetter(Operated trial, Operated best) => (StoreSizer.Excess(trial), StoreSizer.Excess(best)) switch
    {
        (0, 0) => Shortfall(best.Plan, trial.Plan) > LeastGain,
        var (own, other) => own < other,
    };

    /// <summary>
    /// Sizes that no upgrades can carry say little of which carry most: the flow is far from any that holds, or has no solution.
    /// So room is asked for a little more than the best plan has, for as long as sizing then finds more.
    /// </summary>
    private Operated Climb(Operated best, Plan offered, Func<Plan, Operated> roomy, Func<Plan, Operated> filled)
    {
        double stride = FirstStride;
        for (int round = 0; round < MostStrides && stride >= LeastStride; round++)
        {
            if (Shortfall(best.Plan, offered) is not (> LeastGain and var shortfall))
                break;
            double share = Math.Min(1, stride / shortfall);
            Plan asked = best.Plan.WithGenerators(best.Plan.Generators.Zip(
                offered.Generators, (own, most) => own with { Size = own.Size + (share * (most.Size - own.Size)) }));
            if (roomy(asked).Plan is var stronger && !stronger.Equals(asked) && filled(stronger) is var trial
                && IsBetter(trial, best))
                best = trial;
            else
                stride /= Shortening;
        }
        return best;
    }
}
