namespace Headroom.Formats.Inputs;

/// <summary>
/// The files of this machine, seen from <paramref name="folder"/>. Each is read once and kept, so that
/// <see cref="ToBundle"/> holds the very bytes that were checked, even if a file is edited meanwhile.
/// </summary>
internal sealed class DiskFiles(string folder) : IInputFiles
{
    public const long MaxFileBytes = 1000 << 20;

    private readonly Dictionary<string, byte[]> recorded = [];

    /// <summary>The files around one that the user named, and its path among them.</summary>
    public static (DiskFiles Files, string Entry) Around(string path)
    {
        (string parent, string name) = InputPath.Split(path);
        return (new DiskFiles(parent), name);
    }

    public byte[]? Read(string path)
    {
        string key = InputPath.Normalize(path);
        if (recorded.TryGetValue(key, out byte[]? known))
            return known;
        string location = Locate(key);
        if (!File.Exists(location))
            return null;
        if (new FileInfo(location).Length > MaxFileBytes)
            throw new InputException(
                path, "", $"the file is larger than {MaxFileBytes >> 20} MB", "Check that it is the right file");
        return recorded[key] = Attempt(path, () => File.ReadAllBytes(location));
    }

    public IReadOnlyList<string>? List(string folder)
    {
        string location = Locate(InputPath.Normalize(folder));
        if (!Directory.Exists(location))
            return null;
        return
        [
            .. Attempt(folder, () => new DirectoryInfo(location).GetFiles()).Select(file => file.Name)
            .Order(StringComparer.Ordinal),
        ];
    }

    public IReadOnlyList<string> Folders(string folder) =>
        new DirectoryInfo(Locate(InputPath.Normalize(folder))) is { Exists: true } own
        ? [.. Attempt(folder, own.GetDirectories).Select(each => each.Name).Order(StringComparer.Ordinal)]
        : [];

    /// <summary>Every file that has been read so far.</summary>
    public InputBundle ToBundle(string entry) => new(entry, recorded);

    private string Locate(string path) => Path.Combine(folder.Length > 0 ? folder : ".", path);

    private static T Attempt<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                path,
                "",
                $"it cannot be read: {exception.Message.TrimEnd('.')}",
                "Check its permissions, and close it in other programs");
        }
    }
}
