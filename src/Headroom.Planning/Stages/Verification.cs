using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Operators;
using Headroom.Planning.Assessment;
using Headroom.Planning.Candidates;
using Headroom.Planning.Sizing;
using Headroom.Search;
using Headroom.Search.Fronts;

namespace Headroom.Planning.Stages;

/// <summary>
/// Decides what becomes of each plan that has been operated on the full set. One that fails is solved again with the scenarios
/// that it failed in. Where that cannot help, or a risk or budget is left unspent, its generators are scaled onto the edge.
/// </summary>
internal sealed class Verification(Study study)
{
    /// <summary>Each repair and each trim costs a pass over the full set, so both are bounded.</summary>
    private const int MostRepairs = 8, MostTrims = 4;

    /// <summary>Scaling starts with this stride, ends within this resolution, and goes no further than this.</summary>
    private const double FirstStride = 0.02, Resolution = 0.002, LargestScale = 4;

    /// <summary>Past this scale, a plan that no longer changes has every generator at its largest.</summary>
    private const double SaturatedScale = 1.5;

    /// <summary>The buses swept, over all plans and scenarios, above which the front shrinks, down to the fewest.</summary>
    private const double AffordableWork = 1.5e9, MostPlans = 100, FewestPlans = 8;

    /// <summary>About as many passes as scaling a plan takes.</summary>
    private const int ScalingPasses = 8;

    public List<Replay> Running { get; set; } = [];

    /// <summary>Those that failed, and wait to be solved again.</summary>
    public List<Candidate> Failed { get; init; } = [];

    public List<Replay> Finished { get; set; } = [];

    /// <summary>Null until it has been operated.</summary>
    public Replay? Baseline { get; set; }

    public int Repairs { get; set; }

    /// <summary>The most plans that the result may have.</summary>
    public int Room => (int)Math.Clamp(
        AffordableWork / ReplayCost.PerScenario(study) / study.Scenarios.Count / (HasSlack ? ScalingPasses : 1),
        FewestPlans, MostPlans);

    /// <summary>Whether the full set allows more than the working set can show.</summary>
    private bool HasSlack =>
        study.Limits.Risk > 0 || study.Switching == Switching.PerScenario || study.Generators.Any(group => group.HasBudget);

    /// <summary>Starts with the network as given, and with the plan to evaluate if there is one.</summary>
    public void Begin(Plan baseline, Plan? wanted)
    {
        bool isSame = baseline.Equals(wanted) && study.Switching != Switching.PerScenario;
        Running.Add(new Replay(baseline) { IsBaseline = true, IsWanted = isSame });
        if (wanted is not null && !isSame)
            Running.Add(new Replay(wanted));
    }

    public void Add(IEnumerable<Candidate> candidates) =>
        Running.AddRange(candidates.DistinctBy(each => each.Plan)
            .Select(each => new Replay(each.Plan with { Spending = null }, each)));

    /// <summary>Closes a round of replays. Afterwards some may be running again, and some may wait to be repaired.</summary>
    public void Judge(WorkingSet? working)
    {
        (List<Replay> done, Running, List<Replay> failing) = (Running, [], []);
        foreach (Replay replay in done)
        {
            Baseline = replay.IsBaseline ? replay : Baseline;
            if (!replay.IsWanted || RunsAgain(replay))
                continue;
            if (replay is { Origin.Score.IsFeasible: true, Scaling.Trial: 0 }
                && BreaksMoreThanBudgets(replay.Tally))
                failing.Add(replay);
            else
                Settle(replay);
        }
        if (failing.Count > 0 && Repairs++ < MostRepairs && working!.Grow(failing))
        {
            Failed.AddRange(failing.Select(replay => replay.Origin!));
            Finished.AddRange(failing);
        }
        else
        {
            failing.ForEach(Settle);
        }
        Prune();
        if (Running.Count == 0)
            RenewOld();
    }

    /// <summary>Format 1 tallied less than a result now states, so its plans are operated once more. False if none is.</summary>
    public bool RenewOld()
    {
        Predicate<Replay> isOld = replay => replay.Tally.MarginalLoss is null;
        if (Baseline is { } baseline && isOld(baseline))
            Running.Add(new Replay(baseline.Plan) { IsBaseline = true, IsWanted = false });
        Running.AddRange(Finished.FindAll(isOld).Select(replay => new Replay(replay.Plan)));
        Finished.RemoveAll(isOld);
        return Running.Count > 0;
    }

    public PlanMetrics MetricsOf(Replay replay) => Appraisal.Of(study, replay.Plan, replay.Tally, isFullSet: true);

    /// <summary>Whether a pass calls for another of the plan, trimmed or with other spending. That is then running.</summary>
    public bool RunsAgain(Replay replay) => Retrims(replay) || Respends(replay);

    /// <summary>A new generator that is past its budget alone is simply made smaller.</summary>
    private bool BreaksMoreThanBudgets(Tally tally) =>
        !Appraisal.IsWithinRisk(study, tally) || Calibration.IsOverspent(study, tally) || tally.Insecurity > 0;

    private bool Retrims(Replay replay)
    {
        Plan trimmed = Trimming.Last(study, replay.Plan, replay.Tally, isSearched: replay.Origin is not null);
        if (trimmed.Equals(replay.Plan) || replay.Trims >= MostTrims)
            return false;
        Running.Add(
            new(trimmed with { Spending = null }, replay.Origin)
            {
                Trims = replay.Trims + 1,
                Scaling = replay.Scaling,
                Best = replay.Best
            });
        return true;
    }

    /// <summary>
    /// A plan over a budget is operated again with other prices, or with its risk spent. A search's plan with one budget is
    /// rather made smaller, unless it was found at a higher price: that price only buys hosting with losses.
    /// </summary>
    private bool Respends(Replay replay)
    {
        bool reprices =
            replay.Origin is not { Plan.Spending: null } || study.Producers.Count(group => group.Curtailment > 0) > 1
            || Calibration.Applies(study);
        if (Budgeting.Next(
            study, replay.Plan, replay.Tally, reprices ? replay.Prices : null, isReported: replay.Scaling.Trial == 0)
            is not var (plan, prices))
            return false;
        Running.Add(new(
            plan, replay.Origin)
        { Trims = replay.Trims, Prices = prices, Scaling = replay.Scaling, Best = replay.Best });
        return true;
    }

    /// <summary>Takes one step of a search for the largest scale that holds: strides that double, then bisection.</summary>
    private void Settle(Replay replay)
    {
        (bool holds, bool isFirst) = (MetricsOf(replay).Feasible, replay.Scaling.Trial == 0);
        double scale = isFirst ? 1 : replay.Scaling.Trial, stride = Math.Max(FirstStride, Math.Abs(scale - 1));
        (double held, double failed) = holds ? (scale, replay.Scaling.Failed) : (replay.Scaling.Held, scale);
        (Replay best, replay.Best) = (holds ? replay : replay.Best ?? replay, null);
        if (isFirst)
            Finished.Add(replay);
        double next = held > 0 && failed > 0 ? (held + failed) / 2 : holds ? scale + stride : Math.Max(scale - stride, scale / 2);
        bool isWorthAStep = next is > 0 and <= LargestScale && Math.Abs(next - scale) >= Resolution / 2;
        if (replay.Origin is { Score.IsFeasible: true } origin && isWorthAStep
            && (!isFirst || IsWorthScaling(replay, origin, holds)))
        {
            Plan plan = Scaled(origin.Plan, next, best);
            bool isSaturated = holds && failed == 0 && next > SaturatedScale && plan.Equals(replay.Plan);
            if (!isSaturated)
            {
                Running.Add(new Replay(plan, origin) { Scaling = (next, held, failed), Best = best });
                return;
            }
        }
        if (best.Scaling.Trial != 0)
            Finished.Add(best);
    }

    /// <summary>A plan that fails shrinks. One that holds grows only if it was sized to host all that the limits allow.</summary>
    private bool IsWorthScaling(Replay replay, Candidate origin, bool holds)
    {
        HostingWeight[] weights = HostingWeight.Of(study);
        bool wantsMore = HasSlack && weights[origin.Design.HostingWeight] is { IsBoundless: true } own
            && (own.BudgetShare == 1 || weights[^1].BudgetShare == 0);
        return (!holds || wantsMore) && !Scaled(replay.Plan, holds ? LargestScale : 0, replay).Equals(replay.Plan);
    }

    /// <summary>Where only budgets leave room or are short of it, units that have none keep their sizes.</summary>
    private Plan Scaled(Plan plan, double scale, Replay best)
    {
        // A best plan whose firm units were scaled holds only for that reason.
        bool scalesAll =
            study.Limits is { Risk: > 0 } or { MarginalLossPercent: not null } || study.Switching == Switching.PerScenario
            || BreaksMoreThanBudgets(best.Tally)
            || plan.Generators.Except(best.Plan.Generators).Any(unit => study.GroupOf(unit).Curtailment == 0);
        return (plan with { Spending = null }).WithGenerators(
            from unit in plan.Generators
            let size = study.AssetOf(unit).Siting.Scaled(unit.Size, scale)
            select scalesAll || study.GroupOf(unit).HasBudget ? unit with { Size = size } : unit);
    }

    /// <summary>Keeps the front of the finished plans, in the order of their objectives; or the least violating plan.</summary>
    private void Prune()
    {
        Replay[] finished = [.. Finished.DistinctBy(replay => replay.Plan)];
        if (finished.Length == 0)
            return;
        Score[] scores = [.. finished.Select(replay => Scores.Of(study, MetricsOf(replay), replay.Plan))];
        int[] front =
            [.. Simplicity.Front(study, [.. finished.Select(replay => replay.Plan)], scores)
                .OrderBy(index => scores[index].Objectives[0])];
        int[] kept = scores[front[0]].IsFeasible
            ? Thinning.Thin([.. front.Select(index => scores[index].Objectives)], Room)
            : [0];
        Finished = [.. kept.Select(at => finished[front[at]])];
    }
}
