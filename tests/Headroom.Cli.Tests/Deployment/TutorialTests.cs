using System.Text.RegularExpressions;
using Headroom.Testing;

namespace Headroom.Cli.Tests.Deployment;

public sealed class TutorialTests
{
    [Fact(Explicit = true)]
    [Trait("Needs", "time")]
    public async Task Tutorial_FollowedAsWritten_RefusesTheRequestAndThenAcceptsIt()
    {
        using Scratch scratch = new();
        string page = File.ReadAllText(Checkout.Path("docs/guide/tutorial.md"));
        foreach (
            Match file in Regex.Matches(page, @"^`(\S+)`\n\n```\w+\n(.*?)```", RegexOptions.Multiline | RegexOptions.Singleline))
            scratch.Write(file.Groups[1].Value, file.Groups[2].Value);
        IEnumerable<string> commands = Regex
            .Matches(page, "```sh\n(.*?)```", RegexOptions.Singleline)
            .Select(block => block.Groups[1].Value);
        string printed = "";

        foreach (string command in commands)
        {
            using Tool shell = new(scratch.Folder, ["bash", "-ec", $"PATH=$0:$PATH; {command}", AppContext.BaseDirectory]);
            printed += (await shell.EndAsync()).Expect(command.Contains("as-asked") ? 3 : 0).Output;
        }

        Assert.All(
            ["71.7", "14,480", "1.0575 pu"], figure => Assert.True(page.Contains(figure) && printed.Contains(figure), figure));
        Assert.Contains("Build 4 MW of generation at 2 buses.", File.ReadAllText(scratch["results/smart/report.html"]));
    }
}
