using Headroom.Formats.Networks.Checking;

namespace Headroom.Formats.Exports;

/// <summary>
/// Names for one kind of thing in OpenDSS, which ignores letter case, reads a dot as the start of a node, and has no escape for
/// its quotes. A name that it can take stays as it is, even if another has to give way.
/// </summary>
internal static class DssNames
{
    public static string[] Of(IEnumerable<string> given, GroupedWarnings warnings)
    {
        (string[] wanted, UniqueNames unique) = ([.. given], new([]));
        string[] names = new string[wanted.Length];
        foreach ((int at, string name) in wanted.Index().OrderBy(each => Plain(each.Item) != each.Item))
        {
            names[at] = unique.Take(Plain(name));
            if (names[at] != name)
                warnings.Add($"{Spelling.OneLine(name)} as {names[at]}", "names that OpenDSS would misread are changed");
        }
        return names;
    }

    /// <summary>The end of a line, with the id where the name is another, and the label.</summary>
    public static string Comment(string name, string id, string? label) =>
        Spelling.OneLine((id == name ? "" : $" ! id: {id}") + (label is null || label == id ? "" : $" ! label: {label}"));

    /// <summary>An @ that comes first would name a variable.</summary>
    public static string Plain(string name) => string.Concat(
        name.Select((c, at) => char.IsLetterOrDigit(c) || c is '-' or '+' or ':' or '#' || (c == '@' && at > 0) ? c : '_'));
}
