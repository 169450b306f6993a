using Headroom.Grid.PowerFlow;
using Headroom.Operation;
using Headroom.Operation.Assets.Generators;

namespace Headroom.Planning.Assessment;

/// <summary>All that a result says of one plan, from its tally with spreads over the full set.</summary>
internal static class PlanResults
{
    public static PlanResult Of(OperatingModel model, Plan plan, Tally tally)
    {
        Study study = model.Study;
        double Mean(Extent each) => tally.SolvedWeight > 0 ? each.Sum / tally.SolvedWeight : 0;
        Spread? SpreadOf(Extent each) =>
            double.IsFinite(each.Lowest)
                ? new(each.Lowest, Math.Clamp(Mean(each), each.Lowest, each.Highest), each.Highest)
                : null;
        Spread?[] spreads = [.. tally.Spreads.Select(SpreadOf)];
        int firstPhase = study.Network.Buses.Count + study.Network.Branches.Count;
        PlanResult result = new(plan, Appraisal.Of(study, plan, tally, isFullSet: true))
        {
            VoltagesPu = spreads[..study.Network.Buses.Count],
            CurrentsA = spreads[study.Network.Buses.Count..firstPhase],
            Phases = study.Network.HasPhases ? new(new(study.Network), spreads[firstPhase..]) : null,
            Outages = [.. OutageTally.Under(study, plan, tally).Select(each => each.Outage.ToResult(study, each.Branch))],
            Conditions = tally.Conditions,
            WorstScenarios = [.. tally.Worst.Take(Tally.ListedInResults).Select(worst => worst.Scenario)],
        };
        IEnumerable<LimitUse> uses =
            model.Limits.All.Select(limit => OnFlow(model, result, limit, tally.Extremes[(int)limit.Kind]))
            .OfType<LimitUse>().Concat(OnPlan(model, result, tally));
        return result with { Limits = [.. uses.OrderByDescending(use => use.Violation)] };
    }

    /// <summary>Null where no scenario has a solution, or no bus or branch has the limit.</summary>
    private static LimitUse? OnFlow(OperatingModel model, PlanResult result, Limit limit, Extreme extreme)
    {
        if (extreme.Scenario < 0)
            return null;
        (PerUnitNetwork grid, double reading) = (model.GridUnder(result.Plan), limit.Sign * extreme.Value);
        IEnumerable<int> Buses(Func<Spread, Level, double> rank) =>
            from bus in result.VoltagesPu.Index()
            where bus.Item is not null && grid.SourceAt[bus.Index] < 0
            orderby rank(bus.Item!.Value, grid.Levels?[bus.Index] ?? Level.Same) descending
            select bus.Index;
        IEnumerable<int> places = limit.Figure switch
        {
            Figure.LowestLevelled2 => Buses((spread, level) => -spread.Lowest * Math.Sqrt(level.Floor2)),
            Figure.HighestLevelled2 => Buses((spread, level) => spread.Highest * Math.Sqrt(level.Ceiling2)),
            Figure.HighestLoading2 =>
                from branch in result.CurrentsA.Index()
                let loading = branch.Item!.Value.Highest / grid.Network.RatingA(branch.Index)
                where loading is not null
                orderby loading descending
                select branch.Index,
            _ => [extreme.Place],
        };

        // Only the switches bear on a fault level.
        long scenario =
            limit.Kind == LimitKind.FaultLevel && model.Study.Switching != Switching.PerScenario ? -1 : extreme.Scenario;
        return places.Select(place =>
                LimitUse.Of(limit, grid.Network, place, scenario,
                    reading) with
                { Phase = result.Phases?.PhaseOf(limit.Kind, place) })
            .FirstOrDefault();
    }

    private static IEnumerable<LimitUse> OnPlan(OperatingModel model, PlanResult result, Tally tally)
    {
        Study study = model.Study;
        if (tally.Extremes[(int)LimitKind.NoSolution].Scenario is >= 0 and var unsolved)
            yield return new(LimitKind.NoSolution, WeakestBus(model, result.Plan, unsolved), unsolved, 0, 0,
                MetricsAccumulator.UnsolvedViolation);
        if (study.Limits.GenerationKw is { } totalKw && result.Metrics[Metric.HostingKw] is var hostingKw)
            yield return new(LimitKind.Generation, -1, -1, hostingKw, totalKw,
                (hostingKw - totalKw - Appraisal.RoundingKw) / Math.Max(1, totalKw));
        if (study.Limits.SwitchChanges is { } most && result.Metrics[Metric.SwitchChanges] is var changes)
            yield return new(LimitKind.SwitchChanges, -1, -1, changes, most, (changes - most) / Math.Max(1, most));
        foreach ((int index, GeneratorGroup group) in study.Producers.Index())
        {
            if (group.HasBudget && Appraisal.CurtailedShare(tally, index) is var share)
                yield return new(
                    LimitKind.Curtailment, index, -1, 100 * share, 100 * group.Curtailment, (share / group.Curtailment) - 1);
        }
        if ((study.Limits.MarginalLossPercent, tally.MarginalLoss?.Percent) is ({ } mostPercent, { } percent))
            yield return new(LimitKind.MarginalLoss, -1, -1, percent, mostPercent, (percent - mostPercent) / 100);
        if (OutageTally.Under(study, result.Plan, tally).Where(each => each.Outage.Shortfall is not null)
            .OrderByDescending(each => each.Outage.Shortfall!.Violation)
            .FirstOrDefault() is (var branch, { Shortfall: { } lack }))
            yield return lack.Of(branch);
        IEnumerable<LimitUse> inverters =
            from unit in study.ProducingUnder(result.Plan)
            let rules = study.GroupOf(unit)
            where rules is { MaxKva: not null, Curtailment: 0 }
            let peakKw = unit.Size * rules.PeakIn(study.Scenarios.Table)
            select new LimitUse(
                LimitKind.GeneratorKva, unit.Site, -1, peakKw, rules.MaxKva!.Value,
                model.Limits.PowerViolation(peakKw - rules.MaxKva.Value));
        if (inverters.MaxBy(use => use.Violation) is { } fullest)
            yield return fullest;
    }

    /// <summary>The bus furthest from 1 pu when the scenario's powers are scaled down until there is a solution.</summary>
    private static int WeakestBus(OperatingModel model, Plan plan, long scenario)
    {
        (Study study, ScenarioBatch batch) = (model.Study, new(model.Demand, [scenario]));
        IEnumerable<Load> generators = study.ProducingUnder(plan).Select(unit =>
            new Load(unit.Site, -unit.Size * batch.Profile(study.Scenarios.Table.IndexOf(study.GroupOf(unit).Profile))[0], 0));
        PerUnitNetwork grid =
            new(study.RatedUnder(plan) with { Loads = [.. generators, .. batch.AsLoads(0)], Generators = [] });
        return Topology.Build(grid, plan.Open) is { } topology ? VoltageCollapse.Find(topology).WeakestBus : -1;
    }
}
