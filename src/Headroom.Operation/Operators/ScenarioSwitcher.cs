using Headroom.Grid.Reconfiguration;
using Headroom.Operation.Zones;

namespace Headroom.Operation.Operators;

/// <summary>Takes scenarios that were operated on a plan's own topology, and operates them on others.</summary>
internal sealed class ScenarioSwitcher(PlanOperator plans, HeldReconfiguration reconfiguration)
{
    /// <summary>Of reconfiguring and operating in turn.</summary>
    private const int MostRounds = 3;

    public HeldReconfiguration Reconfiguration => reconfiguration;

    public static Merit MeritOf(OperationTable table, int position) =>
        new(Math.Max(0, table.Violations[position]), table.Costs[position]);

    /// <summary>One scenario on the topology that is best for it, whatever the others have.</summary>
    public Operated Alone(Operated fixedOpen, int position, bool withSpreads)
    {
        Operated best = fixedOpen.At(position);
        for (int round = 0; round < MostRounds; round++)
        {
            if (reconfiguration.DescendIn(best, [0], best.Topology) is var next && next == best.Topology)
                break;
            Operated trial = Again(best, next, withSpreads: false);
            if (!MeritOf(trial.Table, 0).Precedes(MeritOf(best.Table, 0)))
                break;
            best = trial;
        }
        return withSpreads ? Again(best, best.Topology, withSpreads) : best;
    }

    /// <summary>The scenarios at some ascending positions on one topology, in one part or several.</summary>
    public IEnumerable<Operated> On(Operated fixedOpen, Topology topology, int[] positions, bool withSpreads) =>
        plans.Model.Periods.AreDays
            ? positions.Select(position => Again(fixedOpen.At(position), topology, withSpreads))
            : [plans.Operate(fixedOpen.Equipment, topology, fixedOpen.Set.Only(positions), withSpreads)];

    /// <summary>One scenario on a topology. Where hours are coupled, scheduled devices keep what the day gave them.</summary>
    private Operated Again(Operated one, Topology topology, bool withSpreads)
    {
        double[]? held = plans.Model.Periods.AreDays ? [.. one.Table.States(0)] : null;
        Operated again = plans.Operate(one.Equipment, topology, one.Set, withSpreads, held);
        if (held is not null)
            again.Table.SwitchingsPerHour[0] = one.Table.SwitchingsPerHour[0];
        return again;
    }
}
