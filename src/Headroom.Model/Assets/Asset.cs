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

    /// <summary>Yearly, as a share of the price.</summary>
    public double Upkeep { get; init; }

    /// <summary>For a scheduled asset, of one change of a unit's position.</summary>
    public double PricePerSwitching { get; init; }

    /// <summary>How many converters a unit has, each rated at its size. Their losses and utilisation are metrics.</summary>
    public virtual int Converters => 0;

    /// <summary>Whether a unit is offered at its largest, and then cut down to the most that it is seen to use.</summary>
    public virtual bool IsTrimmed => false;

    /// <summary>Whether what it does in one row of a day bears on the next.</summary>
    public virtual bool CouplesHours => PricePerSwitching > 0;

    /// <summary>Such as "generators (pv)".</summary>
    public string Title => Words.Plural(Kind.Noun) + (Kind.IsHosted ? $" ({Name})" : "");

    public virtual double PriceOf(Unit unit) => unit.Size * PricePerSize;

    /// <summary>The network with a unit. Impedances, shunts and ratings may change; buses, ends and loads may not.</summary>
    public virtual Network Alter(Network network, Unit unit) => network;

    /// <summary>Why a unit of this size could not be operated, as the rest of a sentence; null where it could.</summary>
    public virtual string? ObjectionTo(double size) => null;

    /// <summary>How it is operated, as short clauses for <c>check</c> and the report.</summary>
    public abstract IEnumerable<string> Terms();

    public string Prices(string currency) =>
        (PricePerSize > 0 ? Words.Price(PricePerSize, currency, Kind.SizeUnit) : "not priced")
        + (Upkeep > 0 ? $", and {Words.Percent(Upkeep)} of that a year for upkeep" : "")
        + (PricePerSwitching > 0 ? $", and {Words.Price(PricePerSwitching, currency, "switching")}" : "");

    /// <summary>How many may be built, how large and where, and then its terms.</summary>
    public IEnumerable<string> Describe(Network network)
    {
        string sites = $"{(Kind.Site == SiteKind.Bus ? "at" : "on")} {Words.Count(Siting.Sites.Count, Kind.SiteKey)} "
            + $"({Words.List(Siting.Sites.Select(site => Kind.SiteId(network, site)))})";
        string sizes = $"{(Siting.MinUnits > 0 ? $"{Siting.MinUnits} to" : "up to")} {Words.Count(Siting.MaxUnits, "unit")} of "
            + $"{(Siting.MinSize > 0 ? $"{Words.Exact(Siting.MinSize)} to" : "at most")} {Words.Exact(Siting.MaxSize)} "
            + Kind.SizeUnit + (Siting.Step is { } step ? $" in steps of {Words.Exact(step)}" : "");
        return [Kind.IsBuilt ? $"{sizes}, {sites}" : sites, .. Terms()];
    }
}
