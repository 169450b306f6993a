using Headroom.Grid.Reconfiguration;
using Headroom.Operation.Devices;

namespace Headroom.Operation.Operators;

/// <summary>Reconfigures the branches that no unit holds open, with every device held at the set-points that it had.</summary>
internal sealed class HeldReconfiguration(OperatingModel model)
{
    /// <summary>Of more scenarios than lanes, this many are the nearest to the limits, and the others the heaviest.</summary>
    private const int TightLanes = 5;

    private Reconfigurer? last;

    private LaneMerits Merits => field ??= new();

    /// <summary>
    /// Fills a problem with one batch of scenarios, with their weights, and with what some devices inject there.
    /// </summary>
    public static void Fill(SwitchingProblem problem, Operated operated, int batch, List<Installed> devices)
    {
        int[] positions = [.. Enumerable.Range(batch * LaneSet.Capacity, operated.Set.Batches[batch].Scenarios.Length)];
        Fill(problem, operated, positions, operated.Set.Batches[batch], devices);
    }

    /// <summary>
    /// A plan's own switches: a local optimum by the study's method, with changes at their price and within the study's cap and
    /// any tighter one. It is the same topology if no exchange improves it.
    /// </summary>
    public Topology Descend(Operated operated, int? mostChanges) =>
        Descend(Pose(operated, Choose(operated), Allowance(mostChanges)), operated.Topology);

    /// <summary>A local optimum for up to 16 scenarios alone, in which changes are free.</summary>
    public Topology DescendIn(Operated operated, int[] positions, Topology start) =>
        Descend(Pose(operated, positions, default), start);

    /// <summary>The merit of each topology in each of up to 16 scenarios. Costs are times the scenario's weight.</summary>
    public Merit[][] Judge(Operated operated, int[] positions, IEnumerable<Topology> topologies)
    {
        (SwitchingProblem problem, long before) = (ReconfigurerOn(operated.Topology.Grid).Problem, Merits.BusesSolved);
        Fill(problem, operated, positions, operated.Set.Only(positions).Batches[0], operated.Equipment.Devices);
        Merits.Forget();
        Merit[][] merits = [.. topologies.Select(topology => Merits.Of(problem, topology))];
        model.Meter.CountFlow(Merits.BusesSolved - before, positions.Length);
        return merits;
    }

    /// <summary>The best that the study's method can do, which takes far longer; or one of so many shares of that work.</summary>
    public (Topology, Merit) Search(Operated operated, long seed, int shares, CancellationToken cancellation)
    {
        Reconfigurer reconfigurer = Pose(operated, Choose(operated), Allowance(null));
        Topology best = reconfigurer.Search(operated.Topology, model.Study.Search.Reconfiguration, seed, shares, cancellation);
        return (best, reconfigurer.Merit);
    }

    /// <summary>The positions of the scenarios that must keep the limits: all but those that the risk covers.</summary>
    public static int[] Firm(Operated operated)
    {
        ScenarioSet set = operated.Set;
        double risk = operated.Equipment.Model.Study.Limits.Risk, spare = risk;
        int[] atRisk = risk == 0 || !set.IsWhole
            ? []
            : [.. Enumerable.Range(0, set.Count).OrderByDescending(at => operated.Table.Violations[at])
            .TakeWhile(at => operated.Table.Violations[at] > 0 && (spare -= set.Weights[at]) > -1e-12)];
        return [.. Enumerable.Range(0, set.Count).Where(set.MustHold).Except(atRisk)];
    }

    private static int[] Choose(Operated operated)
    {
        (ScenarioSet set, int[] firm) = (operated.Set, Firm(operated));
        if (firm.Length <= LaneSet.Capacity)
            return firm.Length > 0 ? firm : [.. Enumerable.Range(0, Math.Min(set.Count, LaneSet.Capacity))];
        IEnumerable<int> tightest = firm.OrderByDescending(position => operated.Table.Violations[position])
            .Take(TightLanes);
        return [.. tightest.Union(firm.OrderByDescending(position => set.Weights[position])).Take(LaneSet.Capacity).Order()];
    }

    private static void Fill(
        SwitchingProblem problem, Operated operated, int[] positions, ScenarioBatch batch, List<Installed> devices)
    {
        problem.Load(batch, positions.Length);
        for (int lane = 0; lane < positions.Length; lane++)
        {
            problem.Weights[lane] = operated.Set.Weights[positions[lane]];
            foreach (Installed installed in devices)
                Hold(problem, installed.Device, operated.StateOf(installed, positions[lane]), lane);
        }
    }

    private static void Hold(SwitchingProblem problem, Device device, DeviceState state, int lane)
    {
        Injection[] injections = device.Injected(state);
        for (int terminal = 0; terminal < injections.Length; terminal++)
            problem.Inject(device.Terminals[terminal], lane, injections[terminal]);
    }

    private ChangeAllowance Allowance(int? mostChanges) =>
        new(model.SwitchingRule.PerChange, ((int?[])[mostChanges, model.Study.Limits.SwitchChanges]).Min());

    private Topology Descend(Reconfigurer reconfigurer, Topology start)
    {
        long before = reconfigurer.FeederSolves;
        Topology answer = reconfigurer.Descend(start, model.Study.Search.Reconfiguration, seed: model.Study.Search.Seed);
        long buses =
            (reconfigurer.FeederSolves - before)
            * answer.SuppliedBuses
            / Math.Max(1, answer.Feeders.Length - model.Study.Network.Sources.Count);
        model.Meter.CountFlow(buses, reconfigurer.Problem.LaneCount);
        return answer;
    }

    private Reconfigurer ReconfigurerOn(PerUnitNetwork grid)
    {
        if (last is not null)
        {
            last.Problem.Grid = grid;
            return last;
        }
        (double loss, double balance, double deviation) = model.Rule.Weights;
        SwitchingGoal goal =
            new() { LossWeight = loss, BalanceWeight = balance, DeviationWeight = deviation, Limits = model.Limits };
        return last = new Reconfigurer(new SwitchingProblem(grid) { Goal = goal });
    }

    private Reconfigurer Pose(Operated operated, int[] positions, ChangeAllowance allowance)
    {
        Reconfigurer reconfigurer = ReconfigurerOn(operated.Topology.Grid);
        SwitchingProblem problem = reconfigurer.Problem;
        Fill(problem, operated, positions, operated.Set.Only(positions).Batches[0], operated.Equipment.Devices);
        problem.Allowance = allowance;
        foreach (Unit unit in operated.Plan.Units.Where(unit => unit.Kind.Site == SiteKind.Tie))
            problem.Locked[unit.Site] = true;
        double total = problem.Weights.Take(positions.Length).Sum();
        foreach (ref double weight in problem.Weights.AsSpan(0, positions.Length))
            weight = total > 0 ? weight / total : 1.0 / positions.Length;
        return reconfigurer;
    }
}
