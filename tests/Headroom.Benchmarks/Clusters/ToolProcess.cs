namespace Headroom.Benchmarks.Clusters;

internal static class ToolProcess
{
    /// <summary>The program and first argument that start the headroom tool.</summary>
    public static readonly string[] Command = ["dotnet", Path.Combine(AppContext.BaseDirectory, "headroom.dll")];
}
