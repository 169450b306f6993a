using Headroom.Formats.Studies.Keys;
using Headroom.Grid.Networks;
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

    protected static Key Life { get; } =
        new("years", new WholeShape(1, 200), "Its life, over which its price is spread. Default: costs.years.");

    public AssetKind Kind => kind;

    public Key Key { get; } = new(kind.Key, shape, meaning);

    /// <summary>Those that it adds under <c>costs</c>.</summary>
    public virtual Key[] PriceKeys => [];

    /// <summary>Those of its keys that name a profile.</summary>
    public virtual IEnumerable<Setting> Profiles(Setting given) => [];

    /// <summary>
    /// The network with any loads or branches that the section adds, whatever the plan. It is asked before any binds.
    /// </summary>
    public virtual Network Extend(Network network, Setting given, Places places, Findings findings) => network;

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
        .. RangeKeys(kind.SizeKey, kind.SizeUnit),
        .. kind.SecondSizeUnit == "" ? [] : RangeKeys(kind.SecondSizeKey, kind.SecondSizeUnit),
        Life,
    ];

    protected static Key[] RangeKeys(string key, string unit) =>
    [
        new($"min_{key}", Amount, $"The smallest size of one that is built, in {unit}. Default 0."),
        new($"max_{key}", Amount, $"The largest size of one, in {unit}.", Required: true),
        new($"step_{key}", new NumberShape(0.001), $"Sizes in {unit} are whole multiples of this. Default: any size."),
    ];

    /// <summary>Reads the <see cref="RangeKeys"/>. The answer has no sites.</summary>
    protected static Siting BindRange(Setting given, string key, Findings findings)
    {
        (Setting smallest, Setting largest, Setting step) = (given[$"min_{key}"], given[$"max_{key}"], given[$"step_{key}"]);
        double minSize = smallest.Number ?? 0;
        if (minSize > largest.Number)
            findings.Fault(smallest, $"is {minSize}, above max_{key} of {largest.Number}", "Lower it");
        else if (largest.Number > 0 && step.Number is { } size
            && Math.Max(1, Math.Ceiling((minSize / size) - StepSlack)) > (largest.Number / size) + StepSlack)
            findings.Fault(
                step, $"is {size}, and no multiple of it lies between {minSize} and {largest.Number}", "Make it smaller");
        return new Siting([], 0, largest.Number ?? 0) { MinSize = minSize, Step = step.Number };
    }

    /// <summary>Why the scenarios have no rows in the order of time, and the remedy; null where they have.</summary>
    protected static (string Lack, string Remedy)? LackOfDays(Setting scenarios) =>
        scenarios.Faulty ? null
        : !scenarios["series"].Given && scenarios["from_network"].Flag != true
            ? ("which needs a time series", "Give scenarios.series, or remove it")
        : scenarios["sample"].Given ? ("but sampled scenarios have no order in time", "Remove it, or scenarios.sample")
        : scenarios["reduce"]["method"].Choice<ReductionMethod>() == ReductionMethod.DurationBlocks
            ? ("but duration-blocks keeps no whole days", "Reduce with method backward")
        : null;

    /// <summary>Faults each item of some lists whose name an earlier one has.</summary>
    protected static void CheckNames(Setting given, string noun, Findings findings, Setting? earlier = null)
    {
        HashSet<string?> names = [.. (earlier?.Items ?? []).Select(item => item["name"].Text)];
        foreach (Setting name in given.Items.Select(item => item["name"])
            .Where(name => name.Text is not null && !names.Add(name.Text)))
            findings.Fault(name, $"is '{name.Text}', as is that of an earlier {noun}", $"Give each {noun} its own name");
    }

    /// <summary>Reads the <see cref="SizeKeys"/>. Left to itself, it takes the sites from the key <c>buses</c>.</summary>
    protected Siting BindSiting(Setting given, Places? places, Findings findings, Func<Places, int[]>? findSites = null)
    {
        (int faults, string unit) = (findings.Faults.Count, kind.SizeKey);
        int[] sites = places is null ? [] : findSites?.Invoke(places) ?? places.DeviceBuses(given["buses"], findings);
        bool sitesKnown = places is not null && findings.Faults.Count == faults;
        (Siting range, Setting largest, int minUnits) =
            (BindRange(given, unit, findings), given[$"max_{unit}"], given["min_units"].Count ?? 0);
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
        return range with { Sites = sites, MaxUnits = maxUnits, MinUnits = minUnits };
    }
}
