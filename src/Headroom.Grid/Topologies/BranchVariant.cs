using Headroom.Grid.Networks;

namespace Headroom.Grid.Topologies;

/// <summary>A branch of a network as it could be built instead: between the same buses, and with the same regulator.</summary>
internal sealed class BranchVariant
{
    public BranchVariant(PerUnitNetwork grid, int index, Branch line)
    {
        Network alone = grid.Network with { Branches = [line] };
        (Index, Line, PerUnit) = (index, line, PerUnitBranch.Of(alone, line, alone.RatingA(0)));
        Taps =
        [
            .. grid.Regulated.Where(taps => taps.Branch == index).Zip(
                line.TapUnits().Where(unit => unit.Taps is { IsRegulated: true }),
                (given, unit) => new TapTable(
                    alone with { Branches = [.. Enumerable.Repeat(line, index + 1)] }, new(index, unit), given.Index)),
        ];
    }

    public int Index { get; }

    public Branch Line { get; }

    public PerUnitBranch PerUnit { get; }

    public TapTable[] Taps { get; }
}
