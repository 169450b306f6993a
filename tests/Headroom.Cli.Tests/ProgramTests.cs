using Headroom.Testing;

namespace Headroom.Cli.Tests;

public sealed class ProgramTests
{
    [Theory]
    [InlineData("nonsense", "nonsense")]
    [InlineData("check missing.yaml", "missing.yaml")]
    public async Task Main_BadInput_ExitsWith2AndNoStackTrace(string command, string named)
    {
        using Scratch scratch = new();

        ToolResult result = (await Tool.RunAsync(scratch.Folder, command.Split(' '))).Expect(2);

        Assert.Contains(named, result.Errors);
        Assert.DoesNotContain("   at ", result.Errors);
    }
}
