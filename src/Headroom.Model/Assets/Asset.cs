using Headroom.Grid.Networks;
using Headroom.Model.Wording;

namespace Headroom.Model.Assets;

/// <summary>
/// Something that a study may build or control, with the study's terms for it. This is all that the search, the costs and the
/// result files know of it. One that has set-points is also operable, and makes a device.
/// </summary>
internal abstract record Asset(AssetKind Kind, Siting Siting)
{
    /// <summary>Of its group, or else its kind's label.</summary>
    public string Name { get; init; } = Kind.Label;

    /// <summary>The profile that its units follow, if any.</summary>
    public string? Profile { get; init; }

    /// <summary>The share of its units' yearly available energy that may go; 1 is freely dispatchable.</summary>
    public double Curtailment { get; init; }

    /// <summary>For each kW, kVA or kvar of a unit's size.</summary>
    public double PricePerSize { get; init; }

    /// <summary>Where its kind has a second size, the range and the steps of that.</summary>
    public Siting? SecondSiting { get; init; }

    public double PricePerSecondSize { get; init; }

    /// <summary>Its life, over which its price is spread; null for that of the study's costs.</summary>
    public int? Years { get; init; }

    /// <summary>The most assets of its kind that may have units in one plan.</summary>
    public int MostOfItsKind { get; init; } = int.MaxValue;

    /// <summary>Yearly, as a share of the price.</summary>
    public double Upkeep { get; init; }

    /// <summary>For a scheduled asset, of one change of a unit's position.</summary>
    public double PricePerSwitching { get; init; }

    /// <summary>How many converters a unit has, each rated at its size. Their losses and utilisation are metrics.</summary>
    public virtual int Converters => 0;

    /// <summary>Whether a unit is offered at its largest, and then cut down to the most that it is seen to use.</summary>
    public virtual bool IsTrimmed => false;

    /// <summary>Whether the same is done to a search's plan once it has been operated on the full set.</summary>
    public virtual bool IsTrimmedLast => false;

    public virtual bool IsPriced => PricePerSize + PricePerSecondSize > 0;

    /// <summary>Whether what it does in one row of a day bears on the next.</summary>
    public virtual bool CouplesHours => PricePerSwitching > 0;

    /// <summary>Such as "generators (pv)".</summary>
    public virtual string Title => Words.Plural(Kind.Noun) + (Kind.IsNamed ? $" ({Name})" : "");

    public virtual double PriceOf(Unit unit) => (unit.Size * PricePerSize) + (unit.SecondSize * PricePerSecondSize);

    /// <summary>
    /// For a kind that stands on a branch: that branch, with the study's rating, once a unit is built. Its ends may not change.
    /// </summary>
    public virtual Branch Alter(Branch rated, Unit unit) => rated;

    /// <summary>Why a unit could not be built or operated, as the rest of a sentence; null where it could.</summary>
    public virtual string? ObjectionTo(Unit unit) => null;

    /// <summary>How it is operated, as short clauses for <c>check</c> and the report.</summary>
    public abstract IEnumerable<string> Terms();

    public string Prices(string currency) =>
        (IsPriced ? string.Join(" plus ", PurchasePrices(currency)) : "not priced")
        + (IsPriced && Years is { } years ? $", over {Words.Count(years, "year")}" : "")
        + (Upkeep > 0 ? $", and {Words.Percent(Upkeep)} of that a year for upkeep" : "")
        + (PricePerSwitching > 0 ? $", and {Words.Price(PricePerSwitching, currency, "switching")}" : "");

    /// <summary>How many may be built, how large and where, and then its terms.</summary>
    public IEnumerable<string> Describe(Network network)
    {
        string sites = $"{(Kind.Site == SiteKind.Bus ? "at" : "on")} {Words.Count(Siting.Sites.Count, Kind.SiteKey)} "
            + $"({Words.List(Siting.Sites.Select(site => Kind.SiteId(network, site)))})";
        string? sizes = Kind.SizeUnit == "" ? null
            : $"{(Siting.MinUnits > 0 ? $"{Siting.MinUnits} to" : "up to")} {Words.Count(Siting.MaxUnits, "unit")} of "
            + Range(Siting, Kind.SizeUnit) + (SecondSiting is { } second ? $" and {Range(second, Kind.SecondSizeUnit)}" : "");
        return [sizes is null ? sites : $"{sizes}, {sites}", .. Terms()];
    }

    /// <summary>The parts of a unit's price, each such as "287 EUR per kW".</summary>
    protected virtual IEnumerable<string> PurchasePrices(string currency) =>
        new[] { (Price: PricePerSize, Per: Kind.SizeUnit), (Price: PricePerSecondSize, Per: Kind.SecondSizeUnit) }
            .Where(each => each.Price > 0).Select(each => Words.Price(each.Price, currency, each.Per));

    private static string Range(Siting siting, string unit) =>
        $"{(siting.MinSize > 0 ? $"{Words.Exact(siting.MinSize)} to" : "at most")} {Words.Exact(siting.MaxSize)} {unit}"
        + (siting.Step is { } step ? $" in steps of {Words.Exact(step)}" : "");
}
