using Headroom.Grid.Reconfiguration;
using Headroom.Grid.Reinforcement;
using Headroom.Operation;
using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Devices;
using Headroom.Operation.Operators;

namespace Headroom.Planning.Sizing;

/// <summary>
/// Gives a plan the cheapest upgrades with which it keeps the limits. The plan is operated, its devices are held at what they
/// did, and each feeder's upgrades are chosen for that. A generator that was curtailed past its budget is held at more: the
/// deepest cuts are made shallower alike, as a stronger network would make them.
/// </summary>
internal sealed class Reinforcer
{
    private const int MostRounds = 3;

    /// <summary>An inverter's curve helps less on a stronger network, so each round closes only a part of the gap.</summary>
    private const int MostRoundsUnderCurves = 16;

    /// <summary>Of a budget: operation does not curtail quite as foreseen.</summary>
    private const double BudgetAim = 0.98;

    /// <summary>In kW of loss, so that an upgrade which is free and gains nothing is not built.</summary>
    private const double LeastPrice = 1e-6;

    private readonly PlanOperator planOperator;
    private readonly ScenarioSet set;
    private readonly ReinforcementSearch search;
    private readonly List<SwitchingProblem> problems = [];
    private readonly Dictionary<Reinforcement, Unit> units = [];

    /// <summary>By branch.</summary>
    private readonly Reinforcement[][] options;

    /// <summary>Of the losses that an upgrade saves, <paramref name="lossShare"/> counts against its price.</summary>
    public Reinforcer(PlanOperator planOperator, ScenarioSet working, double lossShare = 1)
    {
        (this.planOperator, set, search) = (planOperator, working, new(planOperator.Model.Limits, planOperator.Model.Meter));
        (Study study, double kwPerMoney) = (Model.Study, UpgradeRule.Of(Model.Study).KwPerMoney / lossShare);
        foreach ((int index, Asset asset) in study.Assets.Index().Where(each => UpgradeRule.Chooses(each.Item)))
        {
            foreach (Unit unit in asset.Siting.Sites.Select(site => study.UnitOf(index, site, 1)))
                units[new(Model.VariantOf(unit),
                    LeastPrice + (kwPerMoney * study.Costs.Annuity(asset.Years) * asset.PriceOf(unit)))] = unit;
        }
        ILookup<int, Reinforcement> byBranch =
            units.OrderBy(each => each.Value.Group).ToLookup(each => each.Value.Site, each => each.Key);
        options = [.. study.Network.Branches.Select((_, branch) => byBranch[branch].ToArray())];
    }

    private OperatingModel Model => planOperator.Model;

    /// <summary>The plan with its upgrades, operated.</summary>
    /// <param name="operated">The plan with any upgrades. With its devices as they are, the answer is no worse.</param>
    /// <param name="kept">Units on branches that stay, whatever they are worth.</param>
    /// <param name="budgetShare">By generator, the share of its budget that it may spend; null for all that it does.</param>
    public Operated Reinforce(Operated operated, Unit[] kept, Func<GeneratorGroup, double?> budgetShare)
    {
        Unit[] others = [.. operated.Plan.Units.Where(unit => unit.Kind.Site != SiteKind.Branch), .. kept];
        Plan bare = Model.Study.PlanOf(operated.Plan.Open, others);
        Topology topology = new Equipment(Model, bare).Fit(operated.Topology);
        HashSet<int> taken = [.. kept.Select(unit => unit.Site)];
        bool hasCurves = operated.Equipment.Devices.Exists(each => each.Device is GeneratorDevice { Group.Curves: not null });
        int rounds = hasCurves || operated.Equipment.Devices.Exists(each => each.Device.IsControllable) ? MostRounds : 1;
        bool FallsShort(int round) => hasCurves && round < MostRoundsUnderCurves && StoreSizer.Excess(operated) > 0;
        for (int round = 0; round < rounds || FallsShort(round); round++)
        {
            HashSet<Reinforcement> present = [.. operated.Plan.Units.Where(unit => unit.Kind.Site == SiteKind.Branch)
                .SelectMany(unit => options[unit.Site].Where(option => units[option] == unit))];
            List<Reinforcement> found = search.Find(
                topology, Hold(operated, budgetShare), branch => taken.Contains(branch) ? [] : options[branch], present);
            Plan plan = Model.Study.PlanOf(bare.Open, others.Concat(found.Select(each => units[each])));
            if (plan.Equals(operated.Plan))
                break;
            Operated next = planOperator.Operate(new Equipment(Model, plan), topology, set);
            if (StoreSizer.Excess(next) > 0 && StoreSizer.Excess(operated) == 0)
                break;
            operated = next;
        }
        return operated;
    }

    private Duty[] Hold(Operated operated, Func<GeneratorGroup, double?> budgetShare)
    {
        HashSet<int> firm = [.. HeldReconfiguration.Firm(operated)];
        Duty[] duties = new Duty[set.Batches.Length];
        foreach ((int batch, int[] positions) in Enumerable.Range(0, set.Count).Chunk(LaneSet.Capacity).Index())
        {
            if (batch == problems.Count)
                problems.Add(new SwitchingProblem(Model.Grid) { Goal = new() { Limits = Model.Limits } });
            HeldReconfiguration.Fill(problems[batch], operated, batch, operated.Equipment.Devices);
            duties[batch] = new(problems[batch], positions.Where(firm.Contains)
                .Aggregate(default(LaneSet), (lanes, position) => lanes | LaneSet.Only(position % LaneSet.Capacity)));
        }
        foreach (Installed installed in operated.Equipment.Devices)
        {
            if (installed.Device is GeneratorDevice { Group.Curtailment: > 0 } generator
                && budgetShare(generator.Group) is { } share)
                Restore(operated, installed, generator,
                    share * BudgetAim * generator.Group.Curtailment / set.BiasOf(generator.Producer));
        }
        return duties;
    }

    /// <summary>Gives a generator back as much in each scenario as it takes to curtail only a share of its energy.</summary>
    private void Restore(Operated operated, Installed installed, GeneratorDevice generator, double share)
    {
        double[] availableKw = [.. Enumerable.Range(0, set.Count).Select(at => generator.AvailableKw(set, at))];
        double[] cutKw = [.. availableKw.Select((kw, at) => kw - operated.StateOf(installed, at)[GeneratorDevice.Kw])];
        double overKw = Enumerable.Range(0, set.Count).Sum(at => set.Weights[at] * (cutKw[at] - (share * availableKw[at])));
        (double backKw, double weight) = (0, Enumerable.Range(0, set.Count).Sum(at => set.Weights[at]));
        foreach (int at in Enumerable.Range(0, set.Count).OrderBy(at => cutKw[at]).TakeWhile(_ => overKw > 0))
        {
            double riseKw = weight > 0 ? Math.Min(cutKw[at] - backKw, overKw / weight) : 0;
            (backKw, overKw, weight) =
                (backKw + riseKw, backKw + riseKw < cutKw[at] ? 0 : overKw - (weight * riseKw), weight - set.Weights[at]);
        }
        for (int at = 0; at < set.Count && backKw > 0; at++)
        {
            // Its reactive power keeps its proportion.
            DeviceState state = operated.StateOf(installed, at);
            double kw = Math.Min(Math.Min(backKw, cutKw[at]), generator.Range(state, GeneratorDevice.Kw)
                .High - state[GeneratorDevice.Kw]);
            Injection more =
                new(kw, state[GeneratorDevice.Kw] > 0 ? kw * state[GeneratorDevice.Kvar] / state[GeneratorDevice.Kw] : 0);
            problems[at / LaneSet.Capacity].Inject(generator.Terminals[0], at % LaneSet.Capacity, more);
        }
    }
}
