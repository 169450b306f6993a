using Headroom.Grid.Networks;
using Headroom.Grid.PowerFlow;
using Headroom.Grid.Topologies;

namespace Headroom.Exact;

/// <summary>The exact method for a bare network: least loss at nominal load, with no limits but the model's own.</summary>
internal static class LeastLoss
{
    /// <summary>Ratings are dropped, and voltages may lie anywhere from 0.5 to 1.5 pu.</summary>
    public static Study StudyOf(Network network) => new(
        network.Name,
        network with { Branches = [.. network.Branches.Select(Unrated)] },
        [new Objective(Metric.LossKw)])
    {
        Limits = new LimitRules { MinVoltagePu = 0.5, MaxVoltagePu = 1.5 },
    };

    /// <param name="study">From <see cref="StudyOf"/>.</param>
    /// <param name="start">The search's answer.</param>
    /// <param name="report">Takes each step forward.</param>
    /// <param name="clock">Measures the time limit.</param>
    /// <param name="cancellation">Ends it with an exception.</param>
    public static Certificate Prove(
        Study study, Topology start, Action<Certificate> report, TimeProvider clock, CancellationToken cancellation)
    {
        Verdict Assess(Plan plan) => new(NetworkFlow.Solve(start.With(plan.Open)!)?.LossKw ?? double.PositiveInfinity, [0]);
        Plan first = new(start.Open, []);
        return new Prover(study, Assess, report, clock).Prove(new Certificate(first, Assess(first).Score), cancellation);
    }

    private static Branch Unrated(Branch branch) =>
        branch with { MaxA = null, FromMaxA = null, MaxKva = null, FromSwitchA = null, ToSwitchA = null, Parallel = [] };
}
