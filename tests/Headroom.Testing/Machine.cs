namespace Headroom.Testing;

internal static class Machine
{
    /// <summary>A program's full path; null where it is not on the path.</summary>
    public static string? Find(string program) => Environment.GetEnvironmentVariable("PATH")?.Split(Path.PathSeparator)
        .Select(folder => Path.Combine(folder, program)).FirstOrDefault(File.Exists);
}
