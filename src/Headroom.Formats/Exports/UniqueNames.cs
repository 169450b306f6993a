namespace Headroom.Formats.Exports;

/// <summary>Names that differ in more than their letter case.</summary>
internal sealed class UniqueNames(IEnumerable<string> given)
{
    private readonly HashSet<string> taken = [.. given.Select(Key)];
    private readonly Dictionary<string, int> lastSuffixes = [];

    /// <summary>The name itself if it is free, and else with the next free number after it.</summary>
    public string Take(string name)
    {
        string free = name;
        while (!taken.Add(Key(free)))
            free = $"{name}_{lastSuffixes[Key(name)] = lastSuffixes.GetValueOrDefault(Key(name), 1) + 1}";
        return free;
    }

    private static string Key(string name) => name.ToUpperInvariant().ToLowerInvariant();
}
