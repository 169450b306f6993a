namespace Headroom.Formats.Results;

/// <summary>Releases, as results and nodes name them.</summary>
internal static class Release
{
    /// <summary>It named itself nowhere, so it made whatever names no release.</summary>
    public const string First = "0.1.0";

    /// <summary>This one.</summary>
    public static string Name { get; } = typeof(Release).Assembly.GetName().Version!.ToString(3);
}
