using Headroom.Grid.Networks;

namespace Headroom.Model.Assets;

/// <summary>What plans, result files and reports know of a kind of asset, whatever the study. There is one of each.</summary>
/// <param name="key">Its section in a study and its list in a plan, such as <c>generators</c>.</param>
/// <param name="label">What its columns start with, such as <c>source</c> in <c>source@1.pu</c>.</param>
/// <param name="noun">As a sentence names one.</param>
/// <param name="site">What it stands on.</param>
/// <param name="columns">The set-points of a unit, as operation.csv has them.</param>
internal sealed class AssetKind(string key, string label, string noun, SiteKind site, params SetPointColumn[] columns)
{
    public string Key => key;

    public string Label => label;

    public string Noun => noun;

    public SiteKind Site => site;

    public IReadOnlyList<SetPointColumn> Columns => columns;

    /// <summary>Such as kVA. A kind that comes in one size has none; so has equipment that is there already.</summary>
    public string SizeUnit { get; init; } = "";

    /// <summary>Of a second size that is chosen apart from the first, such as kWh. Most kinds have none.</summary>
    public string SecondSizeUnit { get; init; } = "";

    /// <summary>Where units are joined into one device, the key of a plan's list of them, such as <c>ends</c>.</summary>
    public string PartsKey { get; init; } = "";

    /// <summary>Whether it is the generation to be hosted: it comes in named groups, and the lower level sizes it.</summary>
    public bool IsHosted { get; init; }

    /// <summary>Whether a plan gives each unit's asset by its name.</summary>
    public bool IsNamed { get => field || IsHosted; init; }

    /// <summary>Whether a plan chooses its units. Otherwise they are given, and stand in every plan.</summary>
    public bool IsBuilt { get => field || SizeUnit != ""; init; }

    public bool IsJoined => PartsKey != "";

    /// <summary>The key of a unit's size in a plan, and the end of the keys for sizes in a study.</summary>
    public string SizeKey => SizeUnit.ToLowerInvariant();

    public string SecondSizeKey => SecondSizeUnit.ToLowerInvariant();

    /// <summary>The key of a unit's site in a plan, and the word for it.</summary>
    public string SiteKey => site == SiteKind.Bus ? "bus" : "branch";

    public string SiteId(Network network, int at) => site == SiteKind.Bus ? network.Buses[at].Id : network.Branches[at].Id;

    /// <summary>Those that the kind has: none, one or two.</summary>
    public IEnumerable<(string Key, string Unit, double Value)> SizesOf(Unit unit)
    {
        if (SizeUnit != "")
            yield return (SizeKey, SizeUnit, unit.Size);
        if (SecondSizeUnit != "")
            yield return (SecondSizeKey, SecondSizeUnit, unit.SecondSize);
    }
}

internal enum SiteKind
{
    Bus,

    /// <summary>A branch, which switches as before.</summary>
    Branch,

    /// <summary>An open branch, which then stays open.</summary>
    Tie,
}

/// <summary>A set-point's name, which ends in its unit, and the decimals that it is written with.</summary>
internal readonly record struct SetPointColumn(string Name, int Decimals = 4);

/// <summary>One thing that stands in the network: of which kind and group, on which bus or branch, and how large.</summary>
internal readonly record struct Unit(AssetKind Kind, int Group, int Site, double Size)
{
    /// <summary>Where its kind has one.</summary>
    public double SecondSize { get; init; }

    /// <summary>Of a joined kind, the units of one group and link are one device.</summary>
    public int Link { get; init; }

    public bool IsJoinedTo(Unit other) => Kind.IsJoined && (Kind, Group, Link) == (other.Kind, other.Group, other.Link);
}
