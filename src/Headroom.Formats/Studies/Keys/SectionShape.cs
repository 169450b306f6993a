using System.Text.Json.Nodes;
using Headroom.Formats.Inputs;

namespace Headroom.Formats.Studies.Keys;

/// <summary>One key of a section. <paramref name="Meaning"/> is what an editor shows for it.</summary>
internal sealed record Key(string Name, Shape Shape, string Meaning, bool Required = false);

/// <summary>A fixed set of keys, in any letter case. A key with an empty value counts as left out.</summary>
internal sealed record SectionShape(params Key[] Keys) : Shape
{
    public override string Expected => $"a set of keys, such as {{{Keys[0].Name}: ...}}";

    public Key? Find(string name) => Array.Find(Keys, key => key.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    public override JsonObject Schema()
    {
        JsonObject properties = [];
        foreach (Key key in Keys)
        {
            JsonObject schema = key.Shape.Schema();
            schema.Insert(0, "description", key.Meaning);
            properties[key.Name] = schema;
        }
        return new JsonObject
        {
            ["type"] = "object",
            ["required"] = new JsonArray([.. Keys.Where(key => key.Required).Select(key => JsonValue.Create(key.Name))]),
            ["additionalProperties"] = false,
            ["properties"] = properties,
        };
    }

    public override bool Takes(YamlValue value) => value is YamlMap;

    protected override object? Convert(YamlValue value, string path, Findings findings)
    {
        OrderedDictionary<string, Setting> settings = [];
        HashSet<string?> misspelt = [];
        foreach (YamlEntry entry in ((YamlMap)value).Entries)
        {
            Key? key = Find(entry.Key);
            string keyPath = Setting.PathOf(path, key?.Name ?? Wording.Short(entry.Key));
            if (key is null)
            {
                findings.Fault(entry.Line, $"the key '{keyPath}' is unknown", UnknownKeyRemedy(entry));
                misspelt.Add(Nearest.To(entry.Key, Keys.Select(known => known.Name)));
            }
            else if (entry.Value is not YamlScalar { Text: null })
            {
                settings[key.Name] = key.Shape.Check(entry.Value, keyPath, findings) with { Line = entry.Line };
            }
        }
        foreach (Key key in Keys.Where(key => key.Required && !settings.ContainsKey(key.Name) && !misspelt.Contains(key.Name)))
            findings.Fault(value.Line, $"{Setting.PathOf(path, key.Name)} is missing", $"Give {key.Shape.Expected}");
        return settings;
    }

    private string UnknownKeyRemedy(YamlEntry entry)
    {
        if (entry.Value is YamlScalar { Text: null } && entry.Key.All(char.IsAsciiDigit))
            return "Commas part the keys, so a decimal mark must be a point";
        if (entry.Value is YamlScalar { Text: null } && entry.Key.Contains(':'))
            return "Put a space after the colon";
        return Array.Find(Keys, key => (key.Shape as SectionShape)?.Find(entry.Key) is not null) is { } home
            ? $"It belongs under {home.Name}: check its indentation"
            : Nearest.Remedy(entry.Key, Keys.Select(key => key.Name));
    }
}
