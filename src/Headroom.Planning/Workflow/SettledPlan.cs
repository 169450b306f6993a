using Headroom.Operation;
using Headroom.Operation.Operators;
using Headroom.Planning.Stages;

namespace Headroom.Planning.Workflow;

/// <summary>
/// A given plan as its evaluation leaves it: with its budgets and risk spent, and freely curtailed generators cut to what they
/// use. What it does in one scenario then depends on all the others. It runs that stage alone, on one thread and without outages.
/// </summary>
internal static class SettledPlan
{
    /// <summary>At no cost where nothing may be curtailed.</summary>
    public static Plan Of(Study study, Plan plan) =>
        study.UnitsUnder(plan).Exists(unit => study.AssetOf(unit).Curtailment > 0) ? WithWorst(study, plan).Plan : plan;

    /// <summary>With the scenario that is furthest past a limit, or nearest to one.</summary>
    public static (Plan Plan, long Worst) WithWorst(Study study, Plan plan)
    {
        (OperatingModel model, JobRunner runner, Verification verification) = (new(study), new(study), new(study));
        Replay replay = new(plan with { Open = new LowerLevel(model).TopologyOf(plan.Open).Open });
        while (true)
        {
            ReplayRound round = new(model, [replay], study.Scenarios.Count, withSpreads: false);
            for (long index = 0; index < round.Count; index++)
                round.Fold(index, runner.Run(round.JobAt(index), CancellationToken.None));
            if (!verification.RunsAgain(replay))
                return (replay.Plan, replay.Tally.Worst[0].Scenario);
            replay = verification.Running[^1];
        }
    }
}
