using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Devices;
using Headroom.Operation.Zones;

namespace Headroom.Operation.Operators;

/// <summary>A plan in some scenarios, on one topology.</summary>
internal sealed record Operated(Equipment Equipment, Topology Topology, ScenarioSet Set, OperationTable Table)
{
    public Plan Plan => Equipment.Plan;

    /// <summary>Whether a limit on totals tied the zones together in some scenario.</summary>
    public bool WasCoupled { get; init; }

    /// <summary>Over the solved scenarios, if asked for.</summary>
    public Spreads? Spreads { get; init; }

    public DeviceState StateOf(Installed device, int position) =>
        device.StateIn(Table.States(position), Set.Batches[position / LaneSet.Capacity], position % LaneSet.Capacity);

    /// <summary>The scenario at a position, alone.</summary>
    public Operated At(int position)
    {
        OperationTable own = new(1, Equipment.Width, Equipment.Model.Grid);
        own.Replace(0, Table, position);
        return this with { Set = Set.Only([position]), Table = own };
    }
}

/// <summary>
/// Operates a plan zone by zone. Scenarios that then break a limit on totals are operated again as one zone.
/// A scenario's answer depends on its period alone.
/// </summary>
internal sealed class PlanOperator(OperatingModel model)
{
    public OperatingModel Model => model;

    public ZoneOperator Zones { get; } = new(model);

    /// <param name="plan">What to operate.</param>
    /// <param name="topology">Its switches, which may differ from the plan's.</param>
    /// <param name="set">In which scenarios.</param>
    /// <param name="withSpreads">Whether to gather each voltage's and current's range.</param>
    /// <param name="held">States of the plan's devices, at which the scheduled ones then stay.</param>
    public Operated Operate(Equipment plan, Topology topology, ScenarioSet set, bool withSpreads = false, double[]? held = null)
    {
        topology = plan.Fit(topology);
        OperationTable Run(ScenarioSet scenarios, Grain grain, Spreads? seen)
        {
            OperationTable whole = new(scenarios.Count, plan.Width, model.Grid);
            foreach (Zone zone in Zoning.Cut(model, plan.Devices, topology, grain))
                whole.Include(Zones.Operate(zone, scenarios, seen, held), zone);
            return whole;
        }

        // The rest of the positions' periods is operated with them, but not seen.
        void See(int[] positions, Grain grain, Spreads seen)
        {
            int[] periods = model.Periods.Widen(set, positions);
            seen.Hidden = [.. periods.Except(positions).Select(position => set.Scenarios[position])];
            Run(set.Only(periods), grain, seen);
        }

        // Curtailable units under an export limit nearly always meet it, and a timetable must see every limit.
        bool isTied = model.Limits.OnTotals.Length > 0 && plan.Devices.Exists(each => each.Device is ITimetabled
            || (each.Device is GeneratorDevice { Group.Curtailment: > 0 } && model.Study.Limits.ExportKw is not null));
        Grain grain = isTied ? Grain.Whole : set == Zones.Remembered ? Grain.Finest : Grain.Packed;
        Spreads? spreads = withSpreads ? new(plan.Grid) : null;
        OperationTable table = Run(set, grain, spreads);
        int[] broken = isTied ? [] : JudgeTotals(table);
        int[] coupled =
            broken.Length > 0 && plan.Devices.Exists(each => each.Device.IsControllable) ? model.Periods.Widen(set, broken) : [];
        if (coupled.Length > 0)
        {
            OperationTable whole = Run(set.Only(coupled), Grain.Whole, null);
            for (int index = 0; index < coupled.Length; index++)
                table.Replace(coupled[index], whole, index);
        }
        JudgeInverters(plan, table);

        // The first pass also saw what has since been replaced, and lanes with no solution.
        if (withSpreads && (coupled.Length > 0 || table.Violations.Contains(double.PositiveInfinity)))
        {
            spreads = new(plan.Grid);
            See([.. Enumerable.Range(0, set.Count).Except(coupled).Where(table.IsSolved)], grain, spreads);
            See([.. coupled.Where(table.IsSolved)], Grain.Whole, spreads);
        }
        if (table.Violations.ContainsAnyExcept(double.PositiveInfinity))
            spreads?.Close();
        return new Operated(plan, topology, set, table) { WasCoupled = coupled.Length > 0, Spreads = spreads };
    }

    /// <summary>Counts the limits on totals into the violations, and gives the positions that break one.</summary>
    private int[] JudgeTotals(OperationTable table)
    {
        List<int> broken = [];
        for (int position = 0; position < table.Count && model.Limits.OnTotals.Length > 0; position++)
        {
            double violation = double.NegativeInfinity;
            foreach (Limit limit in table.IsSolved(position) ? model.Limits.OnTotals : [])
                violation = Math.Max(violation, limit.Violation(table[limit.Figure][position]));
            table.Violations[position] = Math.Max(table.Violations[position], violation);
            if (violation > 0)
                broken.Add(position);
        }
        return [.. broken];
    }

    /// <summary>A generator that may not be curtailed can be given more power than its inverter takes.</summary>
    private void JudgeInverters(Equipment plan, OperationTable table)
    {
        foreach ((Device device, _, int column) in plan.Devices)
        {
            if (device is not GeneratorDevice { Group.MaxKva: { } maxKva })
                continue;
            for (int position = 0; position < table.Count; position++)
            {
                double kw = table.States(position)[column + GeneratorDevice.Kw];
                if (model.Limits.PowerViolation(kw - maxKva) is > 0 and var violation)
                    table.Violations[position] = Math.Max(table.Violations[position], violation);
            }
        }
    }
}
