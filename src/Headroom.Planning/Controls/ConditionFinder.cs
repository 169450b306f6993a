using Headroom.Operation.Devices;
using Headroom.Operation.Operators;
using Headroom.Operation.Zones;

namespace Headroom.Planning.Controls;

/// <summary>Gathers the conditions of one plan, while a replay operates it.</summary>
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
        Found = Found.With(new Conditions([.. Needs(operated, home)], [.. Broken(operated)]));
        return operated;
    }

    private IEnumerable<ControlNeed> Needs(Operated operated, Topology home)
    {
        // Zones are searched apart, unless something that no device stands for ties them together.
        Equipment plan = operated.Equipment;
        bool isTied = home != operated.Topology || plan.Grid.Regulated.Length > 0 || plan.Model.Limits.OnTotals.Length > 0;
        SortedList<Control, (double Lowest, double Highest)?[]> amounts = [];
        foreach (Zone zone in Zoning.Cut(plan.Model, plan.Devices, operated.Topology, isTied ? Grain.Whole : Grain.Finest))
        {
            if (!isTied && !zone.Devices.Exists(each => each.Device.IsControllable))
                continue;
            foreach ((Control control, int at, double low, double high) in new NeedSearch(trial, operated, zone, home).Find())
            {
                if (!amounts.TryGetValue(control, out (double Lowest, double Highest)?[]? known))
                    amounts[control] = known = new (double, double)?[operated.Set.Count];
                known[at] = known[at] is not var (lowest, highest) ? (low, high)
                    : control == Control.SourceTaps ? (Math.Min(lowest, low), Math.Max(highest, high))
                    : (lowest + low, highest + high);
            }
        }
        return amounts.Select(each => Summed(each.Key, each.Value, operated.Set.Weights));
    }

    private static ControlNeed Summed(Control control, (double Lowest, double Highest)?[] amounts, double[] weights)
    {
        ControlNeed sum = new(control, 0, double.PositiveInfinity, double.NegativeInfinity, 0);
        for (int at = 0; at < amounts.Length; at++)
        {
            if (amounts[at] is var (lowest, highest))
                sum += new ControlNeed(control, weights[at], lowest, highest, weights[at] * highest);
        }
        return sum;
    }

    private static IEnumerable<(LimitKind Kind, double Share)> Broken(Operated operated)
    {
        OperationTable table = operated.Table;
        IEnumerable<LimitKind> KindsAt(int position) => table.IsSolved(position)
            ? operated.Equipment.Model.Limits.All.Where(limit => limit.Violation(table[limit.Figure][position]) > 0)
                .Select(limit => limit.Kind)
            : [LimitKind.NoSolution];
        return from position in Enumerable.Range(0, table.Count)
               where table.Violations[position] > 0
               from kind in KindsAt(position)
               select (kind, operated.Set.Weights[position]);
    }
}
