using System.Reflection;
using System.Text.RegularExpressions;
using Headroom.Testing;

namespace Headroom.Cli.Tests.Architecture;

/// <summary>Imports run one way among the folders of each project. Between projects, their references see to that.</summary>
public sealed partial class ImportTests
{
    public static TheoryData<string> Projects =>
        [.. Directory.GetDirectories(Checkout.Path("src")).Select(path => new DirectoryInfo(path).Name)];

    /// <summary>A folder is a namespace. The compiled code shows each use, even one that needs no using directive.</summary>
    [Theory]
    [MemberData(nameof(Projects))]
    public void Folders_HaveNoCircle(string project)
    {
        Assembly assembly = Assembly.Load(project == "Headroom.Cli" ? "headroom" : project);
        IEnumerable<(string, string)> compiled =
            from type in new ArchUnitNET.Loader.ArchLoader().LoadAssembly(assembly).Build().Types
            from use in type.Dependencies
                // The library takes a method's type parameter for that of another method with the same name.
            where use.Target.Namespace is not null && use.Target is not ArchUnitNET.Domain.GenericParameter
            select (type.Namespace.FullName, use.Target.Namespace.FullName);

        // Constants are compiled in without a trace, so the using directives count too.
        IEnumerable<(string, string)> written =
            from path in Sources(project, "*.cs")
            let text = File.ReadAllText(path)
            from used in Using().Matches(text)
            select (Namespace().Match(text).Groups[1].Value, used.Groups[1].Value);

        Assert.Empty(Circle(compiled.Concat(written).Where(edge => edge.Item1.StartsWith(project, StringComparison.Ordinal))));
    }

    [Theory]
    [MemberData(nameof(Projects))]
    public void ScriptFolders_HaveNoCircle_AndNamespacesAreFolders(string project)
    {
        IEnumerable<(string, string)> scripts =
            from path in Sources(project, "*.js")
            from import in Import().Matches(File.ReadAllText(path))
            let folder = Path.GetDirectoryName(path)!
            select (folder, Path.GetDirectoryName(Path.GetFullPath(import.Groups[1].Value, folder))!);

        Assert.Empty(Circle(scripts));
        Assert.All(Sources(project, "*.cs"), path => Assert.Contains(
            Namespace().Match(File.ReadAllText(path)).Groups[1].Value,
            (string[])["", Path.GetRelativePath(Checkout.Path("src"), Path.GetDirectoryName(path)!)
                .Replace(Path.DirectorySeparatorChar, '.')]));
    }

    [Fact]
    public void Circle_ThroughThreeFolders_IsFound() =>
        Assert.Equal(["a -> b", "b -> c", "c -> a"],
            Circle([("top", "a"), ("a", "b"), ("b", "c"), ("c", "a"), ("c", "c"), ("c", "leaf")]));

    /// <summary>The imports that are left once those into or out of a dead end have gone.</summary>
    private static string[] Circle(IEnumerable<(string From, string To)> imports)
    {
        HashSet<(string From, string To)> left = [.. imports.Where(import => import.From != import.To)];
        for (int removed = 1; removed > 0;)
            removed = left.RemoveWhere(import => left.All(other => other.From != import.To)
                || left.All(other => other.To != import.From));
        return [.. left.Select(import => $"{import.From} -> {import.To}").Order()];
    }

    private static IEnumerable<string> Sources(string project, string pattern) =>
        Directory.GetFiles(Checkout.Path($"src/{project}"), pattern, SearchOption.AllDirectories)
            .Where(path => Path.GetRelativePath(Checkout.Path($"src/{project}"), path)
                .Split(Path.DirectorySeparatorChar)[0] is not ("bin" or "obj"));

    [GeneratedRegex(@"^using ([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex Using();

    [GeneratedRegex(@"^namespace ([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex Namespace();

    [GeneratedRegex(@"(?:^import|^\}) .*from ""(\.[^""]+)"";", RegexOptions.Multiline)]
    private static partial Regex Import();
}
