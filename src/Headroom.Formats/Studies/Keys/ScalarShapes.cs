using System.Globalization;
using System.Text.Json.Nodes;
using Headroom.Formats.Inputs;
using Headroom.Formats.Tables;

namespace Headroom.Formats.Studies.Keys;

internal abstract record ScalarShape : Shape
{
    public override bool Takes(YamlValue value) => value is YamlScalar { Text.Length: > 0 };

    protected override object? Convert(YamlValue value, string path, Findings findings) => Parse(value.ToString());

    protected abstract object? Parse(string text);
}

/// <summary>From <paramref name="Min"/>, or just <paramref name="Above"/> it, up to <paramref name="Max"/>.</summary>
internal sealed record NumberShape(double Min, double Max = NumberShape.Largest, bool Above = false) : ScalarShape
{
    /// <summary>Far above any power or price, and small enough that no product of a few overflows.</summary>
    public const double Largest = 1e12;

    public override string Expected =>
        $"a number {(Above ? $"above {Min} and up" : $"from {Min}")} to {(Max < Largest ? Max : "1e12")}";

    public override JsonObject Schema() =>
        new() { ["type"] = "number", [Above ? "exclusiveMinimum" : "minimum"] = Min, ["maximum"] = Max };

    protected override object? Parse(string text) =>
        double.TryParse(text.Replace("_", ""), NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
        && (Above ? number > Min : number >= Min) && number <= Max ? number + 0.0 : null;

    protected override string Remedy(YamlValue value) => value.ToString() switch
    {
        [.., '%'] => "Write a share as a fraction, such as 0.03 for 3 %",
        string text when text.Contains(',') && NumberText.Readings(text) != DecimalMarks.None =>
            "Write it with a decimal point, not a comma, and with no thousands separator",
        _ => "",
    };
}

internal sealed record WholeShape(long Min, long Max) : ScalarShape
{
    public override string Expected => $"a whole number from {Min} to {Max}";

    public override JsonObject Schema() => new() { ["type"] = "integer", ["minimum"] = Min, ["maximum"] = Max };

    protected override object? Parse(string text) =>
        decimal.TryParse(text.Replace("_", ""), NumberStyles.Float, CultureInfo.InvariantCulture, out decimal number)
        && decimal.IsInteger(number) && number >= Min && number <= Max ? (long)number : null;
}

internal sealed record FlagShape : ScalarShape
{
    public override string Expected => "true or false";

    public override JsonObject Schema() => new() { ["type"] = "boolean" };

    protected override object? Parse(string text) => text.ToLowerInvariant() switch
    {
        "true" or "yes" or "on" => true,
        "false" or "no" or "off" => false,
        _ => null,
    };
}

/// <summary>A name, path or id. It keeps its spelling, so that 007 is not 7.</summary>
internal sealed record TextShape(string What) : ScalarShape
{
    private const int MaxLength = 1000;

    public override string Expected => What;

    public override JsonObject Schema() => new() { ["type"] = new JsonArray("string", "number") };

    protected override object? Parse(string text) => text.Length <= MaxLength && !text.Any(char.IsControl) ? text : null;
}

/// <summary>One of a few words, in any letter case; the setting holds it as it is spelt here.</summary>
internal sealed record ChoiceShape(IReadOnlyList<string> Choices, string? What = null) : ScalarShape
{
    public override string Expected => What ?? Wording.OneOf(Choices);

    public override JsonObject Schema() =>
        new() { ["enum"] = new JsonArray([.. Choices.Select(choice => JsonValue.Create(choice))]) };

    protected override object? Parse(string text) =>
        Choices.FirstOrDefault(choice => choice.Equals(text, StringComparison.OrdinalIgnoreCase));

    protected override string Remedy(YamlValue value) => Takes(value) ? Nearest.Remedy(value.ToString(), Choices) : "";
}
