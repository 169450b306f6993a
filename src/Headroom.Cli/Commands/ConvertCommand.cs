using System.CommandLine;
using Headroom.Cli.Output;
using Headroom.Formats.Inputs;
using Headroom.Formats.Networks;
using Headroom.Formats.Networks.Opening;
using Headroom.Formats.Networks.Tabular;
using Headroom.Formats.Results;

namespace Headroom.Cli.Commands;

internal static class ConvertCommand
{
    public static Command Create()
    {
        Argument<string> network = NetworkArgument.Create();
        Argument<string> folder = new("DIR") { Description = "The folder for buses.csv, branches.csv and what else is needed." };
        Option<bool> force = new("--force") { Description = "Replace the network that DIR already holds." };
        Command command = new("convert", "Write a network as a CSV folder. Example: headroom convert case33bw.m my-network")
        {
            network, folder, force,
        };
        command.SetAction(parsed =>
        {
            NetworkFile file = NetworkReader.Read(new DiskFiles(""), parsed.GetRequiredValue(network));
            NetworkArgument.Warn(file.Assumptions);
            return Run(file, parsed.GetRequiredValue(folder), parsed.GetValue(force));
        });
        return command;
    }

    private static int Run(NetworkFile source, string folder, bool force)
    {
        IReadOnlyList<(string Name, byte[] Content)> files = NetworkWriter.Files(source.Network, source.Series);
        DiskFiles disk = new(folder);
        string[] old = [.. (disk.List("") ?? []).Where(name => NetworkTables.IsTableFile(name) || NetworkSeries.IsFile(name))];
        if (!force && old.Any(name => !files.Any(file => file.Name == name && file.Content.SequenceEqual(disk.Read(name)))))
            throw new InputException(
                folder,
                "",
                $"it already holds another network ({string.Join(", ", old)})",
                "Choose another folder, or add --force");
        if (folder.Length == 0)
            throw new InputException("DIR", "", "no folder is named", "Give one, or . for this one");
        ResultFolder.Write(folder, files.Select(file => new ResultFile(file.Name, stream => stream.Write(file.Content))));
        // A table left from the old network would be read as part of the new.
        foreach (string name in old.Except(
                files.Select(file => file.Name),
                OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase))
            File.Delete(Path.Combine(folder, name));
        Console.Error.WriteLine($"Wrote {string.Join(", ", files.Select(file => file.Name))} to {folder}.");
        return ExitCode.Done;
    }
}
