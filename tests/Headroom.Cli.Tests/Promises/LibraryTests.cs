using System.Reflection;
using Headroom.Engine;
using Headroom.Testing;
using PublicApiGenerator;

namespace Headroom.Cli.Tests.Promises;

public sealed class LibraryTests
{
    private static readonly Assembly Library = typeof(Study).Assembly;

    [Fact]
    public void PublicApi_IsAsApproved() => Listing.Check(
        "library", Declarations(Library.GeneratePublicApi(new ApiGeneratorOptions { IncludeAssemblyAttributes = false })));

    [Fact]
    public void OtherAssemblies_HaveNoPublicTypes()
    {
        Assembly[] product =
        [
            .. Directory.GetFiles(Checkout.Path("src"), "*.csproj", SearchOption.AllDirectories)
                .Select(project => Path.GetFileNameWithoutExtension(project))
                .Select(name => Assembly.Load(name == "Headroom.Cli" ? "headroom" : name)),
        ];

        // A source generator of ASP.NET makes the tool's Program class public. It has no member that a program could call.
        Assert.Contains(Library, product);
        Assert.Empty(product.Except([Library])
            .SelectMany(assembly => assembly.GetExportedTypes().Where(type => type != assembly.EntryPoint?.DeclaringType)));
    }

    /// <summary>Each type and member on a line of its own, after the name of what holds it.</summary>
    private static IEnumerable<string> Declarations(string source)
    {
        List<string> holders = [];
        string previous = "", attributes = "";
        foreach (string line in source.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))
        {
            if (line == "{")
                holders.Add(previous.Split(" : ")[0].Split(' ')[^1]);
            else if (line == "}")
                holders.RemoveAt(holders.Count - 1);
            else if (line.StartsWith('['))
                attributes += $"{line} ";
            else
            {
                if (holders.Count > 0)
                    yield return $"{string.Join('.', holders)}: {attributes}{line.Replace(" { }", "")}";
                (previous, attributes) = (line, "");
            }
        }
    }
}
