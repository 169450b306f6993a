using System.Runtime.InteropServices;
using Headroom.Grid.Topologies;
using Headroom.Planning.Operation.Zones;
using Headroom.Planning.Plans;
using Headroom.Planning.Scenarios;

namespace Headroom.Planning.Operation;

/// <summary>A plan in some scenarios, on one topology.</summary>
internal sealed record Operated(Plan Plan, Topology Topology, ScenarioSet Set, Outcome Outcome)
{
    /// <summary>Whether a limit on totals tied the zones together in some scenario.</summary>
    public bool WasCoupled { get; init; }

    /// <summary>Over the solved scenarios, if asked for; valid until the operator's next call.</summary>
    public Spreads? Spreads { get; init; }
}

/// <summary>
/// Operates a plan zone by zone. Scenarios that then break a limit on totals are operated again as one zone.
/// A scenario's answer depends on its period alone.
/// </summary>
internal sealed class PlanOperator(OperatingModel model)
{
    private readonly Spreads spreads = new(model.Grid);

    public OperatingModel Model => model;

    public ZoneOperator Zones { get; } = new(model);

    public Operated Operate(Plan plan, Topology topology, ScenarioSet set, bool withSpreads = false)
    {
        // Curtailable units under an export limit nearly always meet it.
        bool isTied =
            model.Study.Limits.ExportKw is not null
            && plan.Generators.Any(unit => model.Study.Generators[unit.Group].Curtailment > 0);
        Grain grain = isTied ? Grain.Whole : set == Zones.Remembered ? Grain.Finest : Grain.Packed;
        Spreads? seen = withSpreads ? spreads : null;
        seen?.Clear();
        Outcome outcome = Run(plan, topology, set, grain, seen);
        int[] coupled = grain == Grain.Whole ? [] : model.Periods.Widen(set, JudgeTotals(outcome));
        if (coupled.Length > 0 && CanSteer(plan))
        {
            Outcome whole = Run(plan, topology, set.Only(coupled), Grain.Whole, null);
            for (int index = 0; index < coupled.Length; index++)
                outcome.Replace(coupled[index], whole, index);
        }
        else
        {
            coupled = [];
        }
        JudgeRatings(plan, outcome);

        // The first pass also saw what has since been replaced, and lanes with no solution.
        if (seen is not null && (coupled.Length > 0 || outcome[Figure.Excess].Contains(double.PositiveInfinity)))
        {
            seen.Clear();
            See(plan, topology, set, [.. Enumerable.Range(0, set.Count).Except(coupled).Where(outcome.IsSolved)], grain);
            See(plan, topology, set, [.. coupled.Where(outcome.IsSolved)], Grain.Whole);
        }
        if (outcome[Figure.Excess].ContainsAnyExcept(double.PositiveInfinity))
            seen?.Close();
        return new Operated(plan, topology, set, outcome) { WasCoupled = coupled.Length > 0, Spreads = seen };
    }

    /// <summary>Adds some positions to the spreads. The rest of their periods is operated with them, but not seen.</summary>
    private void See(Plan plan, Topology topology, ScenarioSet set, int[] positions, Grain grain)
    {
        spreads.Hidden = [.. model.Periods.Widen(set, positions).Except(positions).Select(position => set.Scenarios[position])];
        Run(plan, topology, set.Only(model.Periods.Widen(set, positions)), grain, spreads);
        spreads.Hidden = [];
    }

    private bool CanSteer(Plan plan) =>
        plan.Sops.Count + plan.Capacitors.Count + model.ShedBuses.Count + model.TapChangers > 0
        || plan.Generators.Any(unit => model.Study.Generators[unit.Group] is { Curtailment: > 0 } or { MinPowerFactor: < 1 });

    private Outcome Run(Plan plan, Topology topology, ScenarioSet set, Grain grain, Spreads? seen)
    {
        Outcome outcome = new(set.Count, new SetPointLayout(model, plan).Count);
        foreach (ZonePlan zone in Zoning.Cut(model, plan, topology, grain))
            outcome.Include(Zones.Operate(zone, set, seen), CollectionsMarshal.AsSpan(zone.Columns));
        return outcome;
    }

    /// <summary>Counts the limits on totals into the excess, and gives the positions that break one.</summary>
    private int[] JudgeTotals(Outcome outcome)
    {
        if (model.Study.Limits is { ExportKw: null, Overcompensation: true })
            return [];
        List<int> broken = [];
        for (int position = 0; position < outcome.Count; position++)
        {
            if (!outcome.IsSolved(position))
                continue;
            double excess = Math.Max(
                model.Band.Export(outcome[Figure.ImportKw][position]),
                model.Band.Overcompensation(outcome[Figure.DemandKvar][position]));
            outcome[Figure.Excess][position] = Math.Max(outcome[Figure.Excess][position], excess);
            if (excess > 0)
                broken.Add(position);
        }
        return [.. broken];
    }

    /// <summary>A unit that may not curtail can be given more power than its inverter takes.</summary>
    private void JudgeRatings(Plan plan, Outcome outcome)
    {
        for (int index = 0; index < plan.Generators.Count; index++)
        {
            if (model.Study.Generators[plan.Generators[index].Group].MaxKva is not { } maxKva)
                continue;
            for (int position = 0; position < outcome.Count; position++)
            {
                if (model.Band.Power(outcome.SetPoints(position)[SetPointLayout.Generator(index)] - maxKva) is > 0 and var excess)
                    outcome[Figure.Excess][position] = Math.Max(outcome[Figure.Excess][position], excess);
            }
        }
    }
}
