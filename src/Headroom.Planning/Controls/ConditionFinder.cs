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
        Found = Found.With(new Conditions(new NeedSearch(trial, operated, home).Find(), [.. Broken(operated)]));
        return operated;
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
