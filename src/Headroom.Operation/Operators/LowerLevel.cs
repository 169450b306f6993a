using Headroom.Grid.Reconfiguration;
using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Devices;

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

    private ScenarioSwitcher Switcher => field ??= new ScenarioSwitcher(Operator, Reconfiguration);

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
        Action<long[]>? timetable = Operator.Zones.Timetable(equipment, topology);
        Operated Held(long[] chunk, bool spreads)
        {
            timetable?.Invoke(chunk);
            return Operator.Operate(equipment, topology, new(model.Demand, chunk, spending: plan.Spending), spreads);
        }

        SwitchSchedule? schedule = switches && model.Study.Scenarios.Sample is null
            ? new(model, Switcher, stretch => Held(stretch, spreads: false))
            : null;
        foreach (long[] chunk in model.Periods.Chunks(scenarios, ChunkScenarios))
        {
            Operated fixedOpen = Held(chunk, withSpreads && !switches);
            IEnumerable<Operated> parts =
                schedule is not null ? Follow(fixedOpen, Array.ConvertAll(chunk, schedule.OpenIn), withSpreads)
                : switches ? Enumerable.Range(0, chunk.Length).Select(at => Switcher.Alone(fixedOpen, at, withSpreads))
                : [fixedOpen];
            foreach (Operated operated in parts)
                yield return operated;
        }
    }

    /// <summary>
    /// A search's working set under per-scenario switching. Where operations count and the set is the whole series, it is
    /// scheduled. A reduced set cannot show how many there would be, so at a price it switches only to keep the limits;
    /// and so it does where only sizes count.
    /// </summary>
    public IEnumerable<Operated> Switch(Operated fixedOpen)
    {
        (Study study, long[] scenarios) = (model.Study, fixedOpen.Set.Scenarios);
        bool isPriced = study.Costs.PerSwitchOperation > 0;
        if ((isPriced || study.WantedMetrics.Contains(Metric.SwitchOperations)) && study.Scenarios.Sample is null
            && scenarios.SequenceEqual(Enumerable.Sequence(0, study.Scenarios.Count - 1, 1)))
        {
            return Follow(fixedOpen, new StretchSchedule(Switcher, fixedOpen).Find(), withSpreads: false);
        }
        bool isLazy = isPriced || model.RanksBySizes;
        return Enumerable.Range(0, scenarios.Length).Select(at => isLazy && fixedOpen.Table.Violations[at] <= 0
            ? fixedOpen.At(at)
            : Switcher.Alone(fixedOpen, at, withSpreads: false));
    }

    /// <summary>Operates each run of scenarios that have the same open branches.</summary>
    private IEnumerable<Operated> Follow(Operated fixedOpen, int[][] open, bool withSpreads)
    {
        Topology topology = fixedOpen.Topology;
        for (int first = 0, end = 1; first < open.Length; first = end++)
        {
            while (end < open.Length && open[end].SequenceEqual(open[first]))
                end++;
            topology = topology.With(open[first])!;
            foreach (Operated run in Switcher.On(fixedOpen, topology, [.. Enumerable.Range(first, end - first)], withSpreads))
                yield return run;
        }
    }

    private bool SuppliesAll(Topology topology) =>
        topology.SuppliedBuses == model.Grid.Links.Length
        || (model.Study.Network.Loads.All(load => load is { PKw: 0, QKvar: 0 } || topology.PlaceOf(load.Bus).Feeder >= 0)
            && model.Study.Producers.All(group => group.Kind.IsHosted || topology.PlaceOf(group.Siting.Sites[0]).Feeder >= 0)
            && model.Study.Network.Generators.All(unit => unit is { PKw: 0, QKvar: 0 }
                || topology.PlaceOf(unit.Bus).Feeder >= 0));
}
