using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Headroom.Testing;
using Headroom.Web.Hosting;

namespace Headroom.Cli.Tests.Promises;

/// <summary>The keys of the files that users write.</summary>
public sealed partial class KeyTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    /// <summary>From the schema, which the tests of Headroom.Formats hold to the reader.</summary>
    [Fact]
    public async Task StudyKeys_AreAsApproved()
    {
        string schema = (await Tool.RunAsync(scratch.Folder, "init", "--schema")).Expect().Output;

        Listing.Check("study-keys", JsonFacts.OfInputSchema("study", JsonNode.Parse(schema)!));
    }

    /// <summary>A node that is given a wrong value for every key does not start, and says what each would take.</summary>
    [Fact]
    public async Task NodeSettings_AreAsApproved()
    {
        string[] keys = [.. NodeKeys.All.Select(key => key.Name).Where(name => name != "config")];
        scratch.Write("node.yaml", string.Concat(keys.Select(key => $"{key}: '?'\n")));
        string errors = (await Tool.RunAsync(scratch.Folder, "node", "--config", "node.yaml")).Expect(2).Errors;

        Listing.Check(
            "node-settings",
            [
                .. keys,
                .. NodeKeys.All.Select(key => key.Variable),
                .. Choices().Matches(errors).SelectMany(
                    fault => fault.Groups[2].Value.Split(", ").Select(word => $"{fault.Groups[1]} = {word}")),
                .. Range().Matches(errors).Select(fault => fault.Groups).SelectMany(parts => (string[])
                [
                    $"{parts[1]}: integer",
                    Listing.Demand($"{parts[1]}: integer", $"at least {parts[2]}"),
                    Listing.Demand($"{parts[1]}: integer", $"at most {parts[3]}"),
                ]),
            ]);
    }

    [GeneratedRegex(@"(\w+) is '\?'\. Give one of ([^.\n]+)")]
    private static partial Regex Choices();

    [GeneratedRegex(@"(\w+) is '\?'\. Give a whole number from (\d+) to (\d+)")]
    private static partial Regex Range();
}
