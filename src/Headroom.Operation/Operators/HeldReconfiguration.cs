using Headroom.Grid.Balanced;
using Headroom.Grid.Lanes;
using Headroom.Grid.Reconfiguration;
using Headroom.Grid.Topologies;
using Headroom.Model.Plans;
using Headroom.Model.Scenarios;
using Headroom.Operation.Zones;

namespace Headroom.Operation.Operators;

/// <summary>Reconfigures the branches that carry no SOP, with every device held at the set-points that it had.</summary>
internal sealed class HeldReconfiguration
{
    /// <summary>Of more scenarios than lanes, this many are the nearest to the limits, and the others the heaviest.</summary>
    private const int TightLanes = 5;

    private readonly OperatingModel model;
    private readonly Reconfigurer reconfigurer;

    public HeldReconfiguration(OperatingModel model)
    {
        this.model = model;
        Emphasis emphasis = model.Rule.Emphasis;
        reconfigurer = new Reconfigurer(new SwitchingProblem(model.Grid)
        {
            Goal = new SwitchingGoal
            {
                LossWeight = emphasis.Loss,
                BalanceWeight = emphasis.Balance,
                DeviationWeight = emphasis.Deviation,
                MinVoltagePu = model.Band.MinVoltagePu,
                MaxVoltagePu = model.Band.MaxVoltagePu,
                KeepsRatings = true,
            },
        });
    }

    private SwitchingProblem Problem => reconfigurer.Problem;

    /// <summary>A local optimum by the study's method; the same topology if no exchange improves it.</summary>
    public Topology Descend(Operated operated, int[]? positions = null)
    {
        Pose(operated, positions ?? Choose(operated));
        long before = reconfigurer.FeederSolves;
        Topology answer = reconfigurer.Descend(
            operated.Topology, model.Study.Search.Reconfiguration, seed: model.Study.Search.Seed);
        long buses =
            (reconfigurer.FeederSolves - before)
            * answer.SuppliedBuses
            / Math.Max(1, answer.Feeders.Length - model.Study.Network.Sources.Count);
        model.Meter.CountFlow(buses, Problem.LaneCount);
        return answer;
    }

    /// <summary>The best that the study's method can do, which takes far longer.</summary>
    public Topology Search(Operated operated, CancellationToken cancellation)
    {
        Pose(operated, Choose(operated));
        return reconfigurer.Search(operated.Topology, model.Study.Search.Reconfiguration, model.Study.Search.Seed, cancellation);
    }

    private static int[] Choose(Operated operated)
    {
        ScenarioSet set = operated.Set;
        int[] firm = [.. Enumerable.Range(0, set.Count).Where(set.MustHold)];
        if (firm.Length <= LaneSet.Capacity)
            return firm.Length > 0 ? firm : [.. Enumerable.Range(0, Math.Min(set.Count, LaneSet.Capacity))];
        IEnumerable<int> tightest = firm.OrderByDescending(position => operated.Table[Figure.Violation][position])
            .Take(TightLanes);
        return [.. tightest.Union(firm.OrderByDescending(position => set.Weights[position])).Take(LaneSet.Capacity).Order()];
    }

    private void Pose(Operated operated, int[] positions)
    {
        ScenarioSet set = operated.Set.Only(positions);
        Problem.LaneCount = set.Count;
        for (int bus = 0; bus < model.Grid.Links.Length; bus++)
            model.Demand.At(bus, set.Batches[0], Problem.DemandKw(bus), Problem.DemandKvar(bus));
        for (int branch = 0; branch < Problem.Locked.Length; branch++)
            Problem.Locked[branch] = !model.Study.Network.Branches[branch].Switchable;
        foreach (Sop sop in operated.Plan.Sops)
            Problem.Locked[sop.Branch] = true;
        double total = set.Weights.Sum();
        for (int lane = 0; lane < set.Count; lane++)
        {
            Problem.Weights[lane] = total > 0 ? set.Weights[lane] / total : 1.0 / set.Count;
            Hold(operated.Plan, operated.Table.SetPoints(positions[lane]), set.Batches[0], lane);
        }
    }

    private void Hold(Plan plan, ReadOnlySpan<double> setPoints, ScenarioBatch batch, int lane)
    {
        void Inject(int bus, double kw, double kvar)
        {
            Problem.DemandKw(bus)[lane] -= kw;
            Problem.DemandKvar(bus)[lane] -= kvar;
        }

        SetPointLayout layout = new(model, plan);
        for (int index = 0; index < layout.Generators; index++)
            Inject(
                plan.Generators[index].Bus, setPoints[SetPointLayout.Generator(index)],
                setPoints[SetPointLayout.Generator(index) + 1]);
        for (int index = 0; index < layout.Sops; index++)
        {
            ReadOnlySpan<double> ends = setPoints[layout.Sop(index)..];
            Inject(model.Grid.Branches[plan.Sops[index].Branch].From, ends[0], ends[1]);
            Inject(model.Grid.Branches[plan.Sops[index].Branch].To, ends[2], ends[3]);
        }
        for (int index = 0; index < layout.Banks; index++)
            Inject(plan.Capacitors[index].Bus, 0, setPoints[layout.Bank(index)]);
        Span<double> loadKw = stackalloc double[LaneSet.Capacity], loadKvar = stackalloc double[LaneSet.Capacity];
        for (int index = 0; index < layout.Sheds; index++)
        {
            model.Demand.At(model.ShedBuses[index], batch, loadKw, loadKvar, loadsOnly: true);
            Inject(
                model.ShedBuses[index], setPoints[layout.Shed(index)] * loadKw[lane],
                setPoints[layout.Shed(index)] * loadKvar[lane]);
        }
        for (int source = 0; source < layout.Taps; source++)
            Problem.SourceVoltage2(source)[lane] = setPoints[layout.Tap(source)] * setPoints[layout.Tap(source)];
    }
}
