namespace Headroom.Formats.Inputs;

/// <summary>Paths as <see cref="IInputFiles"/> takes them. These are worked out as text, the same on every system.</summary>
internal static class InputPath
{
    /// <summary>The one spelling of a path: '/' throughout, no '.', and '..' only at the start. The base folder is "".</summary>
    public static string Normalize(string path)
    {
        string slashed = path.Replace('\\', '/');
        string root = Root(slashed);
        List<string> parts = [];
        foreach (string part in slashed[root.Length..].Split('/', StringSplitOptions.RemoveEmptyEntries))
        {
            if (part == ".." && parts.Count > 0 && parts[^1] != "..")
                parts.RemoveAt(parts.Count - 1);
            else if (part != "." && (part != ".." || root.Length == 0))
                parts.Add(part);
        }
        return root + string.Join('/', parts);
    }

    /// <summary>The path of what <paramref name="file"/> calls <paramref name="named"/>.</summary>
    public static string Beside(string file, string named)
    {
        string folder = Split(file).Folder;
        return Normalize(
            folder.Length == 0 || Root(named.Replace('\\', '/')).Length > 0 ? named : $"{folder.TrimEnd('/')}/{named}");
    }

    public static (string Folder, string Name) Split(string path)
    {
        string normal = Normalize(path);
        int cut = normal.LastIndexOf('/');
        return (normal[..Math.Max(cut, Root(normal).Length)], normal[(cut + 1)..]);
    }

    private static string Root(string path) => path switch
    {
        ['/', '/', ..] => "//",
        ['/', ..] => "/",
        [char drive, ':', '/', ..] when char.IsAsciiLetter(drive) => path[..3],
        _ => "",
    };
}
