using Headroom.Grid.Networks;
using Headroom.Model.Assets;
using Headroom.Model.Scenarios;

namespace Headroom.Model.Plans;

/// <summary>What is decided once. Its lists have one order, so equal plans compare equal.</summary>
/// <param name="Open">Every open branch, those with a unit on them too, in ascending order.</param>
/// <param name="Units">
/// In the study's order of kinds, and then by site, but that joined units stay together. A site has at most one of each kind.
/// </param>
internal sealed record Plan(IReadOnlyList<int> Open, IReadOnlyList<Unit> Units)
{
    /// <summary>
    /// How it is operated, if not in the usual way. This follows from the rest, so it does not tell plans apart.
    /// </summary>
    public Spending? Spending { get; init; }

    /// <summary>The network as given, with nothing built.</summary>
    public static Plan Bare(Network network) => new(network.OpenBranches(), []);

    public IEnumerable<Unit> Of(AssetKind kind) => Units.Where(unit => unit.Kind == kind);

    /// <summary>A kind's units by the devices that they make: each alone, unless they are joined.</summary>
    public IEnumerable<Unit[]> DevicesOf(AssetKind kind) =>
        Of(kind).GroupBy(unit => (unit.Group, unit.Link, kind.IsJoined ? 0 : unit.Site), (_, units) => units.ToArray());

    /// <summary>Whether a branch exists under it. A new line that it does not build does not.</summary>
    public bool Has(Network network, int branch) =>
        !network.Branches[branch].IsNew || Units.Any(unit => unit.Kind.Site == SiteKind.Branch && unit.Site == branch);

    /// <summary>The user's ids for those of some branches that exist under it.</summary>
    public string[] IdsOf(Network network, IEnumerable<int> branches) =>
        network.BranchIds(branches.Where(branch => Has(network, branch)));

    /// <summary>How many of the user's branches are not as the network has them.</summary>
    public int SwitchChanges(Network network) => network.SwitchChanges(Open);

    public bool Equals(Plan? other) => other is not null && Open.SequenceEqual(other.Open) && Units.SequenceEqual(other.Units);

    public override int GetHashCode() => Units.Aggregate(Open.Aggregate(0, HashCode.Combine), HashCode.Combine);
}
