namespace Headroom.Testing;

internal static class Checkout
{
    private static readonly string Root = FindRoot(new DirectoryInfo(AppContext.BaseDirectory));

    /// <summary>Where the tool was built. Beside the tests lies a copy that is not precompiled.</summary>
    public static string ToolFolder { get; } = Path(System.IO.Path.Combine(
        ["src", "Headroom.Cli", .. AppContext.BaseDirectory.Split(['/', '\\'], StringSplitOptions.RemoveEmptyEntries)[^3..]]));

    /// <summary>The program and first argument that start the tool.</summary>
    public static string[] Tool { get; } =
        [Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", System.IO.Path.Combine(ToolFolder, "headroom.dll")];

    /// <summary>The full path of a file or folder of the repository, such as "examples/starter.yaml".</summary>
    public static string Path(string relative) => System.IO.Path.GetFullPath(relative, Root);

    private static string FindRoot(DirectoryInfo? folder) =>
        folder is null ? throw new InvalidOperationException("The tests must run inside the checkout.")
        : folder.EnumerateFiles("Cluster.sln").Any() ? folder.FullName
        : FindRoot(folder.Parent);
}
