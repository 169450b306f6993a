using Headroom.Grid.Reconfiguration;
using Headroom.Operation.Devices;

namespace Headroom.Operation.Operators;

/// <summary>Reconfigures the branches that no unit holds open, with every device held at the set-points that it had.</summary>
internal sealed class HeldReconfiguration(OperatingModel model)
{
    /// <summary>Of more scenarios than lanes, this many are the nearest to the limits, and the others the heaviest.</summary>
    private const int TightLanes = 5;

    private Reconfigurer? last;

    /// <summary>A local optimum by the study's method; the same topology if no exchange improves it.</summary>
    public Topology Descend(Operated operated, int[]? positions = null)
    {
        Reconfigurer reconfigurer = Pose(operated, positions ?? Choose(operated));
        long before = reconfigurer.FeederSolves;
        Topology answer = reconfigurer.Descend(
            operated.Topology, model.Study.Search.Reconfiguration, seed: model.Study.Search.Seed);
        long buses =
            (reconfigurer.FeederSolves - before)
            * answer.SuppliedBuses
            / Math.Max(1, answer.Feeders.Length - model.Study.Network.Sources.Count);
        model.Meter.CountFlow(buses, reconfigurer.Problem.LaneCount);
        return answer;
    }

    /// <summary>The best that the study's method can do, which takes far longer.</summary>
    public Topology Search(Operated operated, CancellationToken cancellation)
    {
        Reconfigurer reconfigurer = Pose(operated, Choose(operated));
        return reconfigurer.Search(operated.Topology, model.Study.Search.Reconfiguration, model.Study.Search.Seed, cancellation);
    }

    private static int[] Choose(Operated operated)
    {
        ScenarioSet set = operated.Set;
        double risk = operated.Equipment.Model.Study.Limits.Risk, spare = risk;
        int[] atRisk = risk == 0 || !set.IsWhole
            ? []
            : [.. Enumerable.Range(0, set.Count).OrderByDescending(at => operated.Table.Violations[at])
            .TakeWhile(at => operated.Table.Violations[at] > 0 && (spare -= set.Weights[at]) > -1e-12)];
        int[] firm = [.. Enumerable.Range(0, set.Count).Where(set.MustHold).Except(atRisk)];
        if (firm.Length <= LaneSet.Capacity)
            return firm.Length > 0 ? firm : [.. Enumerable.Range(0, Math.Min(set.Count, LaneSet.Capacity))];
        IEnumerable<int> tightest = firm.OrderByDescending(position => operated.Table.Violations[position])
            .Take(TightLanes);
        return [.. tightest.Union(firm.OrderByDescending(position => set.Weights[position])).Take(LaneSet.Capacity).Order()];
    }

    private static void Hold(SwitchingProblem problem, Device device, DeviceState state, int lane)
    {
        Span<Injection> injections = stackalloc Injection[device.Terminals.Length];
        RunningCost unused = default;
        device.Inject(state, injections, ref unused);
        for (int terminal = 0; terminal < injections.Length; terminal++)
            problem.Inject(device.Terminals[terminal], lane, injections[terminal]);
    }

    private Reconfigurer Pose(Operated operated, int[] positions)
    {
        (double loss, double balance, double deviation) = model.Rule.Weights;
        if (last?.Problem.Grid != operated.Topology.Grid)
        {
            SwitchingGoal goal =
                new() { LossWeight = loss, BalanceWeight = balance, DeviationWeight = deviation, Limits = model.Limits };
            last = new Reconfigurer(new SwitchingProblem(operated.Topology.Grid) { Goal = goal });
        }
        (SwitchingProblem problem, ScenarioSet set) = (last.Problem, operated.Set.Only(positions));
        problem.Load(set.Batches[0], set.Count);
        foreach (Unit unit in operated.Plan.Units.Where(unit => unit.Kind.Site == SiteKind.Tie))
            problem.Locked[unit.Site] = true;
        double total = set.Weights.Sum();
        for (int lane = 0; lane < set.Count; lane++)
        {
            problem.Weights[lane] = total > 0 ? set.Weights[lane] / total : 1.0 / set.Count;
            foreach (Installed installed in operated.Equipment.Devices)
                Hold(problem, installed.Device, operated.StateOf(installed, positions[lane]), lane);
        }
        return last;
    }
}
