namespace Headroom.Report.Studies;

/// <summary>What a plan opens and builds.</summary>
internal sealed record WorksView(IReadOnlyList<int> Open, IReadOnlyList<UnitView> Units)
{
    public static WorksView Of(Study study, Plan plan) => new(plan.Open, [.. plan.Units.Select(unit =>
        new UnitView(
            unit.Kind.Key, unit.Kind.IsHosted ? study.AssetOf(unit).Name : null, unit.Site, unit.Size,
            study.AssetOf(unit).PriceOf(unit)))]);
}

/// <summary>A unit, with the key of its kind, and the name of its group where the kind has groups.</summary>
internal sealed record UnitView(string Kind, string? Group, int Site, double Size, double Price);

/// <summary>What a page needs to name the units of a kind, and to write them into a plan file.</summary>
internal sealed record KindView(string Key, string Name, string SiteKey, string SizeKey, string SizeUnit)
{
    public static KindView Of(AssetKind kind) =>
        new(kind.Key, Words.Capitalised(kind.Noun), kind.SiteKey, kind.SizeKey, kind.SizeUnit);
}
