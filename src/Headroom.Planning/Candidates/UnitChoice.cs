namespace Headroom.Planning.Candidates;

/// <summary>What a search may choose for the units of one asset.</summary>
/// <param name="asset">As the study has it.</param>
/// <param name="siting">With only the sites that can really be used, in ascending order, and as many units as can stand.</param>
/// <param name="hasFreeSize">
/// Whether the search chooses sizes. Otherwise a unit is offered at its largest, and sized or trimmed below.
/// </param>
internal sealed class UnitChoice(Asset asset, Siting siting, bool hasFreeSize)
{
    public AssetKind Kind => asset.Kind;

    public Siting Siting => siting;

    public int[] Sites { get; } = [.. siting.Sites];

    public double Smallest { get; } = siting.Smallest;

    public double Largest { get; } = siting.Floor(siting.MaxSize);

    public bool HasFreeSize => hasFreeSize && Smallest < Largest;

    public bool HasFreeSecondSize =>
        hasFreeSize && asset.SecondSiting is { } second && second.Smallest < second.Floor(second.MaxSize);

    /// <summary>The genes that a unit's sizes take.</summary>
    public int FreeSizes => (HasFreeSize ? 1 : 0) + (HasFreeSecondSize ? 1 : 0);

    /// <summary>Null unless its kind has a second size.</summary>
    public Siting? SecondSiting => asset.SecondSiting;

    public int MostOfItsKind => asset.MostOfItsKind;

    public bool IsGenerator => Kind.IsHosted;

    public bool IsOnTie => Kind.Site == SiteKind.Tie;

    public bool IsAtBus => Kind.Site == SiteKind.Bus;

    public bool Allows(int site) => Array.BinarySearch(Sites, site) >= 0;

    /// <summary>Whether a unit of this and one of another cannot share a site.</summary>
    public bool Competes(UnitChoice other) => Kind == other.Kind || (IsOnTie && other.IsOnTie);

    /// <summary>A unit whose free sizes are some shares of the way from the smallest to the largest.</summary>
    public DesignUnit UnitAt(int index, int site, double share = 1, double secondShare = 1) => new(
        index, site, Sized(siting, HasFreeSize ? share : 1),
        SecondSiting is { } second ? Sized(second, HasFreeSecondSize ? secondShare : 1) : 0);

    /// <summary>Those shares of a unit, as far as they are free.</summary>
    public IEnumerable<double> SharesOf(DesignUnit unit)
    {
        if (HasFreeSize)
            yield return ShareOf(siting, unit.Size);
        if (HasFreeSecondSize)
            yield return ShareOf(SecondSiting!, unit.SecondSize);
    }

    private static double Sized(Siting sizes, double share) =>
        sizes.Snap(sizes.Smallest + (share * (sizes.Floor(sizes.MaxSize) - sizes.Smallest)));

    private static double ShareOf(Siting sizes, double size) =>
        (size - sizes.Smallest) / (sizes.Floor(sizes.MaxSize) - sizes.Smallest);
}
