using Headroom.Grid.PowerFlow;
using Headroom.Grid.Reconfiguration;
using Headroom.Operation;
using Headroom.Operation.Devices;
using Headroom.Operation.Operators;
using Headroom.Planning.Candidates;

namespace Headroom.Planning.Stages;

/// <summary>
/// Leads from the network as given to a plan. Each step closes a branch that the plan has closed, and opens one on its loop that
/// the plan has open; between two radial networks there always is one. Of all such steps it takes the one that most relieves the
/// limits, and then saves most loss. Devices at buses keep the set-points that they have in the finished plan.
/// </summary>
internal sealed class SwitchingOrder(OperatingModel model, Func<ScenarioSet> standIns)
{
    /// <summary>A smaller change of the violation is rounding: set-points stand on the limits.</summary>
    private const double LeastRelief = 1e-6;

    private readonly PlanOperator plans = new(model);
    private readonly List<(SwitchingProblem Problem, LaneMerits Merits)> batches = [];

    /// <summary>The scenarios in which steps are weighed.</summary>
    private ScenarioSet Set => field ??= standIns();

    /// <summary>Null where the network as given is not radial, or does not supply the same buses as the plan.</summary>
    public List<SwitchingStep>? To(Plan plan)
    {
        Equipment equipment = new(model, plan);
        if (Topology.Build(equipment.Grid, model.Study.Network.OpenBranches()) is not { } now)
            return null;
        List<SwitchingStep> steps = [];
        if (now.Open.SequenceEqual(plan.Open))
            return steps;
        Topology target = now.With(plan.Open)!;
        Hold(plans.Operate(equipment, target, Set));

        // A step's worth holds until one of the feeders at its tie changes.
        Dictionary<(int Close, int Open, ulong From, ulong To), Merit> worths = [];
        Merit ChangeBy(int close, int open)
        {
            ulong KeyAt(int bus) => now.Feeders[now.PlaceOf(bus).Feeder].Key;
            (int, int, ulong, ulong) key =
                (close, open, KeyAt(now.Grid.Branches[close].From), KeyAt(now.Grid.Branches[close].To));
            return worths.TryGetValue(key, out Merit known) ? known : worths[key] = Change(now, Loops.Exchange(now, close, open));
        }

        while (!now.Open.SequenceEqual(target.Open))
        {
            (int Close, int Open, Merit Change)[] possible =
            [
                .. from close in now.Open
                   where !target.IsOpen(close)
                   from stride in Loops.Round(now, close)
                   where target.IsOpen(stride.Branch)
                   select (close, stride.Branch, ChangeBy(close, stride.Branch)),
            ];
            if (possible.Length == 0)
                return null;
            (int closed, int opened, Merit change) = possible.MinBy(step => (step.Change.Violation, step.Change.Cost));
            StepPurpose purpose =
                plan.Units.Any(unit => unit.Kind.Site == SiteKind.Tie && unit.Site == opened) ? StepPurpose.Device
                : change.Violation < 0 ? StepPurpose.Limits
                : StepPurpose.Losses;
            (Topology before, now) = (now, Loops.Exchange(now, closed, opened));
            int[] ends = [now.Grid.Branches[closed].From, now.Grid.Branches[closed].To];
            steps.Add(new(closed, opened, -change.Cost, purpose)
            {
                OpensFirst = !Array.TrueForAll(ends, bus => NoLoadAngles.Agree(before, now, bus)),
            });
        }
        return steps;
    }

    /// <summary>A device on a tie is left out: it works only once its branch is open.</summary>
    private void Hold(Operated operated)
    {
        List<Installed> devices = operated.Equipment.Devices.FindAll(each => each.Device.Unit.Kind.Site != SiteKind.Tie);
        if (batches.Count > 0 && batches[0].Problem.Grid != operated.Topology.Grid)
            batches.Clear();
        for (int index = 0; index < Set.Batches.Length; index++)
        {
            if (index == batches.Count)
                batches.Add((new SwitchingProblem(operated.Topology.Grid) { Goal = new() { Limits = model.Limits } }, new()));
            HeldReconfiguration.Fill(batches[index].Problem, operated, index, devices);
            batches[index].Merits.Forget();
        }
    }

    private Merit Change(Topology before, Topology after)
    {
        Merit change = default;
        foreach ((Feeder old, Feeder made) in before.Feeders.Zip(after.Feeders).Where(pair => pair.First != pair.Second))
        {
            foreach ((SwitchingProblem problem, LaneMerits merits) in batches)
            {
                foreach ((Merit was, Merit becomes) in merits.Of(problem, old).Zip(merits.Of(problem, made)))
                    change += becomes - was;
            }
        }
        return Math.Abs(change.Violation) < LeastRelief ? change with { Violation = 0 } : change;
    }
}
