namespace Headroom.Formats.Studies.Keys;

/// <summary>Keys and values that are set aside for what this release cannot do. They are refused by name, never ignored.</summary>
internal static class UnbuiltKeys
{
    /// <summary>A path, or a path with one of its values.</summary>
    private static readonly HashSet<string> Unbuilt = new(StringComparer.OrdinalIgnoreCase)
    {
        "search.method: exact",
        "search.time_limit_s",
        "search.gap",
    };

    /// <summary>The name of what is not built; null where the key and its value are.</summary>
    public static string? Match(string path, YamlValue value) =>
        Unbuilt.TryGetValue(path, out string? name) || (value is YamlScalar && Unbuilt.TryGetValue($"{path}: {value}", out name)) ? name : null;
}
