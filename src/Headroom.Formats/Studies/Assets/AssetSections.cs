namespace Headroom.Formats.Studies.Assets;

/// <summary>The one list of the kinds of asset. The keys, the binder, the plan reader and the writers all go by it.</summary>
internal static class AssetSections
{
    /// <summary>Journals name an asset by its place among those that are built: add each after the last of its sort.</summary>
    public static IReadOnlyList<AssetSection> All { get; } =
    [
        new GeneratorSection(), new SopSection(), new CapacitorSection(), new UpgradeSection(), new StorageSection(),
        new MultiSopSection(), new TapSection(), new DemandResponseSection(), new ConnectionSection(),
    ];

    /// <summary>The kinds that a plan has a list for: all that a file can ask to build, and any other of the study.</summary>
    public static AssetKind[] Listed(Study? study = null) =>
        [.. All.Select(section => section.Kind).Where(kind => kind.IsBuilt).Union(study?.BuiltKinds ?? [])];
}
