using Headroom.Grid.Networks;

namespace Headroom.Grid.Flows;

/// <summary>
/// What results hold of a three-phase network beyond a voltage for each bus and a current for each branch, in their order: the
/// voltage of each leg, the unbalance of each bus of three phases, and the current in each conductor at a line's <c>To</c> end.
/// All are empty for a balanced network.
/// </summary>
internal sealed class PhasePlaces
{
    public PhasePlaces(Network network)
    {
        if (!network.HasPhases)
            return;
        Legs = [.. network.Buses.SelectMany((bus, at) => bus.Phases!.Legs.Select(leg => (at, leg)))];
        ThreePhaseBuses =
            [.. Enumerable.Range(0, network.Buses.Count).Where(bus => network.Buses[bus].Phases!.Phases.Length == 3)];
        Conductors =
        [
            .. from branch in network.Branches.Index()
               from member in branch.Item.Members()
               from node in member.Line.Wiring!.ToNodes
               where node != 0
               select (branch.Index, member.Line.Id, node),
        ];
    }

    public (int Bus, Leg Leg)[] Legs { get; } = [];

    public int[] ThreePhaseBuses { get; } = [];

    public (int Branch, string Line, int Node)[] Conductors { get; } = [];

    public int FirstConductor => Legs.Length + ThreePhaseBuses.Length;

    public int Count => FirstConductor + Conductors.Length;
}
