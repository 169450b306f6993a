using Headroom.Model.Metrics;
using Headroom.Model.Plans;
using Headroom.Model.Studies;
using Headroom.Planning.Assessment;
using Headroom.Planning.Candidates;
using Headroom.Planning.Sizing;
using Headroom.Planning.Wire;
using Headroom.Planning.Workflow;
using Headroom.Search;
using Headroom.Search.Fronts;

namespace Headroom.Planning.Stages;

/// <summary>
/// Decides what becomes of each plan that has been operated on the full set. One that fails is solved again with the scenarios
/// that it failed in. Where that cannot help, or a risk or budget is left unspent, its generators are scaled onto the edge.
/// </summary>
internal sealed class Verification(Study study, ProofData data)
{
    private const int MostRepairs = 8, MostTrims = 4, MostPlans = 100, FewestPlans = 8;
    private const double FirstStep = 0.02, Resolution = 0.002, LargestScale = 4;

    /// <summary>The buses swept, over all plans and scenarios, above which the front is made smaller.</summary>
    private const double AffordableWork = 1.5e9;

    /// <summary>The most plans that the result may have.</summary>
    public int Room =>
        (int)
            Math.Clamp(
                AffordableWork / ReplayRound.WorkPerScenario(study) / study.Scenarios.Count / (HasSlack ? 8 : 1), FewestPlans,
                MostPlans);

    /// <summary>Whether the full set allows more than the working set can show.</summary>
    private bool HasSlack =>
        study.Limits.Risk > 0
        || study.Switching == Switching.PerScenario
        || study.Generators.Any(group => group.Curtailment is > 0 and < 1);

    /// <summary>Starts with the network as given, and with the plan to evaluate if there is one.</summary>
    public void Begin(Plan baseline, Plan? wanted)
    {
        bool isSame = baseline.Equals(wanted) && study.Switching != Switching.PerScenario;
        data.Running.Add(new ReplayData { Plan = baseline.ToData(), IsBaseline = true, IsWanted = isSame });
        if (wanted is not null && !isSame)
            data.Running.Add(new ReplayData { Plan = wanted.ToData(), IsWanted = true });
    }

    public void Add(IEnumerable<Candidate> candidates) =>
        data.Running.AddRange(
            candidates
                .DistinctBy(candidate => candidate.Plan)
                .Select(candidate => new ReplayData
                {
                    Plan = candidate.Plan.ToData(),
                    Origin = candidate.ToData(),
                    IsWanted = true,
                }));

    /// <summary>Closes a round of replays. Afterwards some may be running again, and some may wait to be repaired.</summary>
    public void Judge(WorkingSet? working, HostingWeight[] hostingWeights)
    {
        ReplayData[] replays = [.. data.Running];
        data.Running.Clear();
        List<ReplayData> failing = [];
        foreach (ReplayData replay in replays)
        {
            if (replay.IsBaseline)
                data.Baseline = replay;
            if (!replay.IsWanted || Retrims(replay))
                continue;
            if (replay is { Origin.Violation: 0, Scale: 0 } && !Appraisal.IsWithinRisk(study, replay.Tally))
                failing.Add(replay);
            else
                Settle(replay, hostingWeights);
        }

        bool grew = failing.Count > 0 && data.Repairs++ < MostRepairs && working!.Grow(failing.Select(replay => replay.Tally));
        foreach (ReplayData replay in failing)
        {
            if (!grew)
            {
                Settle(replay, hostingWeights);
                continue;
            }
            data.Failed.Add(replay.Origin);
            data.Finished.Add(replay);
        }
        Prune();
    }

    private PlanMetrics MetricsOf(ReplayData replay) => Appraisal.Of(study, replay.Plan.ToPlan(), replay.Tally, isFullSet: true);

    private bool Retrims(ReplayData replay)
    {
        Plan plan = replay.Plan.ToPlan(), trimmed = Trimming.Generators(study, plan, replay.Tally);
        if (trimmed.Equals(plan) || replay.Trims++ >= MostTrims)
            return false;
        (replay.Plan, replay.Tally) = (trimmed.ToData(), null);
        data.Running.Add(replay);
        return true;
    }

    /// <summary>Takes one step of a search for the largest scale that holds: strides that double, then bisection.</summary>
    private void Settle(ReplayData replay, HostingWeight[] hostingWeights)
    {
        bool holds = MetricsOf(replay).Feasible;
        double scale = replay.Scale == 0 ? 1 : replay.Scale;
        (double held, double failed) = holds ? (scale, replay.FailedScale) : (replay.HeldScale, scale);
        ReplayData? best = holds || replay.Best is null ? replay : replay.Best;
        replay.Best = null;
        if (replay.Scale == 0)
            data.Finished.Add(replay);

        bool wantsMore =
            replay.Origin is not null
            && HasSlack
            && hostingWeights[replay.Origin.Design.Appetite] is { IsBoundless: true } hostingWeight
            && (hostingWeight.BudgetShare == 1 || hostingWeights[^1].BudgetShare == 0);
        double stride = Math.Max(FirstStep, Math.Abs(scale - 1));
        double next = held > 0 && failed > 0 ? (held + failed) / 2 : holds ? scale + stride : Math.Max(scale - stride, scale / 2);
        bool goesOn = replay.Origin is { Violation: 0 } && (replay.Scale != 0 || !holds || wantsMore)
            && next is > 0 and <= LargestScale && Math.Abs(next - scale) >= Resolution / 2
            && (replay.Scale != 0 || !Scaled(replay.Plan.ToPlan(), holds ? LargestScale : 0).Equals(replay.Plan.ToPlan()));
        if (goesOn
            && Scaled(replay.Origin!.ToCandidate().Plan, next) is var plan
            && !(holds && failed == 0 && next > 1.5 && plan.Equals(replay.Plan.ToPlan())))
        {
            data.Running.Add(
                new ReplayData
                {
                    Plan = plan.ToData(),
                    Origin = replay.Origin,
                    IsWanted = true,
                    Scale = next,
                    HeldScale = held,
                    FailedScale = failed,
                    Best = best,
                });
        }
        else if (best.Scale != 0)
        {
            data.Finished.Add(best);
        }
    }

    private Plan Scaled(Plan plan, double scale)
    {
        GeneratorUnit Scale(GeneratorUnit unit)
        {
            Siting siting = study.Generators[unit.Group].Siting;
            return unit with { Kw = Math.Max(siting.Smallest(), siting.Floor(Math.Min(siting.MaxSize, scale * unit.Kw))) };
        }

        return plan with { Generators = [.. plan.Generators.Select(Scale)] };
    }

    /// <summary>Keeps the front of the finished plans, in the order of their objectives; or the least violating plan.</summary>
    private void Prune()
    {
        ReplayData[] finished = [.. data.Finished.DistinctBy(replay => replay.Plan)];
        if (finished.Length == 0)
            return;
        Score[] scores = [.. finished.Select(replay => Scores.Of(study, MetricsOf(replay), replay.Plan.ToPlan()))];
        int[] front = [.. Pareto.Front(scores).OrderBy(index => scores[index].Objectives[0])];
        front = [.. front.Where((index, at) => !front.Take(at).Any(earlier => scores[earlier].SameAs(scores[index])))];
        int[] kept = scores[front[0]].IsFeasible
            ? Thinning.Thin([.. front.Select(index => scores[index].Objectives)], Room)
            : [0];
        data.Finished.Become(kept.Select(at => finished[front[at]]));
    }
}
