using System.Globalization;
using System.Text.Json;
using Headroom.Formats.Networks.Checking;

namespace Headroom.Formats.Networks.Json;

/// <summary>One element of a network in a JSON file. What is wrong with a value goes to the draft.</summary>
/// <param name="kind">Its table, such as "line".</param>
/// <param name="id">Its id in that table.</param>
/// <param name="cell">The value of an attribute; null where the element has no such attribute.</param>
/// <param name="draft">Takes the faults.</param>
internal sealed class JsonRow(string kind, string id, Func<string, JsonElement?> cell, NetworkDraft draft)
{
    public string Id => id;

    public string Name => $"{kind} {id}";

    public Origin Origin => new(draft.File, Name);

    /// <summary>A table with a column of whole numbers and a gap writes 7 as 7.0.</summary>
    public static string Text(JsonElement value) =>
        value.ValueKind == JsonValueKind.Number && value.TryGetDecimal(out decimal number)
        ? number.ToString("0.############", CultureInfo.InvariantCulture)
        : value.ToString().Trim();

    public bool Has(string attribute) => cell(attribute) is not null;

    public JsonElement? Value(string attribute) => cell(attribute) is { ValueKind: not JsonValueKind.Null } value ? value : null;

    public string? Text(string attribute) => Value(attribute) is { } value && Text(value) is { Length: > 0 } text ? text : null;

    public int Bus(string attribute) => draft.FindBus(Text(attribute) ?? "", At(attribute));

    /// <summary>NaN after a fault.</summary>
    public double Number(string attribute) =>
        Optional(attribute) ?? Refuse(attribute, "the value is missing or NaN", "Give a number");

    public double? Optional(string attribute) => Value(attribute) is { } value ? Number(value, attribute) : null;

    /// <summary>A value of the attribute, or one of its entries.</summary>
    public double Number(JsonElement value, string attribute) => value.ValueKind switch
    {
        JsonValueKind.Number => value.GetDouble(),
        JsonValueKind.True => 1,
        JsonValueKind.False => 0,
        JsonValueKind.String when value.GetString() is "inf" or "+inf" => double.PositiveInfinity,
        JsonValueKind.String when value.GetString() is "-inf" => double.NegativeInfinity,
        _ => Refuse(attribute, "the value is not a number", "Give a number, without quotes"),
    };

    public bool Flag(string attribute, bool usual) => Optional(attribute) is { } value ? value != 0 : usual;

    /// <summary>Gives NaN, which stands for the value.</summary>
    public double Refuse(string attribute, string cause, string remedy)
    {
        draft.Refuse(At(attribute), cause, remedy);
        return double.NaN;
    }

    private Origin At(string attribute) => new(draft.File, $"{Name}, {attribute}");
}
