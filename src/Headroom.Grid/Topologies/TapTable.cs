using Headroom.Grid.Networks;

namespace Headroom.Grid.Topologies;

/// <summary>A node of a feeder that is fed by a transformer whose regulator acts.</summary>
/// <param name="Node">Its index in the feeder.</param>
/// <param name="Taps">Of that transformer.</param>
/// <param name="Rank">It moves only once all of a lower rank are at rest.</param>
internal readonly record struct RegulatedNode(int Node, TapTable Taps, int Rank);

/// <summary>A regulated transformer per unit, on each position of its tap.</summary>
internal sealed class TapTable
{
    public TapTable(Network network, RegulatedTap tap, int index)
    {
        (Branch, Unit, Index) = (tap.Branch, tap.Unit, index);
        Branch[] tapped = Lines = [.. Changer.Positions.Select((_, position) => Unit.OnTap(position))];
        Branches = [.. tapped.Select(each => PerUnitBranch.Of(network, each, network.RatingA(tap.Branch)))];
        Watched = [.. tapped.Select(each =>
            (new BranchModel(network, each, true).Watched(Regulator), new BranchModel(network, each, false).Watched(Regulator)))];
        Raising = Math.Sign(tapped[^1].Ratio - tapped[0].Ratio) * (Regulator.WatchesFrom ? 1 : -1);
    }

    public int Branch { get; }

    /// <summary>What the tap moves: that branch, or one line of its bank.</summary>
    public Branch Unit { get; }

    /// <summary>Among the network's regulated taps.</summary>
    public int Index { get; }

    public TapChanger Changer => Unit.Taps!;

    public Regulator Regulator => Changer.Regulator!;

    /// <summary>By position.</summary>
    public Branch[] Lines { get; }

    /// <summary>The same per unit.</summary>
    public PerUnitBranch[] Branches { get; }

    /// <summary>By position, the squared voltage that the regulator sees, with the transformer fed at either end.</summary>
    public (NodeForm Forward, NodeForm Backward)[] Watched { get; }

    /// <summary>The change of position that raises that voltage.</summary>
    public int Raising { get; }
}
