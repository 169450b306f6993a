using System.Text.RegularExpressions;
using Headroom.Testing;

namespace Headroom.Cli.Tests.Deployment;

/// <summary>The pages of docs/guide, followed as they are written.</summary>
public sealed class TutorialTests
{
    [Theory(Explicit = true)]
    [Trait("Needs", "time")]
    [InlineData("tutorial")]
    [InlineData("bus-capacity")]
    [InlineData("taking-more")]
    [InlineData("cable-sop-or-battery")]
    [InlineData("unbalanced-feeders")]
    [InlineData("switching")]
    [InlineData("checking-a-plan")]
    [InlineData("outages")]
    [InlineData("forecast-errors")]
    [InlineData("variants")]
    public async Task Question_FollowedAsWritten_PrintsWhatThePageShows(string name)
    {
        using Scratch scratch = new();
        string page = File.ReadAllText(Checkout.Path($"docs/guide/{name}.md"));
        string[] shown = [.. Blocks(page, "text").SelectMany(block => block.Split('\n', StringSplitOptions.RemoveEmptyEntries))];

        string printed = await FollowAsync(page, scratch);

        Assert.NotEmpty(shown);
        Assert.All(shown, line => Assert.Contains(line, printed));
    }

    /// <summary>Writes each block that stands under a file's name, runs each block of commands, and gives their output.</summary>
    private static async Task<string> FollowAsync(string page, Scratch scratch)
    {
        foreach (
            Match file in Regex.Matches(page, @"^`(\S+)`\n\n```\w+\n(.*?)```", RegexOptions.Multiline | RegexOptions.Singleline))
            scratch.Write(file.Groups[1].Value, file.Groups[2].Value);
        string printed = "";
        foreach (string command in Blocks(page, "sh"))
        {
            using Tool shell = new(scratch.Folder, ["bash", "-ec", $"PATH=$0:$PATH; {command}", Checkout.ToolFolder]);
            printed += (await shell.EndAsync()).Expect(command.Contains("as-asked") ? 3 : 0).Output;
        }
        return printed;
    }

    private static IEnumerable<string> Blocks(string page, string language) =>
        Regex.Matches(page, $"```{language}\n(.*?)```", RegexOptions.Singleline).Select(block => block.Groups[1].Value);
}
