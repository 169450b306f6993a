using Headroom.Operation;
using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Devices;
using Headroom.Operation.Operators;

namespace Headroom.Planning.Controls;

/// <summary>
/// Finds the controls without which a plan would break its limits. In each scenario that holds, they are taken away one after
/// another, in the order of <see cref="Control"/>; one is given back, and is needed, if the rest cannot then keep the limits.
/// So a control that only lowers losses is not needed, and of two that could each do the job, one is. Then each device
/// of a needed control is rested in turn, so that the amounts leave out those that only lower losses.
/// </summary>
/// <param name="trial">Where scenarios are operated again.</param>
/// <param name="operated">The plan in some scenarios.</param>
/// <param name="home">Its own switches.</param>
internal sealed class NeedSearch(ControlTrial trial, Operated operated, Topology home)
{
    private readonly ControlUse use = new(operated, home);

    /// <summary>One for each scenario and control that it needs.</summary>
    public ControlNeed[] Find()
    {
        Control[] all = use.All();
        List<Moved> moved = [];
        for (int at = 0; at < operated.Set.Count && all.Length > 0; at++)
        {
            if (operated.Table.Violations[at] <= 0 && MovesAny(all, at))
                moved.Add(new Moved(at, [.. operated.Table.States(at)], all));
        }

        // Most scenarios need nothing, which one plain power flow shows.
        if (all.Length > 1)
            TakeAway([.. moved], []);
        foreach (Control control in all)
        {
            foreach (IGrouping<Control[], Moved> alike in Keeping(moved, control))
            {
                Control[] rest = [.. alike.Key.Where(other => other != control)];
                foreach (Moved idle in alike.Where(each => use.Amount(control, each.Position, each.States) is null))
                    idle.Kept = rest;
                TakeAway([.. alike.Where(each => each.Kept != rest)], rest);
            }
        }

        // Load is shed only to keep the limits, so none of it could rest.
        foreach (Control control in all.Where(control => control != Control.Shedding))
        {
            foreach (IGrouping<Control[], Moved> alike in Keeping(moved, control))
                RestEach(control, [.. alike], alike.Key);
        }
        return
        [
            .. from each in moved
               from control in each.Kept
               let amount = use.Amount(control, each.Position, each.States)
               where amount is not null
               let weight = operated.Set.Weights[each.Position]
               select new ControlNeed(control, weight, amount.Value.Lowest, amount.Value.Highest, weight * amount.Value.Highest),
        ];
    }

    private static IGrouping<Control[], Moved>[] Keeping(List<Moved> moved, Control control) =>
        [.. moved.Where(each => each.Kept.Contains(control)).GroupBy(each => each.Kept)];

    /// <summary>The controls that are kept may make up for the others, but not by curtailing or shedding more.</summary>
    private void TakeAway(Moved[] scenarios, Control[] kept)
    {
        if (scenarios.Length == 0)
            return;
        bool curtails = kept.Contains(Control.Curtailment), steers = !curtails && !kept.Contains(Control.Shedding);
        double[]?[] after = trial.Run(operated, home, [.. scenarios.Select(each => (each.Position, each.States))], kept, steers);
        foreach ((Moved each, double[]? states) in scenarios.Zip(after))
        {
            if (states is not null && (curtails || !OverfillsInverter(each.Position)))
                (each.States, each.Kept) = (states, kept);
        }
    }

    private void RestEach(Control control, Moved[] scenarios, Control[] kept)
    {
        foreach (Installed device in use.DevicesOf(control) is { Length: > 1 } several ? several : [])
        {
            (Moved Scenario, double[] States)[] tried =
            [
                .. from each in scenarios
                   let states = use.Resting(control, device, each.Position, each.States)
                   where states is not null
                   select (each, states),
            ];
            if (tried.Length == 0)
                continue;
            double[]?[] after =
                trial.Run(operated, home, [.. tried.Select(each => (each.Scenario.Position, each.States))], kept, steers: false);
            foreach (((Moved each, _), double[]? states) in tried.Zip(after))
                each.States = states ?? each.States;
        }
    }

    private bool MovesAny(Control[] controls, int position)
    {
        foreach (Control control in controls)
        {
            if (use.Amount(control, position, operated.Table.States(position)) is not null)
                return true;
        }
        return false;
    }

    /// <summary>Whether a generator has more power than its inverter takes, which no power flow shows.</summary>
    private bool OverfillsInverter(int position)
    {
        OperatingModel model = operated.Equipment.Model;
        return operated.Plan.Units.Any(unit => model.Study.AssetOf(unit) is GeneratorGroup { MaxKva: { } maxKva } group
            && operated.Set.Profile(model.Study.Scenarios.Table.IndexOf(group.Profile), position) is var profile
            && model.Limits.PowerViolation((unit.Size * profile) - maxKva) > 0);
    }

    /// <summary>A scenario in which some control is not at rest. Scenarios are grouped by the very array that they keep.</summary>
    private sealed class Moved(int position, double[] states, Control[] kept)
    {
        public int Position => position;

        /// <summary>Of the plan's devices, with which the controls that are kept hold the limits.</summary>
        public double[] States { get; set; } = states;

        public Control[] Kept { get; set; } = kept;
    }
}
