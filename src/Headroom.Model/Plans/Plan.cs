using Headroom.Grid.Networks;
using Headroom.Model.Assets;
using Headroom.Model.Scenarios;

namespace Headroom.Model.Plans;

/// <summary>What is decided once. Its lists have one order, so equal plans compare equal.</summary>
/// <param name="Open">Every open branch, those with a unit on them too, in ascending order.</param>
/// <param name="Units">In the study's order of kinds, and then by site. A site has at most one of each kind.</param>
internal sealed record Plan(IReadOnlyList<int> Open, IReadOnlyList<Unit> Units)
{
    /// <summary>
    /// How it is operated, if not in the usual way. This follows from the rest, so it does not tell plans apart.
    /// </summary>
    public Spending? Spending { get; init; }

    /// <summary>The network as given, with nothing built.</summary>
    public static Plan Bare(Network network) => new(network.OpenBranches(), []);

    public IEnumerable<Unit> Of(AssetKind kind) => Units.Where(unit => unit.Kind == kind);

    /// <summary>How many of the user's branches are not as the network has them.</summary>
    public int SwitchChanges(Network network) => network.SwitchChanges(Open);

    public bool Equals(Plan? other) => other is not null && Open.SequenceEqual(other.Open) && Units.SequenceEqual(other.Units);

    public override int GetHashCode() => Units.Aggregate(Open.Aggregate(0, HashCode.Combine), HashCode.Combine);
}
