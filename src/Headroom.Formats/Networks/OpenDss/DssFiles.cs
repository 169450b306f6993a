using Headroom.Formats.Inputs;
using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Tables;

namespace Headroom.Formats.Networks.OpenDss;

/// <summary>The files that a script names. Scripts come from Windows, so the letter case of a path may be wrong.</summary>
internal sealed class DssFiles(IInputFiles files)
{
    private const int MaxFolders = 8, MaxPathLength = 1000;

    /// <summary>Where 'compile', 'cd' and 'set datapath' have led, the latest first.</summary>
    private readonly List<string> folders = [];

    public static InputException Missing(string name, Origin origin) =>
        new([origin.Fault($"there is no file '{name}'", "Put it where the script says")]);

    public void Enter(string folder)
    {
        string[] kept = [.. folders.Prepend(folder).Distinct().Take(MaxFolders)];
        folders.Clear();
        folders.AddRange(kept);
    }

    /// <summary>The extension .dss may be left out. Null where there is no such file.</summary>
    public string? Locate(string name, Origin origin) => folders.Select(folder => Inside(folder, "script")).Prepend(origin.File)
        .Select(script => Find(InputPath.Beside(script, name))).FirstOrDefault(path => path is not null);

    public byte[] Bytes(string path) => files.Read(path) ?? [];

    /// <summary>A NUL byte in a text of single bytes counts as a space.</summary>
    public string Text(string path, ICollection<Fault>? assumptions = null)
    {
        byte[] content = Bytes(path);
        bool isWide = content is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] || content.Take(2).Contains((byte)0);
        if (!isWide && content.Contains((byte)0))
            content = Array.ConvertAll(content, each => each == 0 ? (byte)' ' : each);
        return TextFile.Decode(content, path, assumptions).ReplaceLineEndings("\n");
    }

    private static string? Among(IEnumerable<string>? names, string wanted) =>
        names?.Where(name => name.Equals(wanted, StringComparison.OrdinalIgnoreCase)).MaxBy(name => name == wanted);

    private static string Inside(string folder, string name) => folder.Length == 0 ? name : $"{folder.TrimEnd('/')}/{name}";

    private string? Find(string path)
    {
        if (files.Read(path) is not null)
            return path;
        (string written, string wanted) = InputPath.Split(path);
        string folder = Respelled(written);
        IReadOnlyList<string>? names = files.List(folder);
        return (Among(names, wanted) ?? Among(names, $"{wanted}.dss")) is { } found ? Inside(folder, found) : null;
    }

    private string Respelled(string folder)
    {
        (string parent, string name) = InputPath.Split(folder);
        if (name is "" or ".." || folder.Length > MaxPathLength || files.List(folder) is not null)
            return folder;
        parent = Respelled(parent);
        return Inside(parent, Among(files.Folders(parent), name) ?? name);
    }
}
