using System.Runtime.InteropServices;
using Headroom.Grid.Topologies;
using Headroom.Model.Plans;
using Headroom.Model.Scenarios;
using Headroom.Operation.Zones;

namespace Headroom.Operation.Operators;

/// <summary>A plan in some scenarios, on one topology.</summary>
internal sealed record Operated(Plan Plan, Topology Topology, ScenarioSet Set, OperationTable Table)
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
        OperationTable table = Run(plan, topology, set, grain, seen);
        int[] coupled = grain == Grain.Whole ? [] : model.Periods.Widen(set, JudgeTotals(table));
        if (coupled.Length > 0 && CanSteer(plan))
        {
            OperationTable whole = Run(plan, topology, set.Only(coupled), Grain.Whole, null);
            for (int index = 0; index < coupled.Length; index++)
                table.Replace(coupled[index], whole, index);
        }
        else
        {
            coupled = [];
        }
        JudgeRatings(plan, table);

        // The first pass also saw what has since been replaced, and lanes with no solution.
        if (seen is not null && (coupled.Length > 0 || table[Figure.Violation].Contains(double.PositiveInfinity)))
        {
            seen.Clear();
            See(plan, topology, set, [.. Enumerable.Range(0, set.Count).Except(coupled).Where(table.IsSolved)], grain);
            See(plan, topology, set, [.. coupled.Where(table.IsSolved)], Grain.Whole);
        }
        if (table[Figure.Violation].ContainsAnyExcept(double.PositiveInfinity))
            seen?.Close();
        return new Operated(plan, topology, set, table) { WasCoupled = coupled.Length > 0, Spreads = seen };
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

    private OperationTable Run(Plan plan, Topology topology, ScenarioSet set, Grain grain, Spreads? seen)
    {
        OperationTable table = new(set.Count, new SetPointLayout(model, plan).Count);
        foreach (ZonePlan zone in Zoning.Cut(model, plan, topology, grain))
            table.Include(Zones.Operate(zone, set, seen), CollectionsMarshal.AsSpan(zone.Columns));
        return table;
    }

    /// <summary>Counts the limits on totals into the violation, and gives the positions that break one.</summary>
    private int[] JudgeTotals(OperationTable table)
    {
        if (model.Study.Limits is { ExportKw: null, Overcompensation: true })
            return [];
        List<int> broken = [];
        for (int position = 0; position < table.Count; position++)
        {
            if (!table.IsSolved(position))
                continue;
            double violation = Math.Max(
                model.Band.Export(table[Figure.ImportKw][position]),
                model.Band.Overcompensation(table[Figure.DemandKvar][position]));
            table[Figure.Violation][position] = Math.Max(table[Figure.Violation][position], violation);
            if (violation > 0)
                broken.Add(position);
        }
        return [.. broken];
    }

    /// <summary>A unit that may not curtail can be given more power than its inverter takes.</summary>
    private void JudgeRatings(Plan plan, OperationTable table)
    {
        for (int index = 0; index < plan.Generators.Count; index++)
        {
            if (model.Study.Generators[plan.Generators[index].Group].MaxKva is not { } maxKva)
                continue;
            for (int position = 0; position < table.Count; position++)
            {
                if (model.Band.Power(table.SetPoints(position)[SetPointLayout.Generator(index)] - maxKva) is > 0 and var violation)
                    table[Figure.Violation][position] = Math.Max(table[Figure.Violation][position], violation);
            }
        }
    }
}
