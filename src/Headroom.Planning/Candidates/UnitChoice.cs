namespace Headroom.Planning.Candidates;

/// <summary>What a search may choose for the units of one asset.</summary>
/// <param name="kind">The asset's.</param>
/// <param name="siting">With only the sites that can really be used, in ascending order, and as many units as can stand.</param>
/// <param name="hasFreeSize">
/// Whether the search chooses sizes. Otherwise a unit is offered at its largest, and sized or trimmed below.
/// </param>
internal sealed class UnitChoice(AssetKind kind, Siting siting, bool hasFreeSize)
{
    public AssetKind Kind => kind;

    public Siting Siting => siting;

    public int[] Sites { get; } = [.. siting.Sites];

    public double Smallest { get; } = siting.Smallest;

    public double Largest { get; } = siting.Floor(siting.MaxSize);

    public bool HasFreeSize => hasFreeSize && Smallest < Largest;

    public bool IsGenerator => kind.IsHosted;

    public bool IsOnTie => kind.Site == SiteKind.Tie;

    public bool IsAtBus => kind.Site == SiteKind.Bus;

    public bool Allows(int site) => Array.BinarySearch(Sites, site) >= 0;

    /// <summary>Whether a unit of this and one of another cannot share a site.</summary>
    public bool Competes(UnitChoice other) => kind == other.Kind || (IsOnTie && other.IsOnTie);

    /// <summary>The allowed size nearest to one that is wished for.</summary>
    public double Snap(double size) => Math.Max(Smallest, Math.Min(Largest, siting.Floor(size + (siting.Resolution / 2))));
}
