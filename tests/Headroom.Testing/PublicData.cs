namespace Headroom.Testing;

/// <summary>Other people's files, which are not ours to ship. docs/internals/public-data.md says where they come from.</summary>
internal static class PublicData
{
    /// <summary>A relative path starts from the checkout, since a test's working folder depends on its runner.</summary>
    private static readonly string? Folder =
        Environment.GetEnvironmentVariable("PUBLIC_DATA") is { Length: > 0 } folder ? Checkout.Path(folder) : null;

    /// <summary>The full path of a file or folder of the data, such as "large/reds880"; null where it is not there.</summary>
    public static string? Find(string relative) =>
        Folder is not null && Path.Combine(Folder, relative) is var path && Path.Exists(path) ? path : null;

    /// <summary>The reason to give for skipping a test.</summary>
    public static string Missing(string relative) =>
        $"{relative} is not in the folder that PUBLIC_DATA names ({Folder ?? "none"}). See docs/internals/public-data.md.";
}
