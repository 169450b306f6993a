using System.Globalization;
using System.Text.Json;
using Headroom.Formats.Inputs;
using Headroom.Formats.Networks.Checking;

namespace Headroom.Formats.Networks.Json;

/// <summary>One element of a network with values as JSON has them. What is wrong with a value goes to the draft.</summary>
/// <param name="kind">Its table, such as "line".</param>
/// <param name="id">Its id in that table.</param>
/// <param name="cell">The value of an attribute; null where the element has no such attribute.</param>
/// <param name="draft">Takes the faults.</param>
internal sealed class JsonRow(string kind, string id, Func<string, JsonElement?> cell, NetworkDraft draft)
{
    public string Id => id;

    public string Name => $"{kind} {id}";

    /// <summary>Where it stands, if its name does not say so.</summary>
    public string? Place { get; init; }

    /// <summary>Those that its file gives it, known or not.</summary>
    public IEnumerable<string> Attributes { get; init; } = [];

    public Origin Origin => new(draft.File, Place ?? Name);

    /// <summary>Names in a warning each attribute that holds values and is not among those that we know.</summary>
    public static void NameUnknown(string kind, IEnumerable<JsonRow> rows, IReadOnlySet<string> known, NetworkDraft draft)
    {
        foreach ((string attribute, int count) in rows
            .SelectMany(row => row.Attributes.Where(name => !known.Contains(name) && row.Value(name)?.ToString().Length > 0))
            .CountBy(name => name))
            draft.Assume($"{kind}.{Wording.Short(attribute)} ({Words.Count(count, "value")})", "these columns are not used");
    }

    /// <summary>Each value that some rows lack, as in "r0 of line 7".</summary>
    public static IEnumerable<string> Lacking(IEnumerable<JsonRow> rows, params string[] attributes) =>
        from row in rows
        let missing = Array.FindAll(attributes, attribute => row.Value(attribute) is null)
        where missing.Length > 0
        select $"{string.Join(", ", missing)} of {row.Name}";

    /// <summary>A table with a column of whole numbers and a gap writes 7 as 7.0.</summary>
    public static string Text(JsonElement value) =>
        value.ValueKind == JsonValueKind.Number && value.TryGetDecimal(out decimal number)
        ? number.ToString("0.############", CultureInfo.InvariantCulture)
        : value.ToString().Trim();

    public bool Has(string attribute) => cell(attribute) is not null;

    public JsonElement? Value(string attribute) => cell(attribute) is { ValueKind: not JsonValueKind.Null } value ? value : null;

    public string? Text(string attribute)
    {
        if (Value(attribute) is not { } value || Text(value) is not { Length: > 0 } text)
            return null;
        if (ErrorText.IsFormulaError(text))
            Refuse(attribute, ErrorText.Cause(text), ErrorText.Remedy);
        return text;
    }

    public int Bus(string attribute) => draft.FindBus(Text(attribute) ?? "", At(attribute));

    /// <summary>NaN after a fault.</summary>
    public double Number(string attribute) =>
        Optional(attribute) ?? Refuse(attribute, "the value is missing or NaN", "Give a number");

    /// <summary>For an attribute that may be absent, but needs a value where it is not.</summary>
    public double Number(string attribute, double absent) => Has(attribute) ? Number(attribute) : absent;

    /// <summary>For the size of what is left out, whose values are nobody's fault: 0 where it is no number.</summary>
    public double Glance(string attribute) => Value(attribute) switch
    {
        { ValueKind: JsonValueKind.Number } value => value.GetDouble(),
        var list => list.Items().Where(item => item.ValueKind == JsonValueKind.Number).Sum(item => item.GetDouble()),
    };

    public double? Optional(string attribute) => Value(attribute) is { } value ? Number(value, attribute) : null;

    /// <summary>A value of the attribute, or one of its entries.</summary>
    public double Number(JsonElement value, string attribute) => value.ValueKind switch
    {
        JsonValueKind.Number => value.GetDouble(),
        JsonValueKind.True => 1,
        JsonValueKind.False => 0,
        JsonValueKind.String when value.GetString() is "inf" or "+inf" => double.PositiveInfinity,
        JsonValueKind.String when value.GetString() is "-inf" => double.NegativeInfinity,
        JsonValueKind.String when ErrorText.IsError(Text(value)) =>
            Refuse(attribute, ErrorText.Cause(Text(value)), ErrorText.Remedy),
        _ => Refuse(attribute, $"'{Wording.Short(Text(value))}' is not a number", "Give a number, without quotes"),
    };

    public bool Flag(string attribute, bool usual) => Optional(attribute) is { } value ? value != 0 : usual;

    /// <summary>Gives NaN, which stands for the value.</summary>
    public double Refuse(string attribute, string cause, string remedy)
    {
        draft.Refuse(At(attribute), cause, remedy);
        return double.NaN;
    }

    private Origin At(string attribute) => new(draft.File, $"{Origin.Place}, {attribute}");
}
