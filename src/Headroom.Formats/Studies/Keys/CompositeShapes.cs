using System.Text.Json.Nodes;
using Headroom.Formats.Inputs;

namespace Headroom.Formats.Studies.Keys;

internal sealed record ListShape(Shape Item, string What, int MinItems = 0, int MaxItems = YamlReader.MaxValues) : Shape
{
    public override string Expected => What;

    public override JsonObject Schema() =>
        new() { ["type"] = "array", ["items"] = Item.Schema(), ["minItems"] = MinItems, ["maxItems"] = MaxItems };

    public override bool Takes(YamlValue value) => value is YamlList;

    protected override object? Convert(YamlValue value, string path, Findings findings) =>
        value is YamlList { Items: var items } && items.Count >= MinItems && items.Count <= MaxItems
            ? items.Select((item, index) => Item.Check(item, $"{path}[{index}]", findings)).ToList()
            : null;

    protected override string Remedy(YamlValue value) =>
        Takes(value)
            ? "Commas part the items, so a decimal mark must be a point"
            : "Put a list in brackets, or start each item with '- '";
}

/// <summary>Keys that the user chooses, or chooses among <paramref name="Names"/>, each with a value of one shape.</summary>
internal sealed record MapShape(Shape Value, string What, ScalarShape? Names = null, int MinKeys = 1) : Shape
{
    public override string Expected => What;

    public override JsonObject Schema() => new()
    {
        ["type"] = "object",
        ["minProperties"] = MinKeys,
        ["propertyNames"] = Names?.Schema() ?? [],
        ["additionalProperties"] = Value.Schema(),
    };

    public override bool Takes(YamlValue value) => value is YamlMap map && map.Entries.Count >= MinKeys;

    protected override object? Convert(YamlValue value, string path, Findings findings)
    {
        OrderedDictionary<string, Setting> settings = new(StringComparer.OrdinalIgnoreCase);
        foreach ((int line, string key, YamlValue item) in ((YamlMap)value).Entries)
        {
            if ((Names is null ? key : Names.Check(new YamlScalar(line, key), $"each key of {path}", findings).Text) is { } name)
                settings[name] = Value.Check(item, Setting.PathOf(path, name), findings) with { Line = line };
        }
        return settings;
    }
}

/// <summary>Two spellings of a value, such as <c>all</c> or a list. A word is tried as each in turn.</summary>
internal sealed record EitherShape(Shape First, Shape Second) : Shape
{
    public override string Expected => $"{First.Expected}, or {Second.Expected}";

    public override JsonObject Schema() => new() { ["anyOf"] = new JsonArray(First.Schema(), Second.Schema()) };

    public override bool Takes(YamlValue value) => First.Takes(value) || Second.Takes(value);

    public override Setting Check(YamlValue value, string path, Findings findings) =>
        Takes(value) && value is not YamlScalar
            ? (First.Takes(value) ? First : Second).Check(value, path, findings)
            : base.Check(value, path, findings);

    protected override object? Convert(YamlValue value, string path, Findings findings)
    {
        Findings unheard = new(findings.File);
        return First.Check(value, path, unheard).Value ?? Second.Check(value, path, unheard).Value;
    }

    protected override string Remedy(YamlValue value) =>
        First is ChoiceShape { Choices: { Count: > 1 } choices } && Takes(value) ? Nearest.Remedy(value.ToString(), choices) : "";
}

/// <summary>Any value. It is kept as written, to be checked where it is put to use.</summary>
internal sealed record AnyShape : Shape
{
    public override string Expected => "a value";

    public override JsonObject Schema() => [];

    public override bool Takes(YamlValue value) => true;

    protected override object? Convert(YamlValue value, string path, Findings findings) => value;
}
