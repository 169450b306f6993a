using Headroom.Operation.Zones;

namespace Headroom.Planning.Controls;

/// <summary>A scenario in which some control of a zone is not at rest.</summary>
/// <param name="Position">In the operated set.</param>
/// <param name="Kept">The controls that it still has. Scenarios are grouped by this very array.</param>
/// <param name="Changed">The states of the plan's devices with which those keep the limits; null for as operated.</param>
internal record struct Moved(int Position, Control[] Kept, double[]? Changed = null)
{
    public readonly Span<double> StatesIn(OperationTable table) => Changed is null ? table.States(Position) : Changed;
}
