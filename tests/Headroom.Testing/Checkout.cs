namespace Headroom.Testing;

internal static class Checkout
{
    private static readonly string Root = FindRoot(new DirectoryInfo(AppContext.BaseDirectory));

    /// <summary>The full path of a file or folder of the repository, such as "examples/starter.yaml".</summary>
    public static string Path(string relative) => System.IO.Path.GetFullPath(relative, Root);

    private static string FindRoot(DirectoryInfo? folder) =>
        folder is null ? throw new InvalidOperationException("The tests must run inside the checkout.")
        : folder.EnumerateFiles("Cluster.sln").Any() ? folder.FullName
        : FindRoot(folder.Parent);
}
