using System.CommandLine;
using System.Text;
using Headroom.Cli.Output;
using Headroom.Formats.Inputs;
using Headroom.Formats.Results;
using Headroom.Formats.Studies;

namespace Headroom.Cli.Commands;

internal static class InitCommand
{
    private const string Starter = "starter";

    public static Command Create()
    {
        Argument<string> example =
            new("EXAMPLE") { Description = $"One of: {string.Join(", ", Examples.Names)}.", DefaultValueFactory = _ => Starter };
        example.CompletionSources.Add(Examples.Names);
        example.HelpName = "EXAMPLE";
        Option<string> folder =
            new("--out") { Description = "The folder to write to.", HelpName = "DIR", DefaultValueFactory = _ => "." };
        Option<bool> force = new("--force") { Description = "Replace files that differ." };
        Option<bool> schema = new("--schema") { Description = "Only print the JSON Schema of study files." };
        Command command = new("init", "Write a commented study to start from, with its data. Example: headroom init solar-year")
        {
            example, folder, force, schema,
        };
        command.SetAction(parsed =>
        {
            if (parsed.GetValue(schema))
                Console.Out.Write(StudyKeys.Schema());
            else
                Write(parsed.GetRequiredValue(example), parsed.GetRequiredValue(folder), parsed.GetValue(force));
            return ExitCode.Done;
        });
        return command;
    }

    private static void Write(string example, string folder, bool force)
    {
        if (!Examples.Names.Contains(example))
            throw new InputException(
                example,
                "",
                "there is no such example",
                $"{Nearest.Remedy(example, Examples.Names)}, of {string.Join(", ", Examples.Names)}");
        (byte[] text, Dictionary<string, byte[]> files) = Examples.Open(example);
        string study = example == Starter ? "study.yaml" : $"{example}.yaml";
        files[study] = [.. Encoding.UTF8.GetBytes($"# yaml-language-server: $schema={StudyKeys.SchemaFileName}\n"), .. text];
        DiskFiles disk = new(folder);
        string[] taken =
            [.. files.Keys.Where(name => !force && disk.Read(name) is { Length: > 0 } old && !old.SequenceEqual(files[name]))];
        if (taken.Length > 0)
            throw new InputException(
                folder,
                "",
                $"it already holds another {string.Join(" and ", taken)}",
                "Choose a folder with --out, or add --force");
        files[StudyKeys.SchemaFileName] = Encoding.UTF8.GetBytes(StudyKeys.Schema());
        ResultFolder.Write(folder, files.Select(file => new ResultFile(file.Key, stream => stream.Write(file.Value))));
        Console.Error.WriteLine($"Wrote {string.Join(", ", files.Keys.Order(StringComparer.Ordinal))}.");
        Console.Error.WriteLine($"Next: headroom run {(folder == "." ? study : Path.Combine(folder, study))}");
    }
}
