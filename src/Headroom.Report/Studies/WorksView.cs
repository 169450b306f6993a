using System.Text;
using System.Text.Json;
using Headroom.Formats.Results;
using Headroom.Formats.Studies.Assets;
using Headroom.Grid.Networks;
using Headroom.Operation.Assets.Connections;

namespace Headroom.Report.Studies;

/// <summary>What a plan opens and builds, and the connections that it takes.</summary>
/// <param name="Open">Branches, with the new lines that it does not build.</param>
/// <param name="Units">In the plan's order.</param>
/// <param name="File">The plan as <c>headroom evaluate</c> reads it.</param>
internal sealed record WorksView(IReadOnlyList<int> Open, IReadOnlyList<UnitView> Units, string File)
{
    /// <summary>The new lines that it does not build.</summary>
    public required IReadOnlyList<int> Absent { get; init; }

    /// <summary>Each branch that it rebuilds, with the rating that this then has.</summary>
    public required IReadOnlyList<RatingView> Ratings { get; init; }

    public static WorksView Of(Study study, Plan plan)
    {
        (AssetKind[] kinds, Network rated) = (KindView.Shown(study), study.RatedUnder(plan));
        UnitView View(Unit unit, Asset asset) => new(
            Array.IndexOf(kinds, unit.Kind), unit.Kind.IsNamed || !unit.Kind.IsBuilt ? asset.Name : null, unit.Site, unit.Size,
            SizesOf(unit, study.Network))
        {
            Price = asset.PriceOf(unit),
            Yearly = study.Costs.Annuity(asset.Years) * asset.PriceOf(unit),
            Partners = [.. plan.Units.Where(other => unit.IsJoinedTo(other) && other != unit).Select(other => other.Site)],
        };

        using MemoryStream file = new();
        using (Utf8JsonWriter json = new(file))
        {
            json.WriteStartObject();
            ResultJson.WriteWorks(json, study, plan);
            json.WriteEndObject();
        }
        return new(
            plan.Open, [.. study.UnitsUnder(plan).Where(unit => kinds.Contains(unit.Kind))
                .Select(unit => View(unit, study.AssetOf(unit)))],
            Encoding.UTF8.GetString(file.ToArray()))
        {
            Absent = [.. plan.Open.Where(branch => !plan.Has(study.Network, branch))],
            Ratings = [.. plan.Units.Where(unit => unit.Kind.Site == SiteKind.Branch)
                .Select(unit => new RatingView(unit.Site, rated.RatingA(unit.Site)))],
        };
    }

    private static string SizesOf(Unit unit, Network network) => unit.Kind switch
    {
        { IsBuilt: false } => Words.Amount(unit.Size, "kW"),
        { SizeUnit: "" } => network.Branches[unit.Site].LengthKm is { } km ? Words.Amount(km, "km") : "",
        var kind => string.Join(", ", kind.SizesOf(unit).Select(size => Words.Amount(size.Value, size.Unit))),
    };
}

internal sealed record RatingView(int Branch, double? RatingA);

/// <param name="Kind">An index into the study's kinds.</param>
/// <param name="Group">Its name, where its kind has groups.</param>
/// <param name="Site">A bus or a branch.</param>
/// <param name="Size">Its first.</param>
/// <param name="Sizes">All of them in words, or the length of its branch.</param>
internal sealed record UnitView(int Kind, string? Group, int Site, double Size, string Sizes)
{
    public required double Price { get; init; }

    /// <summary>The share of that which is paid each year.</summary>
    public required double Yearly { get; init; }

    /// <summary>The sites of the units that it is joined to.</summary>
    public required IReadOnlyList<int> Partners { get; init; }
}

/// <summary>What a page needs to name and draw the units of a kind.</summary>
internal sealed record KindView(string Name, string On, string SizeUnit, bool IsBuilt)
{
    /// <summary>All kinds that can be built, so that each looks the same in every report, and then the connections.</summary>
    public static AssetKind[] Shown(Study study) =>
        [.. AssetSections.Listed(study), ConnectedGenerator.Connections, ConnectedLoad.Connections];

    public static KindView Of(AssetKind kind) =>
        new(Words.Capitalised(kind.Noun), kind.Site.ToString().ToLowerInvariant(), kind.SizeUnit, kind.IsBuilt);
}
