using System.CommandLine;
using Headroom.Cli.Output;
using Headroom.Formats.Exports;
using Headroom.Formats.Inputs;
using Headroom.Formats.Networks;
using Headroom.Formats.Networks.Opening;

namespace Headroom.Cli.Commands;

internal static class ConvertCommand
{
    public static Command Create()
    {
        Argument<string> network = NetworkArgument.Create();
        Command command = new(
            "convert", "Write a network as a CSV folder, or for another tool. Example: headroom convert case33bw.m my-network")
        {
            network,
        };
        CaseTarget target = new(command);
        command.SetAction(parsed =>
        {
            NetworkFile file = NetworkReader.Read(new DiskFiles(""), parsed.GetRequiredValue(network));
            NetworkArgument.Warn(file.Assumptions);
            target.Write(parsed, GridCase.Of(file));
            return ExitCode.Done;
        });
        return command;
    }
}
