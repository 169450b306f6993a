using Headroom.Grid.Reconfiguration;
using Headroom.Operation.Devices;
using Headroom.Operation.Zones;

namespace Headroom.Operation.Operators;

/// <summary>Operates plans as the study has it, with switches by scenario where it allows. A workspace for one thread.</summary>
internal sealed class LowerLevel(OperatingModel model)
{
    /// <summary>The scenarios operated at once: few enough for the cache, and fixed, as sums are rounded by chunk.</summary>
    public const int ChunkScenarios = 1024;

    private Topology? last;

    public OperatingModel Model => model;

    public PlanOperator Operator { get; } = new(model);

    public HeldReconfiguration Reconfiguration => field ??= new HeldReconfiguration(model);

    /// <summary>For open branches that leave a loop, as a meshed network's do, the radial start that every study takes.</summary>
    public Topology TopologyOf(IReadOnlyList<int> open) =>
        last = (last is null ? Topology.Build(model.Grid, open) : last.With(open)) is { } topology && SuppliesAll(topology)
            ? topology
            : RadialStart.Of(model.Grid) ?? throw new InvalidOperationException("The network has no radial configuration.");

    /// <summary>
    /// Operates a plan in scenarios of the full set, in their order, and in the rest of their periods. With
    /// <paramref name="asGiven"/> no switch moves.
    /// </summary>
    public IEnumerable<Operated> Operate(Plan plan, IEnumerable<long> scenarios, bool asGiven, bool withSpreads)
    {
        Topology topology = TopologyOf(plan.Open);
        Equipment equipment = new(model, plan);
        bool switches = !asGiven && model.Study.Switching == Switching.PerScenario;
        foreach (long[] chunk in model.Periods.Chunks(scenarios, ChunkScenarios))
        {
            Operated fixedOpen = Operator.Operate(
                equipment, topology, new(model.Demand, chunk, spending: plan.Spending), withSpreads && !switches);
            foreach (Operated operated in switches ? Switch(fixedOpen, withSpreads) : [fixedOpen])
                yield return operated;
        }
    }

    /// <summary>Gives each scenario its own topology, from the plan's, where that does better.</summary>
    public IEnumerable<Operated> Switch(Operated fixedOpen, bool withSpreads)
    {
        const int MostRounds = 3;
        for (int position = 0; position < fixedOpen.Set.Count; position++)
        {
            OperationTable own = new(1, fixedOpen.Equipment.Width, model.Grid);
            own.Replace(0, fixedOpen.Table, position);
            Operated best = fixedOpen with { Set = fixedOpen.Set.Only([position]), Table = own };
            for (int round = 0; round < MostRounds; round++)
            {
                if (Reconfiguration.Descend(best, [0]) is var next && next == best.Topology)
                    break;
                Operated trial = Again(best, next, withSpreads: false);
                if (Merit(trial).CompareTo(Merit(best)) >= 0)
                    break;
                best = trial;
            }
            yield return withSpreads ? Again(best, best.Topology, withSpreads) : best;
        }
    }

    private static (double Violation, double Cost) Merit(Operated one) =>
        (Math.Max(0, one.Table.Violations[0]), one.Table.Costs[0]);

    /// <summary>One scenario on a topology. Where hours are coupled, scheduled devices keep what the day gave them.</summary>
    private Operated Again(Operated one, Topology topology, bool withSpreads)
    {
        double[]? held = model.Periods.AreDays ? [.. one.Table.States(0)] : null;
        Operated again = Operator.Operate(one.Equipment, topology, one.Set, withSpreads, held);
        if (model.Periods.AreDays)
            again.Table.SwitchingsPerHour[0] = one.Table.SwitchingsPerHour[0];
        return again;
    }

    private bool SuppliesAll(Topology topology) =>
        topology.SuppliedBuses == model.Grid.Links.Length
        || (model.Study.Network.Loads.All(load => load is { PKw: 0, QKvar: 0 } || topology.PlaceOf(load.Bus).Feeder >= 0)
            && model.Study.Network.Generators.All(unit => unit is { PKw: 0, QKvar: 0 }
                || topology.PlaceOf(unit.Bus).Feeder >= 0));
}
