using System.Text.Json.Nodes;
using Headroom.Formats.Inputs;

namespace Headroom.Formats.Studies.Keys;

/// <summary>What a value may be. One shape both checks a file and describes it as JSON Schema, so the two agree.</summary>
internal abstract record Shape
{
    /// <summary>Completes "must be", such as "a number above 0".</summary>
    public abstract string Expected { get; }

    public abstract JsonObject Schema();

    /// <summary>Whether the value is of this shape's kind (a word, a list or a set of keys), whatever it holds.</summary>
    public abstract bool Takes(YamlValue value);

    /// <summary>Reports every fault in the value, and gives what is sound of it.</summary>
    public virtual Setting Check(YamlValue value, string path, Findings findings)
    {
        Setting setting = new(path, value.Line, Takes(value) ? Convert(value, path, findings) : null);
        if (setting.Faulty)
        {
            string found = value is YamlScalar { Text: null } ? "empty" : $"'{Wording.Short(value.ToString())}'";
            findings.Fault(
                value.Line, $"{(path.Length > 0 ? path : "the file")} must be {Expected}, but is {found}", Remedy(value));
        }
        return setting;
    }

    /// <summary>The value for a setting, or null where it does not fit. Only what <see cref="Takes"/> comes here.</summary>
    protected abstract object? Convert(YamlValue value, string path, Findings findings);

    protected virtual string Remedy(YamlValue value) => "";
}
