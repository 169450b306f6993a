using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using Headroom.Engine;
using Headroom.Formats.Results;
using Headroom.Testing;

namespace Headroom.Cli.Tests.Pinned;

/// <summary>
/// Holds the result files of small studies, one of each kind, to their bytes. It says nothing of whether they are right:
/// it shows that a change which should only restructure did so. A change that is meant to move results stands in a commit of
/// its own, which says why, and takes the new hashes from artifacts/pinned.
/// </summary>
public sealed class PinnedResultTests
{
    private static readonly string Folder = Checkout.Path("tests/Headroom.Cli.Tests/Pinned");

    public static TheoryData<string> Studies =>
    [
        .. Directory.GetFiles(Path.Combine(Folder, "studies"), "*.yaml")
            .Select(file => Path.GetFileNameWithoutExtension(file)).Order(),
    ];

    [Theory]
    [MemberData(nameof(Studies))]
    public async Task Results_KeepTheirBytes(string name)
    {
        string output = Checkout.Path($"artifacts/pinned/{name}");
        if (Directory.Exists(output))
            Directory.Delete(output, recursive: true);

        await RunAsync(Path.Combine(Folder, "studies", $"{name}.yaml"), output);

        string[] found = [.. Fingerprints(output)];
        await File.WriteAllLinesAsync($"{output}.txt", found, TestContext.Current.CancellationToken);
        Assert.Equal(File.ReadAllLines(Path.Combine(Folder, "hashes", $"{name}.txt")), found);
    }

    /// <summary>A study with a plan beside it is evaluated.</summary>
    private static Task RunAsync(string path, string output)
    {
        if (Path.GetFileName(path).StartsWith("capacity", StringComparison.Ordinal))
            return Tool.RunAsync(Folder, "capacity", path, "--out", output);
        string plan = Path.ChangeExtension(path, ".json");
        Study study = File.Exists(plan) ? Study.LoadEvaluation(path, plan) : Study.Load(path);
        return study.RunAsync(output, token: TestContext.Current.CancellationToken);
    }

    /// <summary>A new release alone moves no result.</summary>
    private static byte[] WithoutRelease(string path) => Encoding.Latin1.GetBytes(
        Encoding.Latin1.GetString(File.ReadAllBytes(path)).Replace($"  \"release\": \"{Release.Name}\",\n", ""));

    private static IEnumerable<string> Fingerprints(string output)
    {
        foreach (string path in Directory.GetFiles(output).Order(StringComparer.Ordinal))
        {
            string file = Path.GetFileName(path);
            // The bound of a proof comes from SCIP, whose last digits differ between platforms.
            bool hasBound = file == "result.json" && JsonNode.Parse(File.ReadAllText(path))!["bound"] is not null;
            if (file == "run.json")
                yield return $"{JsonNode.Parse(File.ReadAllText(path))!["evaluations"]} evaluations";
            else if (Path.GetExtension(file) is ".csv" or ".json" && !hasBound && !file.StartsWith('.'))
                yield return $"{Convert.ToHexStringLower(SHA256.HashData(WithoutRelease(path)))[..16]} {file}";
        }
    }
}
