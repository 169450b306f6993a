using Headroom.Formats.Inputs;
using Headroom.Formats.Studies;

namespace Headroom.Cli.Commands;

/// <summary>The studies and data of the examples folder, which the tool carries inside it, all side by side.</summary>
internal sealed class Examples : IInputFiles
{
    private const string Prefix = "examples/";
    private const string Extension = ".yaml";

    private readonly Dictionary<string, byte[]> read = [];

    public static string[] Names { get; } =
    [
        .. typeof(Examples).Assembly.GetManifestResourceNames()
            .Where(
                name => name.StartsWith(Prefix, StringComparison.Ordinal) && name.EndsWith(Extension, StringComparison.Ordinal))
            .Select(name => name[Prefix.Length..^Extension.Length])
            .Order(StringComparer.Ordinal),
    ];

    /// <summary>The study file with one of the <see cref="Names"/>, and by name the files that it reads.</summary>
    public static (byte[] Study, Dictionary<string, byte[]> Data) Open(string name)
    {
        Examples examples = new();
        StudyReader.Read(examples, name + Extension, needsObjectives: false);
        examples.read.Remove(name + Extension, out byte[]? study);
        return (study!, examples.read);
    }

    public byte[]? Read(string path)
    {
        using Stream? resource = typeof(Examples).Assembly.GetManifestResourceStream(Prefix + path);
        if (resource is null)
            return null;
        byte[] content = read[path] = new byte[resource.Length];
        resource.ReadExactly(content);
        return content;
    }

    public IReadOnlyList<string>? List(string folder) => null;
}
