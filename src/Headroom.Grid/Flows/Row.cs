using Headroom.Grid.Lanes;

namespace Headroom.Grid.Flows;

/// <summary>
/// The rows that a feeder's flow keeps for each node, whichever method solves it, and their offsets in doubles.
/// </summary>
internal static class Row
{
    public const int DemandP = 0, DemandQ = 1, P = 2, Q = 3, L = 4, V = 5, Shunt = 6, Count = 7;

    public const int AtDemandP = DemandP * LaneSet.Capacity, AtP = P * LaneSet.Capacity, AtQ = Q * LaneSet.Capacity;
    public const int AtL = L * LaneSet.Capacity, AtV = V * LaneSet.Capacity, AtShunt = Shunt * LaneSet.Capacity;

    /// <summary>From a row of active power to its row of reactive power.</summary>
    public const int ToReactive = LaneSet.Capacity;

    public const int Stride = Count * LaneSet.Capacity;
}
