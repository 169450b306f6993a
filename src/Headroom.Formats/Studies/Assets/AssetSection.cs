using Headroom.Formats.Studies.Keys;
using Headroom.Planning.Candidates;
using static Headroom.Formats.Studies.Keys.CommonShapes;

namespace Headroom.Formats.Studies.Assets;

/// <summary>The section of a study file for one kind of asset: its keys, and how they become assets.</summary>
/// <param name="kind">Its key names the section.</param>
/// <param name="shape">What the section holds.</param>
/// <param name="meaning">What an editor shows for it.</param>
internal abstract class AssetSection(AssetKind kind, Shape shape, string meaning)
{
    /// <summary>Sizes such as 0.3 in steps of 0.1 divide only up to rounding.</summary>
    private const double StepSlack = 1e-9;

    public AssetKind Kind => kind;

    public Key Key { get; } = new(kind.Key, shape, meaning);

    /// <summary>Those that it adds under <c>costs</c>.</summary>
    public virtual Key[] PriceKeys => [];

    /// <param name="given">The section, which the study has.</param>
    /// <param name="root">The whole study.</param>
    /// <param name="places">Null where the network is faulty; ids then go unchecked.</param>
    /// <param name="findings">Takes the faults.</param>
    public abstract IEnumerable<Asset> Bind(Setting given, Setting root, Places? places, Findings findings);

    protected static Key[] SizeKeys(AssetKind kind) =>
    [
        new("max_units", Units, "The most that may be built. Default: one at every site. "
            + $"A search places at most {SearchSpace.MostUnits}, or min_units if that is higher."),
        new("min_units", Units, "The fewest that must be built. Default 0."),
        new($"min_{kind.SizeKey}", Amount, $"The smallest size of one that is built, in {kind.SizeUnit}. Default 0."),
        new($"max_{kind.SizeKey}", Amount, $"The largest size of one, in {kind.SizeUnit}.", Required: true),
        new($"step_{kind.SizeKey}", new NumberShape(0.001), "Sizes are whole multiples of this. Default: any size."),
    ];

    /// <summary>Reads the <see cref="SizeKeys"/>. Left to itself, it takes the sites from the key <c>buses</c>.</summary>
    protected Siting BindSiting(Setting given, Places? places, Findings findings, Func<Places, int[]>? findSites = null)
    {
        (int faults, string unit) = (findings.Faults.Count, kind.SizeKey);
        int[] sites = places is null ? [] : findSites?.Invoke(places) ?? places.DeviceBuses(given["buses"], findings);
        bool sitesKnown = places is not null && findings.Faults.Count == faults;
        (Setting smallest, Setting largest, Setting step) = (given[$"min_{unit}"], given[$"max_{unit}"], given[$"step_{unit}"]);
        (int minUnits, double minSize) = (given["min_units"].Count ?? 0, smallest.Number ?? 0);
        if (minSize > largest.Number)
            findings.Fault(smallest, $"is {minSize}, above max_{unit} of {largest.Number}", "Lower it");
        else if (largest.Number > 0 && step.Number is { } size
            && Math.Max(1, Math.Ceiling((minSize / size) - StepSlack)) > (largest.Number / size) + StepSlack)
            findings.Fault(
                step, $"is {size}, and no multiple of it lies between {minSize} and {largest.Number}", "Make it smaller");

        if (minUnits > given["max_units"].Count)
            findings.Fault(given["min_units"], $"is {minUnits}, above max_units of {given["max_units"].Count}", "Lower it");
        else if (minUnits > 0 && largest.Number == 0)
            findings.Fault(given["min_units"], $"is {minUnits}, but max_{unit} is 0", "Allow a size above 0");
        else if (sitesKnown && minUnits > sites.Length)
            findings.Fault(
                given["min_units"],
                $"is {minUnits}, but the number of places for one is {sites.Length}",
                "Lower it, or allow more places");
        else if (sitesKnown && sites.Length == 0)
            findings.Warn(given, "can stand nowhere in this network, so none is built", "");
        int maxUnits = largest.Number == 0 ? 0 : Math.Min(given["max_units"].Count ?? sites.Length, sites.Length);
        return new Siting(sites, maxUnits, largest.Number ?? 0) { MinUnits = minUnits, MinSize = minSize, Step = step.Number };
    }
}
