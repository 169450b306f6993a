using System.Globalization;
using Headroom.Formats.Inputs;
using Headroom.Formats.Studies.Keys;

namespace Headroom.Formats.Studies;

/// <summary>
/// A key that a campaign varies, such as <c>search.seed</c>. In a list, a part picks an item by its name
/// (<c>generators.pv.max_kw</c>) or its index from 0 (<c>generators[0].max_kw</c>); with neither, every item changes.
/// </summary>
internal sealed class KeyPath
{
    private const string EveryItem = "*";

    private readonly string text;
    private readonly List<(string Name, bool PicksItem)> parts = [];

    private KeyPath(string text) => this.text = text;

    /// <summary>Null, with a fault, where a study has no such key or it cannot vary.</summary>
    public static KeyPath? Parse(string text, int line, Findings findings)
    {
        KeyPath path = new(text);
        string[] names = text.Split(['.', '[', ']'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        if (names.Length == 0 || names[0].ToLowerInvariant() is "name" or "campaign")
            return Refuse("cannot vary", "Remove it from the campaign");
        Shape shape = StudyKeys.Root;
        foreach ((int index, string name) in names.Index())
        {
            shape = (shape as EitherShape)?.Second ?? shape;
            if (shape is ListShape { Item: SectionShape item } && index == names.Length - 1 && item.Find(name) is not null)
            {
                path.parts.Add((EveryItem, true));
                shape = item;
            }
            Shape? inner = shape switch
            {
                SectionShape section => section.Find(name)?.Shape,
                MapShape map => map.Value,
                ListShape list => list.Item,
                _ => null,
            };
            if (inner is null)
                return Refuse("is unknown", Nearest.Remedy(text, Known(StudyKeys.Root, "")));
            path.parts.Add((name, shape is ListShape));
            shape = inner;
        }
        return path;

        KeyPath? Refuse(string cause, string remedy)
        {
            findings.Fault(line, $"the campaign's key '{Wording.Short(text)}' {cause}", remedy);
            return null;
        }
    }

    /// <summary>Whether setting this key replaces all that <paramref name="other"/> set.</summary>
    public bool Covers(KeyPath other) =>
        other.parts.Take(parts.Count).Select(part => part.Name)
            .SequenceEqual(parts.Select(part => part.Name), StringComparer.OrdinalIgnoreCase);

    /// <summary>A copy with this key set, and any section that it needs added. An empty value leaves the key out.</summary>
    public YamlValue Set(YamlValue document, YamlValue value, Findings findings)
    {
        return Within(document, 0);

        YamlValue Within(YamlValue? around, int depth)
        {
            if (depth == parts.Count)
                return value;
            (string name, bool picksItem) = parts[depth];
            bool absent = around is null or YamlScalar { Text: null };
            if (absent && value is YamlScalar { Text: null })
                return value;
            if (picksItem && around is YamlList list && Picked(list, name) is { Count: > 0 } picked)
                return new YamlList(
                    list.Line, [.. list.Items.Select((item, index) => picked.Contains(index) ? Within(item, depth + 1) : item)]);
            if (!picksItem && (absent ? new YamlMap(value.Line, []) : around) is YamlMap map)
                return new YamlMap(
                    map.Line,
                    [.. map.Entries.Where(entry => !entry.Is(name)), new(value.Line, name, Within(map[name], depth + 1))]);
            IEnumerable<string> known = (around as YamlList)?.Items.Select(NameOf).OfType<string>() ?? [];
            findings.Fault(
                value.Line,
                $"the campaign's key '{Wording.Short(text)}' names nothing that the study has",
                Nearest.Remedy(name, known));
            return around ?? new YamlScalar(value.Line, null);
        }
    }

    public override string ToString() => text;

    private static string? NameOf(YamlValue item) => ((item as YamlMap)?["name"] as YamlScalar)?.Text;

    private static HashSet<int> Picked(YamlList list, string name)
    {
        HashSet<int> named =
            [.. Enumerable.Range(0, list.Items.Count).Where(index => name == EveryItem || NameOf(list.Items[index]) == name)];
        return named.Count == 0 && int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out int at)
            && at < list.Items.Count
            ? [at]
            : named;
    }

    private static IEnumerable<string> Known(Shape shape, string path) =>
        ((shape as ListShape)?.Item ?? shape) is SectionShape section
            ? section.Keys.SelectMany(
                key => Known(key.Shape, Setting.PathOf(path, key.Name)).Prepend(Setting.PathOf(path, key.Name)))
            : [];
}
