using System.CommandLine;
using Headroom.Cli.Output;

namespace Headroom.Cli.Commands;

/// <summary>The scripts ask the tool itself for suggestions, so they stay right when commands and flags are added.</summary>
internal static class CompletionCommand
{
    public static Command Create()
    {
        Argument<string> shell = new("SHELL") { Description = "The shell to complete in." };
        shell.AcceptOnlyFromAmong("bash", "zsh", "fish");
        Command command = new("completion", "Print a script for tab completion. Example: source <(headroom completion bash)")
        {
            shell,
        };
        command.SetAction(parsed =>
        {
            using Stream script = typeof(CompletionCommand).Assembly.GetManifestResourceStream(
                $"headroom.{parsed.GetValue(shell)}")!;
            using Stream output = Console.OpenStandardOutput();
            script.CopyTo(output);
            return ExitCode.Done;
        });
        return command;
    }
}
