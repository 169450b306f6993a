namespace Headroom.Formats.Studies.Keys;

/// <summary>A value as it was written, with its line. Values are immutable, so aliases and campaigns share them.</summary>
internal abstract record YamlValue(int Line)
{
    /// <summary>The number of values in this one, with every alias counted in full.</summary>
    public virtual long Size => 1;

    public virtual int Depth => 0;
}

/// <summary>A word or number; its text is null where the value is empty, <c>~</c> or <c>null</c>.</summary>
internal sealed record YamlScalar(int Line, string? Text) : YamlValue(Line)
{
    public override string ToString() => Text ?? "null";
}

internal sealed record YamlList(int Line, IReadOnlyList<YamlValue> Items) : YamlValue(Line)
{
    public override long Size { get; } = 1 + Items.Sum(item => item.Size);

    public override int Depth { get; } = 1 + Items.Select(item => item.Depth).DefaultIfEmpty().Max();

    public override string ToString() => $"[{string.Join(", ", Items)}]";
}

internal sealed record YamlMap(int Line, IReadOnlyList<YamlEntry> Entries) : YamlValue(Line)
{
    public override long Size { get; } = 1 + Entries.Sum(entry => entry.Value.Size);

    public override int Depth { get; } = 1 + Entries.Select(entry => entry.Value.Depth).DefaultIfEmpty().Max();

    public YamlValue? this[string key] => Entries.FirstOrDefault(entry => entry.Is(key))?.Value;

    public override string ToString() => $"{{{string.Join(", ", Entries.Select(entry => $"{entry.Key}: {entry.Value}"))}}}";
}

internal sealed record YamlEntry(int Line, string Key, YamlValue Value)
{
    public bool Is(string key) => Key.Equals(key, StringComparison.OrdinalIgnoreCase);
}
