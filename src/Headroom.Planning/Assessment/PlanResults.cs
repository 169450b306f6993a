using Headroom.Grid.Balanced;
using Headroom.Grid.Lanes;
using Headroom.Grid.Networks;
using Headroom.Grid.Topologies;
using Headroom.Model.Metrics;
using Headroom.Model.Plans;
using Headroom.Model.Results;
using Headroom.Model.Scenarios;
using Headroom.Model.Studies;
using Headroom.Operation;
using Headroom.Planning.Wire;

namespace Headroom.Planning.Assessment;

/// <summary>All that a result says of one plan, from its tally with spreads over the full set.</summary>
internal static class PlanResults
{
    public static PlanResult Of(OperatingModel model, Plan plan, Tally tally)
    {
        Network network = model.Study.Network;
        Spread? At(int place)
        {
            (double lowest, double sum, double highest) = (
                tally.Spreads[3 * place], tally.Spreads[(3 * place) + 1], tally.Spreads[(3 * place) + 2]);
            return double.IsFinite(lowest)
                ? new Spread(lowest, Math.Clamp(tally.SolvedWeight > 0 ? sum / tally.SolvedWeight : 0, lowest, highest), highest)
                : null;
        }

        PlanResult result = new(plan, Appraisal.Of(model.Study, plan, tally, isFullSet: true))
        {
            VoltagesPu = [.. Enumerable.Range(0, network.Buses.Count).Select(At)],
            CurrentsA = [.. Enumerable.Range(network.Buses.Count, network.Branches.Count).Select(At)],
            Outages = OutageTallies.Results(model.Study, tally),
            WorstScenarios = [.. tally.WorstScenarios],
        };
        return result with
        {
            Limits =
            [
                .. OnNetwork(model, result, tally).Concat(OnPlan(model, result, tally)).OrderByDescending(use => use.Violation),
            ],
        };
    }

    private static IEnumerable<LimitUse> OnNetwork(OperatingModel model, PlanResult result, Tally tally)
    {
        (Network network, Limits limits, LimitBand band) = (model.Study.Network, model.Study.Limits, model.Band);
        int[] buses =
        [
            .. Enumerable.Range(0, network.Buses.Count)
                .Where(bus => model.Grid.SourceAt[bus] < 0 && result.VoltagesPu[bus] is not null),
        ];
        int[] rated =
        [
            .. Enumerable.Range(0, network.Branches.Count).Where(branch => limits.RatingA(network, branch) is not null),
        ];
        foreach (LimitKind kind in Enum.GetValues<LimitKind>())
        {
            (double value, long scenario, int place) = (
                tally.Extremes[(int)kind].Value, tally.Extremes[(int)kind].Scenario, tally.Extremes[(int)kind].Place);
            switch (scenario < 0 ? (LimitKind?)null : kind)
            {
                case LimitKind.MinVoltage when buses.Length > 0:
                    place = buses.MinBy(bus => result.VoltagesPu[bus]!.Value.Lowest);
                    yield return new(kind, place, scenario, Math.Sqrt(-value), limits.MinVoltagePu, band.LowVoltage(-value));
                    break;
                case LimitKind.MaxVoltage when buses.Length > 0:
                    place = buses.MaxBy(bus => result.VoltagesPu[bus]!.Value.Highest);
                    yield return new(kind, place, scenario, Math.Sqrt(value), limits.MaxVoltagePu, band.HighVoltage(value));
                    break;
                case LimitKind.Current when rated.Length > 0:
                    place = rated.MaxBy(branch => result.CurrentsA[branch]!.Value.Highest / limits.RatingA(network, branch));
                    yield return new(
                        kind, place, scenario, result.CurrentsA[place]!.Value.Highest, limits.RatingA(network, place)!.Value,
                        band.Current(value));
                    break;
                case LimitKind.Export:
                    yield return new(kind, -1, scenario, value, limits.ExportKw!.Value, band.Export(-value));
                    break;
                case LimitKind.BusBackfeed or LimitKind.Overcompensation:
                    yield return new(kind, place, scenario, value + 0, 0, band.Power(value));
                    break;
                case LimitKind.NoSolution:
                    yield return new(kind, WeakestBus(model, result.Plan, scenario), scenario, 0, 0, MetricsAccumulator.UnsolvedViolation);
                    break;
            }
        }
    }

    private static IEnumerable<LimitUse> OnPlan(OperatingModel model, PlanResult result, Tally tally)
    {
        Study study = model.Study;
        if (study.Limits.GenerationKw is { } totalKw && result.Metrics[Metric.HostingKw] is var hostingKw)
            yield return new(
                LimitKind.Generation, -1, -1, hostingKw, totalKw, (hostingKw - totalKw - 1e-6) / Math.Max(1, totalKw));
        for (int group = 0; group < study.Generators.Count; group++)
        {
            if (study.Generators[group].Curtailment is > 0 and < 1 and var budget
                && Appraisal.CurtailedShare(tally, group) is var share)
                yield return new(LimitKind.Curtailment, group, -1, 100 * share, 100 * budget, (share / budget) - 1);
        }
        IEnumerable<LimitUse> inverters =
            from unit in result.Plan.Generators
            let rules = study.Generators[unit.Group]
            where rules is { MaxKva: not null, Curtailment: 0 }
            let peakKw = unit.Kw * model.PeakProfile(unit.Group)
            select new LimitUse(
                LimitKind.GeneratorKva, unit.Bus, -1, peakKw, rules.MaxKva!.Value, model.Band.Power(peakKw - rules.MaxKva.Value));
        if (inverters.MaxBy(use => use.Violation) is { } fullest)
            yield return fullest;
    }

    /// <summary>
    /// The bus furthest from 1 pu when the scenario's demand and generation are scaled down until there is a solution.
    /// </summary>
    private static int WeakestBus(OperatingModel model, Plan plan, long scenario)
    {
        ScenarioBatch batch = new(model.Demand, [scenario]);
        double[] kw = new double[LaneSet.Capacity], kvar = new double[LaneSet.Capacity];
        List<Load> loads =
        [
            .. plan.Generators.Select(unit => new Load(
                unit.Bus, -unit.Kw * batch.Profile(model.ProfileColumns[unit.Group])[0], 0)),
        ];
        for (int bus = 0; bus < model.Grid.Links.Length; bus++)
        {
            model.Demand.At(bus, batch, kw, kvar);
            loads.Add(new Load(bus, kw[0], kvar[0]));
        }
        PerUnitNetwork grid = new(model.Study.Network with { Loads = loads, Generators = [] });
        return Topology.Build(grid, plan.Open) is { } topology ? VoltageCollapse.Find(topology).WeakestBus : -1;
    }
}
