using Headroom.Formats.Inputs;

namespace Headroom.Formats.Studies.Keys;

/// <summary>
/// A value that its <see cref="Shape"/> has checked. One that is left out or faulty reads as null, so that the rest
/// of a file can still be checked; <see cref="Given"/> tells the two apart.
/// </summary>
/// <param name="Path">Such as <c>generators[0].max_kw</c>.</param>
/// <param name="Line">Its own, or where it is left out that of the section around it.</param>
/// <param name="Value">A double, long, bool or string; a list of settings; or settings by key.</param>
internal sealed record Setting(string Path, int Line, object? Value = null)
{
    public bool Given { get; init; } = true;

    /// <summary>Given, and yet without a value: its fault has been reported.</summary>
    public bool Faulty => Given && Value is null;

    public double? Number => Value as double?;

    public long? Whole => Value as long?;

    public int? Count => (int?)Whole;

    public bool? Flag => Value as bool?;

    public string? Text => Value as string;

    public IReadOnlyList<Setting> Items => Value as IReadOnlyList<Setting> ?? [];

    /// <summary>The keys that are given, in the file's order.</summary>
    public IReadOnlyDictionary<string, Setting> Entries =>
        Value as IReadOnlyDictionary<string, Setting> ?? new Dictionary<string, Setting>();

    public Setting this[string key] => Entries.GetValueOrDefault(key) ?? new Setting(PathOf(Path, key), Line) { Given = false };

    public static string PathOf(string parent, string key) => parent.Length > 0 ? $"{parent}.{key}" : key;

    public T? Choice<T>()
        where T : struct, Enum => Text is null ? null : Keywords.Parse<T>(Text);
}
