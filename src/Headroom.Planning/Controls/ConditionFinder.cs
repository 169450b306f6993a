using Headroom.Operation;
using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Operators;

namespace Headroom.Planning.Controls;

/// <summary>
/// Finds the controls without which a plan would break its limits. In each scenario that holds, they are taken away one after
/// another, in the order of <see cref="Control"/>; one is given back, and is needed, if the rest cannot then keep the limits.
/// So a control that only lowers losses is not needed, and of two that could each do the job, one is.
/// </summary>
/// <param name="trial">Where scenarios are operated again.</param>
/// <param name="planned">The plan's own switches.</param>
internal sealed class ConditionFinder(ControlTrial trial, Topology planned)
{
    /// <summary>In all that it has watched.</summary>
    public Conditions Found { get; private set; } = Conditions.None;

    /// <summary>Takes in the plan's next scenarios, and hands them on.</summary>
    public Operated Watch(Operated operated)
    {
        Topology home = operated.Topology.Open.SequenceEqual(planned.Open) ? operated.Topology : operated.Equipment.Fit(planned);
        Found = Found.With(new Conditions(Needs(operated, home), [.. Broken(operated).Where(each => each.Share > 0)]));
        return operated;
    }

    private static IEnumerable<(LimitKind Kind, double Share)> Broken(Operated operated)
    {
        int[] failed = [.. Enumerable.Range(0, operated.Set.Count).Where(at => operated.Table.Violations[at] > 0)];
        double Weight(Func<int, bool> counts) => failed.Where(counts).Sum(at => operated.Set.Weights[at]);
        yield return (LimitKind.NoSolution, Weight(at => !operated.Table.IsSolved(at)));
        foreach (Limit limit in operated.Equipment.Model.Limits.All)
            yield return (limit.Kind, Weight(at => operated.Table.IsSolved(at) && Breaks(operated, limit, at)));
    }

    private static bool Breaks(Operated operated, Limit limit, int at) => limit.Violation(operated.Table[limit.Figure][at]) > 0;

    private ControlNeed[] Needs(Operated operated, Topology home)
    {
        ControlUse use = new(operated, home);
        Control[] all = use.All();
        List<Moved> moved = [];
        for (int at = 0; at < operated.Set.Count && all.Length > 0; at++)
        {
            if (operated.Table.Violations[at] <= 0 && MovesAny(use, all, at, operated.Table.States(at)))
                moved.Add(new Moved(at, [.. operated.Table.States(at)], all));
        }

        // Most scenarios need nothing, which one plain power flow shows.
        if (all.Length > 1)
            TakeAway(moved, []);
        foreach (Control control in all)
        {
            foreach (IGrouping<Control[], Moved> alike in moved.Where(each => each.Kept.Contains(control))
                .GroupBy(each => each.Kept).ToArray())
            {
                Control[] rest = [.. alike.Key.Where(other => other != control)];
                foreach (Moved idle in alike.Where(each => use.Amount(control, each.Position, each.States) is null))
                    idle.Kept = rest;
                TakeAway([.. alike.Where(each => each.Kept != rest)], rest);
            }
        }
        return
        [
            .. from each in moved
               from control in each.Kept
               let amount = use.Amount(control, each.Position, each.States)
               where amount is not null
               let weight = operated.Set.Weights[each.Position]
               group new ControlNeed(control, weight, amount.Value.Lowest, amount.Value.Highest, weight * amount.Value.Highest)
               by control into needs
               orderby needs.Key
               select needs.Aggregate((a, b) => a + b),
        ];

        void TakeAway(List<Moved> scenarios, Control[] kept)
        {
            if (scenarios.Count == 0)
                return;
            double[]?[] after = trial.Run(operated, home, [.. scenarios.Select(each => (each.Position, each.States))], kept);
            foreach ((Moved each, double[]? states) in scenarios.Zip(after))
            {
                if (states is not null && (kept.Contains(Control.Curtailment) || !OverfillsInverter(operated, each.Position)))
                    (each.States, each.Kept) = (states, kept);
            }
        }
    }

    private static bool MovesAny(ControlUse use, Control[] controls, int position, Span<double> states)
    {
        foreach (Control control in controls)
        {
            if (use.Amount(control, position, states) is not null)
                return true;
        }
        return false;
    }

    /// <summary>Whether a generator has more power than its inverter takes, which no power flow shows.</summary>
    private static bool OverfillsInverter(Operated operated, int position)
    {
        OperatingModel model = operated.Equipment.Model;
        return operated.Plan.Units.Any(unit => model.Study.AssetOf(unit) is GeneratorGroup { MaxKva: { } maxKva } group
            && operated.Set.Profile(model.Study.Scenarios.Table.IndexOf(group.Profile), position) is var profile
            && model.Limits.PowerViolation((unit.Size * profile) - maxKva) > 0);
    }

    /// <summary>A scenario in which some control is not at rest. Those that have kept the same controls share one array.</summary>
    private sealed class Moved(int position, double[] states, Control[] kept)
    {
        public int Position => position;

        /// <summary>Of the plan's devices, with which the controls that are kept hold the limits.</summary>
        public double[] States { get; set; } = states;

        public Control[] Kept { get; set; } = kept;
    }
}
