using System.CommandLine;
using Headroom.Cli.Output;
using Headroom.Formats.Exports;
using Headroom.Formats.Inputs;
using Headroom.Formats.Networks.Tabular;
using Headroom.Formats.Results;

namespace Headroom.Cli.Commands;

/// <summary>The FILE that <c>convert</c> and <c>export</c> write, and whether it may be replaced.</summary>
internal sealed class CaseTarget
{
    private readonly Argument<string> file = new("FILE")
    {
        Description = "Its ending chooses the format: .json (pandapower), .dss (OpenDSS), .m (MATPOWER) or .geojson. "
            + "Any other name, or that of an existing folder, is a folder of CSV files.",
    };

    private readonly Option<bool> force = new("--force") { Description = "Replace what FILE already holds." };

    public CaseTarget(Command command)
    {
        command.Add(file);
        command.Add(force);
    }

    /// <exception cref="InputException">It holds something else, or cannot be written. It is then as it was.</exception>
    public void Write(ParseResult parsed, GridCase grid)
    {
        string path = parsed.GetRequiredValue(file);
        if (path.Length == 0)
            throw new InputException("FILE", "", "no file or folder is named", "Give one, or . for this folder");
        CaseFormat format = Directory.Exists(path) ? CaseFormat.Folder : CaseFiles.FormatOf(path);
        bool isFolder = format == CaseFormat.Folder;
        if (isFolder && File.Exists(Path.TrimEndingDirectorySeparator(path)))
            throw new InputException(
                path, "", "this is a file, and its ending names no format",
                "End it in .json, .dss, .m or .geojson, or name a folder for CSV files");
        (IReadOnlyList<(string Name, byte[] Content)> files, IReadOnlyList<Fault> warnings) = CaseFiles.Of(grid, format, path);
        string folder = isFolder ? path : Path.GetDirectoryName(path) is { Length: > 0 } parent ? parent : ".";
        DiskFiles disk = new(folder);
        string[] old = isFolder
            ? [.. (disk.List("") ?? []).Where(name => NetworkTables.IsTableFile(name) || NetworkSeries.IsFile(name))]
            : File.Exists(path) ? [files[0].Name] : [];
        if (!parsed.GetValue(force)
            && old.Any(name => !files.Any(each => each.Name == name && each.Content.SequenceEqual(disk.Read(name)))))
            throw isFolder
                ? new InputException(
                    path, "", $"it already holds another network ({string.Join(", ", old)})",
                    "Choose another folder, or add --force")
                : new InputException(path, "", "the file exists, with other content", "Choose another name, or add --force");
        NetworkArgument.Warn(warnings);
        ResultFolder.Write(folder, files.Select(each => new ResultFile(each.Name, stream => stream.Write(each.Content))));
        // A table left from the old network would be read as part of the new.
        foreach (string name in old.Except(
                files.Select(each => each.Name),
                OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase))
            File.Delete(Path.Combine(folder, name));
        Console.Error.WriteLine(TextTable.Printable(
            isFolder ? $"Wrote {string.Join(", ", files.Select(each => each.Name))} to {path}." : $"Wrote {path}."));
    }
}
