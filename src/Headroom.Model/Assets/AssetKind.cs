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

    /// <summary>Such as kVA. Equipment that is there already, and only controlled, has none.</summary>
    public string SizeUnit { get; init; } = "";

    /// <summary>Whether it is the generation to be hosted: it comes in named groups, and the lower level sizes it.</summary>
    public bool IsHosted { get; init; }

    public bool IsBuilt => SizeUnit != "";

    /// <summary>The key of a unit's size in a plan, and the end of the keys for sizes in a study.</summary>
    public string SizeKey => SizeUnit.ToLowerInvariant();

    /// <summary>The key of a unit's site in a plan, and the word for it.</summary>
    public string SiteKey => site == SiteKind.Bus ? "bus" : "branch";

    public string SiteId(Network network, int at) => site == SiteKind.Bus ? network.Buses[at].Id : network.Branches[at].Id;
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
internal readonly record struct Unit(AssetKind Kind, int Group, int Site, double Size);
